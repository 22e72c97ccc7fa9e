"""Judge whether a recording is fit to build from."""

import numpy as np

from romvox.dsp.arrays import Samples

FRAME_S = 0.02
SHORTEST_S = 0.025
DIPHONE_S = 0.4  # anything shorter may be a ready-cut diphone, and as faint as a closure is
LONGEST_S = 120.0  # alignment takes memory in proportion to length times phones
LOWEST_RATE_HZ = 16_000  # below it, s and ș lose what tells them apart
EMPTY_DB, SILENT_DB, QUIET_DB = -100.0, -66.0, -45.0  # level of the loudest frames, from full scale
CLIPPED_SHARE, RUINED_SHARE = 0.001, 0.1  # of the samples, lying flat at a peak
NOISY_DB = 20.0  # speech above its background
STEADY_DB = 4.0  # a recording whose level varies less holds no speech
PAUSES_FROM_S = 1.0  # a shorter recording may have no quiet frame in which to measure its noise


def check_audio(samples: Samples, sample_rate: int) -> list[tuple[str, bool]]:
    """Return each fault's cause, and whether it makes the recording unusable."""
    duration_s = len(samples) / sample_rate
    if duration_s < SHORTEST_S:
        return [(f"too short: {duration_s * 1000:.0f} ms", True)]
    if duration_s > LONGEST_S:
        return [(f"too long: {duration_s:.0f} s, for so little text", True)]
    speech_db, background_db = speech_and_background_db(samples, sample_rate)
    if speech_db < (SILENT_DB if duration_s > DIPHONE_S else EMPTY_DB):
        return [("silent", True)]

    faults = []
    if speech_db < QUIET_DB and duration_s > DIPHONE_S:
        faults.append((f"very quiet: speech peaks at {speech_db:.0f} dB", False))
    if (share := _clipped_share(samples)) > CLIPPED_SHARE:
        faults.append((f"clipping in {share:.1%} of the samples", share > RUINED_SHARE))
    margin_db = speech_db - background_db
    if duration_s >= PAUSES_FROM_S and margin_db < STEADY_DB:
        faults.append(("only noise or a steady tone, with no speech", True))
    elif duration_s >= PAUSES_FROM_S and margin_db < NOISY_DB:
        faults.append((f"noisy: speech is only {margin_db:.0f} dB above the background", False))
    if sample_rate < LOWEST_RATE_HZ:
        faults.append((f"a sample rate of {sample_rate} Hz will sound muffled", False))
    return faults


def frame_levels_db(samples: Samples, sample_rate: int) -> Samples:
    """Return the level from full scale in each `FRAME_S`."""
    size = round(FRAME_S * sample_rate)
    return 10 * np.log10(samples[: len(samples) // size * size].reshape(-1, size).var(axis=1) + 1e-20)


def speech_and_background_db(samples: Samples, sample_rate: int) -> tuple[float, float]:
    """Return the levels of the loudest and of the quietest frames."""
    levels_db = frame_levels_db(samples, sample_rate)
    speech_db = np.sort(levels_db)[-5:].mean() if len(levels_db) > 10 else levels_db.max()
    return float(speech_db), float(np.percentile(levels_db, 3))


def _clipped_share(samples: Samples) -> float:
    """Return the share of samples that rest at either extreme, even if the level was lowered later."""
    high, low = samples.max(), samples.min()
    tolerance = 1e-3 * (high - low)
    flat = (samples >= high - tolerance) | (samples <= low + tolerance)
    # A lossy codec ripples the flat tops, which then show only as samples beyond full scale.
    resting = np.count_nonzero(flat[1:] & flat[:-1])
    return float(max(resting if resting > 8 else 0, np.count_nonzero(np.abs(samples) > 0.999)) / len(samples))
