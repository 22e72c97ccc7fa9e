import dataclasses
import json
import re

import pytest

from browser import chromium, find, find_all, page_errors, wait_for
from romvox.folders import voices_folder
from romvox.voices import find_voice, load_voice
from romvox_builder.evaluation.inspection import survey_voice
from romvox_inventory import write_voice

HOSTILE = "<img src=x onerror=alert(1)>\x1b[2J"


@pytest.fixture(scope="module")
def voice():
    return load_voice()


def test_the_text_gives_credit_coverage_pitch_and_weak_units(cli, voice):
    text = cli("inspect", "tabbytha").text
    for fact in (
        voice.credit,
        voice.licence,
        f"{len(voice.diphones())} recorded",
        f"median {voice.f0_hz:.0f} Hz",
    ):
        assert fact in text
    assert survey_voice(voice, 0).weakest()[0].source in text.partition("Weakest units")[2]


def test_the_weakest_diphone_is_the_one_whose_best_take_is_poorest(voice):
    (one, rows), (_, others) = [(d, rows) for d, rows in voice.diphones().items() if len(rows) > 9][:2]
    cost = voice.units.cost * 0
    cost[rows], cost[others[0]] = 5, 9
    spoilt = dataclasses.replace(voice, units=dataclasses.replace(voice.units, cost=cost))
    assert survey_voice(spoilt, 0).weakest()[0].diphone == one


@pytest.mark.parametrize("language", ["ro", "../ru"])
def test_a_voice_in_its_own_symbols_is_held_against_all_their_pairs(voice, language):
    phones = tuple(phone if phone == "_" else f"p{n}" for n, phone in enumerate(voice.phones))
    survey = survey_voice(dataclasses.replace(voice, phones=phones, language=language), 0)
    assert survey.gaps() == [] and "pairs of its phones" in survey.facts()["Coverage"]


def test_the_page_maps_and_plays_the_units_and_keeps_text_as_text(cli, voice, tmp_path):
    write_voice(dataclasses.replace(voice, credit=HOSTILE), tmp_path / "voice.h5")
    run = cli("inspect", tmp_path / "voice.h5", "-o", tmp_path / "voice.html")
    assert "\x1b" not in run.text
    with chromium(tmp_path) as browser:
        browser.get((tmp_path / "voice.html").as_uri())
        assert len(find_all(browser, ".map button")) == len(voice.diphones())
        assert "<img src=x" in find(browser, "dl").text
        cell = find(browser, '.map button[title="t-a"]')
        assert int(cell.text) == len(voice.diphones()["t", "a"])
        cell.click()
        wait_for(browser, lambda: find(browser, "#takes button").text == "Again")  # once it has sounded
        assert "t-a" in find(browser, "#takes h3").text
        assert page_errors(browser) == []


def test_a_bad_voice_or_page_name_is_refused(cli):
    cli("inspect", "nobody").assert_refused("nobody", "tabbytha")
    cli("inspect", "-o", "voice.h5").assert_refused(".html")


def test_voices_lists_the_sound_ones_and_names_the_broken(cli, voice):
    voices_folder().mkdir(parents=True)
    write_voice(dataclasses.replace(voice, licence="A\tB\n"), voices_folder() / "ana.h5")
    (voices_folder() / "broken.h5").write_text("no")
    run = cli("voices")
    assert [(line.split()[0], "(default)" in line) for line in run.text.splitlines()] == [
        ("tabbytha", True),
        ("ana", False),
    ]
    assert "broken.h5" in run.stderr
    assert json.loads(cli("voices", "--json").text)[0]["credit"] == voice.credit


def test_a_mapping_is_described_by_its_speaker_and_its_corner_vowels(cli, tmp_path):
    mapping = load_voice(kind="mapping")
    text = cli("inspect", find_voice(None, "mapping"), "-o", tmp_path / "voice.html").text
    assert mapping.credit in text and f"median {mapping.f0_hz:.0f} Hz" in text
    i, a, u = ([int(hz) for hz in found] for found in re.findall(r"F1 (\d+) Hz, F2 (\d+) Hz", text))
    assert a[0] > max(i[0], u[0]) and i[1] > a[1] > u[1]
    assert f"F1 {a[0]} Hz" in (tmp_path / "voice.html").read_text("utf-8")
