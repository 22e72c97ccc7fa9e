"""The HTTP service of release 1, through `romvox serve` on loopback."""

import io
import json
import re
from pathlib import Path

import pytest
import soundfile

from released import surface
from released.surface import STORED, fetch

RELEASE = surface.recorded()


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    pytest.importorskip("fastapi")
    with surface.serving(tmp_path_factory.mktemp("server"), "--lexicon", STORED / "lexicons/ms.txt") as url:
        yield url


@pytest.mark.parametrize("route", RELEASE["routes"])
def test_a_route_keeps_its_method_and_request_fields(address, route):
    assert list(surface.route_breaks(RELEASE["routes"][route], surface.describe_routes(address)[route])) == []


@pytest.mark.parametrize("answer", RELEASE["answers"], ids=lambda answer: answer["path"])
def test_an_answer_keeps_its_status_and_keys(address, answer):
    status, _, body = fetch(address + answer["path"], answer["body"])
    assert status == answer["status"]
    assert set(answer["keys"]) - surface.keys_of(json.loads(body)) == set()


def test_synthesize_takes_every_field_and_answers_with_its_headers(address):
    body = {"text": "Da 😀.", "markup": "text", "voice": "tabbytha", "engine": "features", "lang": "ro"}
    body |= {"rate": 1.2, "pitch": 0.9, "volume": 0.5, "intonation": "paper", "precision": 0.8}
    body |= {"preset": "female", "quality": {"whisper": True}, "format": "wav", "sample_rate": 8000}
    status, headers, sound = fetch(f"{address}/synthesize", body)
    assert (status, headers["Content-Type"], headers["X-Romvox-Sample-Rate"]) == (200, "audio/wav", "8000")
    assert "U+1F600" in json.loads(headers["X-Romvox-Warnings"])[0]
    samples, rate = soundfile.read(io.BytesIO(sound))
    assert rate == 8000 and samples.any()


def test_the_server_reads_by_its_lexicon(address):
    timings = json.loads(fetch(f"{address}/timings", {"text": "ultm", "lang": "ms"})[2])
    assert [word["text"] for word in timings["words"]] == ["tamat"]


def test_the_page_and_its_static_files_are_served(address):
    status, headers, page = fetch(f"{address}/")
    assert (status, headers.get_content_type()) == (200, "text/html")
    files = re.findall(r'"/?(static/[^"]+)"', page.decode())
    assert {fetch(f"{address}/{name}")[0] for name in files} == {200}


def test_the_example_for_openai_clients_saves_an_mp3(address, monkeypatch):
    pytest.importorskip("openai")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    source = (STORED / "examples/server-1.txt").read_text("utf-8")
    assert "http://127.0.0.1:5180" in source
    exec(source.replace("http://127.0.0.1:5180", address), {})
    assert soundfile.info(Path("hello.mp3")).format == "MP3"
