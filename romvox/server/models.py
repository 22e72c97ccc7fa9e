"""The JSON that the routes take and give. OpenAPI is made from these."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from romvox.engines import ENGINES
from romvox.formant.quality import PRESETS
from romvox.io.audio.formats import FORMATS
from romvox.prosody.planner import INTONATIONS
from romvox.settings import MARKUPS, RANGES

Name = Annotated[str, Field(max_length=255)]


def choice(default: str | None, choices: Any, description: str) -> Any:
    """Describe a choice. The synthesiser checks it, and so words the error as the command line does."""
    return Field(default, description=description, json_schema_extra={"enum": list(choices)})


def ranged(default: float | None, name: str, description: str) -> Any:
    low, high = RANGES[name]
    return Field(default, ge=low, le=high, description=description)


class Speech(BaseModel):
    """What to say, and how."""

    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"text": "Bună ziua, lume!"}]})

    text: str
    markup: Name = choice("text", MARKUPS, "What `text` holds; an EPUB is sent in base 64")
    voice: Name | None = Field(None, description="The name of an installed voice, from `/voices`")
    engine: Name | None = choice(
        None, ENGINES, "By default the voice's own, or klatt if the language has no voice"
    )
    lang: Name | None = Field(None, description="By default the voice's language")
    rate: float = ranged(1.0, "rate", "Factor on the speed")
    pitch: float = ranged(1.0, "pitch", "Factor on the pitch")
    volume: float = ranged(1.0, "volume", "Factor on the level")
    intonation: Name = choice("natural", INTONATIONS, "The model of pitch")
    preset: Name | None = choice(None, PRESETS, "For the formant engines: a voice quality to start from")
    quality: dict[str, Any] = Field(
        default={}, description="For the formant engines: fields of `VoiceQuality`"
    )
    precision: float = ranged(1.0, "precision", "For the features engine: how fully targets are reached")
    sentence_pause: float | None = ranged(None, "sentence_pause", "Seconds of silence after a sentence")
    paragraph_pause: float | None = ranged(None, "paragraph_pause", "Seconds of silence after a paragraph")
    skip_code: bool = Field(False, description="Leave out a document's blocks of code")
    emoji: bool = Field(False, description="Say the names of emoji")
    format: Name = choice("wav", FORMATS, "WAV, raw and µ-law audio are streamed")
    sample_rate: int | None = ranged(None, "sample_rate", "In hertz; by default the voice's own")


class VoiceEntry(BaseModel):
    name: str
    kinds: list[str] = Field(description="recordings, mapping or both; the other fields describe the first")
    language: str
    sample_rate: int
    f0_hz: float
    credit: str
    licence: str
    default: bool


class EngineEntry(BaseModel):
    name: str
    summary: str
    recorded: bool = Field(description="Whether it speaks from recordings, and not by formants")
    voice: str | None = Field(description="The kind of voice that it speaks from, if any")
    takes: list[str] = Field(description="Which it has of the fields `quality` and `precision`")


class Voices(BaseModel):
    voices: list[VoiceEntry]
    engines: list[EngineEntry]
    languages: list[str]


class Health(BaseModel):
    status: str
    version: str


class Refusal(BaseModel):
    detail: str = Field(description="The cause, in one line")
