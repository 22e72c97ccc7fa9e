import contextlib
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import romvox
from romvox.voices import find_voice
from romvox_inventory import Voice, read_voice, schema, seal_voice, write_voice
from romvox_inventory.decomposition import Decomposition, Pieces
from romvox_inventory.voice import Units

# Written by format version 1, and never to be rewritten: every later release must open it.
STORED_V1 = Path(__file__).with_name("format-1.h5")
STORED_V2 = Path(__file__).with_name("format-2.h5")  # the same, of version 2


def tiny_voice():
    ring = (0.3 * np.exp(-np.arange(120) / 25) * np.sin(np.arange(120) * 0.6)).astype(np.float32)
    starts = np.arange(400, 1200, 40)
    responses = Pieces(np.tile(ring, 20), np.arange(21) * 120, starts, np.ones(20, np.float32))
    remainder = Pieces(ring / 100, np.array([0, 120]), np.array([200]), np.ones(1, np.float32))
    speech = Decomposition(
        8000, 1600, starts + 0.25, np.full(20, 40, np.float32), np.zeros(20, np.int32), responses, remainder
    )
    columns = dict.fromkeys(schema.FORMAT_1_UNIT_COLUMNS, np.zeros(4)) | {
        "phone": [0, 1, 1, 0],
        "half": [1, 0, 1, 0],
        "start": [200, 400, 800, 1200],
        "end": [400, 800, 1200, 1400],
        "f0_hz": [0, 200, 200, 0],
        "edges": np.zeros((4, 2, 3)),
    }
    units = Units(**{name: np.array(values, schema.UNIT_COLUMNS[name]) for name, values in columns.items()})
    return Voice(
        "mică",
        "ro",
        "a sine",
        "CC0-1.0",
        ("_", "ə"),
        200.0,
        {"ə": -2.5},
        {"denoise": False},
        ("unu",),
        speech,
        units,
    )


@pytest.fixture
def path(tmp_path):
    write_voice(tiny_voice(), tmp_path / "voice.h5")
    return tmp_path / "voice.h5"


def assert_whole(voice):
    original = tiny_voice()
    for name in (
        "name",
        "language",
        "credit",
        "licence",
        "phones",
        "f0_hz",
        "durations",
        "settings",
        "recordings",
    ):
        assert getattr(voice, name) == getattr(original, name)
    for name in schema.UNIT_COLUMNS:
        assert np.array_equal(getattr(voice.units, name), getattr(original.units, name))
    assert np.array_equal(voice.speech.closures, original.speech.closures)
    assert voice.speech.waveform() == pytest.approx(original.speech.waveform(), abs=1e-4)
    assert voice.diphones() == {("_", "ə"): [0], ("ə", "_"): [2]}


def test_a_voice_comes_back_whole(path):
    assert_whole(read_voice(path))


def test_a_voice_of_format_1_opens_whole_and_speaks():
    assert_whole(read_voice(STORED_V1))
    assert romvox.Synthesizer(STORED_V1).speak("ăă").std() > 0.01


def test_a_voice_of_format_2_opens_whole_and_speaks_as_it_learned():
    voice = read_voice(STORED_V2)
    assert_whole(voice)
    assert voice.learned["mean"][0, 0] == 0.5

    def seconds(voice):
        return sum(each.duration_s for each in romvox.Synthesizer(voice).utterances("ăă"))

    assert romvox.Synthesizer(STORED_V2).speak("ăă").std() > 0.01
    unhurried = voice.learned | {"mean": 2 * voice.learned["mean"]}
    assert seconds(replace(voice, learned=unhurried)) > seconds(voice) + 0.1


@pytest.mark.parametrize("name", read_voice(STORED_V2).learned)
def test_a_learned_array_of_the_wrong_shape_is_refused(name):
    voice = read_voice(STORED_V2)
    with pytest.raises(romvox.RomvoxError, match=f"learned/{name} is missing or of the wrong shape"):
        romvox.Synthesizer(replace(voice, learned=voice.learned | {name: voice.learned[name][1:]}))


@given(st.sampled_from(sorted(read_voice(STORED_V2).learned)), st.sampled_from([-9999, -1, 0, 1, 9999]))
def test_any_learned_numbers_speak_safely(name, value):
    voice = read_voice(STORED_V2)
    learned = voice.learned | {name: np.full_like(voice.learned[name], value)}
    samples = romvox.Synthesizer(replace(voice, learned=learned)).speak("ăă, ă?")
    assert 0 < len(samples) < 5 * voice.sample_rate
    assert (np.abs(samples) < 1).all()


@given(st.floats(0, 1), st.integers(0, 7))
def test_any_flipped_bit_is_found_before_hdf5_sees_it(tmp_path_factory, share, bit):
    content = bytearray(STORED_V2.read_bytes())
    content[8 + int(share * (len(content) - 41))] ^= 1 << bit
    path = tmp_path_factory.mktemp("flipped") / "voice.h5"
    path.write_bytes(content)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(romvox.RomvoxError, match="damaged"):
        patch.delattr(h5py, "File")
        read_voice(path)


