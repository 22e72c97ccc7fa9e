"""The server, through the client of the `wyoming` package."""

import asyncio
import re
import socket
import subprocess
import sys

import pytest

from romvox import Synthesizer
from romvox.documents import parse_document
from romvox.text.language import load_language
from romvox.text.streaming import SentenceBuffer

client = pytest.importorskip("wyoming.client")
info, tts = pytest.importorskip("wyoming.info"), pytest.importorskip("wyoming.tts")


@pytest.fixture(scope="module")
def address():
    command = [sys.executable, "-m", "romvox", "wyoming", "--port", "0", "--markup", "markdown"]
    command += ["--paragraph-pause", "2"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"tcp://127\.0\.0\.1:\d+", server.stdout.readline())[0]
        finally:
            server.kill()


def exchange(address, *steps):
    """Send each event, and at each name read up to an event of that type. Return all that was read."""

    async def run():
        events = []
        async with client.AsyncClient.from_uri(address) as connection:
            for step in steps:
                if not isinstance(step, str):
                    await connection.write_event(step.event())
                while isinstance(step, str) and (not events or events[-1].type != step):
                    events.append(await asyncio.wait_for(connection.read_event(), 60))
        return events

    return asyncio.run(run())


def sound(events):
    return b"".join(event.payload for event in events if event.type == "audio-chunk")


def expected(text, **choices):
    return b"".join(chunk.pcm16() for chunk in Synthesizer(**choices).synthesize(text, markup="markdown"))


def test_it_lists_its_voices_and_says_that_it_streams(address):
    (program,) = info.Info.from_event(exchange(address, info.Describe(), "info")[0]).tts
    assert (program.voices[0].name, program.voices[0].languages) == ("tabbytha", ["ro"])
    assert program.supports_synthesize_streaming and ["el"] in [voice.languages for voice in program.voices]


@pytest.mark.parametrize(
    ("voice", "choices"),
    [
        (None, {}),
        ({"name": "tabbytha"}, {}),
        ({"language": "ro-RO"}, {}),
        ({"name": "klatt-el-male"}, {"lang": "el"}),
    ],
)
def test_a_text_is_spoken_in_the_voice_asked_for(address, voice, choices):
    events = exchange(
        address, tts.Synthesize("**12**.", voice and tts.SynthesizeVoice(**voice)), "audio-stop"
    )
    assert events[0].type == "audio-start" and events[0].data["rate"] == Synthesizer(**choices).sample_rate
    assert sound(events) == expected("12.", **choices)


def test_streamed_text_is_heard_before_it_ends_and_only_once(address):
    first, rest = ["Ai **", "2** me", "re. Dl. Pop ", "are "], ["1.", "500 de lei."]
    pieces = [[tts.SynthesizeChunk(text) for text in texts] for texts in (first, rest)]
    ending = tts.Synthesize("".join(first + rest)), tts.SynthesizeStop(), "synthesize-stopped"
    events = exchange(address, tts.SynthesizeStart(), *pieces[0], "audio-chunk", *pieces[1], *ending)
    assert sound(events) == expected("Ai 2 mere.") + expected("Dl. Pop are 1.500 de lei.")
    assert [event.type for event in events if event.type != "audio-chunk"] == [
        "audio-start",
        "audio-stop",
        "synthesize-stopped",
    ]


def test_a_streamed_paragraph_gets_its_pause(address):
    pieces = map(tts.SynthesizeChunk, ["Da.\n\n", "Nu."])
    events = exchange(address, tts.SynthesizeStart(), *pieces, tts.SynthesizeStop(), "synthesize-stopped")
    assert len(sound(events)) == pytest.approx(len(expected("Da.\n\nNu.", paragraph_pause=2)), abs=4000)


@pytest.mark.parametrize(
    "text",
    [
        "- Unu aici.\n    - Doi. Trei patru.\n\n    Cinci șase.\n- Da.",
        "1. Rulează asta.\n    ```\n    Nu. Nu nu.\n    ```\n2. Gata acum.",
        "# Unu. Doi trei #\nDa.\n\n$$\nx^2\n\ny\n$$\n\nVechi.[^1] Da da.\n\n[^1]: O notă.",
    ],
)
def test_markdown_in_pieces_says_what_it_says_whole(text):
    def words(markdown):
        return parse_document(markdown, "markdown", "a").text(skip_code=True).split()

    buffer = SentenceBuffer(load_language("ro"), is_markdown=True)
    assert [word for piece in [*map(buffer.add, text), buffer.rest()] for word in words(piece)] == words(text)


def test_nothing_to_say_is_a_short_silence_and_an_unknown_voice_an_error(address):
    assert set(sound(exchange(address, tts.Synthesize("---"), "audio-stop"))) == {0}
    (error,) = exchange(address, tts.Synthesize("Da.", tts.SynthesizeVoice("../x.h5")), "error")
    assert "tabbytha" in error.data["text"]


@pytest.mark.parametrize("sent", [b"[1]\n", b"{}\n", b'{"type": "synthesize", "data_length": 99999999999}\n'])
def test_a_malformed_event_only_ends_its_connection(address, sent):
    with socket.create_connection(("127.0.0.1", int(address.rpartition(":")[2])), 60) as connection:
        connection.sendall(sent)
        assert connection.recv(1) == b""
    assert exchange(address, info.Describe(), "info")


def test_a_block_of_code_is_never_parted():
    buffer = SentenceBuffer(load_language("ro"), is_markdown=True)
    text = "Iată.\n\n```\nUnu. Doi trei.\n\npatru\n```\n\nGata. Chiar gata."
    assert list(filter(None, map(buffer.add, text))) == [
        "Iată.\n\n",
        "```\nUnu. Doi trei.\n\npatru\n```\n\n",
        "Gata. ",
    ]
