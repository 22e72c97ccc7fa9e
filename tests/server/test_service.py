import base64
import dataclasses
import io
import json
import re
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import soundfile

import romvox
from books import epub
from romvox import Synthesizer
from romvox.folders import voices_folder
from romvox.formant.quality import PRESETS

httpx = pytest.importorskip("httpx")
TEXT = "Bună ziua, lume! Ce mai faci?"


@pytest.fixture(scope="module")
def synthesizer():
    return Synthesizer()


def assert_refused(response, status, cause):
    assert response.status_code == status
    assert cause in response.json()["detail"]


@pytest.mark.parametrize(
    ("fields", "choices"),
    [
        ({}, {}),
        ({"text": f"<speak>{TEXT}</speak>", "markup": "ssml"}, {}),
        ({"text": "_ 100\na 200 50 180\n_ 100", "markup": "pho"}, {}),
        ({}, {"voice": "tabbytha", "engine": "lpc", "rate": 1.5, "pitch": 0.8, "sample_rate": 16000}),
        ({"format": "wav-ulaw"}, {}),
        ({"format": "raw"}, {}),
        ({"format": "flac"}, {}),
        ({"format": "ogg"}, {}),
    ],
)
def test_the_answer_is_the_file_that_save_writes(client, synthesizer, tmp_path, fields, choices):
    fields = {"text": TEXT, **fields}
    response = client.post("/synthesize", json=fields | choices)
    synthesizer.replace(**choices).save(path=tmp_path / "a", **fields)
    assert response.content == (tmp_path / "a").read_bytes()
    assert response.headers["content-type"].startswith("audio/")


def test_a_voice_quality_starts_from_its_preset(client):
    body = {
        "text": TEXT,
        "engine": "klatt",
        "format": "raw",
        "preset": "female",
        "quality": {"whisper": True},
    }
    same = Synthesizer(engine="klatt", quality=dataclasses.replace(PRESETS["female"], whisper=True))
    assert client.post("/synthesize", json=body).content == b"".join(c.pcm16() for c in same.synthesize(TEXT))


def test_timings_describe_the_audio(client, synthesizer, tmp_path):
    synthesizer.save(TEXT, tmp_path / "a.wav", timings=tmp_path / "a.json")
    assert client.post("/timings", json={"text": TEXT}).json() == json.loads(
        (tmp_path / "a.json").read_bytes()
    )


def test_health_voices_and_the_schema(client):
    assert client.get("/health").json() == {"status": "ok", "version": romvox.__version__}
    voices_folder().mkdir(parents=True)
    (voices_folder() / "broken.h5").write_bytes(b"no voice")
    with pytest.warns(romvox.RomvoxWarning, match="broken.h5"):
        listed = client.get("/voices").json()
    assert [(voice["name"], voice["language"], voice["default"]) for voice in listed["voices"]] == [
        ("tabbytha", "ro", True)
    ]
    assert {"romvox", "klatt"} <= {engine["name"] for engine in listed["engines"]}
    paths = client.get("/openapi.json").json()["paths"]
    assert set(paths) == {"/health", "/voices", "/synthesize", "/timings", "/v1/audio/speech"} | {
        "/v1/models",
        "/v1/models/{name}",
        "/v1/audio/models",
        "/v1/audio/voices",
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_a_body_needs_no_content_type_and_no_particular_encoding(client, encoding):
    response = client.post("/timings", content='{"text": "Bună"}'.encode(encoding))
    assert response.json()["words"][0]["text"] == "bună"


def test_what_was_skipped_is_named_in_a_header(client):
    response = client.post("/synthesize", json={"text": "Da 漢"})
    assert "cannot speak" in json.loads(response.headers["x-romvox-warnings"])[0]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"", "must be a JSON object"),
        (b"[]", "must be a JSON object"),
        (b'{"text": ', "not JSON"),
        (b'{"text": "Da", "rate": NaN}', "rate:"),
        (b'{"text": "Da", "engine": "\\ud800"}', "engine"),
        ({"text": None}, "text:"),
        ({"text": " "}, "nothing to pronounce"),
        ({"speed": 2}, "speed:"),
        ({"pitch": 9}, "pitch:"),
        ({"engine": "vocoder"}, "no engine called"),
        ({"lang": "../ro"}, "unknown language"),
        ({"format": "aac"}, "format must be one of"),
        ({"format": "mp3", "sample_rate": 9000}, "9000 Hz"),
        ({"engine": "klatt", "quality": {"breathiness": 200}}, "breathiness must be from"),
        ({"engine": "klatt", "quality": {"flutter": []}}, "flutter:"),
        ({"engine": "klatt", "quality": {"colour": 1}}, "'colour'"),
        ({"markup": "ssml", "text": "<speak>Da. Nu. <b></speak>"}, "text:1"),
        ({"markup": "pho", "text": "a 100\n#\nzz 100"}, "text:3"),
    ],
)
def test_a_bad_request_gets_its_cause_before_any_audio(client, body, cause):
    content = body if isinstance(body, bytes) else json.dumps({"text": "Da"} | body)
    assert_refused(client.post("/synthesize", content=content), 422, cause)


