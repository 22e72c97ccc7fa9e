"""Compiled twins of the loops of `following.py`, which describes them."""

import numpy as np

from libc.math cimport fabs, sqrt
from libc.stdint cimport int16_t, int32_t, int64_t

from romvox.diphone._cycles cimport Near, Timeline, nearest_cycles, pitch_at

ctypedef fused sample:
    int16_t
    float

cdef enum:
    LONGEST_PERIOD = 1000
    MOST_CYCLES = 2
    NEAR = 2 * MOST_CYCLES + 1


cdef inline Py_ssize_t cycle_at(const Timeline* line, double position, Py_ssize_t low, Py_ssize_t high) noexcept nogil:
    cdef Near near = nearest_cycles(line, position, low, high)
    return (near.after if near.share > 0.5 else near.before) if near.voiced else -1


cdef inline double copy_shape(double* to, const sample* response, Py_ssize_t size, Py_ssize_t first,
                              Py_ssize_t length) noexcept nogil:
    """Copy `length` samples of a response from `first`, with zeros beyond its ends, and return their energy."""
    cdef Py_ssize_t n
    for n in range(length):
        to[n] = 0
    for n in range(max(-first, 0), min(length, size - first)):
        to[n] = response[first + n]
    return dot(to, to, length)


cdef inline double dot(const double* x, const double* y, Py_ssize_t length) noexcept nogil:
    """Four sums at a time, which the compiler may vectorise."""
    cdef double[4] sums = [0, 0, 0, 0]
    cdef Py_ssize_t n, lane
    for n in range(length // 4):
        for lane in range(4):
            sums[lane] += x[4 * n + lane] * y[4 * n + lane]
    for n in range(length // 4 * 4, length):
        sums[0] += x[n] * y[n]
    return sums[0] + sums[1] + sums[2] + sums[3]


def match_joins(double[::1] starts, double[::1] ends, const int32_t[::1] units, cycles, const sample[::1] samples,
                const int64_t[::1] offsets, const int64_t[::1] origins, int most_cycles, double most_share,
                double move_cost, double lag_share):
    cdef const double[::1] closures = cycles.closures
    cdef const float[::1] periods = cycles.periods
    cdef const int32_t[::1] stretches = cycles.stretches
    cdef const int64_t[::1] first = cycles.first, last = cycles.last
    cdef const unsigned char[::1] continues = cycles.continues
    cdef Timeline line = Timeline(&closures[0], &periods[0], &stretches[0], closures.shape[0], 1)
    if not (0 <= most_cycles <= MOST_CYCLES and 0 <= lag_share <= 0.5):
        raise ValueError("a cut cannot move so far")
    result = np.zeros(units.shape[0])
    cdef double[::1] lags = result
    cdef double[:, :, ::1] shapes = np.empty((2, NEAR, 3 * LONGEST_PERIOD))
    cdef double[2][NEAR] energies
    cdef Py_ssize_t[2][NEAR] tried
    cdef Py_ssize_t[2] edge, counts, pair
    cdef Py_ssize_t half, side, unit, cycle, period, lead, length, reach, lag, i, j, early, late
    cdef double best, value, most
    for half in range(1, units.shape[0]):
        if units[half - 1] + 1 == units[half] and continues[units[half]]:
            continue
        edge[0] = cycle_at(&line, ends[half - 1], first[units[half - 1]], last[units[half - 1]])
        edge[1] = cycle_at(&line, starts[half], first[units[half]], last[units[half]])
        if edge[0] < 0 or edge[1] < 0 or <Py_ssize_t>periods[edge[0]] > LONGEST_PERIOD:
            continue
        period = <Py_ssize_t>periods[edge[0]]
        lead, length, reach = period // 2, 2 * period, <Py_ssize_t>(lag_share * period)
        for side in range(2):
            cycle = edge[side]
            copy_shape(&shapes[side, 0, 0], &samples[0] + offsets[cycle], offsets[cycle + 1] - offsets[cycle],
                       <Py_ssize_t>(closures[cycle] - origins[cycle] + 0.5) - lead - side * reach,
                       length + 2 * side * reach)
        best, lag = -1e300, 0
        for i in range(2 * reach + 1):
            value = dot(&shapes[0, 0, 0], &shapes[1, 0, i], length)
            if value > best:
                best, lag = value, i - reach
        lags[half] = lag
        for side in range(2):
            unit, counts[side] = units[half - 1 + side], 0
            most = most_share * (ends[half - 1 + side] - starts[half - 1 + side])
            for cycle in range(max(edge[side] - most_cycles, first[unit]), min(edge[side] + most_cycles, last[unit]) + 1):
                if stretches[cycle] == stretches[edge[side]] and fabs(closures[cycle] - closures[edge[side]]) <= most:
                    tried[side][counts[side]] = cycle
                    energies[side][counts[side]] = copy_shape(
                        &shapes[side, counts[side], 0], &samples[0] + offsets[cycle], offsets[cycle + 1] - offsets[cycle],
                        <Py_ssize_t>(closures[cycle] - origins[cycle] + 0.5) - lead + side * lag, length)
                    counts[side] += 1
        best, pair[0], pair[1] = 1e300, edge[0], edge[1]
        for i in range(counts[0]):
            for j in range(counts[1]):
                early, late = tried[0][i] - edge[0], tried[1][j] - edge[1]
                value = move_cost * (fabs(early - late) + 0.3 * (fabs(early) + fabs(late))) - dot(
                    &shapes[0, i, 0], &shapes[1, j, 0], length) / (sqrt(energies[0][i] * energies[1][j]) + 1e-30)
                if value < best:
                    best, pair[0], pair[1] = value, tried[0][i], tried[1][j]
        ends[half - 1] += closures[pair[0]] - closures[edge[0]]
        starts[half] += closures[pair[1]] - closures[edge[1]]
    return result


def follow_cycles(const double[::1] bounds, const double[::1] starts, const double[::1] ends,
                  const int32_t[::1] units, cycles, const double[::1] lags,
                  const double[:, ::1] contour, double blend, double loyalty):
    cdef const double[::1] closures = cycles.closures
    cdef const float[::1] recorded_periods = cycles.periods
    cdef const int32_t[::1] stretches = cycles.stretches
    cdef const int64_t[::1] first = cycles.first, last = cycles.last
    cdef const unsigned char[::1] continues = cycles.continues
    cdef Timeline line = Timeline(&closures[0], &recorded_periods[0], &stretches[0], closures.shape[0], 1)
    cdef Py_ssize_t halves = units.shape[0], count = 0, piece = 0, point = 0, previous = -1
    cdef Py_ssize_t half, low, high, cycle, above, middle, across
    cdef double length = bounds[2 * halves], highest = 0, time = 0, delay = 0
    cdef double speed, position, period, opens, closes, nearness, lag, mix
    cdef bint cut_before, cut_after, later
    for low in range(contour.shape[1]):
        highest = max(highest, contour[1, low])
    cdef Py_ssize_t room = int(length * highest) + 2
    arrays = (np.empty(room), np.empty(room, np.float32), np.empty((room, 2), np.int32),
              np.empty((room, 2), np.float32), np.empty((room, 2)))
    cdef double[::1] times = arrays[0]
    cdef float[::1] periods = arrays[1]
    cdef int32_t[:, ::1] chosen = arrays[2]
    cdef float[:, ::1] weights = arrays[3]
    cdef double[:, ::1] delays = arrays[4]
    while time < length and count < room:
        while bounds[piece + 1] <= time:
            piece += 1
            if piece % 2 == 0:
                delay -= lags[piece >> 1]
        half = piece >> 1
        low, high = first[units[half]], last[units[half]]
        speed = (ends[piece] - starts[piece]) / (bounds[piece + 1] - bounds[piece])
        position = starts[piece] + (time - bounds[piece]) * speed
        if not speed > 0:
            cycle = -1
        elif previous < 0:
            cycle, above, delay = low, high + 1, 0
            while cycle < above:
                middle = (cycle + above) >> 1
                if closures[middle] < position:
                    cycle = middle + 1
                else:
                    above = middle
            if cycle > high or closures[cycle] >= ends[piece]:
                cycle = -1
            else:
                time += (closures[cycle] - position) / speed
        elif (low <= previous + 1 <= high and stretches[previous + 1] == stretches[previous]
              and fabs(closures[previous + 1] - position) < loyalty * recorded_periods[previous]):
            cycle = previous + 1
        else:
            cycle = cycle_at(&line, position, low, high)
            if cycle < 0:
                cycle = cycle_at(&line, position + recorded_periods[previous], low, high)
        if cycle < 0:
            time, previous = bounds[piece + 1] if previous < 0 else time, -1
            continue

        period = 1 / pitch_at(contour, time + 0.5 / pitch_at(contour, time, &point), &point)

        cut_before = half > 0 and not (units[half - 1] + 1 == units[half] and continues[units[half]])
        cut_after = half + 1 < halves and not (units[half] + 1 == units[half + 1] and continues[units[half + 1]])
        opens, closes = bounds[2 * half], bounds[2 * half + 2]
        later = time - opens > closes - time if cut_before and cut_after else cut_after
        nearness = 1 - fabs(time - (closes if later else opens)) / min(
            blend, (closes - opens) / (1 + (cut_before and cut_after)))
        across, lag = -1, 0
        if later and nearness > 0:
            across = cycle_at(&line, starts[2 * half + 2], first[units[half + 1]], last[units[half + 1]])
            lag = -lags[half + 1]
        elif cut_before and nearness > 0:
            across = cycle_at(&line, ends[2 * half - 1], first[units[half - 1]], last[units[half - 1]])
            lag = lags[half]
        mix = 0.5 * nearness if across >= 0 else 0
        times[count], periods[count] = time, period
        chosen[count, 0], chosen[count, 1] = cycle, max(across, 0)
        weights[count, 0], weights[count, 1] = 1 - mix, mix
        delays[count, 0], delays[count, 1] = delay, delay + lag
        count += 1
        time, previous = time + period, cycle
    return tuple([array[:count] for array in arrays])
