"""Compiled twin of `pitch.cheapest_path`."""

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
