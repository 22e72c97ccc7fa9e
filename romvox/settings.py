"""A synthesiser's choices, and the voices and tables that they cause to be loaded.

The API, the command line, batches, the server and the screen-reader module all choose through `Settings`.
"""

from __future__ import annotations

import dataclasses
import functools
import os
import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from romvox.engines import ENGINES, EngineChoices, QualityChoice, default_engine, engine_kind, laid_over
from romvox.errors import RomvoxError, check_choice, check_range
from romvox.formant.quality import PRESETS, VoiceQuality
from romvox.packs import Pack, pack_or_common
from romvox.prosody.planner import INTONATIONS
from romvox.voices import SOURCES, VoiceChoice, find_voice, load_voice, voice_kind

if TYPE_CHECKING:
    from romvox.engine import Engine, Speaker
    from romvox.text.language import Language

DOCUMENTS = ("markdown", "html", "epub")
MARKUPS = ("text", "ssml", "pho", *DOCUMENTS)
EXTENSIONS = {
    **{f".{markup}": markup for markup in MARKUPS[1:]},
    **{".md": "markdown", ".htm": "html", ".xhtml": "html"},
}
CUES = ("words", "sentences")  # what a subtitle holds
RANGES = {
    "rate": (0.25, 4.0),
    "pitch": (0.4, 2.5),
    "volume": (0.0, 4.0),
    "sample_rate": (4000, 192_000),
    "precision": (0.0, 1.0),
    "sentence_pause": (0.0, 60.0),
    "paragraph_pause": (0.0, 60.0),
}
# What a row of a list may set.
ROW_OPTIONS = (
    "voice",
    "engine",
    "lang",
    "intonation",
    "pitch",
    "rate",
    "volume",
    "sentence_pause",
    "paragraph_pause",
)
# These bound the memory of a server that is asked for every voice and quality in turn.
VOICES_KEPT, ENGINES_KEPT = 4, 16


def markup_of(path: str) -> str:
    """Return the markup that a file's extension stands for."""
    return EXTENSIONS.get(f".{path.rpartition('.')[2].lower()}", "text") if "." in path else "text"


def parse_option(name: str, value: object) -> str | float:
    """Return the value of the setting `name`, from text or JSON. A number may have a decimal comma."""
    if name not in RANGES:
        if not isinstance(value, str):
            raise RomvoxError(f"{name} must be a name, not {value!r:.40}")
        return value
    try:
        return float(str(value).replace(",", "."))
    except ValueError:
        raise RomvoxError(f"{name} must be a number, not {value!r:.40}") from None


def choose_quality(preset: str | None, changes: Mapping[str, Any]) -> QualityChoice:
    """Return the setting `quality` for a preset's name and changes to fields of `VoiceQuality`.

    With no preset, the changes are to the quality of whoever turns out to speak.
    """
    for name in changes:
        check_choice("a field of quality", name, VoiceQuality.__slots__)
    if preset is not None:
        check_choice("preset", preset, PRESETS)
        return dataclasses.replace(PRESETS[preset], **changes)
    VoiceQuality(**changes)  # which checks the values
    return tuple(sorted(changes.items())) or None


