"""The tables that a user can write: each has its effect, down to its last row."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile

import romvox
from released.surface import COMMAND, STORED
from released.tables import columns

PHONE_FRAMES = 120  # so long that a phone's middle is at its target


@pytest.fixture
def frames(run):
    """Give the Klatt frames of long phones, written in SAMPA. A line of .pho may stand for one."""

    def frames(*phones, lang="ro"):
        pho = "".join(f"{p}\n" if " " in p else f"{p} {5 * PHONE_FRAMES}\n" for p in phones)
        return columns(run("klatt", "frames", "--lang", lang, "--pho", pho).out)

    return frames


def middle(table, place, *names):
    return [table[name][int((place + 0.5) * PHONE_FRAMES)] for name in names]


@pytest.mark.parametrize(
    ("phones", "place", "expected"),
    [
        ([";; STRESS", "a"], 0, {"F1": 801, "F2": 1251, "F3": 2601}),
        (["e"], 0, {"F1": 501, "F2": 1901, "F3": 2501}),
        (["1"], 0, {"F1": 377}),
        (["a", "u"], 0, {"F2": 1151}),
        (["u", "a"], 1, {"F2": 1201}),
        (["e", "u"], 0, {"F2": 2001, "F3": 2701}),
        (["a", "e", "a"], 1, {"F1": 651, "F2": 1576}),
        (["o", "e"], 1, {"F1": 451}),
        (["i", "o"], 1, {"F1": 351, "F2": 801, "F3": 2222}),
        ([";; STRESS", "i"], 0, {"F3": 3003}),
        ([";; WORD=0 1 i", "i"], 0, {"F3": 2803}),
        (["a", "u", "l"], 1, {"F3": 2345}),
        (["a", "u", "i"], 1, {"F3": 2345}),
        (["a", "u", "e"], 1, {"F3": 2301}),
        (["u", "l", "o"], 1, {"F1": 333, "F2": 1111}),
        (["a", "l", "e"], 1, {"F2": 0.5 * 1251 + 0.25 * 1901 - 10}),
        (["i", "l", "e"], 1, {"F2": 0.5 * 2201 + 0.25 * 1901 + 100}),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, list) else "",
)
def test_own_targets_classes_rules_and_fuzzy_systems_set_the_formants(put, frames, phones, place, expected):
    put("formant/by-hand", "config/romvox/formant/ro")
    assert middle(frames(*phones), place, *expected) == pytest.approx(list(expected.values()), abs=1)


def test_own_phases_keep_their_order_length_and_targets(put, frames):
    put("formant/by-hand", "config/romvox/formant/ro")
    table = frames("a", "@")
    first, rest = PHONE_FRAMES + 20, PHONE_FRAMES + 80
    assert [*table["F1"][[first, rest]], *table["F2"][[first, rest]]] == pytest.approx(
        [411, 511, 1411, 1511], abs=1
    )


@pytest.mark.parametrize(("phones", "jump"), [("ai", 950), ("ia", -950), ("ua", 400)])
def test_own_transitions_shape_the_boundary(put, frames, phones, jump):
    put("formant/by-hand", "config/romvox/formant/ro")
    track = frames(*phones)["F2"]
    assert track[PHONE_FRAMES + 1] - track[PHONE_FRAMES - 2] == pytest.approx(jump, abs=1)


@pytest.mark.parametrize("lang", ["el", "ms"])
def test_each_language_has_its_own_formant_folder(put, frames, lang):
    put("formant/vowel", f"config/romvox/formant/{lang}")
    assert middle(frames("a", lang=lang), 0, "F2") == pytest.approx([1211], abs=1)
    assert middle(frames("a"), 0, "F2") != pytest.approx([1211], abs=1)


@pytest.mark.parametrize("lang", ["el", "ro"])
def test_own_segments_are_joined_by_own_cases(put, run, lang):
    put("formant/segments", f"config/romvox/formant/{lang}")
    pho = "".join(f"{phone} 100\n" for phone in "aestae")
    explained = run("klatt", "explain", "--lang", lang, "--pho", pho).out
    assert "a + e: join V-V 11 12 13" in explained
    assert "sta + e: join CV-V 21 22 23" in explained


def test_targets_that_formants_measure_printed_are_spoken(put, frames):
    put("formant/measured", "config/romvox/formant/ro")
    assert middle(frames(";; STRESS", "a"), 0, "F1", "F2", "F3") == pytest.approx([711, 1298, 2450], abs=1)
    assert middle(frames("1"), 0, "F1", "F2", "F3") == pytest.approx([356, 1291, 2612], abs=1)


def test_systems_that_formants_learn_wrote_are_run(put, frames):
    own = put("formant/learned", "config/romvox/formant/ro")
    with (own / "targets.txt").open("a") as targets:
        targets.write("phone F2 F3\ne 2000 2800\ni 2000 3200\n")
    assert middle(frames("e", "l", "e"), 1, "F2") == pytest.approx([0.209 * 2000 + 1270.8], abs=1)
    # The last rule of the last system. Bundled rules move an r's F3 as well, so compare two.
    (lower,) = middle(frames("e", "r", "e"), 1, "F3")
    (higher,) = middle(frames("i", "r", "e"), 1, "F3")
    assert higher - lower == pytest.approx(0.315 * 400, abs=1)


def test_own_targets_may_name_the_published_fuzzy_systems(put, run):
    put("formant/published", "config/romvox/formant/ro")
    explained = run("klatt", "explain", "ala").out
    assert "l-F1" in explained and "l-F2" in explained and "learned" not in explained


def test_own_rules_may_name_the_bundled_classes_phases_and_variants(folder, run):
    names = (
        "vowel glide liquid nasal fricative affricate stop pause any consonant voiced voiceless vocoid "
        "sonorant obstruent sibilant labial dental alveolar postalveolar palatal velar front rounded "
        "r~trill ʲ~voiced t.closure t.burst t.release r.open r.tap r.reopen"
    )
    own = folder / "config/romvox/formant/ro"
    own.mkdir(parents=True)
    rules = "".join(f"{name} -> change B3 by 1\n" for name in names.split())
    (own / "coarticulation.txt").write_text(rules, "utf-8")
    assert "t.release -> change B3 by 1" in run("klatt", "explain", "ata").out


def plan_with_prosody(table, folder, text):
    """Release 1 read a language's prosody.txt inside the package. That file now goes in a user's folder."""
    (own := folder / "languages" / "ro").mkdir(parents=True)
    shutil.copy(STORED / table, own / "prosody.txt")
    command = [*COMMAND, "text", text, "--show", "pho", "--engine", "klatt"]
    environment = os.environ | {"ROMVOX_LANGUAGES": str(own.parent), "PYTHONUTF8": "1"}
    pho = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout.decode()
    voice = romvox.Synthesizer(engine="klatt")
    return list(voice.utterances(pho, markup="pho")), list(voice.utterances(text))


def lengths(utterances, symbol):
    return np.array([p.duration_s for each in utterances for p in each.phones if p.symbol == symbol])


def test_a_prosody_table_sets_durations_tunes_and_pauses(folder):
    own, usual = plan_with_prosody("prosody.txt", folder, "Da, merele sunt aici.")
    assert lengths(own, "e")[0] > 1.5 * lengths(usual, "e")[0]
    assert own[-1].pitch[-1][1] == pytest.approx(1.3 * romvox.VoiceQuality().f0_hz, rel=0.02)
    assert lengths(own, "_").max() == pytest.approx(1.5, abs=0.1)


def test_rules_that_durations_printed_multiply_the_durations(folder):
    own, usual = plan_with_prosody("durations/rules.txt", folder, "Apa are lună.")
    assert (lengths(own, "ə") / lengths(usual, "ə"))[0] == pytest.approx(1.44, abs=0.03)
    assert (lengths(own, "a") / lengths(usual, "a"))[1] == pytest.approx(0.90, abs=0.03)


def test_a_list_of_classes_sorts_the_labels_of_another_phone_set(folder, run):
    labels = ["aa", "Q1", "ee", "brth", "aa", "Q2", "ee"]
    (folder / "c").mkdir()
    soundfile.write("c/one.wav", np.sin(np.arange(11_200) / 9) / 4, 16_000)
    rows = [f"{place / 10:.1f}\t{(place + 1) / 10:.1f}\t{label}\n" for place, label in enumerate(labels)]
    Path("c/one.txt").write_text("".join(rows))
    table = run("durations", "c", "--classes", STORED / "durations/classes.txt").out
    tokens = {tuple(row[:3]): row[3] for row in (line.split("\t") for line in table.splitlines())}
    always = {subject: count for (subject, side, _), count in tokens.items() if side == "always"}
    assert always == {"stressed_vowel": "4", "nasal": "1", "liquid": "1"}
    assert tokens["stressed_vowel", "before", "pause"]


@pytest.fixture
def render(run):
    """Give the sound of a table of frames or of trajectories, and its sample rate."""

    def render(table):
        run("klatt" if table.parent.name == "frames" else "features", "render", table, "-o", "out.wav")
        return soundfile.read("out.wav")

    return render


@pytest.mark.parametrize(
    ("name", "rate", "seconds"),
    [
        ("frames/written.tsv", 16_000, 0.12),
        ("frames/plain.txt", 8000, 0.31),
        ("frames/untimed.txt", None, 0.2),
        ("trajectories/written.tsv", None, 0.12),
        ("trajectories/plain.txt", None, 0.405),
    ],
)
def test_a_table_is_rendered_to_its_last_row(render, name, rate, seconds):
    samples, sample_rate = render(STORED / name)
    assert rate in (None, sample_rate)
    assert len(samples) / sample_rate == pytest.approx(seconds, abs=0.002)
    assert samples.std() > 0.005


@pytest.mark.parametrize(
    "name",
    ["frames/commas.csv", "frames/spreadsheet.csv", "frames/utf-16.tsv", "trajectories/spreadsheet.csv"],
)
def test_a_table_sounds_the_same_however_it_was_saved(render, name):
    assert np.array_equal(render(STORED / name)[0], render((STORED / name).with_name("plain.txt"))[0])


def test_a_table_of_frames_gives_its_pitch_in_hertz(render):
    samples, rate = render(STORED / "frames/untimed.txt")
    lags = np.arange(rate // 300, rate // 60)
    period = lags[np.argmax([samples[lag:] @ samples[:-lag] for lag in lags])]
    assert rate / period == pytest.approx(100, rel=0.03)


@pytest.mark.parametrize(
    ("name", "edits"),
    [
        ("frames/plain.txt", {"SS lf": "SS 1", "fixed": "pitch", "100  60": "90  60", "2200": "2000"}),
        ("trajectories/plain.txt", {"400   0.05": "400   0.5", "0.8   0\n": "0.8   1\n"}),
        ("trajectories/written.tsv", {"1.273": "1", "118.77\t0": "180\t0", "117.1\t0": "117.1\t-20"}),
    ],
)
def test_the_settings_and_columns_of_a_table_are_heard(render, put, name, edits):
    table = put(name, name)
    text, usual = table.read_text(), render(table)[0]
    for old, new in edits.items():
        table.write_text(text.replace(old, new))
        assert not np.array_equal(render(table)[0], usual), old
