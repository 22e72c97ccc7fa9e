"""Text in, audio out: the stages in a row."""

from __future__ import annotations

import dataclasses
import itertools
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from romvox.dsp.resample import resample
from romvox.engines import ENGINES, QualityChoice
from romvox.errors import Report, RomvoxError, check_choice, warn
from romvox.io.audio.formats import AudioFormat, choose_format
from romvox.io.audio.pcm import to_pcm16
from romvox.io.audio.write import STANDARD_OUTPUT, open_output, write_blocks
from romvox.packs import Pack, pack_or_common
from romvox.prosody.planner import plan
from romvox.settings import CUES, DOCUMENTS, MARKUPS, Loaded, Settings
from romvox.utterance import Utterance
from romvox.voices import VoiceChoice, installed_voices

if TYPE_CHECKING:
    from romvox.engine import Engine
    from romvox.io.timings import Written
    from romvox.text.language import Language
    from romvox.text.word import Sentence

Text = str | Iterable[str] | bytes | os.PathLike[str]  # the last two for an EPUB
BLEEP_HZ, BLEEP_LEVEL, BLEEP_EDGE_S = 1000.0, 0.1, 0.04
WARM_UP = "Ama, 25."  # a word and a number in any language
READ_AHEAD = 128  # phrases


@dataclass(frozen=True, slots=True, eq=False)
class Chunk:
    """One phrase of speech."""

    samples: NDArray[np.float32]  # mono, between -1 and 1
    sample_rate: int
    start_s: float  # from the start of the whole text
    utterance: Utterance  # what was said, with times that count from `start_s`

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.sample_rate

    def pcm16(self) -> bytes:
        """Return the samples as signed 16-bit little-endian integers."""
        return to_pcm16(self.samples).tobytes()


