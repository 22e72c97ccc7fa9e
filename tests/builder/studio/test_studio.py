"""The recording page: its verdicts, its routes, and the page itself in headless Chromium."""

import base64
import contextlib
import io
import os
import re
import subprocess
import sys

import numpy as np
import pytest
import soundfile

from browser import chromium, find, page_errors, wait_for
from romvox.text.language import load_language
from romvox_builder.corpus.read import read_corpus
from romvox_builder.studio.script import Script
from romvox_builder.studio.verdict import MISMATCH, Judge
from romvox_inventory import read_voice
from spoken_corpus import SENTENCES, spoken

testclient = pytest.importorskip("fastapi.testclient")
RATE = 22050


def take(text):
    return np.random.default_rng(0).normal(0, 1e-4, len(spoken(text)[0]) + RATE) + np.pad(
        spoken(text)[0], RATE // 2
    )


@pytest.fixture(scope="module")
def judge():
    return Judge()


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda samples: samples, None),
        (lambda samples: (12 * samples).clip(-1, 1), "clipping"),
        (lambda samples: samples + np.random.default_rng(1).normal(0, 0.01, len(samples)), "noisy"),
        (
            lambda samples: samples[: samples[len(samples) // 2 :].argmax() + len(samples) // 2],
            "cut short at the end",
        ),
        (lambda samples: 1e-5 * samples, "silent"),
        (lambda _: take(SENTENCES[3]), MISMATCH),
    ],
)
def test_a_take_is_told_what_is_wrong_with_it(judge, spoil, fault):
    (sentence,) = load_language("ro").sentences(SENTENCES[2])
    faults = judge.faults(spoil(take(SENTENCES[2])), RATE, [word.pronunciation.phones for word in sentence])
    assert any(fault in each for each in faults) if fault else faults == []


def test_other_speakers_and_languages_are_matched_to_their_texts(judge, shared_data):
    language, recordings = (
        load_language("en"),
        read_corpus(shared_data / "recordings/slt").recordings[100:112],
    )
    words = [
        [word.pronunciation.phones for each in language.sentences(r.text) for word in each]
        for r in recordings
    ]
    for index, recording in enumerate(recordings):
        audio = soundfile.read(recording.audio)
        assert MISMATCH not in judge.faults(*audio, words[index]) and MISMATCH in judge.faults(
            *audio, words[index - 1]
        )


@pytest.fixture
def client(tmp_path, judge, monkeypatch):
    from romvox_builder.studio import app

    monkeypatch.setattr(app, "Judge", lambda: judge)
    (tmp_path / "metadata.csv").write_text(f"a|{SENTENCES[0]}\nb|{SENTENCES[1]}\n", encoding="utf-8")
    studio = app.Studio(Script(tmp_path, load_language("ro")), tmp_path / "v.h5")
    return testclient.TestClient(app.create_app(studio), base_url="http://127.0.0.1:5181")


def body(samples, name="a"):
    soundfile.write(stream := io.BytesIO(), samples, RATE, format="WAV")
    return {"id": name, "wav": base64.b64encode(stream.getvalue()).decode()}


def test_recording_again_keeps_the_old_takes_out_of_the_corpus(client, tmp_path):
    sent = [body(gain * take(SENTENCES[0])) for gain in (1, 0.9, 0.8)]
    answers = [client.post("/takes/0", json=each).json() for each in sent]
    assert answers[0]["line"]["faults"] == [] and 0.05 < answers[0]["coverage"] < 0.2
    kept = [
        (tmp_path / name).read_bytes() for name in ("earlier-takes/a.1.wav", "earlier-takes/a.2.wav", "a.wav")
    ]
    assert kept == [base64.b64decode(each["wav"]) for each in sent]
    assert [each.audio.name for each in read_corpus(tmp_path).recordings] == ["a.wav"]


def test_a_silent_take_or_one_of_another_line_covers_nothing(client):
    for samples in (np.zeros(RATE), take(SENTENCES[3])):
        assert client.post("/takes/1", json=body(samples, "b")).json()["coverage"] == 0


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Host": "other.example"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_another_sites_page_can_neither_write_nor_listen(client, tmp_path, headers):
    assert client.post("/takes/0", json=body(take(SENTENCES[0])), headers=headers).status_code == 403
    assert (
        client.post("/build", headers=headers).status_code
        == client.get("/takes/0", headers=headers).status_code
        == 403
    )
    assert [path.name for path in tmp_path.iterdir()] == ["metadata.csv"]


