"""How much the synthesiser clicks when formants jump, with pitch-synchronous and with fixed updates.

The vocal tract jumps from one sound to another, at many points of the glottal cycle. A click is how
far any band of a wide-band spectrogram then rises above all that it reaches in either steady sound.
"""

from itertools import permutations

import numpy as np
from scipy.signal import spectrogram

from romvox.formant.klatt.frames import Frames
from romvox.formant.klatt.synthesiser import KlattSettings, synthesise
from romvox.formant.quality import UPDATES
from romvox.formant.rules.tables import RuleTables
from romvox.formant.tables import table_folders
from romvox.packs import load_pack

PHONES = ("i", "a", "u", "m", "l")
PITCHES_HZ = (93, 107, 121, 143, 171, 207)
DURATION_S = 0.2
AUDIBLE_DB = 45  # below the spectrogram's peak


def band_peaks(frames: Frames, settings: KlattSettings) -> np.ndarray:
    samples = synthesise(frames, settings)[settings.sample_rate // 20 :]
    return spectrogram(samples, window="hann", nperseg=64, noverlap=60, detrend=False)[2].max(axis=1)


def click_db(
    first: dict[str, float], second: dict[str, float], f0_hz: float, settings: KlattSettings
) -> float:
    before, after = (Frames.steady(DURATION_S, F0=f0_hz, **values) for values in (first, second))
    steady = np.maximum(band_peaks(before, settings), band_peaks(after, settings))
    half = len(before) // 2
    jumping = band_peaks(Frames(np.hstack([before.values[:, :half], after.values[:, half:]])), settings)
    floor = steady.max() * 10 ** (-AUDIBLE_DB / 10)
    return float(10 * np.log10(((jumping + floor) / (steady + floor)).max()))


def main() -> None:
    entries = RuleTables(table_folders(load_pack())).targets
    print("updates  jumps  mean dB  worst dB  over 3 dB")
    for updates in UPDATES:
        clicks = np.array(
            [
                click_db(entries[first].values, entries[second].values, f0_hz, KlattSettings(updates=updates))
                for first, second in permutations(PHONES, 2)
                for f0_hz in PITCHES_HZ
            ]
        )
        mean, worst, share = clicks.mean(), clicks.max(), np.mean(clicks > 3)
        print(f"{updates:7}  {len(clicks):5}  {mean:7.1f}  {worst:8.1f}  {share:9.0%}")


if __name__ == "__main__":
    main()