@dataclass(frozen=True, slots=True)
class Settings:
    """The arguments of `Synthesizer`, each checked on its own. A batch's journal holds their `repr`."""

    voice: VoiceChoice = None
    engine: str | None = None
    lang: str | None = None
    rate: float = 1.0
    pitch: float = 1.0
    volume: float = 1.0
    intonation: str = "natural"
    sample_rate: int | None = None
    lexicons: Iterable[str | os.PathLike[str]] = ()
    quality: QualityChoice = None
    precision: float = 1.0
    sentence_pause: float | None = None
    paragraph_pause: float | None = None
    skip_code: bool = False
    emoji: bool = False

    def __post_init__(self) -> None:
        for name, (low, high) in RANGES.items():
            if (value := getattr(self, name)) is not None:
                check_range(name.replace("_", " "), value, low, high)
        if self.sample_rate is not None and not hasattr(self.sample_rate, "__index__"):
            raise RomvoxError(f"sample rate must be an integer, not {self.sample_rate}")
        check_choice("intonation", self.intonation, INTONATIONS)
        if self.engine is not None:
            engine_kind(self.engine)
        single = isinstance(self.lexicons, str | os.PathLike)
        object.__setattr__(self, "lexicons", (self.lexicons,) if single else tuple(self.lexicons))

    @property
    def engine_name(self) -> str:
        """The engine that was chosen, or else the one for the voice and the language."""
        return self.engine or default_engine(self.voice, self.lang)

    def arguments(self) -> dict[str, Any]:
        """Return these settings as keyword arguments for `Synthesizer`."""
        return {name: getattr(self, name) for name in self.__slots__}

    def choosing(self, **choices: Any) -> Settings:
        """Lay `choices` over these settings, and drop the old ones that they rule out.

        So one row of a batch can ask for a formant engine although the job names a voice.
        """
        old = new = engine_kind(self.engine_name)
        dropped: dict[str, Any] = {}
        if "engine" in choices:
            new = engine_kind(choices["engine"])
        elif "voice" in choices and voice_kind(choices["voice"]) != old.voice:
            new = engine_kind(default_engine(choices["voice"], self.lang))
            dropped = {"engine": None, "quality": None}  # the new voice is to sound like itself
        if new.voice != old.voice:
            dropped["voice"] = None
        dropped |= {name: getattr(USUAL, name) for name in old.takes if name not in new.takes}
        return dataclasses.replace(self, **(dropped | choices))

    def without_effect(self, engine_name: str, markup: str) -> list[str]:
        """Return a warning for each choice that the engine, or input in `markup`, cannot follow."""
        engine = ENGINES[engine_name]
        who = dict.fromkeys(engine.ignores, f"the {engine_name} engine ({engine.summary})")
        if "quality" not in engine.takes:
            who["quality"] = f"the {engine_name} engine speaks from recordings, so it"
        if markup == "pho":
            who |= dict.fromkeys(
                ("intonation", "sentence_pause", "paragraph_pause", "emoji"), "phones in .pho form"
            )
        if markup not in DOCUMENTS:
            who["skip_code"] = "input that is not Markdown, HTML or EPUB"
        fields = f" ({', '.join(dict(self.quality))})" if isinstance(self.quality, tuple) else ""
        return [
            f"{who[name]} cannot follow the choice of {name}{fields if name == 'quality' else ''}"
            for name in who
            if getattr(self, name) != getattr(USUAL, name)
        ]


USUAL = Settings()


class _Identity:
    """Lets a loaded voice, whose arrays cannot be compared, be a key."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and other.value is self.value


class Loaded:
    """The voices, engines and languages that a family of synthesisers shares."""

    def __init__(self) -> None:
        self._lock = threading.RLock()  # so that threads which start together load one copy
        self._voices = functools.lru_cache(VOICES_KEPT)(load_voice)
        self._engines = functools.lru_cache(ENGINES_KEPT)(self._load_engine)
        self._languages = functools.lru_cache(ENGINES_KEPT)(_load_language)

    def engine(self, settings: Settings, name: str) -> Engine:
        """Return the engine `name` as `settings` ask for it, or say why they do not go together."""
        voice = settings.voice
        key: Any = voice if voice is None or isinstance(voice, str | os.PathLike) else _Identity(voice)
        with self._lock:
            return self._engines(
                key, EngineChoices(name, settings.lang, settings.quality, settings.precision)
            )

    def language(self, speaker: Speaker, settings: Settings) -> Language:
        """Return the front end of a speaker's language, with the lexicons of `settings`."""
        with self._lock:
            lexicons = tuple([os.fspath(path) for path in settings.lexicons])
            return self._languages(speaker.pack or speaker.language, lexicons, settings.emoji)

    def _load_engine(self, voice: Any, choices: EngineChoices) -> Engine:
        name, engine = choices.name, ENGINES[choices.name]
        if choices.precision != USUAL.precision and "precision" not in engine.takes:
            takers = " and ".join(name for name, other in ENGINES.items() if "precision" in other.takes)
            raise RomvoxError(f"precision is for the {takers} engine, not {name}")
        if "quality" not in engine.takes and _changes_the_sound(choices.quality):
            raise RomvoxError(f"voice quality is for the formant engines, and {name} speaks from recordings")
        if engine.voice is None:
            if voice is not None:
                raise RomvoxError(f"the {name} engine speaks by rule, so it takes no voice")
        elif not isinstance(voice, _Identity):
            voice = self._voices(find_voice(voice, engine.voice), kind=engine.voice)
        elif voice_kind(voice := voice.value) != engine.voice:
            raise RomvoxError(f"the {name} engine needs {SOURCES[engine.voice]}, which {voice.name} is not")
        return engine.make(voice, choices)


def _changes_the_sound(quality: QualityChoice) -> bool:
    """Flags that only repeat their defaults have always been accepted with any engine, so they just warn."""
    return isinstance(quality, VoiceQuality) or laid_over(VoiceQuality(), quality) != VoiceQuality()


def _load_language(language: Pack | str, lexicons: tuple[str, ...], emoji: bool) -> Language:
    from romvox.text.language import language_of

    return language_of(
        pack_or_common(language) if isinstance(language, str) else language, lexicons=lexicons, emoji=emoji
    )
