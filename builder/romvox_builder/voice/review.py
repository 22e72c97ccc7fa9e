"""Judge a corpus as a whole: whether it is what it claims to be, how good it is, and what would help most."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from romvox.dsp.denoise import echo_strength
from romvox.dsp.spectra import HOP_S, level_db
from romvox.phones import PAUSE, is_vowel
from romvox.text.language import Language
from romvox.text.word import diphones_of
from romvox_builder import prompts
from romvox_builder.corpus.speakers import short_name
from romvox_builder.voice.checking import FEWEST_WORDS, LISTED_SHARE, SHORTEST_WORD, CheckedRecording
from romvox_builder.voice.measurement import PhoneTokens
from romvox_builder.voice.segmentation import Segmentation, speech_misfit
from romvox_inventory.voice import Voice

SPEECH_DB = -25.0  # louder frames are counted as speech

# Transcripts.
MAX_USUAL_MISFIT = 1.1  # sound corpora score about 0.5, and one with every line wrong 1.7
FEWEST_COMPARED = 8  # takes; the lengths of fewer can agree by chance
SHIFTED_AGREEMENT, SHIFTED_LEAD = 0.75, 0.3  # correlations of the lengths of texts and of takes

# Speakers.
FEWEST_TAKES, SMALLEST_SHARE = 3, 0.1  # of a group that counts as a voice
APART_SEMITONES, APART_DB = 4.0, 5.0  # in pitch, and in the vowels' spectra
CLUSTER_SEMITONES, CLUSTER_SPREADS = 7.0, 4.5  # more is asked of groups that no folder or list suggests

# Advice.
ENOUGH_MINUTES, ENOUGH_COVERAGE = 15.0, 0.98
CLEAN_DB, SENTENCE_WORDS, LIVE_ECHO = 35.0, 4, 0.4


def wrong_transcripts(
    recordings: Sequence[CheckedRecording], found: Sequence[Segmentation | str]
) -> str | None:
    """Say why the transcripts, taken together, do not seem to be those of the audio."""
    pairs = [
        (checked, result)
        for checked, result in zip(recordings, found, strict=True)
        if checked.recording.labels is None
    ]
    if 2 * len(pairs) <= len(recordings):
        return None
    if shift := _shift([checked for checked, _ in pairs]):
        place = "after" if shift > 0 else "before"
        return f"the transcripts are out of step: each recording seems to say the line {place} its own"
    misfits = [np.inf if isinstance(result, str) else speech_misfit(result) for _, result in pairs]
    if np.median(misfits) > MAX_USUAL_MISFIT:
        return "most transcripts do not match their audio: check their order, and their language"
    return None


def _shift(recordings: Sequence[CheckedRecording]) -> int:
    """Return by how many lines the texts must move for their lengths to agree with the takes'."""
    if len(recordings) < FEWEST_COMPARED:
        return 0
    heard = np.log1p([np.count_nonzero(level_db(each.take.spectra_db) > SPEECH_DB) for each in recordings])
    written = np.log1p(
        [sum(len(diphones_of(sentence)) for sentence in each.sentences) for each in recordings]
    )
    if not (heard.std() and written.std()):
        return 0
    agreement = {shift: np.corrcoef(heard, np.roll(written, -shift))[0, 1] for shift in (0, 1, -1)}
    best = max(agreement, key=agreement.__getitem__)
    return best if agreement[best] > max(SHIFTED_AGREEMENT, agreement[0] + SHIFTED_LEAD) else 0


def wrong_language(recordings: Sequence[CheckedRecording], language: Language, named: bool) -> str | None:
    """Say so if few words are in the language's dictionary. `named` is whether the user chose it."""
    words = (word.text for checked in recordings for sentence in checked.sentences for word in sentence)
    counts = Counter(word for word in words if len(word) >= SHORTEST_WORD and word.isalpha())
    listed = {word: language.orthography.is_listed(word) for word in counts}
    if counts.total() < FEWEST_WORDS or None in listed.values() or (language.pack.carried and named):
        return None
    share = sum(count for word, count in counts.items() if listed[word]) / counts.total()
    if share >= LISTED_SHARE:
        return None
    cause = f"only {share:.0%} of the words are in the {language.pack.name} dictionary"
    return f"{cause}: {'check --lang' if named else 'if this is another language, name it with --lang'}"


