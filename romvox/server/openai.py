"""The speech route of OpenAI's API, for the many programs that already call it."""

from typing import Literal

from fastapi import APIRouter, Request
from fastapi.responses import Response
from pydantic import BaseModel, Field

from romvox.engines import ENGINES
from romvox.errors import check_choice
from romvox.formant.quality import PRESETS
from romvox.server.models import Name, Speech, ranged
from romvox.server.routes import AUDIO, TheService
from romvox.voices import installed_voices

router = APIRouter()
PCM_RATE = 24_000  # which clients assume, since raw samples cannot say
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


@router.post("/v1/audio/speech", response_class=Response, responses=AUDIO)
async def speech(body: OpenAISpeech, request: Request, service: TheService) -> Response:
    """Speak plain text for a client of OpenAI's API. No key is needed."""
    name = body.voice if isinstance(body.voice, str) else body.voice.id
    installed = installed_voices()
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
        lang=body.lang,
        rate=body.speed,
        format="raw" if raw else body.response_format,
        sample_rate=PCM_RATE if raw else None,
    )
    return await service.answer(translated, request)
