"""The inspector page, and the routes behind it."""

import dataclasses
from contextlib import suppress
from pathlib import Path

import numpy as np
from fastapi import APIRouter, HTTPException, Request
from fastapi.responses import JSONResponse, Response
from pydantic import BaseModel

from romvox.errors import RomvoxError, check_range
from romvox.formant import quality
from romvox.packs import language_codes, load_pack
from romvox.prosody.pho import format_pho
from romvox.server import tracks
from romvox.server.edits import Edit, edited
from romvox.server.explain import Json, encoded, explain_phone, pitch_marks_s
from romvox.server.models import Speech
from romvox.server.routes import TheService
from romvox.server.service import Script, Service, watched, within
from romvox.settings import RANGES
from romvox.synthesizer import engine_of

router = APIRouter(include_in_schema=False)
MAX_AUDIO_S = 60.0  # the page holds all of it, with a button for every phone
STATIC_FOLDER = Path(__file__).with_name("static")
MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


class Inspection(BaseModel):
    speech: Speech
    edits: dict[int, Edit] = {}
    phone: int = 0


@router.get("/")
def page() -> Response:
    return static("index.html")


@router.get("/static/{name}")
def static(name: str) -> Response:
    return static_file(name, STATIC_FOLDER)


def static_file(name: str, folder: Path) -> Response:
    """Return a file of `folder`, or else one of this page's, whose styles other pages share."""
    for path in (*folder.iterdir(), *STATIC_FOLDER.iterdir()):
        if path.name == name and path.suffix in MEDIA_TYPES:
            return Response(path.read_bytes(), media_type=MEDIA_TYPES[path.suffix])
    raise HTTPException(404)


@router.get("/inspector/options")
async def options() -> Json:
    return {
        "presets": {name: dataclasses.asdict(preset) for name, preset in quality.PRESETS.items()},
        "ranges": {**RANGES, **quality.RANGES},
        "choices": {"source": quality.SOURCES, "updates": quality.UPDATES},
        "samples": _sample_texts(),
    }


def _sample_texts() -> dict[str, str]:
    texts = {}
    for code in language_codes():
        with suppress(RomvoxError):  # a faulty folder is reported when its own language is used
            texts[code] = load_pack(code).setting("sample", "")
    return texts


@router.post("/inspector/take")
async def take(inspection: Inspection, request: Request, service: TheService) -> Response:
    """Give the sound with everything that is drawn beside it."""
    return await service.work(lambda: JSONResponse(_take(_script(inspection, request, service), request)))


@router.post("/inspector/phone")
async def phone(inspection: Inspection, request: Request, service: TheService) -> Response:
    return await service.work(
        lambda: JSONResponse(_phone(_script(inspection, request, service), inspection.phone))
    )


def _script(inspection: Inspection, request: Request, service: Service) -> Script:
    limit_s = min(MAX_AUDIO_S, service.policy.max_audio_s)
    script = service.script(inspection.speech, request, limit_s)
    return dataclasses.replace(
        script, utterances=list(within(edited(script.utterances, inspection.edits), limit_s))
    )


def _phone(script: Script, index: int) -> Json:
    phones = [(utterance, place) for utterance in script.utterances for place in range(len(utterance.phones))]
    check_range("phone", index, 0, len(phones) - 1)
    utterance, place = phones[index]
    return explain_phone(engine_of(script.synthesizer, utterance), utterance, place)


def _take(script: Script, request: Request) -> Json:
    synthesizer, rate = script.synthesizer, script.synthesizer.sample_rate
    blocks, marks, contour = [np.zeros(0, np.float32)], [], []
    for chunk in watched(synthesizer.render(script.utterances), request):
        utterance = chunk.utterance
        engine = engine_of(synthesizer, utterance)
        blocks.append(chunk.samples)
        marks.append(chunk.start_s + pitch_marks_s(engine, utterance))
        points = np.array(utterance.pitch or [(0, engine.speaker.f0_hz)], np.float64).T
        times_s = np.union1d(points[0].clip(0, chunk.duration_s), [0, chunk.duration_s])
        contour.append(np.column_stack([chunk.start_s + times_s, np.interp(times_s, *points)]))
    samples, marks_s = np.concatenate(blocks), np.concatenate(marks)
    if not len(samples):
        raise HTTPException(422, "the speech has no length")
    times_s = tracks.frame_times_s(len(samples) / rate)
    f0_hz = tracks.pitch_hz(marks_s, times_s)
    return {
        **script.timings(),
        "sample_rate": rate,
        "samples": encoded(samples),
        "pitch_marks_s": marks_s.round(5).tolist(),
        "contour": np.concatenate(contour).round(4).tolist(),
        "step_s": tracks.STEP_S,
        "f0_hz": f0_hz.round(1).tolist(),
        "formants_hz": tracks.formants_hz(samples, rate, times_s, f0_hz).round().tolist(),
        "energy_db": tracks.energy_db(samples, rate, times_s).round(1).tolist(),
        "pho": "".join(map(format_pho, script.utterances)),
        "warnings": script.warnings[:10],
    }
