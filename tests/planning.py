"""Short ways for tests to plan Romanian text and to look at the result."""

from itertools import accumulate

from romvox.engine import Speaker
from romvox.prosody.planner import plan
from romvox.text.language import load_language
from romvox.text.ssml import read_ssml

ROMANIAN = load_language("ro")
SPEAKER = Speaker("ro", 200.0, ROMANIAN.phones)


def planned(text, speaker=SPEAKER, **options):
    sentences = read_ssml(text, ROMANIAN) if "<" in text else ROMANIAN.sentences(text)
    return list(plan(sentences, speaker, **options))


def times_s(utterance):
    return list(accumulate((phone.duration_s for phone in utterance.phones), initial=0.0))


def word_span_s(utterance, word):
    word %= len(utterance.words)
    own = [index for index, phone in enumerate(utterance.phones) if phone.word == word]
    return times_s(utterance)[own[0]], times_s(utterance)[own[-1] + 1]


def speech_s(utterances):
    return sum(phone.duration_s for u in utterances for phone in u.phones if phone.symbol != "_")


def gaps_s(utterances):
    """Return the silence between each two stretches of speech."""
    gaps, silence_s, spoken = [], 0.0, False
    for phone in (phone for utterance in utterances for phone in utterance.phones):
        if phone.symbol == "_":
            silence_s += phone.duration_s
            continue
        if spoken and silence_s:
            gaps.append(silence_s)
        silence_s, spoken = 0.0, True
    return gaps