def test_what_is_no_take_of_that_line_is_refused(client, tmp_path):
    assert client.post("/takes/0", json={"id": "a", "wav": "AAAA"}).status_code == 422
    assert client.post("/takes/0", json=body(np.zeros(0))).status_code == 422
    assert client.post("/takes/1", json=body(np.zeros(99))).status_code == 409
    assert client.post("/takes/-1", json=body(np.zeros(99), "b")).status_code == 404
    assert [path.name for path in tmp_path.iterdir()] == ["metadata.csv"]


def test_an_id_that_would_leave_the_folder_is_refused(cli, tmp_path):
    (tmp_path / "metadata.csv").write_text("../a|Da.\n")
    cli("record", tmp_path, "--port", 0, "--no-browser").assert_refused("metadata.csv:1")


@contextlib.contextmanager
def recording(*arguments):
    command = [sys.executable, "-m", "romvox", "record", *arguments, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http\S+", server.stdout.readline())[0]
        finally:
            server.kill()


# Notes the length and the level of each sound that the page plays, and how the microphone was opened.
EAVESDROP = """
window.played = [];
const start = AudioBufferSourceNode.prototype.start, open = navigator.mediaDevices.getUserMedia;
AudioBufferSourceNode.prototype.start = function () {
  played.push([this.buffer.duration, this.buffer.getChannelData(0).reduce((a, b) => Math.max(a, b))]);
  start.call(this);
};
navigator.mediaDevices.getUserMedia = async function (wanted) {
  return window.stream = await open.call(this, wanted);
};
"""


def test_the_keyboard_takes_an_empty_folder_to_speech_in_the_new_voice(tmp_path):
    keys = pytest.importorskip("selenium.webdriver").Keys
    text, folder = "Bunica face plăcinte cu brânză, iar copiii se joacă în parcul mare.", tmp_path / "me"
    (tmp_path / "text.txt").write_text(f"{text}\nDa, e.\n", encoding="utf-8")
    soundfile.write(tmp_path / "microphone.wav", take(text), RATE)
    microphone = ["--use-fake-ui-for-media-stream", "--use-fake-device-for-media-stream"]
    microphone.append(f"--use-file-for-fake-audio-capture={tmp_path / 'microphone.wav'}%noloop")
    with chromium(tmp_path, *microphone) as browser:

        def press(*typed):
            browser.switch_to.active_element.send_keys(*typed)

        def showing(selector, words):
            return wait_for(browser, lambda: words in find(browser, selector).text)

        def record(seconds):
            press(keys.SPACE)
            showing("#record", "Stop")
            began = browser.execute_script("return performance.now()")
            wait_for(
                browser, lambda: browser.execute_script("return performance.now()") > began + 1000 * seconds
            )
            press(keys.SPACE)
            showing("#verdict", "aved")
            return find(browser, "#verdict").text

        with recording(folder, "-f", tmp_path / "text.txt") as address:
            browser.get(address)
            browser.execute_script(EAVESDROP)
            showing("#prompt", text)
            assert MISMATCH not in record(len(take(text)) / RATE + 0.7)
            assert find(browser, "#coverage").get_property("value") > 0.15
            settings = browser.execute_script("return stream.getAudioTracks()[0].getSettings()")
            assert not any(
                settings[name] for name in ("noiseSuppression", "autoGainControl", "echoCancellation")
            )
            press(keys.ARROW_RIGHT)
            assert "silent" in record(0.8)
        with recording(folder) as address:  # after a kill
            browser.get(address)
            browser.execute_script(EAVESDROP)
            showing("#covered", "2 of 2 lines")
            press(keys.TAB * 4, keys.ENTER)
            showing("#stage", "me.h5")
            press("Marea face parcul.", keys.ENTER)
            length_s, peak = wait_for(browser, lambda: browser.execute_script("return played[0]"))
            assert 0.8 < length_s < 3 and peak > 0.05
            assert not page_errors(browser)
            for width in (1280, 380) if (pictures := os.environ.get("ROMVOX_SCREENSHOTS")) else ():
                browser.execute_cdp_cmd(
                    "Emulation.setDeviceMetricsOverride",
                    {
                        "width": width,
                        "height": 1100 if width < 500 else 800,
                        "deviceScaleFactor": 1,
                        "mobile": False,
                    },
                )
                browser.save_screenshot(f"{pictures}/record-{width}.png")
    assert read_voice(folder / "me.h5").recordings == ("ro_0001",)
