import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planning import ROMANIAN, SPEAKER, gaps_s, planned, speech_s
from romvox.engine import Speaker
from romvox.errors import RomvoxError
from romvox.packs import load_pack
from romvox.phones import SOUNDS, VOWELS
from romvox.prosody.phrasing import split_groups
from romvox.prosody.planner import INTONATIONS, plan
from romvox.prosody.tables import load_prosody
from romvox.text.word import PLAIN, Pronunciation, Style, Word, WordClass
from user_tables import write_table

LONG = (
    "Evenimentul organizat de primăria orașului a adunat numeroși locuitori din cartierele mărginașe "
    "care doreau informații despre noile lucrări și care așteptau răspunsuri de la autoritățile locale."
)


@st.composite
def words(draw):
    phones = tuple(draw(st.lists(st.sampled_from(sorted(set(SOUNDS) - {"_"})), max_size=9)))
    vowels = [index for index, symbol in enumerate(phones) if symbol in VOWELS]
    stress = draw(st.sampled_from(vowels or [-1]))
    sound = Pronunciation(
        phones, stress, tuple(vowels), draw(st.sampled_from(WordClass)), draw(st.booleans())
    )
    styles = [PLAIN, PLAIN, Style(rate=0.25, pitch=2.5), Style(volume=0.5, emphasis=2), Style(emphasis=-1)]
    mark = draw(st.sampled_from(["", "", "", *",;:—()….!?¶"]))
    pause_s = draw(st.sampled_from([None, None, None, 0.0, 0.001, 1.0]))
    marks = draw(st.sampled_from([(), ("m",)]))
    return Word("w", 0, 1, mark, sound, draw(st.sampled_from(styles)), pause_s, marks)


@pytest.mark.parametrize("intonation", INTONATIONS)
@given(st.lists(words(), max_size=14), st.sampled_from([0.25, 1, 4]))
def test_any_sentence_gives_well_formed_utterances_and_loses_nothing(intonation, sentence, rate):
    utterances = list(plan([sentence], SPEAKER, rate=rate, intonation=intonation))
    said = [phone.symbol for u in utterances for phone in u.phones if phone.symbol != "_"]
    assert said == [symbol for word in sentence for symbol in word.pronunciation.phones]
    assert sum(len(u.marks) for u in utterances) == sum(len(word.marks) for word in sentence)
    for utterance in utterances:
        assert utterance.phones[0].symbol == utterance.phones[-1].symbol == "_"
        assert all(phone.duration_s > 0 and phone.word < len(utterance.words) for phone in utterance.phones)
        assert all(early[0] < late[0] for early, late in itertools.pairwise(utterance.pitch))
        assert utterance.pitch
        assert all(0 <= t <= utterance.duration_s and 30 <= hz <= 1200 for t, hz in utterance.pitch)


def test_stronger_punctuation_gives_a_longer_pause():
    comma, semicolon, period = gaps_s(planned("Mama vine, tata pleacă; sora doarme. Fratele scrie."))
    assert 0.1 < comma < semicolon < period < 1


def test_a_long_sentence_breathes_before_its_verb_and_its_clauses():
    openings = [utterance.words[0].text for utterance in planned(LONG)]
    assert openings == ["evenimentul", "a", "care", "și"]


def test_no_group_ends_on_a_function_word():
    groups = split_groups(next(ROMANIAN.sentences(LONG)), load_prosody(load_pack("ro")))
    assert len(groups) > 4
    assert all(group.words[-1][1].word_class is WordClass.CONTENT for group in groups)


@pytest.mark.parametrize("rate", [0.25, 1])
def test_utterances_stay_short_without_punctuation(rate):
    word = Word("mama", 0, 4, pronunciation=Pronunciation(tuple("mama"), 1, (0, 2)))
    endless = Word("mama" * 200, 0, 800, pronunciation=Pronunciation(tuple("mama" * 200), 1))
    utterances = list(plan([[word] * 300, [endless]], SPEAKER, rate=rate))
    assert max(speech_s([utterance]) for utterance in utterances) < 16
    assert sum(phone.symbol != "_" for u in utterances for phone in u.phones) == 2000


def test_rate_and_pitch_are_independent_factors():
    [plain], [fast], [high] = (planned("Ana are mere.", **o) for o in ({}, {"rate": 2}, {"pitch": 1.5}))
    assert fast.duration_s == pytest.approx(plain.duration_s / 2)
    assert [hz for _, hz in fast.pitch] == pytest.approx([hz for _, hz in plain.pitch])
    assert high.phones == plain.phones
    assert [hz for _, hz in high.pitch] == pytest.approx([1.5 * hz for _, hz in plain.pitch])


def test_sentences_are_read_no_further_than_needed():
    def sentences():
        yield from ROMANIAN.sentences("Bună ziua.")
        raise AssertionError("read too far")

    assert next(plan(sentences(), SPEAKER)).words[0].text == "bună"


@pytest.mark.parametrize("options", [{"rate": 0}, {"pitch": math.nan}, {"intonation": "sung"}])
def test_bad_options_are_refused_at_the_call(options):
    with pytest.raises(RomvoxError, match=next(iter(options))):
        plan([], SPEAKER, **options)


def test_a_language_with_no_table_gets_the_shared_rows():
    word = Word("θalasa", 0, 6, ".", Pronunciation(tuple("θalasa"), 1, (0, 2, 4)))
    [utterance] = plan([[word]], Speaker("xx", 100, frozenset()))
    assert 0.4 < speech_s([utterance]) < 0.8


def test_a_language_table_overrides_single_rows():
    bundled = load_prosody(load_pack("ro"))
    write_table("ro", "prosody.txt", "[pauses]\n, 0.9\n[durations]\nnasal:before_voiced_stop 0.5 # note\n")
    tables = load_prosody(load_pack("ro"))
    assert (tables.pauses[","], tables.pauses["."]) == (0.9, bundled.pauses["."])
    assert tables.durations["nasal:before_voiced_stop"] == math.log(0.5)


@pytest.mark.parametrize(
    "rows", ["[durations]\nvowel:loud 2", "[durations]\na:always 0", "[tunes]\naside 1", "\n[tones]\na 1"]
)
def test_a_mistake_in_a_table_is_named_with_its_line(rows):
    write_table("ro", "prosody.txt", rows)
    with pytest.raises(RomvoxError, match=r"prosody\.txt:2: "):
        load_prosody(load_pack("ro"))
