import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from romvox.errors import RomvoxError
from romvox.io.praat import format_pitch_tier, parse_pitch_tier, read_pitch_tier

SHORT = 'File type = "ooTextFile"\nObject class = "PitchTier"\n\n0\n1\n2\n0.1\n100\n0.9\n200\n'


@given(st.lists(st.floats(20, 2000), min_size=1, max_size=8))
def test_a_written_tier_is_read_back(f0_hz):
    times_s = np.arange(len(f0_hz)) / 10
    contour = parse_pitch_tier(format_pitch_tier(times_s, np.array(f0_hz), 1), "tier")
    assert contour.at(times_s) == pytest.approx(f0_hz, abs=0.001)


@given(st.integers(0, len(SHORT)), st.text(max_size=5))
def test_a_damaged_tier_is_read_or_refused(place, damage):
    with contextlib.suppress(RomvoxError):
        assert np.isfinite(parse_pitch_tier(SHORT[:place] + damage + SHORT[place + 1 :], "tier").at(0.5))


@pytest.mark.parametrize("kind", ["text", "short text", "PitchTier spreadsheet"])
def test_every_text_form_that_praat_saves_is_read(tmp_path, kind):
    call = pytest.importorskip("parselmouth").praat.call
    tier = call("Create PitchTier", "tier", 0, 1)
    call(tier, "Add point", 0.1, 100)
    call(tier, "Add point", 0.9, 200)
    call(tier, f"Save as {kind} file", str(tmp_path / "tier"))
    assert read_pitch_tier(tmp_path / "tier").at([0, 0.5, 1]) == pytest.approx([100, 150, 200])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("PitchTier", "TextGrid", "tier:1: not a PitchTier"),
        ("200", "high", "tier:10: expected a number"),
        ("0.1", "value = soon", "tier:7: expected a number"),
        ("200", "200\n1\n90", "more points follow the 2"),
        ("100", "-5", "tier:8: -5 Hz is outside"),
        ("0.9\n200\n", "", "tier:8: the PitchTier ends early"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, cause):
    with pytest.raises(RomvoxError, match=cause):
        parse_pitch_tier(SHORT.replace(old, new), "tier")
