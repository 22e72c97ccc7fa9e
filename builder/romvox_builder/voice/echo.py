"""Take a room's late echo out of the recordings, when there is enough of it to blur the consonants."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage, signal

from romvox.dsp.spectra import HOP_S, Frames, level_db
from romvox_builder.voice.clean import ShortTime
from romvox_inventory.decomposition import Samples

# No sound dies faster than the room lets it, so the fastest falls in level measure the room.
FALL_S = 0.05
FASTEST_PERCENTILE = 99
FORMANT_BANDS = slice(4, 24)
LOUD_DB = -15.0
MIN_FRAMES = 2000  # fewer may hold no sudden ending at all
# From a fall of LIVE_DB to one of DRY_DB the strength goes to nothing: on dry speech it only does harm.
LIVE_DB, DRY_DB = 22.0, 29.0
MAX_STRENGTH = 0.8
DELAY_FRAMES = 4  # sound this recent is speech, not echo
DECAY = 0.85  # of the echo's power, in a frame
GAIN_FLOOR = 0.12


def echo_strength(spectra_db: Sequence[Frames]) -> float:
    """Return the share of the recent past's power to treat as echo, from a whole corpus. 0 is a dry room."""
    lag = round(FALL_S / HOP_S)
    levels = [level_db(spectra[:, FORMANT_BANDS]) for spectra in spectra_db]
    falls = np.concatenate([(level[:-lag] - level[lag:])[level[:-lag] > LOUD_DB] for level in levels])
    if len(falls) < MIN_FRAMES:
        return 0.0
    return float(np.interp(np.percentile(falls, FASTEST_PERCENTILE), [LIVE_DB, DRY_DB], [MAX_STRENGTH, 0]))


def remove_echo(samples: Samples, sample_rate: int, strength: float) -> Samples:
    """Wiener-filter against a delayed, decaying copy of the signal's own power (Lebart et al. 2001)."""
    if not strength:
        return samples
    analysis = ShortTime(samples, sample_rate)
    power = np.abs(analysis.spectra) ** 2
    late = signal.lfilter([0] * DELAY_FRAMES + [(1 - DECAY) * strength], [1, -DECAY], power, axis=0)
    present, late = ndimage.uniform_filter(power, (3, 5)), ndimage.uniform_filter1d(late, 5, axis=1)
    gains = np.clip(present / (np.abs(present + late) + 1e-12), GAIN_FLOOR, 1)
    return analysis.filtered(gains.astype(np.float32))
