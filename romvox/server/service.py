"""From a request to planned speech, within the limits, and from that to a response."""

import dataclasses
import io
import json
import os
import time
from collections.abc import AsyncIterator, Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, TypeVar

import anyio
from pydantic import TypeAdapter
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response, StreamingResponse

from romvox.engines import QualityChoice
from romvox.errors import check_choice
from romvox.formant.quality import VoiceQuality
from romvox.io.audio import wav
from romvox.io.audio.formats import FORMATS, AudioFormat
from romvox.io.audio.pcm import to_pcm16, to_ulaw
from romvox.io.audio.write import write_blocks
from romvox.io.timings import JSON_VERSION, Timings
from romvox.phones import PAUSE
from romvox.server.models import Speech
from romvox.server.policy import Policy
from romvox.settings import Settings, choose_quality
from romvox.synthesizer import NothingToSayError, Synthesizer, for_format, pronounceable
from romvox.utterance import Phone, Utterance
from romvox.voices import installed_voices

Item = TypeVar("Item")

# Python runs one of them at a time. More than one keeps a long request from holding up the short ones.
THREADS = 4
WATCH_EVERY_S = 0.02  # how long work may go on for a client that has left
MAX_PHONES_A_SECOND = 200  # of the audio limit, so that phones of no length cannot be endless
NOTHING_S = 0.1
WARNINGS_HEADER = "X-Romvox-Warnings"
_QUALITY = TypeAdapter(VoiceQuality)
_SETTINGS = sorted(Speech.model_fields.keys() & set(Settings.__slots__) - {"quality"})


@dataclass(frozen=True, slots=True)
class Script:
    """A request with all but its sound made. Nothing that follows can be the client's fault."""

    synthesizer: Synthesizer
    utterances: list[Utterance]
    format: AudioFormat
    warnings: list[str]

    def lengths(self) -> list[int]:
        return [round(utterance.duration_s * self.synthesizer.sample_rate) for utterance in self.utterances]

    def timings(self) -> dict[str, Any]:
        timings, position = Timings(), 0
        for utterance, length in zip(self.utterances, self.lengths(), strict=True):
            timings.add(position / self.synthesizer.sample_rate, utterance)
            position += length
        parts = {field.name: getattr(timings, field.name) for field in dataclasses.fields(timings)}
        return {"version": JSON_VERSION, **parts}

    def headers(self) -> dict[str, str]:
        headers = {"X-Romvox-Sample-Rate": str(self.synthesizer.sample_rate)}
        if self.warnings:
            headers[WARNINGS_HEADER] = json.dumps([warning[:100] for warning in self.warnings[:5]])
        return headers


