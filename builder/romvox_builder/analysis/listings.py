"""An analysis as plain text and as Praat files."""

import numpy as np

from romvox.io.praat import Interval, format_pitch_tier, format_point_process, format_textgrid
from romvox_builder.analysis.pitch import PitchTrack
from romvox_inventory.decomposition import Decomposition

SILENCE = 1e-10  # the peak of an empty response, so that it has a level in dB


def closures_text(parts: Decomposition) -> str:
    """Return the time of each closure in seconds, one a line."""
    return "".join(f"{time_s:.6f}\n" for time_s in parts.closures / parts.sample_rate)


def pitch_text(pitch: PitchTrack) -> str:
    """Return a line of seconds and hertz for each frame. An unvoiced frame has 0 Hz."""
    return "".join(f"{frame * pitch.step_s:.3f}\t{f0_hz:.2f}\n" for frame, f0_hz in enumerate(pitch.f0_hz))


def responses_text(parts: Decomposition, with_samples: bool = False) -> str:
    """Return a tab-separated table of the responses, with a header, and their samples if asked."""
    rate = parts.sample_rate
    lines = ["closure_s\tf0_hz\tstretch\tstart_s\tlength_s\tpeak_db" + "\tsamples" * with_samples]
    for index, start in enumerate(parts.responses.starts.tolist()):
        response = parts.responses.piece(index)
        peak_db = 20 * np.log10(np.abs(response).max(initial=SILENCE))
        line = (
            f"{parts.closures[index] / rate:.6f}\t{rate / parts.periods[index]:.2f}\t{parts.stretches[index]}"
            f"\t{start / rate:.6f}\t{len(response) / rate:.6f}\t{peak_db:.1f}"
        )
        lines.append(line + "\t" + " ".join(f"{x:.6g}" for x in response) if with_samples else line)
    return "\n".join(lines) + "\n"


def point_process(parts: Decomposition) -> str:
    """Return the closures as the text of a Praat PointProcess."""
    return format_point_process(parts.closures / parts.sample_rate, _duration_s(parts))


def pitch_tier(pitch: PitchTrack, duration_s: float) -> str:
    """Return the voiced frames as the text of a Praat PitchTier."""
    voiced = np.flatnonzero(pitch.f0_hz)
    return format_pitch_tier(voiced * pitch.step_s, pitch.f0_hz[voiced], max(duration_s, pitch.step_s))


def text_grid(parts: Decomposition) -> str:
    """Return the voiced stretches and the numbered responses as the text of a Praat TextGrid.

    Responses overlap and intervals cannot, so each is shown for one period around its closure.
    """
    rate, duration_s = parts.sample_rate, _duration_s(parts)
    voiced: list[Interval] = []
    responses: list[Interval] = []
    for cycles in np.split(np.arange(len(parts.closures)), np.flatnonzero(np.diff(parts.stretches)) + 1):
        if len(cycles):
            closures, halves = parts.closures[cycles], parts.periods[cycles] / 2
            edges = np.concatenate(
                [closures[:1] - halves[0], (closures[1:] + closures[:-1]) / 2, closures[-1:] + halves[-1]]
            )
            edges_s = np.clip(edges / rate, voiced[-1].end_s if voiced else 0, duration_s).tolist()
            voiced.append(Interval(edges_s[0], edges_s[-1], "V"))
            responses += map(Interval, edges_s, edges_s[1:], map(str, cycles + 1))
    return format_textgrid({"voiced": voiced, "responses": responses}, duration_s)


def _duration_s(parts: Decomposition) -> float:
    return max(parts.length, 1) / parts.sample_rate  # Praat refuses an object of no length
