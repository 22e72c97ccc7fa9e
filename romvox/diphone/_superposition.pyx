"""Compiled twins of the loops of `superposition.py`, which describes them, in the same order."""

import numpy as np

from libc.math cimport ceil, fabs, floor, fmod, rint, sqrt
from libc.stdint cimport int16_t, int32_t, int64_t
from libc.string cimport memcpy, memset

from romvox.diphone._cycles cimport Near, Timeline, nearest_cycles, pitch_at
cimport romvox.diphone._vectors

cdef extern from *:
    """
    #include <stdint.h>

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


def warp_units(const double[::1] bounds, const double[:, ::1] rules, const double[:, ::1] starts,
               const double[:, ::1] ends):
    cdef Py_ssize_t count = rules.shape[0], i, at
    result = np.empty(4 * count + 1), np.empty(4 * count), np.empty(4 * count)
    cdef double[::1] opens = result[0], low = result[1], high = result[2]
    cdef double wanted, first, last, second, head, tail
    cdef bint pause, plays_first, plays_last
    for i in range(count):
        wanted, first, last = bounds[i + 1] - bounds[i], ends[i, 0] - starts[i, 0], ends[i, 1] - starts[i, 1]
        pause = rules[i, 3] > 0
        plays_first = not pause or (i > 0 and not rules[i - 1, 3] > 0)
        plays_last = not pause or (i + 1 < count and not rules[i + 1, 3] > 0)
        second = last / (first + last) * wanted
        if rules[i, 2] > 0:
            second = min(last, max(rules[i, 2] * wanted, second))
        second = second * plays_last if plays_first else wanted
        head = rules[i, 0] * min(first, wanted - second) * plays_first
        tail = rules[i, 1] * min(last, second) * plays_last
        at = 4 * i
        opens[at], opens[at + 1] = bounds[i], bounds[i] + head
        opens[at + 2], opens[at + 3] = bounds[i + 1] - second, bounds[i + 1] - tail
        low[at], high[at + 3] = starts[i, 0], ends[i, 1]
        high[at] = low[at + 1] = starts[i, 0] + head
        high[at + 2] = low[at + 3] = ends[i, 1] - tail
        high[at + 1] = low[at + 1] if pause else ends[i, 0]
        low[at + 2] = high[at + 2] if pause else starts[i, 1]
    opens[4 * count] = bounds[count]
    for at in range(4 * count):
        opens[at + 1] = max(opens[at], opens[at + 1])
    return result


def place_cycles(const double[::1] bounds, const double[::1] starts, const double[::1] ends,
                 const int32_t[::1] units, cycles, const double[:, ::1] contour, double blend, double slope):
    cdef const double[::1] closures = cycles.closures
    cdef const float[::1] recorded_periods = cycles.periods
    cdef const int32_t[::1] stretches = cycles.stretches
    cdef const int64_t[::1] first = cycles.first, last = cycles.last
    cdef const unsigned char[::1] continues = cycles.continues
    cdef Timeline line = Timeline(&closures[0], &recorded_periods[0], &stretches[0], closures.shape[0], slope)
    cdef Py_ssize_t halves = units.shape[0], count = 0, piece = 0, point = 0, half, other
    cdef double length = bounds[2 * halves], highest = 0, time = 0, period, opens, closes, reach, mix
    for other in range(contour.shape[1]):
        highest = max(highest, contour[1, other])
    cdef Py_ssize_t room = int(length * highest) + 2
    arrays = np.empty(room), np.empty(room, np.float32), np.empty((room, 3), np.int32), np.empty((room, 3), np.float32)
    cdef double[::1] times = arrays[0]
    cdef float[::1] periods = arrays[1]
    cdef int32_t[:, ::1] chosen = arrays[2]
    cdef float[:, ::1] weights = arrays[3]
    cdef Near own, across
    cdef bint cut_before, cut_after, later
    while time < length and count < room:
        period = 1 / pitch_at(contour, time + 0.5 / pitch_at(contour, time, &point), &point)
        while bounds[piece + 1] <= time:
            piece += 1
        half = piece >> 1
        own = nearest_cycles(
            &line,
            starts[piece] + (time - bounds[piece]) / (bounds[piece + 1] - bounds[piece]) * (ends[piece] - starts[piece]),
            first[units[half]],
            last[units[half]],
        )
        if own.voiced and ends[piece] > starts[piece]:
            cut_before = half > 0 and not (units[half - 1] + 1 == units[half] and continues[units[half]])
            cut_after = half + 1 < halves and not (units[half] + 1 == units[half + 1] and continues[units[half + 1]])
            opens, closes, mix = bounds[2 * half], bounds[2 * half + 2], 0
            if cut_before or cut_after:
                later = time - opens > closes - time if cut_before and cut_after else cut_after
                other = half + 1 if later else half - 1
                across = nearest_cycles(
                    &line, starts[2 * other] if later else ends[2 * other + 1], first[units[other]], last[units[other]])
                reach = min(blend, (closes - opens) / (1 + (cut_before and cut_after)))
                mix = 0.5 * max(1 - fabs(time - (closes if later else opens)) / reach, 0) * across.voiced
            times[count], periods[count] = time, period
            weights[count, 0], weights[count, 1] = (1 - mix) * (1 - own.share), (1 - mix) * own.share
            weights[count, 2] = mix
            chosen[count, 0] = own.before if own.share < 1 else 0
            chosen[count, 1] = own.after if own.share > 0 else 0
            chosen[count, 2] = (across.after if across.share > 0.5 else across.before) if mix > 0 else 0
            count += 1
        time += period
    return tuple([array[:count] for array in arrays])


def place_noise(const double[::1] bounds, const double[::1] starts, const double[::1] ends, double grain,
                Py_ssize_t fade, double scatter):
    cdef Py_ssize_t pieces = starts.shape[0], count = 0, piece, number, grains
    cdef Py_ssize_t room = int(bounds[pieces] / min(2 * fade, grain)) + pieces + 1
    result = np.empty((room, 5), np.int64)
    cdef int64_t[:, ::1] spans = result
    cdef double length, span, start, stop, slack, offset
    for piece in range(pieces):
        length, span = rint(bounds[piece + 1]) - rint(bounds[piece]), ends[piece] - starts[piece]
        if not (length > 0 and span > 0):
            continue
        grains = 1 if fabs(length - span) <= 1 else <Py_ssize_t>ceil(length / min(max(0.6 * span, 2 * fade), grain))
        for number in range(min(grains, room - count)):
            start, stop = rint(length * number / grains), rint(length * (number + 1) / grains)
            slack = max(span - (stop - start), 0)
            offset = slack * (<double>number / (grains - 1) if grains > 1 else 0.5)
            if span < length:
                offset = fabs(offset + (fmod(count * scatter, 1) - 0.5) * 2 * grain * (1 - span / length))
            offset = max(slack - fabs(slack - offset), 0)
            spans[count, 0] = <int64_t>(rint(bounds[piece]) + start) - fade // 2
            spans[count, 1] = <int64_t>rint(starts[piece] + offset) - fade // 2
            spans[count, 2] = <int64_t>(stop - start) + fade
            spans[count, 3] = spans[count, 4] = fade
            count += 1
    return result[:count]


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
