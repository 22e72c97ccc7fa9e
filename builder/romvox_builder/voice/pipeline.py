"""Build a voice from a corpus, by running the stages in order."""

import os
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import chain
from pathlib import Path

import numpy as np

from romvox.errors import Report, RomvoxError, check_range, warn
from romvox.front_end import FrontEnd
from romvox.packs import pack_or_common
from romvox.phones import PAUSE
from romvox.text.dictionary.entries import with_entries
from romvox.text.dictionary.orthography import DictionaryOrthography
from romvox.text.dictionary.pronouncer import DictionaryPronouncer
from romvox.text.language import Language
from romvox_builder.alignment import ROUNDS
from romvox_builder.analysis.decomposition import DEFAULT_SETTINGS, DecompositionSettings
from romvox_builder.corpus.read import read_corpus
from romvox_builder.corpus.recording import Corpus, Problem
from romvox_builder.voice import review
from romvox_builder.voice.checking import CheckedRecording, check_recordings, front_end, usual_sample_rate
from romvox_builder.voice.cutting import Cutter, EqualisedTake
from romvox_builder.voice.delivery import find_phrases, word_edges
from romvox_builder.voice.durations import fit_durations
from romvox_builder.voice.equalisation import make_equalisers, phone_gains_db
from romvox_builder.voice.learning import count_uses, for_phones, learn
from romvox_builder.voice.measurement import measure_phones
from romvox_builder.voice.pruning import grade
from romvox_builder.voice.readings import find_sentences
from romvox_builder.voice.segmentation import Segmentation, segment, timed_sentences
from romvox_builder.voice.stress import hear_stress, restressed
from romvox_builder.voice.takes import open_cache
from romvox_builder.voice.textgrids import TextGridFolder, unless_stale
from romvox_builder.voice.units import describe_units, no_speech, without_unused_phones
from romvox_builder.voice.variants import Variants
from romvox_builder.voice.workers import Workers, make_workers
from romvox_inventory import schema
from romvox_inventory.version import VERSION
from romvox_inventory.voice import Voice

UNDETERMINED = "und"  # the ISO 639 code for a language that nobody named
PathLike = str | os.PathLike[str]


@dataclass(frozen=True, slots=True, kw_only=True)
class BuildSettings:
    """What a user can choose about a build."""

    sample_rate: int | None = None  # by default 22,050 Hz, or the recordings' own if that is lower
    max_size_mb: float = 200.0  # of the voice file; the most useful candidates are kept
    max_candidates: int = 1000  # of one diphone
    denoise: bool = True  # suppress steady noise and the room's echo
    realign: bool = False  # take only the order of phones from label files, not their times
    decomposition: DecompositionSettings = DEFAULT_SETTINGS

    def __post_init__(self) -> None:
        if self.sample_rate is not None:
            check_range("the sample rate", self.sample_rate, schema.MIN_SAMPLE_RATE, 48_000)
        check_range("the voice's size in MB", self.max_size_mb, 0.1, 2000)
        check_range("the number of candidates", self.max_candidates, 1, 10_000)


DEFAULT_BUILD = BuildSettings()


@dataclass(frozen=True, slots=True)
class AlignedCorpus:
    """The recordings that can be used, each with its phones in time."""

    corpus: Corpus
    language: str
    sample_rate: int
    recordings: list[CheckedRecording]
    segmentations: list[Segmentation]  # one for each of those
    front_end: FrontEnd | None = None  # for the voice to carry
    language_rules: Language | None = None  # that read the transcripts
    doubt: str | None = None  # why the transcripts as a whole seem not to be those of the audio


def _warn(problem: Problem) -> None:
    warn(str(problem))


def _ignore(_: str) -> None:
    pass


def build_voice(
    corpus: PathLike | Corpus,
    settings: BuildSettings = DEFAULT_BUILD,
    *,
    lexicons: Sequence[PathLike] = (),
    textgrids: PathLike | None = None,
    cache: PathLike | bool = True,
    jobs: int | None = None,
    progress: bool = False,
    report: Callable[[Problem], None] = _warn,
    inform: Report = _ignore,
    force: bool = False,
) -> Voice:
    """Build a voice from a folder of recordings. Store it with `romvox_inventory.write_voice`.

    Every fault of the corpus goes to `report`, and a recording that cannot be used is skipped.
    `textgrids` is a folder to export the alignment to, and to take corrections from. `cache` is a folder for
    each recording's analysis, True for the user's cache folder, or False for none. `inform` is told what the
    build has found. If most transcripts do not match their audio the build fails, unless `force` is set.
    """
    workers = make_workers(jobs, progress)
    corpus = corpus if isinstance(corpus, Corpus) else read_corpus(corpus)
    grids = None if textgrids is None else TextGridFolder(Path(textgrids))
    corpus = grids.with_corrections(corpus, inform) if grids else corpus
    with open_cache(cache) as folder:
        aligned = align_corpus(corpus, settings, lexicons, folder, workers, report, inform)
        if grids:
            grids.export(aligned.recordings, aligned.segmentations, report)
        if aligned.doubt and not force:
            raise RomvoxError(f"{corpus.name}: {aligned.doubt}; --force builds the voice anyway")
        if aligned.doubt:
            warn(aligned.doubt)
        voice = assemble_voice(aligned, settings, workers)
    for line in review.advice(voice, aligned.recordings, aligned.language_rules):
        inform(line)
    return voice


