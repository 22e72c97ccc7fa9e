"""Voices of format 1, fitted mappings and corpus.toml."""

import dataclasses
import json
import math
from pathlib import Path

import h5py
import numpy as np
import pytest

import romvox
from released.surface import HERE, STORED
from released.tables import columns
from romvox_builder import build_voice
from romvox_inventory import read_voice, write_voice

VOICES = {
    HERE.parent / "inventory/format-1.h5": ("mică", ("unu",), {"ə": -2.5}, {"denoise": False}),
    STORED / "voice.h5": (
        "plină",
        ("unu", "două"),
        {"ə:always": 1.25, "vowel:stressed": 0.25},
        {"denoise": True, "decomposition": {"lpc_order": None}},
    ),
}
MAPPING = STORED / "mapping.json"


def assert_whole(voice, path):
    assert (voice.name, voice.recordings, voice.durations, voice.settings) == VOICES[path]
    assert (voice.language, voice.credit, voice.licence) == ("ro", "a sine", "CC0-1.0")
    assert (voice.phones, voice.f0_hz, voice.sample_rate, voice.speech.length) == (
        ("_", "ə"),
        200,
        8000,
        1600,
    )
    assert voice.diphones() == {("_", "ə"): [0], ("ə", "_"): [2]}
    with h5py.File(path) as file:
        for group, holder in (("units", voice.units), ("cycles", voice.speech)):
            for name, stored in file[group].items():
                assert np.array_equal(getattr(holder, name), stored), name
        for group in ("responses", "remainder"):
            pieces, stored = getattr(voice.speech, group), file[group]
            assert np.array_equal(pieces.starts, stored["starts"])
            for index, scale in enumerate(stored["scales"]):
                start, stop = stored["offsets"][index : index + 2]
                assert pieces.piece(index) == pytest.approx(stored["samples"][start:stop] * scale, abs=1e-5)


@pytest.mark.parametrize("path", VOICES, ids=lambda path: path.name)
def test_a_voice_opens_whole_and_is_whole_when_stored_again(path):
    assert_whole(read_voice(path), path)
    write_voice(romvox.load_voice(path), "again.h5")
    assert_whole(read_voice("again.h5"), path)


@pytest.mark.parametrize("engine", ["romvox", "td-psola", "lp-psola", "lpc", "concat"])
def test_a_voice_speaks_with_each_engine(engine):
    assert romvox.Synthesizer(STORED / "voice.h5", engine=engine).speak("ăă").std() > 0.002


def test_a_voice_is_timed_by_its_own_duration_weights():
    def seconds(voice):
        return sum(utterance.duration_s for utterance in romvox.Synthesizer(voice).utterances("ăăă"))

    voice = read_voice(STORED / "voice.h5")
    assert seconds(voice) > seconds(dataclasses.replace(voice, durations={})) + 0.05


def test_a_mapping_gives_the_formants_of_its_coefficients(run):
    Path("a.pho").write_text("a 400\n")
    speech = "-f", "a.pho", "--voice", MAPPING, "--engine", "features"
    features = columns(run("features", "trajectories", *speech).out)
    frames = columns(run("klatt", "frames", *speech).out)
    stored = json.loads(MAPPING.read_bytes())
    assert frames["F0"][40] == pytest.approx(stored["f0_hz"], rel=0.01)
    for name in ("F1", "F2", "F3"):
        logarithm = sum(
            weight * math.prod(features[factor][40] for factor in term.split("*") if factor != "1")
            for term, weight in stored["coefficients"][name].items()
        )
        assert frames[name][40] == pytest.approx(math.exp(logarithm), rel=0.02)


def test_every_parameter_of_a_mapping_is_heard(run):
    def sound(mapping):
        Path("mapping.json").write_text(json.dumps(mapping), "utf-16")
        run("features", "render", "table.txt", "--voice", "mapping.json", "-o", "out.wav")
        return Path("out.wav").read_bytes()

    Path("table.txt").write_text("SCALE 1.2\nTIME FRICATED CORONAL STRIDENT\n0 0 0 0\n50 1 0 0\n100 1 1 1\n")
    stored = json.loads(MAPPING.read_bytes())
    usual = sound(stored)
    assert sound(stored | {"formant_scale": 1.0}) != usual
    assert len(stored["coefficients"]) == 20
    for name, terms in stored["coefficients"].items():
        changed = terms | {"1": terms.get("1", 0) + (-0.05 if name[0] in "FB" else 6)}
        assert sound(stored | {"coefficients": stored["coefficients"] | {name: changed}}) != usual, name


def test_corpus_toml_may_spell_license_with_an_s(corpus, put):
    put("corpus-license.toml", corpus / "corpus.toml")
    voice = build_voice(corpus, cache=False, jobs=1, report=lambda _: None)
    assert (voice.name, voice.language, voice.credit, voice.licence) == ("altul", "ro", "", "CC-BY-4.0")