def test_a_request_cannot_name_a_file(client):
    path = str(romvox.installed_voices()["tabbytha"])
    assert_refused(client.post("/synthesize", json={"text": "Da", "voice": path}), 422, "one of tabbytha")
    for markup, text in (
        ("ssml", f"<speak><voice name='{path}'>Da</voice></speak>"),
        ("pho", f";; VOICE={path}\na 99"),
    ):
        response = client.post("/synthesize", json={"text": text, "markup": markup})
        assert "kept the main voice" in response.headers["x-romvox-warnings"]
    assert client.get("/static/..%2Fapp.py").status_code == 404


def test_foreign_hosts_and_origins_are_refused(client, url):
    for host in ("example.test", "localhost.example.test", "localhost@example.test", "192.0.2.1"):
        assert_refused(client.get("/health", headers={"Host": host}), 403, "Host")
    for origin in ("http://example.test", "null", "http://127.0.0.1:1"):
        assert_refused(
            client.post("/synthesize", json={"text": "Da"}, headers={"Origin": origin}), 403, "Origin"
        )
    for headers in ({"Host": "LOCALHOST:80"}, {"Host": "[::1]"}, {"Origin": url}):
        assert client.get("/health", headers=headers).status_code == 200


def test_the_policy_can_let_in_others_and_set_its_own_limits(serving):
    origin = "http://reader.test"
    policy = {"hosts": ("tts.test",), "origins": (origin,), "max_body_bytes": 200, "max_audio_s": 3}
    with serving(**policy) as url, httpx.Client(base_url=url, trust_env=False) as client:
        response = client.post(
            "/synthesize", json={"text": "Da"}, headers={"Host": "tts.test", "Origin": origin}
        )
        assert (response.status_code, response.headers["access-control-allow-origin"]) == (200, origin)
        assert_refused(client.post("/synthesize", json={"text": "a" * 200}), 413, "200 bytes")
        assert_refused(client.post("/synthesize", content=iter([b" " * 150] * 2)), 413, "200 bytes")
        for body in (
            {"text": TEXT, "rate": 0.25},
            {"text": "<speak>Da<break time='9s'/></speak>", "markup": "ssml"},
        ):
            assert_refused(client.post("/synthesize", json=body), 413, "3 seconds")


def test_clients_at_the_same_time_each_get_their_own_audio(client, synthesizer):
    texts = [f"Am {count} de mere. Tu câte ai?" for count in range(20, 44)]
    with ThreadPoolExecutor(8) as pool:
        answers = pool.map(lambda text: client.post("/synthesize", json={"text": text}).content, texts)
    for text, answer in zip(texts, answers, strict=True):
        assert answer[44:] == b"".join(chunk.pcm16() for chunk in synthesizer.synthesize(text))


@pytest.mark.parametrize("format", ["wav", "flac"])
def test_a_client_that_leaves_stops_its_work(url, monkeypatch, format):
    render, made, begun, left = Synthesizer.render, [], threading.Event(), threading.Event()

    def slowly(self, utterances):
        for chunk in render(self, utterances):
            made.append(chunk)
            yield chunk
            begun.set()
            left.wait(60)
            time.sleep(0.01)

    monkeypatch.setattr(Synthesizer, "render", slowly)
    body = json.dumps({"text": "Ana are mere. " * 200, "format": format})
    with socket.create_connection(("127.0.0.1", httpx.URL(url).port), 60) as connection:
        head = f"POST /synthesize HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
        connection.sendall((head + body).encode())
        assert begun.wait(60)
        if format == "wav":  # the first phrase has left while the second is not yet made
            assert b"RIFF" in connection.recv(2000, socket.MSG_WAITALL) + connection.recv(2000)
    left.set()
    counted = 0
    while counted != len(made):
        counted = len(made)
        time.sleep(0.4)
    assert counted < 50


@pytest.mark.parametrize(
    ("format", "sample_rate"), [(None, 22050), ("opus", 24000), ("wav", 22050), ("flac", 22050)]
)
def test_the_openai_client_gets_speech(openai_client, synthesizer, format, sample_rate):
    options = {"response_format": format} if format else {}
    answer = openai_client.audio.speech.create(model="tts-1", voice="alloy", input=TEXT, speed=2, **options)
    info = soundfile.info(io.BytesIO(answer.read()))
    assert (info.format, info.samplerate) == (
        {None: "MP3", "opus": "OGG"}.get(format) or format.upper(),
        sample_rate,
    )
    assert info.duration == pytest.approx(len(synthesizer.replace(rate=2).speak(TEXT)) / 22050, abs=0.05)


