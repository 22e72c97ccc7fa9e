"""Check and analyse every recording of a corpus, before anything is learned from it."""

import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import soundfile

from romvox.errors import Report, RomvoxError, warn
from romvox.packs import default_language, has_pack
from romvox.phones import PAUSE, STRESS
from romvox.text.language import Language, language_of
from romvox.text.word import Sentence
from romvox_builder.corpus.recording import Corpus, Problem, Recording
from romvox_builder.language.packs import pack_for
from romvox_builder.voice.takes import Take, UnusableRecordingError, load_take
from romvox_builder.voice.workers import Workers
from romvox_inventory.schema import MIN_SAMPLE_RATE

USUAL_SAMPLE_RATE = 22_050  # higher keeps more of s and f, and makes a larger voice
MAX_FOREIGN_SHARE = 0.02  # of the labels; with more that the language lacks, they are another phone set


@dataclass(frozen=True, slots=True)
class CheckedRecording:
    """A recording that passed its checks."""

    recording: Recording
    take: Take
    sentences: list[Sentence]  # empty when there is no text, or no front end for it


def front_end(corpus: Corpus, lexicons: Sequence[Path], inform: Report) -> tuple[Corpus, Language | None]:
    """Return the corpus as it will be used, and the language that reads its transcripts.

    That is None for a corpus with a phone set of its own. With a dictionary, such labels are not used.
    """
    code, dictionary = corpus.language or default_language(), corpus.dictionary
    if dictionary and not corpus.language:
        raise RomvoxError(f"{dictionary}: say which language it is in, with --lang")
    if any(recording.labels for recording in corpus.recordings) and not has_pack(code) and not dictionary:
        return corpus, None
    texts = [recording.text for recording in corpus.recordings if recording.text]
    language = language_of(pack_for(code, dictionary, texts, warn, inform), lexicons=lexicons)
    if not _has_own_phones(corpus, language):
        return corpus, language
    if not dictionary:
        return corpus, None
    warn(f"the labels are not in the phones of {dictionary}, so the recordings are aligned from their text")
    unlabelled = tuple(replace(recording, labels=None, halves=False) for recording in corpus.recordings)
    return replace(corpus, recordings=unlabelled), language


def _has_own_phones(corpus: Corpus, language: Language) -> bool:
    labels = [label.label for recording in corpus.recordings for label in recording.labels or ()]
    foreign = sum(label != PAUSE and label.removeprefix(STRESS) not in language.phones for label in labels)
    labelled = sum(recording.labels is not None for recording in corpus.recordings)
    # A few odd labels in a few corrected files do not make another language.
    return foreign > MAX_FOREIGN_SHARE * len(labels) and 2 * labelled > len(corpus.recordings)


def usual_sample_rate(corpus: Corpus) -> int:
    """Return the sample rate for a voice, in hertz. More than the recordings hold would only take room."""
    rates = []
    for recording in corpus.recordings:
        with recording.audio.open("rb") as stream:
            rates.append(soundfile.info(stream).samplerate)
    return max(MIN_SAMPLE_RATE, min(USUAL_SAMPLE_RATE, statistics.median_low(rates or [USUAL_SAMPLE_RATE])))


def check_recordings(
    corpus: Corpus,
    language: Language | None,
    sample_rate: int,
    denoise: bool,
    cache: Path,
    workers: Workers,
    report: Callable[[Problem], None],
) -> list[CheckedRecording]:
    """Return the usable recordings, analysed as `load_take` does and read by `language`.

    Every fault goes to `report`, whether or not its recording is skipped for it.
    """
    files = list(dict.fromkeys(recording.audio for recording in corpus.recordings))
    analyse = partial(_take_or_cause, sample_rate=sample_rate, denoise=denoise, cache=cache)
    takes = dict(zip(files, workers.map(analyse, files, "Analysing"), strict=True))
    usable = []
    for recording in corpus.recordings:
        take, notes = takes[recording.audio], list[str]()
        try:
            if isinstance(take, str):
                raise RomvoxError(take)
            notes += take.warnings
            usable.append(CheckedRecording(recording, take, _sentences(recording, language, notes.append)))
        except RomvoxError as error:
            report(Problem(recording.origin, f"{recording.id}: {error}", True))
        for note in notes:
            report(Problem(recording.origin, f"{recording.id}: {note}", False))
    return usable


def _take_or_cause(audio: Path, sample_rate: int, denoise: bool, cache: Path) -> Take | str:
    try:
        return load_take(audio, sample_rate, denoise, cache)
    except UnusableRecordingError as error:
        return str(error)


def _sentences(
    recording: Recording, language: Language | None, note: Callable[[str], None]
) -> list[Sentence]:
    sentences = list(language.sentences(recording.text, report=note)) if language and recording.text else []
    if recording.labels is None:
        if language is None:
            raise RomvoxError("it has no phone labels, which a corpus with its own phone set needs")
        if not any(
            word.pronunciation and word.pronunciation.phones for sentence in sentences for word in sentence
        ):
            raise RomvoxError("its transcript has nothing to pronounce")
    elif all(label.label == PAUSE for label in recording.labels):
        raise RomvoxError("its labels hold only pauses")
    return sentences
