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

from romvox.audio.pcm import to_pcm16
from romvox.audio.resample import resample
from romvox.engines import ENGINES, VoiceChoice
from romvox.errors import Report, RomvoxError, warn
from romvox.prosody.planner import plan
from romvox.settings import MARKUPS, Loaded, Settings, check_choice
from romvox.utterance import Utterance

if TYPE_CHECKING:
    from romvox.engine import Engine
    from romvox.formant.quality import VoiceQuality
    from romvox.text.word import Sentence

Text = str | Iterable[str]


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

    `voice` is an installed voice's name, a voice file or the result of `load_voice`. `rate`, `pitch`
    and `volume` are factors. `lexicons` are files of the user's own pronunciations. `quality` is for
    the formant engines.

    The methods take `text` as a string, or as pieces of one, such as an open file, which they read
    no further ahead than they must. `markup` is "text", "ssml" or "pho". `name` is what messages call
    the text. `report` is told of whatever is skipped; by default it raises a `RomvoxWarning`.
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
        quality: VoiceQuality | None = None,
    ) -> None:
        settings = Settings(
            voice, engine, lang, rate, pitch, volume, intonation, sample_rate, lexicons, quality
        )
        self._take(settings, Loaded())

    def _take(self, settings: Settings, loaded: Loaded) -> None:
        self._settings, self._loaded = settings, loaded
        self._engine = loaded.engine(settings)

    def replace(self, **changes: Any) -> Synthesizer:
        """Return a synthesiser with some arguments changed. It shares all that this one has loaded."""
        other = Synthesizer.__new__(Synthesizer)
        other._take(dataclasses.replace(self._settings, **changes), self._loaded)
        return other

    @property
    def sample_rate(self) -> int:
        return self._settings.sample_rate or self._engine.sample_rate

    @property
    def lang(self) -> str:
        return self._engine.speaker.language

    def utterances(
        self, text: Text, *, markup: str = "text", name: str = "text", report: Report = warn
    ) -> Iterator[Utterance]:
        """Yield each phrase's phones, durations and pitch, without making any sound."""
        check_choice("markup", markup, MARKUPS)
        settings, speaker = self._settings, self._engine.speaker
        if markup == "pho":
            from romvox.text.pho import read_pho

            return read_pho(text, speaker, name=name, rate=settings.rate, pitch=settings.pitch)
        language = self._loaded.language(speaker.language, settings)
        if markup == "text":
            return self._plan(language.sentences(text, report=report), self._engine)
        from romvox.text.ssml import read_ssml

        whole = text if isinstance(text, str) else "".join(text)
        return self._plan_by_voice(read_ssml(whole, language, name=name, report=report), name, report)

    def _plan(self, sentences: Iterable[Sentence], engine: Engine) -> Iterator[Utterance]:
        settings = self._settings
        return plan(
            sentences,
            engine.speaker,
            rate=settings.rate,
            pitch=settings.pitch,
            intonation=settings.intonation,
        )

    def _plan_by_voice(self, sentences: Iterable[Sentence], name: str, report: Report) -> Iterator[Utterance]:
        """Give each voice that SSML asks for its own pitch and timing."""
        refused = set()
        for voice, group in itertools.groupby(filter(None, sentences), lambda words: words[0].style.voice):
            try:
                engine = self._engine_called(voice)
            except RomvoxError as error:
                if voice not in refused:
                    refused.add(voice)
                    report(f"{name}: kept the main voice: {error}")
                for utterance in self._plan(group, self._engine):
                    yield dataclasses.replace(utterance, voice=None)
            else:
                yield from self._plan(group, engine)

    def _engine_called(self, voice: str | None) -> Engine:
        if voice is None:
            return self._engine
        from romvox.voices import installed_voices

        # Markup may come from anyone, so it names installed voices and engines, and never files.
        voices = installed_voices()
        check_choice("the voice", voice, [*voices, *ENGINES])
        choice = {"voice" if voice in voices else "engine": voice}
        return self._loaded.engine(self._settings.choosing(lang=self.lang, **choice))

    def render(self, utterances: Iterable[Utterance]) -> Iterator[Chunk]:
        """Yield the sound of each of `utterances`, which may have been edited."""
        sample_rate, position = self.sample_rate, 0
        for utterance in utterances:
            engine = self._engine_called(utterance.voice)
            samples = resample(engine.render(utterance), engine.sample_rate, sample_rate)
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
        markup: str = "text",
        name: str = "text",
        report: Report = warn,
    ) -> float:
        """Write the speech to `path`, in `format` or by its extension, and return its seconds.

        "-" is standard output. `timings` names a file for the times of the words and phones. Text with
        nothing to pronounce is an error, and no error harms a file that is already there.
        """
        from romvox.audio.formats import choose_format
        from romvox.audio.write import open_output, write_blocks
        from romvox.delivery import audible, for_format, timed_blocks

        audio_format = choose_format(path, format)
        synthesizer = for_format(self, audio_format)
        blocks = timed_blocks(audible(synthesizer, text, markup, name, report), timings)
        with open_output(path) as stream:
            frames = write_blocks(stream, blocks, synthesizer.sample_rate, audio_format)
        return frames / synthesizer.sample_rate
