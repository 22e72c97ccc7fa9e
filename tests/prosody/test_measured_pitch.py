"""The contours as Praat hears them in the default voice's speech."""

import numpy as np
import pytest

from planning import word_span_s
from romvox import Synthesizer
from romvox.voices import load_voice

parselmouth = pytest.importorskip("parselmouth")
# A tracker's window rounds off the corners of a contour.
TOLERANCE = 0.06


@pytest.fixture(scope="module")
def heard():
    voice = load_voice()

    def percent_by_word(text, intonation):
        [chunk] = Synthesizer(voice, intonation=intonation).synthesize(text)
        pitch = parselmouth.Sound(chunk.samples.astype(float), chunk.sample_rate).to_pitch(0.005, 120, 500)
        times_s, percent = pitch.xs(), 100 * pitch.selected_array["frequency"] / voice.f0_hz
        spans_s = [word_span_s(chunk.utterance, word) for word in range(len(chunk.utterance.words))]
        return [
            percent[(times_s >= start_s) & (times_s <= end_s) & (percent > 0)] for start_s, end_s in spans_s
        ]

    return percent_by_word


@pytest.mark.parametrize("text", ["Marina are o lămâie mare.", "Lumina lunii învăluie marea."])
def test_the_papers_statement_is_heard(heard, text):
    first, *middle, last = heard(text, "paper")
    assert [first[0], first.max(), first[-1]] == pytest.approx([100, 140, 125], rel=TOLERANCE)
    assert np.all(np.diff([np.median(word) for word in (*middle, last)]) < 0)
    assert np.median(last) == pytest.approx(70, rel=0.02)


@pytest.mark.parametrize("text", ["Unde rămâne Marina?", "Încotro merge lumea?"])
def test_the_papers_question_word_is_heard(heard, text):
    asking, *_, last = heard(text, "paper")
    # The first two frames' windows are half silence.
    assert [asking[2], asking.max(), asking[-1]] == pytest.approx([100, 160, 100], rel=TOLERANCE)
    assert np.median(last) == pytest.approx(100, rel=0.02)


@pytest.mark.parametrize("intonation", ["natural", "paper"])
def test_a_yes_no_question_is_heard_to_rise_where_a_statement_falls(heard, intonation):
    asked, told = (heard("Marina vine mâine" + mark, intonation)[-1] for mark in "?.")
    assert np.median(asked[-15:]) > 115
    assert np.median(told[-15:]) < 85