class Synthesizer:
    """A voice, an engine and a way of speaking. One may be shared between threads.

    `voice` is an installed voice's name, a file of recordings or of a fitted mapping, or the result of
    `load_voice`. `rate`, `pitch` and `volume` are factors. `lexicons` are files of the user's own
    pronunciations. `quality` is a `VoiceQuality` for the formant engines, and `precision`, from 0 to 1,
    is how fully the features engine articulates. `sentence_pause` and `paragraph_pause` are seconds, at any
    rate. `skip_code` leaves out a document's blocks of code, and `emoji` has emoji named.

    The methods take `text` as a string, or as pieces of one, such as an open file, which they read
    no further ahead than they must. `markup` is "text", "ssml", "pho", "markdown", "html" or "epub", and an
    EPUB is given as a `Path` or as bytes. `name` is what messages call the text.
    `report` is told of whatever is skipped; by default it raises a `RomvoxWarning`.
    """

    def __init__(
        self,
        voice: VoiceChoice = None,
        *,
        engine: str | None = None,
        lang: str | None = None,
        rate: float = 1.0,
        pitch: float = 1.0,
        volume: float = 1.0,
        intonation: str = "natural",
        sample_rate: int | None = None,
        lexicons: Iterable[str | os.PathLike[str]] = (),
        quality: QualityChoice = None,
        precision: float = 1.0,
        sentence_pause: float | None = None,
        paragraph_pause: float | None = None,
        skip_code: bool = False,
        emoji: bool = False,
    ) -> None:
        speech = (
            voice,
            engine,
            lang,
            rate,
            pitch,
            volume,
            intonation,
            sample_rate,
            lexicons,
            quality,
            precision,
        )
        settings = Settings(*speech, sentence_pause, paragraph_pause, skip_code, emoji)
        self._take(settings, Loaded())
        if pack_of(self).reads_text:
            # Tables load on first use. Use them now, so that the first chunk is as prompt as the rest.
            list(self.utterances(WARM_UP, report=lambda _: None))

    def _take(self, settings: Settings, loaded: Loaded) -> None:
        self._settings, self._loaded = settings, loaded
        self._engine_name = settings.engine_name
        self._engine = loaded.engine(settings, self._engine_name)

    def replace(self, **changes: Any) -> Synthesizer:
        """Return a synthesiser with some arguments changed. It shares all that this one has loaded."""
        other = Synthesizer.__new__(Synthesizer)
        other._take(dataclasses.replace(self._settings, **changes), self._loaded)
        return other

    @property
    def sample_rate(self) -> int:
        """That of all the samples which this synthesiser gives, in hertz."""
        return self._settings.sample_rate or self._engine.sample_rate

    @property
    def lang(self) -> str:
        """The code of the language that it speaks."""
        return self._engine.speaker.language

    def utterances(
        self, text: Text, *, markup: str = "text", name: str = "text", report: Report = warn
    ) -> Iterator[Utterance]:
        """Yield each phrase's phones, durations and pitch, without making any sound."""
        return self._utterances(text, markup, name, report, None)

    def _utterances(
        self, text: Text, markup: str, name: str, report: Report, written: Written | None
    ) -> Iterator[Utterance]:
        """The text that the words point into is added to `written`, as it is read."""
        check_choice("markup", markup, MARKUPS)
        settings, speaker = self._settings, self._engine.speaker
        for warning in settings.without_effect(self._engine_name, markup):
            report(warning)
        if markup in DOCUMENTS:
            from romvox.documents import parse_document

            text = parse_document(text, markup, name).text(settings.skip_code)
        elif isinstance(text, bytes | os.PathLike):
            raise RomvoxError(f"{name}: only an EPUB is given as bytes or as a path")
        if written and isinstance(text, str):
            written.pieces.append(text)
        elif written:
            text = _kept(text, written.pieces)
        if markup == "pho":
            from romvox.prosody.pho import read_pho

            phones = read_pho(text, speaker, name=name, rate=settings.rate, pitch=settings.pitch)
            return self._cast(phones, name, report, transpose=False)
        planned = plan(
            self._sentences(text, markup, name, report),
            speaker,
            rate=settings.rate,
            pitch=settings.pitch,
            intonation=settings.intonation,
            pack=self._loaded.language(speaker, settings).pack,
        )
        return self._cast(planned, name, report, transpose=True) if markup == "ssml" else planned

    def _sentences(
        self, text: str | Iterable[str], markup: str, name: str, report: Report
    ) -> Iterator[Sentence]:
        settings, speaker = self._settings, self._engine.speaker
        language = self._loaded.language(speaker, settings)
        pauses_s = settings.sentence_pause, settings.paragraph_pause
        if markup == "text" and pauses_s == (None, None):
            return language.sentences(text, report=report)
        from romvox.text import paragraphs, ssml

        if markup == "ssml":
            sentences = ssml.read_ssml("".join(text), language, name=name, report=report, f0_hz=speaker.f0_hz)
        elif markup != "text":
            sentences = paragraphs.document_sentences("".join(text), language, report)
        elif settings.paragraph_pause is None:
            sentences = language.sentences(text, report=report)
        else:
            sentences = paragraphs.plain_sentences(text, language, report)
        return paragraphs.with_pauses(sentences, *pauses_s)

    def _cast(
        self, utterances: Iterable[Utterance], name: str, report: Report, *, transpose: bool
    ) -> Iterator[Utterance]:
        """Find the voices that markup asks for, and move each one's phrases into its range of pitch."""
        refused = set()
        for utterance in utterances:
            try:
                factor = self._engine_called(utterance.voice).speaker.f0_hz / self._engine.speaker.f0_hz
            except RomvoxError as error:
                if utterance.voice not in refused:
                    refused.add(utterance.voice)
                    report(f"{name}: kept the main voice: {error}")
                yield dataclasses.replace(utterance, voice=None)
                continue
            if transpose and factor != 1:
                pitch = tuple((time_s, f0_hz * factor) for time_s, f0_hz in utterance.pitch)
                utterance = dataclasses.replace(utterance, pitch=pitch)
            yield utterance

    def _engine_called(self, voice: str | None) -> Engine:
        if voice is None:
            return self._engine
        # Markup may come from anyone, so it names installed voices and engines, and never files.
        voices = installed_voices()
        check_choice("the voice", voice, [*voices, *ENGINES])
        settings = self._settings.choosing(
            lang=self.lang, **{"voice" if voice in voices else "engine": voice}
        )
        return self._loaded.engine(settings, settings.engine_name)

    def render(self, utterances: Iterable[Utterance]) -> Iterator[Chunk]:
        """Yield the sound of each of `utterances`, which may have been edited.

        Each gives `round(utterance.duration_s * sample_rate)` samples.
        """
        sample_rate, position = self.sample_rate, 0
        for utterance in utterances:
            engine = self._engine_called(utterance.voice)
            samples = engine.render(utterance)
            if engine.sample_rate != sample_rate:
                length = round(utterance.duration_s * sample_rate)
                samples = resample(samples, engine.sample_rate, sample_rate, length)
            if utterance.bleeped:
                samples = _bleep(len(samples), sample_rate)
            volume = self._settings.volume * utterance.volume
            if volume != 1:
                samples = (samples * np.float32(volume)).clip(-1, 1)
            yield Chunk(samples, sample_rate, position / sample_rate, utterance)
            position += len(samples)

    def synthesize(
        self, text: Text, *, markup: str = "text", name: str = "text", report: Report = warn
    ) -> Iterator[Chunk]:
        """Yield the speech phrase by phrase, each as soon as it is made."""
        return self.render(self.utterances(text, markup=markup, name=name, report=report))

    def speak(
        self, text: Text, *, markup: str = "text", name: str = "text", report: Report = warn
    ) -> NDArray[np.float32]:
        """Return all the samples at once: none if there is nothing to pronounce."""
        chunks = self.synthesize(text, markup=markup, name=name, report=report)
        return np.concatenate([np.empty(0, np.float32), *(chunk.samples for chunk in chunks)])

    def save(
        self,
        text: Text,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        timings: str | os.PathLike[str] | None = None,
        cues: str = "words",
        markup: str = "text",
        name: str = "text",
        report: Report = warn,
    ) -> float:
        """Write the speech to `path`, in `format` or by its extension, and return its seconds.

        "-" is standard output. `timings` names a file for the times of the words and phones. If it is
        SRT or WebVTT, `cues` may be "sentences", for captions as they were written. Text with nothing to
        pronounce is an error, and no error harms a file that is already there.
        """
        audio_format = choose_format(path, format)
        synthesizer = for_format(self, audio_format)
        written = for_cues(cues, markup, timings)
        utterances = pronounceable(synthesizer, text, markup, name, report, written)
        with open_output(path) as stream:
            if path != STANDARD_OUTPUT and stream.seekable():
                utterances = _read_ahead(utterances)
            blocks = timed_blocks(synthesizer.render(utterances), timings, written)
            frames = write_blocks(stream, blocks, synthesizer.sample_rate, audio_format)
        return frames / synthesizer.sample_rate


