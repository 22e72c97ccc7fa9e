"""Answer Wyoming's events: describe, synthesize, and the three of text that is streamed."""

import asyncio
import contextlib
import socket
from collections.abc import Iterator
from typing import Any

from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Event
from wyoming.info import Attribution, Info, TtsProgram, TtsVoice
from wyoming.server import AsyncEventHandler
from wyoming.tts import SynthesizeStopped

from romvox.errors import RomvoxError, check_choice, warn
from romvox.offers import offered_voices, primary_tag
from romvox.synthesizer import Chunk, Synthesizer, language_for
from romvox.text.streaming import SentenceBuffer
from romvox_inventory.version import VERSION

MAX_EVENT_BYTES = 1 << 20
MAX_CHARACTERS = 200_000  # of text that waits to be spoken
MAX_CONNECTIONS = 64
BLOCK_SAMPLES = 2048
NOTHING_S = 0.1  # of silence, for a text with nothing to say
CREDIT = Attribution("ROMVOX", "")


class Voices:
    """What clients may ask for. `main` speaks when they ask for nothing, and its settings go for all."""

    def __init__(self, main: Synthesizer, markup: str, paragraph_pause_s: float | None = None) -> None:
        self.main, self.markup, self._offered = main, markup, offered_voices()
        self.paragraph_pause_s = paragraph_pause_s

    def info(self) -> Info:
        ordered = sorted(self._offered.items(), key=lambda item: item[1]["lang"] != self.main.lang)
        voices = [TtsVoice(name, CREDIT, True, name, None, [choices["lang"]]) for name, choices in ordered]
        if not any(choices["lang"] == self.main.lang for choices in self._offered.values()):
            voices.insert(0, TtsVoice("default", CREDIT, True, "default", None, [self.main.lang]))
        return Info(tts=[TtsProgram("romvox", CREDIT, True, "ROMVOX", VERSION, voices, True)])

    def synthesizer(self, wanted: Any) -> Synthesizer:
        """Return the voice of a request, by its name or else by its language."""
        wanted = wanted if isinstance(wanted, dict) else {}
        name = str(wanted.get("name") or wanted.get("language") or "default")
        if name not in self._offered:  # some clients give a language as the name
            if name == "default" or primary_tag(name) == primary_tag(self.main.lang):
                return self.main
            speakers = (
                each
                for each, choices in self._offered.items()
                if primary_tag(choices["lang"]) == primary_tag(name)
            )
            check_choice("the voice", name := next(speakers, name[:100]), self._offered)
        return self.main.replace(**{"voice": None, "engine": None, "quality": None} | self._offered[name])


class _Handler(AsyncEventHandler):
    def __init__(self, voices: Voices, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        super().__init__(reader, writer)
        self._voices, self._synthesizer, self._markup = voices, voices.main, voices.markup
        self._buffer: SentenceBuffer | None = None  # while text is streamed
        self._has_started = False
        self._silence_s = 0.0  # at the end of what has been sent

    async def handle_event(self, event: Event) -> bool:
        data = event.data if isinstance(event.data, dict) else {}
        try:
            if event.type == "describe":
                await self.write_event(self._voices.info().event())
            elif event.type == "synthesize" and not self._buffer:  # in a stream, it only repeats the pieces
                await self._choose(data)
                await self._speak(_text(data))
                await self._finish()
            elif event.type == "synthesize-start":
                await self._choose(data)
                language = await asyncio.to_thread(language_for, self._synthesizer)
                self._buffer = SentenceBuffer(language, self._markup == "markdown")
            elif event.type == "synthesize-chunk" and self._buffer:
                piece = _text(data, len(self._buffer.held))
                if self._markup in ("text", "markdown"):
                    await self._speak(ready := await asyncio.to_thread(self._buffer.add, piece))
                    if ready.endswith("\n\n"):
                        await self._end_paragraph()
                else:
                    self._buffer.held += piece
            elif event.type == "synthesize-stop" and self._buffer:
                rest, self._buffer = self._buffer.rest(), None
                await self._speak(rest)
                await self._finish()
                await self.write_event(SynthesizeStopped().event())
        except RomvoxError as error:
            warn(str(error))
            await self.write_event(Error(str(error)[:500], "refused").event())
            return False  # a client that waits for audio must not wait for ever
        return True

    async def _choose(self, data: dict[str, Any]) -> None:
        self._synthesizer = await asyncio.to_thread(self._voices.synthesizer, data.get("voice"))
        self._markup = "ssml" if data.get("text_format") == "ssml" else self._voices.markup

    async def _speak(self, text: str) -> None:
        def spoken() -> Iterator[Chunk]:
            yield from self._synthesizer.synthesize(text, markup=self._markup)

        chunks = spoken()
        while text.strip() and (chunk := await asyncio.to_thread(next, chunks, None)):
            await self._send(chunk.pcm16())
            self._silence_s = chunk.utterance.phones[-1].duration_s

    async def _end_paragraph(self) -> None:
        """A piece of a stream ends as a whole text does, with only a sentence's pause."""
        missing_s = (self._voices.paragraph_pause_s or 0) - self._silence_s
        if self._has_started and missing_s > 0:
            await self._send(bytes(2 * round(missing_s * self._synthesizer.sample_rate)))
            self._silence_s += missing_s

    async def _send(self, sound: bytes) -> None:
        form = self._synthesizer.sample_rate, 2, 1
        if not self._has_started:
            self._has_started = True
            await self.write_event(AudioStart(*form).event())
        for start in range(0, len(sound), 2 * BLOCK_SAMPLES):
            await self.write_event(AudioChunk(*form, sound[start : start + 2 * BLOCK_SAMPLES]).event())

    async def _finish(self) -> None:
        if not self._has_started:
            await self._send(bytes(2 * round(NOTHING_S * self._synthesizer.sample_rate)))
        self._has_started = False
        await self.write_event(AudioStop().event())


def _text(data: dict[str, Any], waiting: int = 0) -> str:
    if not isinstance(text := data.get("text"), str):
        raise RomvoxError("the event has no text")
    if waiting + len(text) > MAX_CHARACTERS:
        raise RomvoxError(f"the text is over the limit of {MAX_CHARACTERS:,} characters: send it in parts")
    return text


class _BoundedReader(asyncio.StreamReader):
    """An event says how long it is, and is refused if that is too long."""

    async def readexactly(self, n: int) -> bytes:
        if n > MAX_EVENT_BYTES:
            raise ValueError("too long an event")
        return await super().readexactly(n)


async def serve(voices: Voices, listener: socket.socket) -> None:
    """Answer the clients of `listener` until cancelled."""
    room = asyncio.Semaphore(MAX_CONNECTIONS)

    async def answer(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        # The package trusts a client to send well-formed events, and raises these where it does not.
        with (
            contextlib.closing(writer),
            contextlib.suppress(OSError, EOFError, KeyError, TypeError, AttributeError, RecursionError),
        ):
            if not room.locked():
                async with room:
                    await _Handler(voices, reader, writer).run()

    def protocol() -> asyncio.StreamReaderProtocol:
        return asyncio.StreamReaderProtocol(_BoundedReader(MAX_EVENT_BYTES), answer)

    async with await asyncio.get_running_loop().create_server(protocol, sock=listener) as server:
        await server.serve_forever()
