from scipy import fft

from romvox.dsp.arrays import Samples
from romvox.dsp.filters import high_pass_gain

RUMBLE_HZ = 55.0


def remove_rumble(samples: Samples, sample_rate: int) -> Samples:
    """Take away DC and everything below `RUMBLE_HZ`, with no phase shift."""
    size = fft.next_fast_len(len(samples) + sample_rate // 10, real=True)
    gain = high_pass_gain(fft.rfftfreq(size, 1 / sample_rate), RUMBLE_HZ)
    return fft.irfft(fft.rfft(samples - samples.mean(), size) * gain, size)[: len(samples)]
