"""The inner loops of `superposition.py`, which holds their references."""

from libc.math cimport floor, sqrt
from libc.stdint cimport int16_t, int32_t, int64_t
from libc.string cimport memcpy, memset

cdef extern from *:
    """
    #include <stdint.h>
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    #define WIDE __attribute__((target_clones("avx2", "default")))
    #else
    #define WIDE
    #endif

    WIDE static void widen(float *__restrict to, const int16_t *__restrict from, Py_ssize_t count) {
        for (Py_ssize_t n = 0; n < count; n++) to[n] = from[n];
    }

    WIDE static void add_filtered(
        float *__restrict to, const float *__restrict x, const float *taps, float gain, Py_ssize_t count
    ) {
        const float a = gain * taps[0], b = gain * taps[1], c = gain * taps[2], d = gain * taps[3];
        const float e = gain * taps[4], f = gain * taps[5], g = gain * taps[6], h = gain * taps[7];
        for (Py_ssize_t n = 0; n < count; n++)
            to[n] += ((a * x[n] + b * x[n + 1]) + (c * x[n + 2] + d * x[n + 3]))
                   + ((e * x[n + 4] + f * x[n + 5]) + (g * x[n + 6] + h * x[n + 7]));
    }
    """
    void widen(float* to, const int16_t* source, Py_ssize_t count) nogil
    void add_filtered(float* to, const float* x, const float* taps, float gain, Py_ssize_t count) nogil


ctypedef fused sample:
    int16_t
    float

cdef enum:
    BLOCK = 2048  # samples of a response that are filtered at a time
    MAX_TAPS = 64
    LANES = 8

cdef double FAR = 1e15  # beyond any timeline, and within an integer's range


def add_pulses(
    float[::1] output,
    const sample[::1] samples,
    const int64_t[::1] offsets,
    const int64_t[::1] starts,
    const float[::1] scales,
    const double[::1] closures,
    const float[::1] recorded_periods,
    const double[::1] times,
    const float[::1] periods,
    const int32_t[:, ::1] cycles,
    const float[:, ::1] weights,
    const float[:, ::1] delays,
):
    cdef Py_ssize_t count = starts.shape[0], pulses = times.shape[0], length = output.shape[0]
    cdef Py_ssize_t phases = delays.shape[0], taps = delays.shape[1]
    if not (
        offsets.shape[0] - 1 == scales.shape[0] == closures.shape[0] == recorded_periods.shape[0] == count
        and periods.shape[0] == cycles.shape[0] == weights.shape[0] == pulses
        and cycles.shape[1] == weights.shape[1]
        and phases > 0 and 0 < taps <= MAX_TAPS and taps % LANES == 0
    ):
        raise ValueError("the arrays' shapes do not agree")
    cdef float padded[BLOCK + 2 * MAX_TAPS + LANES]
    cdef Py_ssize_t pulse, column, cycle, first, stop, size, at, phase, low, high, tap
    cdef double place, ratio
    cdef float gain
    with nogil:
        memset(padded, 0, taps * sizeof(float))
        for pulse in range(pulses):
            for column in range(cycles.shape[1]):
                if weights[pulse, column] == 0:
                    continue
                cycle = cycles[pulse, column]
                if not 0 <= cycle < count:
                    raise IndexError("a pulse names a cycle that does not exist")
                first, stop = offsets[cycle], offsets[cycle + 1]
                if not 0 <= first <= stop <= samples.shape[0]:
                    raise IndexError("a response lies outside the samples")
                place = floor((times[pulse] - closures[cycle] + starts[cycle]) * phases + 0.5)
                ratio = <double>periods[pulse] / recorded_periods[cycle]
                if not (-FAR < place < FAR and 0 < ratio < FAR):
                    continue
                gain = <float>(weights[pulse, column] * scales[cycle] * sqrt(ratio))
                at = <Py_ssize_t>floor(place / phases)
                phase = min(max(<Py_ssize_t>place - at * phases, 0), phases - 1)
                at -= taps // 2 - 1
                while first < stop:
                    size = min(stop - first, BLOCK)
                    if sample is float:
                        memcpy(&padded[taps - 1], &samples[first], size * sizeof(float))
                    else:
                        widen(&padded[taps - 1], &samples[first], size)
                    memset(&padded[taps - 1 + size], 0, (taps + LANES) * sizeof(float))
                    # Running on into the zeros, to a whole number of vectors, is faster than stopping.
                    low, high = max(-at, 0), min((size + taps + LANES - 2) // LANES * LANES, length - at)
                    if low < high:
                        for tap in range(taps // LANES):
                            add_filtered(
                                &output[at + low],
                                &padded[low + tap * LANES],
                                &delays[phase, tap * LANES],
                                gain,
                                high - low,
                            )
                    first += size
                    at += size


def add_grains(
    float[::1] output,
    const sample[::1] samples,
    const int64_t[::1] offsets,
    const int64_t[::1] starts,
    const float[::1] scales,
    const int64_t[:, ::1] spans,
    const float[::1] gains,
):
    cdef Py_ssize_t count = starts.shape[0]
    if not (
        offsets.shape[0] - 1 == scales.shape[0] == count
        and spans.shape[0] == gains.shape[0] and spans.shape[1] == 5
    ):
        raise ValueError("the arrays' shapes do not agree")
    cdef Py_ssize_t grain, piece, above, middle, at, source, size, rise, fall, low, high, lead, n, flat, last
    cdef float gain, up, down
    cdef float* to
    cdef const sample* stored
    with nogil:
        for grain in range(spans.shape[0]):
            at, source, size = spans[grain, 0], spans[grain, 1], spans[grain, 2]
            if not (-FAR < at < FAR and -FAR < source < FAR and 0 < size < FAR):
                continue
            rise, fall = min(max(spans[grain, 3], 0), size), min(max(spans[grain, 4], 0), size)
            up, down = 1.0 / rise if rise else 2.0, 1.0 / fall if fall else 2.0
            piece, above = 0, count
            while above - piece > 1:
                middle = (piece + above) // 2
                if starts[middle] <= source:
                    piece = middle
                else:
                    above = middle
            while piece < count and starts[piece] < source + size:
                if not (0 <= offsets[piece] <= offsets[piece + 1] <= samples.shape[0] and starts[piece] > -FAR):
                    raise IndexError("a piece of the remainder lies outside the samples")
                lead = starts[piece] - source
                low = max(lead, -at, 0)
                high = min(lead + offsets[piece + 1] - offsets[piece], output.shape[0] - at, size)
                if low < high:
                    gain = gains[grain] * scales[piece]
                    to, stored = &output[at + low], &samples[offsets[piece] + low - lead]
                    flat = min(max(rise, low), high)
                    last = min(max(size - fall, flat), high)
                    for n in range(low, flat):
                        to[n - low] += gain * stored[n - low] * ramps(n, size, up, down)
                    for n in range(flat - low, last - low):
                        to[n] += gain * stored[n]
                    for n in range(last, high):
                        to[n - low] += gain * stored[n - low] * ramps(n, size, up, down)
                piece += 1


cdef inline float ramps(Py_ssize_t n, Py_ssize_t size, float up, float down) noexcept nogil:
    cdef float half = 0.5, one = 1
    return min((n + half) * up, (size - n - half) * down, one)
