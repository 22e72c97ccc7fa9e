"""The recording page's routes."""

import io
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import soundfile
from fastapi import APIRouter, Depends, FastAPI, HTTPException, Request
from fastapi.responses import Response
from pydantic import Base64Bytes, BaseModel, Field

import romvox
from romvox.dsp.arrays import Samples
from romvox.errors import RomvoxError
from romvox.io.audio.read import MAX_SAMPLE_RATE, MIN_SAMPLE_RATE, read_audio
from romvox.server.app import guarded_app
from romvox.server.inspector import static_file
from romvox.server.policy import Policy
from romvox_builder.corpus.quality import check_audio
from romvox_builder.studio.building import Build
from romvox_builder.studio.script import Line, Script
from romvox_builder.studio.verdict import MISMATCH, Judge

LONGEST_TAKE_S = 60
MAX_BODY_BYTES = 32 << 20  # a take of that length at 96 kHz, in base 64
MAX_SPOKEN_CHARACTERS = 1000
STATIC_FOLDER = Path(__file__).with_name("static")

router = APIRouter()
Json = dict[str, Any]


class Studio:
    """What the page works on. `build_flags` go to `romvox build`, which writes `voice`."""

    def __init__(self, script: Script, voice: Path, build_flags: Sequence[str] = ()) -> None:
        self.script, self.voice, self.build_flags = script, voice, build_flags
        self.build: Build | None = None
        self.lock = threading.Lock()
        self._faults: dict[str, list[str]] = {}
        self._judge = ThreadPoolExecutor(1).submit(Judge)  # ready by the time that a line has been read

    def line(self, number: int) -> Line:
        if not 0 <= number < len(self.script.lines):
            raise HTTPException(404, "there is no such line")
        return self.script.lines[number]

    def judge(self, line: Line, samples: Samples, sample_rate: int) -> None:
        faults = self._faults[line.id] = self._judge.result().faults(samples, sample_rate, line.words)
        line.is_usable = MISMATCH not in faults and not any(
            bad for _, bad in check_audio(samples, sample_rate)
        )

    def described(self, line: Line) -> Json:
        """Its faults are null until its take has been judged."""
        return {
            "id": line.id,
            "text": line.text,
            "recorded": bool(line.audio),
            "faults": self._faults.get(line.id),
        }


def _studio(request: Request) -> Studio:
    # A page of another site may not even play a take, which needs no Origin.
    if request.headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
        raise HTTPException(403, "only the recording page may use this")
    studio: Studio = request.app.state.studio
    return studio


TheStudio = Annotated[Studio, Depends(_studio)]


class NewTake(BaseModel):
    id: str  # of its line, which guards against a page from before the script was changed
    wav: Base64Bytes


class Sentence(BaseModel):
    text: str = Field(max_length=MAX_SPOKEN_CHARACTERS)


def create_app(studio: Studio) -> FastAPI:
    """Return the page and its routes, which answer only to loopback addresses and to the page itself."""
    app = guarded_app(Policy(max_body_bytes=MAX_BODY_BYTES), [router], openapi_url=None)
    app.state.studio = studio
    return app


@router.get("/")
def page() -> Response:
    return static("index.html")


@router.get("/static/{name}")
def static(name: str) -> Response:
    return static_file(name, STATIC_FOLDER)


@router.get("/script")
def script(studio: TheStudio) -> Json:
    return {
        "folder": studio.script.folder.resolve().name,
        "language": studio.script.language.code,
        "lines": [studio.described(line) for line in studio.script.lines],
        "coverage": studio.script.coverage(),
        "longest_s": LONGEST_TAKE_S,
    }


@router.post("/takes/{number}")
def keep_take(number: int, take: NewTake, studio: TheStudio) -> Json:
    line = studio.line(number)
    if take.id != line.id:
        raise HTTPException(409, "the script has changed: load the page again")
    try:
        with soundfile.SoundFile(io.BytesIO(take.wav)) as file:
            rate = file.samplerate
            if (file.format, file.channels) != ("WAV", 1) or not MIN_SAMPLE_RATE <= rate <= MAX_SAMPLE_RATE:
                raise RomvoxError("a take must be a WAV file of one channel")
            if not 0 < file.frames <= 2 * LONGEST_TAKE_S * rate:
                raise RomvoxError(f"a take must have some sound, and at most {LONGEST_TAKE_S} s")
            samples = file.read(dtype="int32") / 2**31
    except soundfile.SoundFileError as error:
        raise RomvoxError("a take must be a WAV file") from error
    studio.script.keep(line, take.wav)
    studio.judge(line, samples, rate)
    return {"line": studio.described(line), "coverage": studio.script.coverage()}


def _take(line: Line) -> tuple[Samples, int]:
    if line.audio is None:
        raise HTTPException(404, "that line has no take")
    return read_audio(line.audio)


def _wav(samples: Samples, sample_rate: int) -> Response:
    soundfile.write(stream := io.BytesIO(), samples.clip(-1, 1), sample_rate, "PCM_16", format="WAV")
    return Response(stream.getvalue(), media_type="audio/wav")


@router.get("/takes/{number}")
def play_take(number: int, studio: TheStudio) -> Response:
    return _wav(*_take(studio.line(number)))


@router.get("/takes/{number}/faults")
def judge_take(number: int, studio: TheStudio) -> Json:
    line = studio.line(number)
    studio.judge(line, *_take(line))
    return studio.described(line) | {"coverage": studio.script.coverage()}


@router.post("/build")
def start_build(studio: TheStudio) -> Json:
    if not any(line.audio for line in studio.script.lines):
        raise RomvoxError("record some lines first")
    with studio.lock:
        if not (studio.build and studio.build.state == "running"):
            studio.build = Build(studio.script.folder, studio.voice, studio.build_flags)
    return build_state(studio)


@router.get("/build")
def build_state(studio: TheStudio) -> Json:
    fields = ("state", "stage", "percent", "messages")
    state = {name: getattr(studio.build, name) for name in fields} if studio.build else {"state": "idle"}
    return state | {"voice": str(studio.voice) if studio.voice.is_file() else None}


@router.post("/speak")
def speak(sentence: Sentence, studio: TheStudio) -> Response:
    if not studio.voice.is_file():
        raise RomvoxError("build the voice first")
    synthesizer = romvox.Synthesizer(studio.voice)
    chunks = [chunk.samples for chunk in synthesizer.synthesize(sentence.text)]
    if not chunks:
        raise RomvoxError("there is nothing to say")
    return _wav(np.concatenate(chunks), synthesizer.sample_rate)
