"""The service's own routes."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request
from fastapi.responses import JSONResponse, Response

from romvox.engines import ENGINES
from romvox.errors import warn
from romvox.io.audio.formats import FORMATS
from romvox.packs import language_codes
from romvox.server.models import EngineEntry, Health, Refusal, Speech, VoiceEntry, Voices
from romvox.server.service import Service
from romvox.voices import DEFAULT_VOICE, InstalledVoice, describe_voices
from romvox_inventory.version import VERSION

router = APIRouter()
Responses = dict[int | str, dict[str, Any]]
AUDIO: Responses = {
    200: {
        "description": "The speech",
        "content": {
            entry.media_type: {"schema": {"type": "string", "format": "binary"}} for entry in FORMATS.values()
        },
    }
}
REFUSALS: Responses = {
    403: {"model": Refusal, "description": "A foreign Host or Origin"},
    413: {"model": Refusal, "description": "Too large a body, or too many seconds of speech"},
    422: {"model": Refusal, "description": "A request that cannot be spoken"},
}


async def _service(request: Request) -> Service:
    return request.app.state.service


TheService = Annotated[Service, Depends(_service)]


@router.get("/health")
async def health() -> Health:
    """Answer once the default voice is loaded."""
    return Health(status="ok", version=VERSION)


def _voice_entry(voice: InstalledVoice) -> VoiceEntry:
    own = {"f0_hz": round(voice.f0_hz, 1), "default": voice.name == DEFAULT_VOICE}
    return VoiceEntry.model_validate(voice._asdict() | own)  # which leaves the path out


@router.get("/voices")
async def voices(service: TheService) -> Voices:
    """List what a request may ask for."""
    installed = await service.work(describe_voices, warn)
    carried = [voice.language for voice in installed if voice.carries_language]
    return Voices(
        voices=list(map(_voice_entry, installed)),
        engines=[
            EngineEntry(
                name=name,
                summary=kind.summary,
                recorded=kind.recorded,
                voice=kind.voice,
                takes=list(kind.takes),
            )
            for name, kind in ENGINES.items()
        ],
        languages=list(dict.fromkeys([*language_codes(), *carried])),
    )


@router.post("/synthesize", response_class=Response, responses=AUDIO | REFUSALS)
async def synthesize(speech: Speech, request: Request, service: TheService) -> Response:
    """Speak text, SSML or .pho."""
    return await service.answer(speech, request)


@router.post("/timings", responses=REFUSALS)
async def timings(speech: Speech, request: Request, service: TheService) -> JSONResponse:
    """Give the times of the words, phones and marks in what `/synthesize` answers to the same body."""

    def respond() -> JSONResponse:
        script = service.script(speech, request)
        return JSONResponse(script.timings(), headers=script.headers())

    return await service.work(respond)
