"""Compiled twin of `search.search`."""

import numpy as np

from libc.math cimport fabsf, sqrtf

cdef enum:
    TRAITS = 3
    MAX_BEAM = 64
    MAX_FEATURES = 64


cdef inline int keep_best(const float* costs, int count, int beam, int* rows, float* best) noexcept nogil:
    """Sort the `beam` lowest costs into `best`, and return how many there are."""
    cdef int kept = 0, row, place
    for row in range(count):
        if kept < beam:
            place = kept
            kept += 1
        elif costs[row] < best[beam - 1]:
            place = beam - 1
        else:
            continue
        while place and best[place - 1] > costs[row]:
            best[place], rows[place] = best[place - 1], rows[place - 1]
            place -= 1
        best[place], rows[place] = costs[row], row
    return kept


def search(candidates, targets, const float[:, ::1] differences, const float[:, :, ::1] edges,
           const unsigned char[::1] continues, int beam):
    cdef const int[::1] offsets = candidates.offsets, unit = candidates.unit
    cdef const int[::1] partner = candidates.partner, beyond = candidates.beyond
    cdef const float[::1] cost = candidates.cost
    cdef const float[:, ::1] traits = candidates.traits
    cdef const int[::1] pools = targets.pool, partners = targets.partner, beyonds = targets.beyond
    cdef const float[:, ::1] wanted = targets.traits, weights = targets.weights
    cdef int steps = pools.shape[0], features = edges.shape[2]
    if not (0 < beam <= MAX_BEAM and features <= MAX_FEATURES):
        raise ValueError("the beam or the edges are too wide")
    result = np.zeros(steps, np.int32)
    if not steps:
        return result
    cdef int[::1] chosen = result
    cdef int[:, :, ::1] trellis = np.empty((steps, 2, beam), np.int32)
    cdef float[::1] scratch = np.empty(unit.shape[0], np.float32)
    cdef float* costs = &scratch[0]
    cdef float[MAX_BEAM] best, totals, reached, gaps
    cdef float[MAX_FEATURES][MAX_BEAM] starts
    cdef int[MAX_BEAM] rows, origins
    cdef int step, first, count, kept = 0, kept_before = 0, i, j, k, last
    cdef float value, weight, fixed, lowest
    cdef bint better
    cdef const float* column
    cdef const float* near
    cdef const float* far
    cdef int* units
    with nogil:
        for step in range(steps):
            first = offsets[pools[step]]
            count = offsets[pools[step] + 1] - first
            for i in range(count):
                costs[i] = cost[first + i]
            for k in range(TRAITS):
                column, value, weight = &traits[k, first], wanted[step, k], weights[step, k]
                for i in range(count):
                    costs[i] += weight * fabsf(column[i] - value)
            near, far = &differences[partners[step], 0], &differences[beyonds[step], 0]
            value, weight = weights[step, TRAITS], weights[step, TRAITS + 1]
            for i in range(count):
                costs[i] = costs[i] + value * near[partner[first + i]] + weight * far[beyond[first + i]]
            kept_before, kept = kept, keep_best(costs, count, beam, rows, best)
            units = &trellis[step, 0, 0]
            for j in range(kept):
                units[j] = unit[first + rows[j]]
                reached[j], origins[j] = 1e30 if step else 0, 0
                for k in range(features):
                    starts[k][j] = edges[units[j], 0, k]
            weight, fixed = weights[step, TRAITS + 2], weights[step, TRAITS + 3]
            for i in range(kept_before):
                last = trellis[step - 1, 0, i]
                for j in range(kept):
                    gaps[j] = 0
                for k in range(features):
                    value = edges[last, 1, k]
                    for j in range(kept):
                        gaps[j] += (starts[k][j] - value) * (starts[k][j] - value)
                for j in range(kept):
                    gaps[j] = weight * sqrtf(gaps[j]) + fixed
                if last + 1 < continues.shape[0] and continues[last + 1]:
                    for j in range(kept):
                        gaps[j] = 0 if units[j] == last + 1 else gaps[j]
                for j in range(kept):
                    value = totals[i] + gaps[j]
                    better = value < reached[j]
                    origins[j] += better * (i - origins[j])
                    reached[j] = value if value < reached[j] else reached[j]
            lowest = 1e30
            for j in range(kept):
                trellis[step, 1, j] = origins[j]
                totals[j] = best[j] + reached[j]
                lowest = min(lowest, totals[j])
            for j in range(kept):
                totals[j] -= lowest
        j = 0
        for i in range(kept):
            if totals[i] < totals[j]:
                j = i
        for step in range(steps - 1, -1, -1):
            chosen[step], j = trellis[step, 0, j], trellis[step, 1, j]
    return result
