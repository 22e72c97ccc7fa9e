"""Compiled twins of `warp.warp_units`, `placement.place_cycles` and `placement.place_noise`."""

import numpy as np

from libc.math cimport ceil, fabs, fmod, rint
from libc.stdint cimport int32_t, int64_t

from romvox.diphone.placement import BLEND_SLOPE, SCATTER
from romvox.diphone.plan import Grains, Pulses
from romvox.diphone.warp import Warp

cdef double slope = BLEND_SLOPE


def warp_units(const double[::1] bounds, const double[:, ::1] rules, const double[:, ::1] starts,
               const double[:, ::1] ends):
    cdef Py_ssize_t count = rules.shape[0], i, at
    result = Warp(np.empty(4 * count + 1), np.empty(4 * count), np.empty(4 * count))
    cdef double[::1] opens = result[0], low = result[1], high = result[2]
    cdef double wanted, first, last, second, head, tail
    cdef bint pause, plays_first, plays_last
    for i in range(count):
        wanted, first, last = bounds[i + 1] - bounds[i], ends[i, 0] - starts[i, 0], ends[i, 1] - starts[i, 1]
        pause = rules[i, 3] > 0
        plays_first = not pause or (i > 0 and not rules[i - 1, 3] > 0)
        plays_last = not pause or (i + 1 < count and not rules[i + 1, 3] > 0)
        second = min(last, rules[i, 2] * wanted) if rules[i, 2] > 0 else last / (first + last) * wanted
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


cdef struct Timeline:
    const double* closures
    const float* periods
    const int32_t* stretches
    Py_ssize_t count


cdef struct Near:
    Py_ssize_t before, after
    double share
    bint voiced


cdef inline Near nearest(const Timeline* line, double position, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    cdef Near near = Near(0, 0, 0, False)
    if first > last:
        return near
    # The position lies in the unit's excerpt, so the closure after it is one of these.
    cdef Py_ssize_t after = first, above = last + 1, middle
    while after < above:
        middle = (after + above) >> 1
        if line.closures[middle] < position:
            after = middle + 1
        else:
            above = middle
    cdef Py_ssize_t before = max(after - 1, 0)
    after = min(after, line.count - 1)
    cdef double since = fabs(position - line.closures[before]), until = fabs(line.closures[after] - position)
    cdef bint between = line.stretches[before] == line.stretches[after] and before < after
    cdef Py_ssize_t closest = after if until < since else before
    near.before, near.after = min(max(before, first), last), min(max(after, first), last)
    if near.before != near.after:
        near.share = since / (since + until + 1e-9) if between else <double>(until < since)
        near.share = min(max(0.5 + slope * (near.share - 0.5), 0), 1)
    near.voiced = (between or min(since, until) < 0.5 * line.periods[closest]) and (
        line.stretches[min(max(closest, first), last)] == line.stretches[closest])
    return near


cdef inline double pitch_at(const double[:, ::1] contour, double time, Py_ssize_t* point) noexcept nogil:
    """Read the contour, starting the search from `point` and leaving it at the point before `time`."""
    cdef Py_ssize_t at = point[0], last = contour.shape[1] - 1
    while at < last and contour[0, at + 1] <= time:
        at += 1
    while at > 0 and contour[0, at] > time:
        at -= 1
    point[0] = at
    if at == last or time <= contour[0, at]:
        return contour[1, at]
    return contour[1, at] + (contour[1, at + 1] - contour[1, at]) / (
        contour[0, at + 1] - contour[0, at]) * (time - contour[0, at])


def place_cycles(warp, const int32_t[::1] units, cycles, const double[:, ::1] contour, double blend):
    cdef const double[::1] bounds = warp[0], starts = warp[1], ends = warp[2], closures = cycles.closures
    cdef const float[::1] recorded_periods = cycles.periods
    cdef const int32_t[::1] stretches = cycles.stretches
    cdef const int64_t[::1] first = cycles.first, last = cycles.last
    cdef const unsigned char[::1] continues = cycles.continues
    cdef Timeline line = Timeline(&closures[0], &recorded_periods[0], &stretches[0], closures.shape[0])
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
        own = nearest(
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
                across = nearest(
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
    return Pulses(*[array[:count] for array in arrays])


def place_noise(warp, double grain, Py_ssize_t fade):
    cdef const double[::1] bounds = warp[0], starts = warp[1], ends = warp[2]
    cdef Py_ssize_t pieces = starts.shape[0], count = 0, piece, number, grains
    cdef Py_ssize_t room = int(bounds[pieces] / min(2 * fade, grain)) + pieces + 1
    result = np.empty((room, 5), np.int64)
    cdef int64_t[:, ::1] spans = result
    cdef double length, span, start, stop, slack, offset, scatter = SCATTER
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
    return Grains(result[:count], np.ones(count, np.float32))