def several_voices(
    recordings: Sequence[CheckedRecording], tokens: PhoneTokens, phones: Sequence[str]
) -> str | None:
    """Say so if the takes fall into groups that sound like different people."""
    f0_hz = tokens.f0_hz.max(axis=1)
    vowels = np.array([symbol != PAUSE and is_vowel(symbol) for symbol in phones])[tokens.phone] & (f0_hz > 0)
    counts = Counter(checked.recording.speaker for checked in recordings)
    fewest = max(FEWEST_TAKES, SMALLEST_SHARE * len(recordings))
    voices = {}
    for name in (name for name, count in counts.most_common() if count >= fewest):
        own = vowels & np.array([checked.recording.speaker == name for checked in recordings])[tokens.take]
        if own.any():
            voices[short_name(name) or "the top folder"] = (
                np.median(f0_hz[own]),
                tokens.spectrum_db[own].mean(axis=0),
            )
    for (one, (one_hz, one_db)), (other, (other_hz, other_db)) in itertools.combinations(voices.items(), 2):
        if abs(12 * np.log2(one_hz / other_hz)) > APART_SEMITONES or np.std(one_db - other_db) > APART_DB:
            listed = ", ".join(
                f"{short_name(name)} ({count})" for name, count in counts.most_common(10) if name
            )
            return (
                f"{one} ({one_hz:.0f} Hz) and {other} ({other_hz:.0f} Hz) sound like two speakers, and are "
                f"merged: --speaker chooses among {listed}"
            )
    totals, sizes = (np.bincount(tokens.take[vowels], weights) for weights in (np.log2(f0_hz[vowels]), None))
    pitches = np.sort(12 * totals[sizes > 0] / sizes[sizes > 0])
    if len(pitches) < 2 * fewest:
        return None
    lower = np.arange(1, len(pitches))
    between = (np.cumsum(pitches - pitches.mean())[:-1]) ** 2 / (lower * (len(pitches) - lower))
    low, high = np.split(pitches, [between.argmax() + 1])
    gap, spread = high.mean() - low.mean(), np.sqrt((low.var() + high.var()) / 2)
    if min(len(low), len(high)) < fewest or gap < max(CLUSTER_SEMITONES, CLUSTER_SPREADS * spread):
        return None
    return (
        f"{len(low)} recordings are near {2 ** (low.mean() / 12):.0f} Hz and {len(high)} near "
        f"{2 ** (high.mean() / 12):.0f} Hz: they sound like two speakers, who need a corpus each"
    )


def advice(voice: Voice, recordings: Sequence[CheckedRecording], language: Language | None) -> Iterator[str]:
    """Yield the closing lines of a build: the measures of its corpus, and what would help most."""
    takes = [checked.take for checked in recordings]
    minutes = sum(len(take.spectra_db) for take in takes) * HOP_S / 60
    margin_db = float(np.median([take.margin_db for take in takes]))
    coverage = _coverage(voice, recordings, language)
    margin = f"{margin_db:.0f} dB" if margin_db < 2 * CLEAN_DB else f"over {2 * CLEAN_DB:.0f} dB"
    covered = f", with the diphones of {coverage:.1%} of running text" if coverage is not None else ""
    yield f"the corpus has {minutes:.1f} minutes of speech, {margin} above its background{covered}"
    if language and (missing := sorted(language.phones - set(voice.phones) - {PAUSE})):
        yield f"these phones were never recorded, and similar ones stand in: {' '.join(missing)}"
    words = [sum(map(len, checked.sentences)) for checked in recordings if checked.sentences]
    clipped = sum(any(warning.startswith("clipping") for warning in take.warnings) for take in takes)
    echo = echo_strength([take.spectra_db for take in takes])
    helps = {  # each with how badly it is needed, where above 0 is at all
        "record more: romvox prompts --voice gives lines that fill the gaps": max(
            1 - minutes / ENOUGH_MINUTES, 0 if coverage is None else 10 * (ENOUGH_COVERAGE - coverage)
        ),
        "record in a quieter room, or nearer the microphone": (CLEAN_DB - margin_db) / 12,
        "record in a room with less echo": 2 * (echo - LIVE_ECHO),
        "record whole sentences, from which intonation is learned": 0.6
        - 0.6 * np.mean(words or SENTENCE_WORDS) / SENTENCE_WORDS,
        "lower the recording level, since takes are clipped": 3 * clipped / len(takes) - 0.15,
    }
    needed = [name for name in sorted(helps, key=helps.__getitem__, reverse=True) if helps[name] > 0]
    if not needed:
        yield "it is a good corpus: only more of the same would improve the voice"
    for rank, name in zip(("what would help most", "after that"), needed, strict=False):
        yield f"{rank}: {name}"


def _coverage(
    voice: Voice, recordings: Sequence[CheckedRecording], language: Language | None
) -> float | None:
    """Return the share of running text's diphones that the voice has, or None if that cannot be known."""
    if language and (shares := prompts.diphone_shares(language.pack)):
        held = voice.diphones()
        return sum(share for diphone, share in shares.items() if diphone in held)
    # Good and Turing: what was met only once shows how much has not been met.
    counts = Counter(
        diphone for each in recordings for sentence in each.sentences for diphone in diphones_of(sentence)
    )
    return 1 - list(counts.values()).count(1) / counts.total() if counts else None
