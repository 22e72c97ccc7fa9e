"""Check and analyse every recording of a corpus, before anything is learned from it."""

import contextlib
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from romvox.errors import Report, RomvoxError, warn
from romvox.io.audio.read import audio_length
from romvox.packs import default_language, has_pack, load_pack
from romvox.phones import PAUSE, STRESS
from romvox.text.language import Language, language_of
from romvox.text.word import Sentence
from romvox_builder.corpus.recording import Corpus, Problem, Recording
from romvox_builder.language.packs import pack_for
from romvox_builder.voice.readings import write_parts
from romvox_builder.voice.takes import Take, UnusableRecordingError, load_take
from romvox_builder.voice.workers import Workers
from romvox_inventory.atomic import scratch_folder
from romvox_inventory.schema import MIN_SAMPLE_RATE

USUAL_SAMPLE_RATE = 22_050  # higher keeps more of s and f, and makes a larger voice
LABELS_SHOWN = 8
RATES_SAMPLED = 50  # files, since some formats are slow to open
TEXTS_SAMPLED = 200
FEWEST_WORDS, SHORTEST_WORD, LISTED_SHARE = 20, 4, 0.55  # a language's dictionary has over 0.8 of its words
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
    return _unlabelled(corpus), language


def able_to_read(corpus: Corpus) -> Corpus:
    """Set aside a data set's labels in another phone set, if it has text: they give a voice that cannot read.

    Any other corpus keeps them, since programs rely on speaking .pho files in those phones.
    """
    code = corpus.language or default_language()
    if corpus.dictionary or not has_pack(code) or not any(each.labels for each in corpus.recordings):
        return corpus
    language = language_of(load_pack(code))
    if not (_has_own_phones(corpus, language) and _is_transcribed_in(corpus, language)):
        return corpus
    cause = f"the labels are not in the phones of {language.pack.name}"
    if not corpus.is_data_set:
        warn(f"{cause}, so the voice speaks only .pho files; for one that reads, move the labels away")
        return corpus
    warn(f"{cause}, so the recordings are aligned from their text; --lang und keeps them, for .pho files")
    return _unlabelled(corpus)


def _unlabelled(corpus: Corpus) -> Corpus:
    recordings = tuple(replace(recording, labels=None, halves=False) for recording in corpus.recordings)
    return replace(corpus, recordings=recordings)


def _is_transcribed_in(corpus: Corpus, language: Language) -> bool:
    """Tell whether most recordings have a text, whose words are mostly in the language's dictionary."""
    texts = [recording.text for recording in corpus.recordings if recording.text]
    words = [
        word.text
        for text in texts[:TEXTS_SAMPLED]
        for sentence in language.sentences(text, report=lambda _: None)
        for word in sentence
        if len(word.text) >= SHORTEST_WORD
    ]
    listed = sum(bool(language.orthography.is_listed(word)) for word in words)
    return 2 * len(texts) > len(corpus.recordings) and listed > LISTED_SHARE * max(len(words), FEWEST_WORDS)


def _has_own_phones(corpus: Corpus, language: Language) -> bool:
    labels = [label.label for recording in corpus.recordings for label in recording.labels or ()]
    foreign = sum(label != PAUSE and label.removeprefix(STRESS) not in language.phones for label in labels)
    labelled = sum(recording.labels is not None for recording in corpus.recordings)
    # A few odd labels in a few corrected files do not make another language.
    return foreign > MAX_FOREIGN_SHARE * len(labels) and 2 * labelled > len(corpus.recordings)


def usual_sample_rate(corpus: Corpus) -> int:
    """Return the sample rate for a voice, in hertz. More than the recordings hold would only take room."""
    rates, files = [], list(dict.fromkeys(recording.audio for recording in corpus.recordings))
    for file in files[:: len(files) // RATES_SAMPLED + 1]:
        with contextlib.suppress(RomvoxError):  # its analysis reports it
            rates.append(audio_length(file, enough_s=0)[1])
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
    analyse = partial(_take_or_cause, sample_rate=sample_rate, denoise=denoise, cache=cache)
    with scratch_folder() as scratch:
        parts = write_parts(corpus.recordings, scratch)
        sources = [
            parts[recording] if recording.span_s else recording.audio for recording in corpus.recordings
        ]
        files = list(dict.fromkeys(source for source in sources if isinstance(source, Path)))
        takes = dict(zip(files, workers.map(analyse, files, "Analysing"), strict=True))
    if any(isinstance(take, Take) and isinstance(take.file, bytes) for take in takes.values()):
        warn(f"{cache}: the disk is full, so not all of this build is cached")
    usable = []
    for recording, source in zip(corpus.recordings, sources, strict=True):
        take, notes = takes[source] if isinstance(source, Path) else source, list[str]()
        try:
            if isinstance(take, str):
                raise RomvoxError(take)
            notes += [*take.warnings, *_foreign_labels(recording, language)]
            usable.append(CheckedRecording(recording, take, _sentences(recording, language, notes.append)))
        except RomvoxError as error:
            report(Problem(recording.origin, f"{recording.id}: {error}", True))
        for note in notes:
            report(Problem(recording.origin, f"{recording.id}: {note}", False))
    return usable


def _foreign_labels(recording: Recording, language: Language | None) -> list[str]:
    labels = {label.label.removeprefix(STRESS) for label in recording.labels or ()} - {PAUSE}
    foreign = sorted(labels - language.phones) if language else []
    if not language or not foreign:
        return []
    shown = []
    for label in foreign[:LABELS_SHOWN]:
        words = [
            word for sentence in language.sentences(f"{label}.", report=lambda _: None) for word in sentence
        ]
        phones = words[0].pronunciation.phones if len(words) == 1 and words[0].pronunciation else ()
        shown.append(f"{label[:20]} (is it {phones[0]}?)" if len(phones) == 1 else label[:20])
    return [f"{language.pack.name} has no phone {', '.join(shown)}, so no text will use that part"]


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