class Service:
    """The one synthesiser that every request derives its own from, and the threads that run them."""

    def __init__(
        self,
        policy: Policy,
        lexicons: Iterable[str | os.PathLike[str]] = (),
        defaults: Mapping[str, Any] = MappingProxyType({}),
    ) -> None:
        self.policy, self._defaults = policy, defaults
        self._synthesizer = Synthesizer(
            lexicons=lexicons, **{name: defaults[name] for name in _SETTINGS if name in defaults}
        )
        # Now, so that the first client does not wait for the tables.
        self._synthesizer.speak("1", markup=defaults.get("markup", "text"), report=lambda _: None)
        self._threads = anyio.CapacityLimiter(THREADS)

    async def work(self, function: Callable[..., Item], *arguments: Any) -> Item:
        """Run `function` off the event loop."""
        return await anyio.to_thread.run_sync(function, *arguments, limiter=self._threads)

    def script(
        self, speech: Speech, request: Request, max_audio_s: float | None = None, allow_nothing: bool = False
    ) -> Script:
        """Plan a request. Call it through `work`. With `allow_nothing`, no words give a silence."""
        unset = {name: value for name, value in self._defaults.items() if name not in speech.model_fields_set}
        speech = speech.model_copy(update=unset)
        check_choice("format", speech.format, FORMATS)
        if speech.voice is not None:
            check_choice("voice", speech.voice, installed_voices())
        named_alike = {name: getattr(speech, name) for name in _SETTINGS}
        synthesizer = self._synthesizer.replace(quality=_quality(speech), **named_alike)
        script = Script(for_format(synthesizer, FORMATS[speech.format]), [], FORMATS[speech.format], [])
        try:
            planned = pronounceable(synthesizer, speech.text, speech.markup, "text", script.warnings.append)
        except NothingToSayError as error:
            if not allow_nothing:
                raise
            script.warnings.append(str(error))
            planned = iter([Utterance(synthesizer.lang, (Phone(PAUSE, NOTHING_S),), ())])
        script.utterances.extend(within(watched(planned, request), max_audio_s or self.policy.max_audio_s))
        return script

    async def answer(self, speech: Speech, request: Request, *allowances: Any) -> Response:
        """Answer with the sound: phrase by phrase, unless its format must be made whole.

        `allowances` are the further arguments of `script`.
        """
        script, first, rest = await self.work(self._begin, speech, request, *allowances)
        if rest is None:
            return Response(first, media_type=script.format.media_type, headers=script.headers())

        async def stream() -> AsyncIterator[bytes]:
            yield first
            for _ in script.utterances[1:]:
                if await request.is_disconnected():
                    return
                yield await self.work(next, rest)

        return StreamingResponse(stream(), media_type=script.format.media_type, headers=script.headers())

    def _begin(
        self, speech: Speech, request: Request, *allowances: Any
    ) -> tuple[Script, bytes, Iterator[bytes] | None]:
        script = self.script(speech, request, *allowances)
        if script.format.codec is None:
            pieces = _pieces(script)
            return script, next(pieces), pieces
        whole = io.BytesIO()
        blocks = (chunk.samples for chunk in watched(script.synthesizer.render(script.utterances), request))
        write_blocks(whole, blocks, script.synthesizer.sample_rate, script.format)
        return script, whole.getvalue(), None


def _pieces(script: Script) -> Iterator[bytes]:
    """Yield the bytes of each phrase. The length is known from the plan, so the WAV header is true."""
    ulaw, prefix, padding = script.format.ulaw, b"", b""
    if script.format.header:
        size = sum(script.lengths()) * (1 if ulaw else 2)
        prefix = wav.header(
            script.synthesizer.sample_rate, size if size <= wav.MAX_DATA_BYTES else None, ulaw=ulaw
        )
        padding = wav.PADDING * (size % 2)
    for number, chunk in enumerate(script.synthesizer.render(script.utterances), 1):
        codes = to_ulaw(chunk.samples) if ulaw else to_pcm16(chunk.samples)
        yield prefix + codes.tobytes() + (padding if number == len(script.utterances) else b"")
        prefix = b""


def within(utterances: Iterable[Utterance], limit_s: float) -> Iterator[Utterance]:
    """Pass `utterances` on, and refuse the request as soon as they are too long."""
    total_s = 0.0
    for utterance in utterances:
        total_s += max(utterance.duration_s, len(utterance.phones) / MAX_PHONES_A_SECOND)
        if total_s > limit_s:
            raise HTTPException(413, f"the speech is over the limit of {limit_s:g} seconds; send it in parts")
        yield utterance


def watched(items: Iterable[Item], request: Request) -> Iterator[Item]:
    """Pass `items` on for as long as the client is there. For use inside `Service.work`."""
    checked = time.monotonic()
    for item in items:
        if time.monotonic() - checked > WATCH_EVERY_S:
            if anyio.from_thread.run(request.is_disconnected):
                raise ClientDisconnect
            checked = time.monotonic()
        yield item


def _quality(speech: Speech) -> QualityChoice:
    """Bring the request's fields of quality to their types. `choose_quality` checks the rest."""
    known = {name: value for name, value in speech.quality.items() if name in VoiceQuality.__slots__}
    typed = _QUALITY.validate_python(known) if known else None
    return choose_quality(speech.preset, speech.quality | {name: getattr(typed, name) for name in known})