def align_corpus(
    corpus: PathLike | Corpus,
    settings: BuildSettings,
    lexicons: Sequence[PathLike],
    cache: Path,
    workers: Workers,
    report: Callable[[Problem], None],
    inform: Report = _ignore,
) -> AlignedCorpus:
    """Check, clean and segment a corpus. Raise RomvoxError if none of its recordings can be used.

    The arguments are `build_voice`'s, with `cache` from `open_cache` and `workers` from `make_workers`.
    """
    corpus = corpus if isinstance(corpus, Corpus) else read_corpus(corpus)
    for problem in corpus.problems:
        report(problem)
    corpus, language = front_end(corpus, [Path(lexicon) for lexicon in lexicons], inform)
    sample_rate = settings.sample_rate or usual_sample_rate(corpus)
    corpus = replace(
        corpus, recordings=tuple(find_sentences(corpus.recordings, language, workers, report, inform))
    )
    recordings = check_recordings(corpus, language, sample_rate, settings.denoise, cache, workers, report)
    recordings = [unless_stale(checked, report) for checked in recordings]
    if language and (complaint := review.wrong_language(recordings, language, named=bool(corpus.language))):
        warn(f"{corpus.name}: {complaint}")
    variants = None
    if language and isinstance(language.orthography, DictionaryOrthography):
        sentences = (sentence for checked in recordings for sentence in checked.sentences)
        variants = Variants(language.orthography.pronouncer, sentences)
    with workers.bar("Aligning", ROUNDS, "round") as bar:
        found = segment(
            recordings, sample_rate, settings.realign, bar.update, variants.of if variants else None
        )
        bar.update(ROUNDS - bar.n)
    usable, segmentations = [], []
    for checked, result in zip(recordings, found, strict=True):
        if isinstance(result, str):
            report(Problem(checked.recording.origin, f"{checked.recording.id}: {result}", True))
        else:
            usable.append(checked)
            segmentations.append(result)
    if not usable:
        raise RomvoxError(f"{corpus.name}: none of the recordings can be used")
    code = language.code if language else corpus.language or UNDETERMINED
    doubt = review.wrong_transcripts(recordings, found)
    aligned = AlignedCorpus(corpus, code, sample_rate, usable, segmentations, None, language, doubt)
    return _as_spoken(aligned, variants) if variants else aligned


def _as_spoken(aligned: AlignedCorpus, variants: Variants) -> AlignedCorpus:
    """Give a corpus the front end that has its speaker's variants and, where none is marked, stress."""
    pronouncer, pairs = variants.pronouncer, list(zip(aligned.recordings, aligned.segmentations, strict=True))
    heard = (words for checked, found in pairs for words, _ in timed_sentences(checked.sentences, found))
    spoken = with_entries(pronouncer.front_end, variants.preferred(heard))
    rule = hear_stress(pronouncer, aligned.recordings, aligned.segmentations, variants.accented)
    spoken = spoken.with_about(spoken.about._replace(stress=rule))
    pronouncer = DictionaryPronouncer(pronouncer.pack._replace(carried=spoken))
    segmentations = [restressed(pronouncer, *pair, variants.accented) for pair in pairs]
    return replace(aligned, segmentations=segmentations, front_end=spoken)


def assemble_voice(aligned: AlignedCorpus, settings: BuildSettings, workers: Workers) -> Voice:
    """Return the voice of an aligned corpus: measure, equalise and grade its phones, learn, and cut."""
    corpus, recordings, segmentations = aligned.corpus, aligned.recordings, aligned.segmentations
    phones = sorted({PAUSE}.union(*(found.symbols for found in segmentations)))
    if len(phones) > schema.MAX_PHONES:
        raise RomvoxError(
            f"{corpus.name}: over {schema.MAX_PHONES} different labels: are they words, not phones?"
        )
    takes = [checked.take for checked in recordings]
    tokens = measure_phones(takes, segmentations, phones, aligned.sample_rate)
    if not np.any(tokens.f0_hz):
        raise RomvoxError(f"{corpus.name}: the recordings hold no voiced speech")

    if complaint := review.several_voices(recordings, tokens, phones):
        warn(f"{corpus.name}: {complaint}")

    gains_db = phone_gains_db(tokens, phones)
    equalisers = make_equalisers(takes, tokens, phones, gains_db, settings.denoise)
    equalised = [
        EqualisedTake(take, equaliser, aligned.sample_rate, settings.decomposition)
        for take, equaliser in zip(takes, equalisers, strict=True)
    ]
    timed = [
        timed_sentences(checked.sentences, found)
        for checked, found in zip(recordings, segmentations, strict=True)
    ]
    durations = fit_durations(chain(*timed), aligned.language) if any(timed) else {}
    texts = [checked.sentences for checked in recordings]
    phrases = find_phrases(texts, segmentations, pack_or_common(aligned.language), durations)
    edges, costs = word_edges(phrases, len(tokens)), grade(tokens, gains_db, phones)
    draft = Voice(
        name=corpus.name,
        language=aligned.language,
        credit=corpus.credit,
        licence=corpus.licence,
        phones=tuple(phones),
        f0_hz=round(tokens.median_f0_hz(), 1),
        durations=durations,
        settings=asdict(replace(settings, sample_rate=aligned.sample_rate)) | {"romvox": VERSION},
        recordings=tuple(checked.recording.id for checked in recordings),
        speech=no_speech(aligned.sample_rate),
        units=describe_units(tokens, phones, edges, gains_db, costs, aligned.sample_rate),
        front_end=aligned.front_end.arrays if aligned.front_end else {},
    )
    heard = [[sentence for sentence, _ in examples] for examples in timed]
    draft = learn(draft, phrases, heard)

    cutter = Cutter(equalised, tokens, draft.units, lambda: count_uses(draft, heard))
    speech, units = cutter.cut(settings.max_size_mb, settings.max_candidates, workers)
    kept, units = without_unused_phones(phones, units)
    learned = for_phones(draft, np.array([phones.index(symbol) for symbol in kept]))
    return replace(draft, phones=kept, speech=speech, units=units, learned=learned)
