"""Other people's pitch shifters, as outside references."""

import warnings
from collections.abc import Callable
from types import ModuleType

import numpy as np
import soxr

from romvox.errors import RomvoxError, import_extra
from romvox_builder.evaluation.measures import RATE
from romvox_inventory.decomposition import Samples

Shifter = Callable[[Samples, int, float], Samples]  # samples, sample rate, pitch factor

# Wide enough for the return leg of a round trip, which starts from shifted speech.
F0_RANGE_HZ = (50.0, 800.0)
MODULES = {"praat": "parselmouth", "world": "pyworld"}


def peer_module(name: str) -> ModuleType:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pyworld imports the deprecated pkg_resources
        return import_extra(MODULES[name], "peers")


def praat(samples: Samples, sample_rate: int, pitch: float) -> Samples:
    """Praat's overlap-add resynthesis, which is TD-PSOLA."""
    parselmouth = peer_module("praat")
    call = parselmouth.praat.call
    try:
        sound = parselmouth.Sound(np.asarray(samples, np.float64), sample_rate)
        manipulation = call(sound, "To Manipulation", 0.01, *F0_RANGE_HZ)
        tier = call(manipulation, "Extract pitch tier")
        call(tier, "Multiply frequencies", sound.xmin, sound.xmax, pitch)
        call([manipulation, tier], "Replace pitch tier")
        return call(manipulation, "Get resynthesis (overlap-add)").values[0]
    except parselmouth.PraatError as error:
        raise RomvoxError(f"Praat failed: {str(error).splitlines()[0]}") from error


def world(samples: Samples, sample_rate: int, pitch: float) -> Samples:
    """The WORLD vocoder: Harvest, CheapTrick and D4C."""
    pyworld = peer_module("world")
    # D4C judges voicing from the spectrum up to 7.9 kHz, and reads past its buffer if there is none.
    rate = max(sample_rate, RATE)
    signal = np.ascontiguousarray(soxr.resample(np.asarray(samples, np.float64), sample_rate, rate))
    f0_hz, times_s = pyworld.harvest(signal, rate, *F0_RANGE_HZ)
    size = pyworld.get_cheaptrick_fft_size(rate, F0_RANGE_HZ[0])
    envelope = pyworld.cheaptrick(signal, f0_hz, times_s, rate, fft_size=size)
    aperiodicity = pyworld.d4c(signal, f0_hz, times_s, rate, fft_size=size)
    output = pyworld.synthesize(f0_hz * pitch, envelope, aperiodicity, rate)
    return soxr.resample(output, rate, sample_rate)[: len(samples)]


PEERS: dict[str, Shifter] = {"praat": praat, "world": world}