# What files, players, batches and HTTP share on their way from a synthesiser to its listener.


def engine_of(synthesizer: Synthesizer, utterance: Utterance | None = None) -> Engine:
    """Return the engine that renders `utterance`, or with none the synthesiser's main engine."""
    return synthesizer._engine_called(utterance.voice if utterance else None)


def pack_of(synthesizer: Synthesizer) -> Pack:
    """Return the pack of the language that it speaks, with any front end that its voice carries."""
    return synthesizer._engine.speaker.pack or pack_or_common(synthesizer.lang)


def for_format(synthesizer: Synthesizer, audio_format: AudioFormat) -> Synthesizer:
    """Return `synthesizer`, or its like at the format's own sample rate if none was chosen."""
    sample_rate = synthesizer._settings.sample_rate or audio_format.usual_rate(synthesizer.sample_rate)
    audio_format.check_rate(sample_rate)
    if sample_rate == synthesizer.sample_rate:
        return synthesizer
    return synthesizer.replace(sample_rate=sample_rate)


def language_for(synthesizer: Synthesizer) -> Language:
    """Return the front end that reads its text."""
    return synthesizer._loaded.language(synthesizer._engine.speaker, synthesizer._settings)


def for_cues(cues: str, markup: str, timings: object) -> Written | None:
    """Return where `pronounceable` is to keep the text for `timed_blocks`, if `cues` need it."""
    check_choice("cues", cues, CUES)
    if cues == "words":
        return None
    if markup == "pho" or timings is None:
        raise RomvoxError("cues for sentences need text, and a file of timings that ends in .srt or .vtt")
    from romvox.io.timings import Written

    return Written([], markup == "ssml")


class NothingToSayError(RomvoxError):
    """A text has nothing to pronounce."""


def pronounceable(
    synthesizer: Synthesizer,
    text: Text,
    markup: str,
    name: str,
    report: Report,
    written: Written | None = None,
) -> Iterator[Utterance]:
    """Return the text's utterances, or refuse it now, before any output is opened, if it has none."""
    held: list[str] = []
    tell: Report = held.append
    utterances = synthesizer._utterances(text, markup, name, lambda line: tell(line), written)
    about_settings = len(held)
    first = next(utterances, None)
    if first is None:
        skipped = held[about_settings:]
        raise NothingToSayError(f"{name}: nothing to pronounce" + (f" ({skipped[0]})" if skipped else ""))
    tell = report
    for line in held:
        report(line)
    return itertools.chain([first], utterances)


def timed_blocks(
    chunks: Iterable[Chunk], timings: str | os.PathLike[str] | None, written: Written | None = None
) -> Iterator[NDArray[np.float32]]:
    """Yield the samples of `chunks`, and at their end write their times to `timings` if that is given."""
    if timings is None:
        return (chunk.samples for chunk in chunks)
    from romvox.io.timings import check_timings_path, write_timings

    def blocks() -> Iterator[NDArray[np.float32]]:
        timed = []
        for chunk in chunks:
            timed.append((chunk.start_s, chunk.utterance))
            yield chunk.samples
        if written and not written.is_xml:
            from romvox.text.notation import without_marks

            written.pieces[:] = [without_marks("".join(written.pieces))]
        write_timings(timings, timed, written)

    check_timings_path(timings, bool(written))
    return blocks()


def _kept(pieces: Iterable[str], kept: list[str]) -> Iterator[str]:
    for piece in pieces:
        kept.append(piece)
        yield piece


def _bleep(length: int, sample_rate: int) -> NDArray[np.float32]:
    times_s = np.arange(length) / sample_rate
    edges = np.minimum(times_s, times_s[::-1]) / BLEEP_EDGE_S - 0.5
    return (BLEEP_LEVEL * edges.clip(0, 1) * np.sin(2 * np.pi * BLEEP_HZ * times_s)).astype(np.float32)


def _read_ahead(utterances: Iterator[Utterance]) -> Iterator[Utterance]:
    """Plan many phrases before rendering any, for output that nobody is listening to yet.

    It is a fifth faster, because each stage keeps the processor's caches for longer.
    """
    while planned := list(itertools.islice(utterances, READ_AHEAD)):
        yield from planned
