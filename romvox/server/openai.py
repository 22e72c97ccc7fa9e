"""The speech routes of OpenAI's API, for the many programs that already call them."""

from typing import Any, Literal

from fastapi import APIRouter, HTTPException, Request
from fastapi.responses import Response
from pydantic import BaseModel, Field, model_validator

from romvox.engines import ENGINES
from romvox.errors import check_choice, warn
from romvox.formant.quality import PRESETS
from romvox.offers import primary_tag
from romvox.packs import has_pack
from romvox.server.models import Name, Speech, ranged
from romvox.server.routes import AUDIO, TheService
from romvox.voices import describe_voices, installed_voices

router = APIRouter()
PCM_RATE = 24_000  # which clients assume, since raw samples cannot say
LONGEST_INPUT = 4096  # characters that OpenAI takes, and so that clients send at once
_READING = ("markup", "sentence_pause", "paragraph_pause", "skip_code", "emoji")
# Many clients offer no voices but these, so each stands for the default voice.
STOCK_VOICES = (
    "alloy", "ash", "ballad", "cedar", "coral", "echo", "fable", "marin", "nova", "onyx", "sage", "shimmer",
    "verse",
)  # fmt: skip


class VoiceReference(BaseModel):
    id: Name


class OpenAISpeech(BaseModel):
    """Other fields, such as `instructions`, are accepted and have no effect."""

    input: str
    model: Name = Field("romvox", description="An engine's name; any other means the default engine")
    voice: Name | VoiceReference = Field("alloy", description="An installed voice, or a formant preset")
    response_format: Literal["mp3", "opus", "flac", "wav", "pcm"] = "mp3"
    speed: float = ranged(1.0, "rate", "Factor on the speed")
    stream_format: Literal["audio"] = "audio"
    lang: Name | None = Field(None, description="Not in OpenAI's API: the language of the input")
    markup: Name = Field("text", description="Not in OpenAI's API, nor are the rest: as for `/synthesize`")
    sentence_pause: float | None = None
    paragraph_pause: float | None = None
    skip_code: bool = False
    emoji: bool = False

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, fields: Any) -> Any:
        return (
            {name: value for name, value in fields.items() if value is not None}
            if isinstance(fields, dict)
            else fields
        )


def _models() -> list[str]:
    return list(dict.fromkeys(["romvox", *ENGINES]))


@router.get("/v1/models")
def models() -> dict[str, Any]:
    """List the engines as OpenAI's models."""
    return {"object": "list", "data": [model(name) for name in _models()]}


@router.get("/v1/models/{name}")
def model(name: str) -> dict[str, Any]:
    """Describe one of them."""
    if name not in _models():
        raise HTTPException(404, f"the models are {', '.join(_models())}")
    return {"id": name, "object": "model", "created": 0, "owned_by": "romvox"}


@router.get("/v1/audio/models")
def audio_models() -> dict[str, list[dict[str, str]]]:
    """List the engines for Open WebUI."""
    return {"models": [{"id": name, "name": name} for name in _models()]}


@router.get("/v1/audio/voices")
def audio_voices() -> dict[str, list[dict[str, str]]]:
    """List the voices for Open WebUI."""
    return {"voices": [{"id": name, "name": name} for name in dict.fromkeys([*installed_voices(), *PRESETS])]}


@router.post("/v1/audio/speech", response_class=Response, responses=AUDIO)
async def speech(body: OpenAISpeech, request: Request, service: TheService) -> Response:
    """Speak for a client of OpenAI's API. No key is needed. A text with no words gives a short silence."""
    name = body.voice if isinstance(body.voice, str) else body.voice.id
    installed = installed_voices()
    if name not in installed:
        name = next(
            (each for each in (*installed, *PRESETS, *STOCK_VOICES) if each.lower() == name.lower()), name
        )
    if name not in STOCK_VOICES:
        check_choice("voice", name, [*installed, *PRESETS])
    preset = name if name in PRESETS and name not in installed else None
    engine = body.model if body.model in ENGINES and body.model != "romvox" else None
    raw = body.response_format == "pcm"
    translated = Speech(
        text=body.input,
        voice=name if name in installed else None,
        engine=engine or ("klatt" if preset else None),
        preset=preset,
        lang=body.lang and await service.work(_language, body.lang),
        rate=body.speed,
        format="raw" if raw else body.response_format,
        sample_rate=PCM_RATE if raw else None,
        **{name: getattr(body, name) for name in _READING if name in body.model_fields_set},
    )
    limit_s = service.policy.max_openai_audio_s if len(body.input) <= LONGEST_INPUT else None
    return await service.answer(translated, request, limit_s, True)


def _language(tag: str) -> str:
    """Return the code by which a tag such as ro-RO is known here."""
    if has_pack(tag) or tag in (voice.language for voice in describe_voices(warn)):
        return tag
    return primary_tag(tag)
