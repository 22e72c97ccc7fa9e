"""The two sequential loops of the analysis. `path.py` and `peel.py` hold their references."""

import numpy as np

from libc.math cimport INFINITY, fabs, isnan
from libc.stdint cimport int64_t


def cheapest_path(
    const float[:, ::1] costs,
    const float[:, ::1] positions,
    double slope,
    double curve,
    double switch,
    double circle,
):
    cdef Py_ssize_t steps = costs.shape[0], states = costs.shape[1], step, now, before, chosen
    if positions.shape[0] != steps or positions.shape[1] != states or not 0 < states < 256:
        raise ValueError("costs and positions must have one shape, with 1 to 255 states")
    result = np.zeros(steps, np.int64)
    if steps == 0:
        return result
    cdef int64_t[::1] path = result
    cdef unsigned char[:, ::1] origins = np.zeros((steps, states), np.uint8)
    cdef double[:, ::1] totals = np.zeros((2, states))
    cdef double best, total, here, there, distance
    with nogil:
        for now in range(states):
            totals[0, now] = costs[0, now]
        for step in range(1, steps):
            for now in range(states):
                best, chosen, here = INFINITY, 0, positions[step, now]
                for before in range(states):
                    there = positions[step - 1, before]
                    total = totals[(step - 1) & 1, before]
                    distance = fabs(here - there)
                    if not isnan(distance):
                        distance = min(distance, circle - distance)
                        total += distance * (slope + curve * distance)
                    elif not (isnan(here) and isnan(there)):
                        total += switch
                    if total < best:
                        best, chosen = total, before
                totals[step & 1, now] = best + costs[step, now]
                origins[step, now] = <unsigned char>chosen
    chosen = np.argmin(totals[(steps - 1) & 1])
    for step in range(steps - 1, -1, -1):
        path[step] = chosen
        chosen = origins[step, chosen]
    return result


def peel(double[::1] left, const double[:, ::1] filters, const int64_t[:, ::1] bounds, double floor):
    cdef Py_ssize_t count = bounds.shape[0], order = filters.shape[1] - 1
    if filters.shape[0] != count or bounds.shape[1] != 4 or order < 0:
        raise ValueError("each cycle needs a filter and four bounds")
    edges = np.asarray(bounds)
    if count and (edges.min() < order or edges.max() > left.shape[0] or np.diff(edges).min() < 0):
        raise ValueError("bounds must be in order and inside the signal")
    sizes = edges[:, 3] - edges[:, 0]
    flat, ends = np.empty(sizes.sum(), np.float32), np.zeros(count + 1, np.int64)
    cdef float[::1] samples = flat
    cdef int64_t[::1] offsets = ends
    cdef double[::1] scratch = np.zeros(order + sizes.max(initial=0) + 1)
    cdef double* response = &scratch[order]
    cdef double* source
    cdef const double* a
    cdef Py_ssize_t cycle, n, k, cut, free, size, fade
    cdef double value, energy, dropped, ramp
    with nogil:
        for cycle in range(count):
            a, source = &filters[cycle, 0], &left[0] + bounds[cycle, 0]
            cut = bounds[cycle, 1] - bounds[cycle, 0]
            free = bounds[cycle, 2] - bounds[cycle, 0]
            size = bounds[cycle, 3] - bounds[cycle, 0]
            energy = 0
            for n in range(size):
                if n < cut:
                    value = source[n]
                else:
                    value = 0
                    if n < free:
                        for k in range(min(order, n) + 1):
                            value += a[k] * source[n - k]
                        ramp = (free - n - 0.5) / (free - cut)
                        value *= ramp * ramp * (3 - 2 * ramp)
                    for k in range(order, 0, -1):
                        value -= a[k] * response[n - k]
                response[n] = value
                energy += value * value
            dropped = 0
            while size > free and dropped + response[size - 1] * response[size - 1] <= floor * energy:
                size -= 1
                dropped += response[size] * response[size]
            fade = (size - free) // 3
            for n in range(fade):
                response[size - 1 - n] *= (n + 0.5) / fade
            for n in range(size):
                samples[offsets[cycle] + n] = <float>response[n]
                source[n] -= <float>response[n]
            offsets[cycle + 1] = offsets[cycle] + size
    return flat[: offsets[count]].copy(), ends
