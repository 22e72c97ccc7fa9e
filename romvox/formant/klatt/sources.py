"""The synthesiser's sources: four shapes of glottal pulse, and noise."""

from functools import cache, lru_cache

import numpy as np

from romvox.dsp.arrays import Doubles, Floats, Int64s
from romvox.formant.klatt.frames import Frames

SHAPE_POINTS = 1025
ROSENBERG_PEAK = 0.40 / 0.56  # he found 40% of a cycle opening and 16% closing the most natural
LF_CLOSURE, LF_RETURN = 0.9, 0.012  # te and ta of a modal voice, in open phases
IMPULSE_DECAY = 9.0  # time constants in an open phase
NOISE_SAMPLES = 1 << 16  # long enough that its repeats cannot be heard
ASPIRATION_CORNER_HZ = 1200  # above it breath noise falls by 6 dB an octave, as voicing does


def _impulse(x: Doubles) -> Doubles:
    """An impulse through a critically damped low-pass filter."""
    return -x * (np.exp(-IMPULSE_DECAY * x) - np.exp(-IMPULSE_DECAY))


def _rosenberg(x: Doubles) -> Doubles:
    """Half a cosine opens the glottis, and a quarter of one closes it."""
    opening = 0.5 - 0.5 * np.cos(np.pi * x / ROSENBERG_PEAK)
    closing = np.cos(np.pi / 2 * (x - ROSENBERG_PEAK) / (1 - ROSENBERG_PEAK))
    return np.where(x < ROSENBERG_PEAK, opening, closing)


def _klglott88(x: Doubles) -> Doubles:
    """The polynomial pulse of Klatt and Klatt (1990)."""
    return x**2 - x**3


def _lf(x: Doubles, speed_quotient: float) -> Doubles:
    """Liljencrants and Fant's growing sine and exponential return, integrated to a flow.

    `speed_quotient` is tp over te - tp, in per cent.
    """
    peak = LF_CLOSURE * speed_quotient / (speed_quotient + 100)
    returning = np.exp(-(1 - LF_CLOSURE) / LF_RETURN) - np.exp(-np.abs(x - LF_CLOSURE) / LF_RETURN)
    returning *= -np.sin(np.pi * LF_CLOSURE / peak)  # it starts from the slope at which the sine ends
    sine = np.sin(np.pi * x / peak)
    low, high = -10.0, 20.0
    for _ in range(40):  # find the growth at which as much air stops as started
        growth = (low + high) / 2
        flow = np.cumsum(np.where(x < LF_CLOSURE, sine * np.exp(growth * (x - LF_CLOSURE)), returning))
        low, high = (growth, high) if flow[-1] > 0 else (low, growth)
    return flow


_FIXED_SHAPES = {"impulse": _impulse, "rosenberg": _rosenberg, "klglott88": _klglott88}


@cache
def glottal_flow(shape: str | int) -> Doubles:
    """Return SHAPE_POINTS values of the flow over an open phase of length 1.

    `shape` names a fixed pulse, or is the speed quotient of an LF pulse. The steepest slope is 1, so that
    every source excites the formants about equally.
    """
    x = np.linspace(0, 1, SHAPE_POINTS)
    flow = _FIXED_SHAPES[shape](x) if isinstance(shape, str) else _lf(x, shape)
    flow[-1] = 0
    return flow / (np.abs(np.diff(flow)).max() * (SHAPE_POINTS - 1))


def pulse_shapes(frames: Frames, source: str) -> tuple[Doubles, Int64s]:
    """Return (shapes, SHAPE_POINTS) flows for one of `quality.SOURCES`, and which of them each frame has.

    The mixed source is the impulse, but KLGLOTT88 wherever there is breath (Hussain et al., section 3).
    """
    if source == "lf":
        quotients, chosen = np.unique(np.rint(frames["SQ"]), return_inverse=True)
        return np.array([glottal_flow(int(quotient)) for quotient in quotients]), chosen.astype(np.int64)
    if source == "mixed":
        return np.array([glottal_flow("impulse"), glottal_flow("klglott88")]), (frames["AH"] > 0).astype(
            np.int64
        )
    return glottal_flow(source)[None], np.zeros(len(frames), np.int64)


@lru_cache(maxsize=8)
def noises(sample_rate: int) -> tuple[Floats, Floats]:
    """Return loops of frication and aspiration noise, with the same power a hertz at any rate.

    They come from a hash, so that they do not change with the release of numpy.
    """
    bits = np.arange(1, NOISE_SAMPLES + 1, dtype=np.uint32)
    for factor in (0x9E3779B1, 0x85EBCA6B, 0xC2B2AE35):
        bits *= np.uint32(factor)
        bits ^= bits >> np.uint32(15)
    white = bits.view(np.int32) * (np.sqrt(3 * sample_rate / 16_000) / 2**31)
    decay = np.exp(-2 * np.pi * ASPIRATION_CORNER_HZ / sample_rate * np.arange(sample_rate // 1500))
    return white.astype(np.float32), np.convolve(white[::-1], decay / decay.sum(), "same").astype(np.float32)