@pytest.mark.parametrize(
    ("model", "voice", "choices"),
    [
        ("td-psola", "tabbytha", {"engine": "td-psola"}),
        ("tts-1", "female", {"engine": "klatt", "quality": PRESETS["female"]}),
    ],
)
def test_the_openai_client_streams_pcm_of_any_engine(openai_client, synthesizer, model, voice, choices):
    create = openai_client.audio.speech.with_streaming_response.create
    with create(model=model, voice=voice, input=TEXT, response_format="pcm") as answer:
        streamed = b"".join(answer.iter_bytes())
    assert streamed == b"".join(
        c.pcm16() for c in synthesizer.replace(sample_rate=24000, **choices).synthesize(TEXT)
    )


@pytest.mark.parametrize(
    ("options", "cause"), [({"voice": "a.h5"}, "voice must be"), ({"response_format": "aac"}, "'mp3'")]
)
def test_the_openai_client_understands_a_refusal(openai_client, options, cause):
    with pytest.raises(pytest.importorskip("openai").BadRequestError) as raised:
        openai_client.audio.speech.create(**{"model": "tts-1", "voice": "alloy", "input": "Da"} | options)
    assert cause in raised.value.body["message"]


def test_clients_find_the_models_and_the_voices(openai_client, client):
    assert {"romvox", "klatt"} <= {model.id for model in openai_client.models.list()}
    assert openai_client.models.retrieve("klatt").object == "model"
    assert client.get("/v1/audio/models").json()["models"][0]["id"] == "romvox"
    assert {"id": "tabbytha", "name": "tabbytha"} in client.get("/v1/audio/voices").json()["voices"]


@pytest.mark.parametrize("fields", [{"input": "---"}, {"input": "👍"}, {"input": ""}])
def test_nothing_to_say_is_a_short_silence_for_openai_clients_alone(client, fields):
    samples, rate = soundfile.read(io.BytesIO(client.post("/v1/audio/speech", json=fields).content))
    assert 0 < len(samples) < rate / 2 and abs(samples).max() < 1e-3
    assert client.post("/synthesize", json={"text": fields["input"]}).status_code == 422


@pytest.mark.parametrize(
    "fields",
    [
        {"speed": None},
        {"voice": "Alloy"},
        {"lang": "ro-RO"},
        {"input": "[Da.](a.html)", "markup": "markdown"},
    ],
)
def test_what_clients_really_send_is_spoken(client, fields):
    plain = {"input": "Da.", "response_format": "wav"}
    assert (
        client.post("/v1/audio/speech", json=plain | fields).content
        == client.post("/v1/audio/speech", json=plain).content
    )


def test_a_text_that_openai_takes_is_never_too_long_unless_a_limit_was_set(serving):
    body = {"input": "Bună ziua, lume!", "response_format": "wav"}
    with serving(max_audio_s=1, max_openai_audio_s=60) as url:
        assert httpx.post(f"{url}/v1/audio/speech", json=body, trust_env=False).status_code == 200
        assert (
            httpx.post(f"{url}/synthesize", json={"text": body["input"]}, trust_env=False).status_code == 413
        )
    with serving(max_audio_s=1) as url:
        assert httpx.post(f"{url}/v1/audio/speech", json=body, trust_env=False).status_code == 413


def test_any_origin_may_be_allowed_but_no_other_host(serving):
    with serving(origins=("*",)) as url, httpx.Client(base_url=url, trust_env=False) as client:
        answer = client.post("/synthesize", json={"text": "Da"}, headers={"Origin": "http://other.example"})
        assert (answer.status_code, answer.headers["access-control-allow-origin"]) == (200, "*")
        assert client.get("/health", headers={"Host": "other.example"}).status_code == 403


def test_a_book_is_sent_in_base_64_and_never_named_by_a_path(client, tmp_path):
    (tmp_path / "a.epub").write_bytes(book := epub({"a.xhtml": "<p>Da.</p>"}, {}))
    answer = client.post("/timings", json={"text": base64.b64encode(book).decode(), "markup": "epub"})
    assert [word["text"] for word in answer.json()["words"]] == ["da"]
    assert (
        client.post("/timings", json={"text": str(tmp_path / "a.epub"), "markup": "epub"}).status_code == 422
    )


@pytest.fixture(scope="module")
def openai_client(url):
    openai = pytest.importorskip("openai")
    direct = openai.DefaultHttpxClient(trust_env=False)
    with openai.OpenAI(base_url=f"{url}/v1", api_key="unused", max_retries=0, http_client=direct) as client:
        yield client


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_serve_prints_a_loopback_address_and_ends_quietly(cli, url):
    cli("serve", "--port", httpx.URL(url).port).assert_refused("cannot listen", "in use")
    with subprocess.Popen(
        [sys.executable, "-m", "romvox", "serve", "--port", "0", "--markup", "markdown", "--skip-code"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
            assert "ROMVOX" in httpx.get(address, trust_env=False, timeout=60).text
        finally:
            process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, "")