def test_a_voice_that_was_changed_opens_only_once_it_is_sealed(path):
    with h5py.File(path, "r+") as file:
        file["responses/samples"][:1200] = 0
    with pytest.raises(romvox.RomvoxError, match="damaged"):
        read_voice(path)
    seal_voice(path)
    sealed = path.read_bytes()
    seal_voice(path)
    assert path.read_bytes() == sealed
    assert not read_voice(path).speech.responses.piece(0).any()


def test_a_voice_of_format_1_that_crashes_hdf5_is_only_an_error(cli, tmp_path):
    content = bytearray(STORED_V1.read_bytes())
    content[849] ^= 8  # in the type of a text attribute
    (tmp_path / "old.h5").write_bytes(content)
    cli("say", "a", "--voice", tmp_path / "old.h5", "-o", "-").assert_refused("old.h5", "damaged")


def test_plain_h5py_reads_a_response_as_the_docs_say(path):
    with h5py.File(path) as file:
        responses = file["responses"]
        start, stop = responses["offsets"][3:5]
        response = responses["samples"][start:stop] * responses["scales"][3]
        assert (file.attrs["format_version"], file.attrs["name"]) == (2, "mică")
    assert response == pytest.approx(tiny_voice().speech.responses.piece(3), abs=1e-5)


def test_the_bundled_voice_keeps_its_limits_and_its_credit():
    voice = romvox.load_voice()
    assert find_voice().stat().st_size <= 70e6
    assert (voice.sample_rate, voice.licence) == (22050, "GPL-2.0-or-later")
    assert "Tabbytha" in voice.credit


@pytest.mark.parametrize(("kept", "cause"), [(0, "empty"), (4, "not HDF5"), (3000, "truncated")])
def test_a_truncated_file_is_refused(cli, path, kept, cause):
    path.write_bytes(path.read_bytes()[:kept])
    cli("say", "a", "--voice", path, "-o", "-").assert_refused(path, cause)


def test_a_foreign_hdf5_file_is_refused(cli, path):
    with h5py.File(path, "w") as file:
        file["weights"] = np.zeros(3)
    cli("say", "a", "--voice", path, "-o", "-").assert_refused(path, "not a ROMVOX voice")


def test_a_newer_version_asks_for_an_upgrade(cli, path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = schema.FORMAT_VERSION + 1
    cli("say", "a", "--voice", path, "-o", "-").assert_refused(path, "newer", "upgrade")


def test_an_unknown_name_lists_the_installed_voices(cli):
    cli("say", "a", "--voice", "nobody", "-o", "-").assert_refused("nobody", "tabbytha")


def virtual(file, other):
    layout = h5py.VirtualLayout((4,), "<f4")
    layout[:] = h5py.VirtualSource(other, "units/cost", (4,))
    file.create_virtual_dataset("units/cost", layout)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda file, other: None, "missing"),
        (lambda file, other: file.__setitem__("units/cost", h5py.ExternalLink(other, "units/cost")), "link"),
        (lambda file, other: file.__setitem__("units/cost", h5py.SoftLink("/units/f0_hz")), "link"),
        (
            lambda file, other: file.create_dataset("units/cost", (4,), "<f4", external=[(other, 0, 16)]),
            "another file",
        ),
        (virtual, "another file"),
        (lambda file, other: file.create_dataset("units/cost", (4,), "<f4", compression="lzf"), "gzip"),
        (lambda file, other: file.create_dataset("units/cost", (10**11,), "<f4", chunks=True), "too large"),
        (lambda file, other: file.create_dataset("units/cost", data=["a"] * 4), "float32"),
        (
            lambda file, other: file.create_dataset("units/cost", data=np.full(4, np.nan, "f4")),
            "out of range",
        ),
    ],
)
def test_an_array_that_is_not_plainly_in_the_file_is_refused(path, make, cause):
    other = path.with_name("other.h5")
    other.write_bytes(path.read_bytes())
    with h5py.File(path, "r+") as file:
        del file["units/cost"]
        make(file, str(other))
    seal_voice(path)
    with pytest.raises(romvox.RomvoxError, match=f"units/cost.*{cause}"):
        read_voice(path)


ARRAYS = [f"units/{name}" for name in schema.UNIT_COLUMNS] + [
    f"cycles/{name}" for name in schema.CYCLE_COLUMNS
]
ARRAYS += [f"{group}/{name}" for group in schema.PIECE_GROUPS for name in schema.PIECE_COLUMNS]


@given(st.sampled_from(ARRAYS), st.integers(0, 99), st.sampled_from([-(2**62), -1, 0, 1, 100, 2**62]))
def test_a_tampered_voice_is_refused_or_speaks_safely(tmp_path_factory, name, row, value):
    path = tmp_path_factory.mktemp("tampered") / "voice.h5"
    write_voice(tiny_voice(), path)
    with h5py.File(path, "r+") as file:
        file[name][row % len(file[name])] = np.array(value)
    seal_voice(path)
    with contextlib.suppress(romvox.RomvoxError):
        assert (np.abs(romvox.Synthesizer(path).speak("ăă")) < 1).all()
