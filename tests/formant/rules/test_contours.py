import numpy as np
import pytest

from acoustics import utterance
from romvox import RomvoxError, Synthesizer
from romvox.folders import config_folder
from romvox.formant.engine import KlattEngine


@pytest.fixture
def write():
    def write(name, text, folder="languages/el/formant"):
        (config_folder() / folder).mkdir(parents=True, exist_ok=True)
        (config_folder() / folder / name).write_text(text, "utf-8")

    return write


def second_formant(phones, *times_ms):
    """At times from the start of the second phone."""
    frames = KlattEngine("el").frames(utterance(phones, 0.3))
    return np.interp(0.3 + np.array(times_ms) / 1000, frames.times_s, frames["F2"])


def test_a_segment_follows_its_own_contour_and_then_returns_to_its_target(write):
    other = second_formant("d ˈa", 10, 30, 50)
    write("contours.txt", "t-a F2 1900 1750 1600")
    assert second_formant("t ˈa", 10, 30, 50, 150) == pytest.approx([1900, 1750, 1600, 1320], abs=20)
    assert (second_formant("d ˈa", 10, 30, 50) == other).all()


def test_a_later_folders_target_still_moves_a_contour(write):
    write("contours.txt", "a F2 1500 1400")
    write("targets.txt", "phone F2\na 1220", "formant/el")
    assert second_formant("_ ˈa", 10, 30, 150) == pytest.approx([1400, 1300, 1220], abs=20)


def test_a_contour_stays_within_its_segment(write):
    def beyond():
        return KlattEngine("el").frames(utterance("t ˈa _ ˈo", 0.04))["F1"][16:]

    write("contours.txt", "t-a")
    plain = beyond()
    write("contours.txt", "t-a F1" + " 900" * 25)
    assert (beyond() == plain).all()


@pytest.mark.parametrize("rate", [1, 0.5])
def test_a_segments_lengths_multiply_its_phones_durations(write, rate):
    def durations_s(row):
        write("contours.txt", f"{row}\nm-i length 100 100")
        said = next(Synthesizer(lang="el", rate=rate).utterances("τάμη"))
        return np.array([phone.duration_s for phone in said.phones[1:-1]])

    assert durations_s("t-a length 50 150") / durations_s("t-a") == pytest.approx([0.5, 1.5, 1, 1], abs=0.01)


def test_explain_names_the_row(write, cli):
    write("contours.txt", "\nt-a F2 1900")
    assert "segment: t-a F2 1900 (el/contours.txt:2)" in cli("klatt", "explain", "--lang", "el", "τα").text


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a-t F1 500", "has no segment 'a-t'"),
        ("t-a 500", "expected length or one of F1"),
        ("t-a F1", "F1 needs from 1 to 25 values"),
        ("t-a F1 500 F1 600", "F1 is given twice"),
        ("t-a F1 500 B1 80", "must be a number"),
        ("t-a F2 50", "F2 must be from 100"),
        ("t-a length 100", "one value for each phone"),
        ("t-a length 1 1", "must be from 25 to 400"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(write, row, cause):
    write("contours.txt", f"# mine\n{row}")
    with pytest.raises(RomvoxError, match=f"contours.txt:2: .*{cause}"):
        KlattEngine("el")


def test_contours_are_refused_for_a_language_without_segments(write):
    write("contours.txt", "t-a F1 500", "languages/ro/formant")
    with pytest.raises(RomvoxError, match=r"contours\.txt:1: .*has a segments\.txt"):
        KlattEngine("ro")
