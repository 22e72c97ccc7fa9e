"""Compiled twin of `selection.viterbi`."""

import numpy as np

from libc.math cimport fabsf, sqrtf

cdef extern from *:
    """
    #if defined(__GNUC__) && !defined(__clang__)
    #define NO_UNROLL _Pragma("GCC unroll 1")  /* unrolled first, a short loop is never vectorised */
    #else
    #define NO_UNROLL
    #endif
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    #define WIDE __attribute__((target_clones("avx2", "default")))
    #else
    #define WIDE
    #endif
    enum { BEAM = 16 };

    /* Join one ending to every candidate, and keep the cheaper way of reaching each. */
    WIDE static void extend(
        float *__restrict reached, int *__restrict origins, const float *__restrict starts,
        const float *__restrict ending, int dimensions, const int *__restrict units, int follower,
        float weight, float fixed, float total, int origin
    ) {
        float gaps[BEAM] = {0};
        for (int k = 0; k < dimensions; k++) {
            NO_UNROLL for (int j = 0; j < BEAM; j++) {
                const float gap = starts[k * BEAM + j] - ending[k];
                gaps[j] += gap * gap;
            }
        }
        NO_UNROLL for (int j = 0; j < BEAM; j++) {
            const float cost = total + (float)(units[j] != follower) * (weight * sqrtf(gaps[j]) + fixed);
            const int better = -(cost < reached[j]);
            origins[j] = (origin & better) | (origins[j] & ~better);
            reached[j] = cost < reached[j] ? cost : reached[j];
        }
    }

    /* Sort costs by counting the lower ones, which leaves the processor no branch to guess. */
    WIDE static void rank(const float *costs, const int *rows, int count, float *best, int *best_rows) {
        for (int i = 0; i < count; i++) {
            int lower = 0;
            for (int j = 0; j < ((count + 7) & ~7); j++)
                lower += (j < count) & ((costs[j] < costs[i]) | ((costs[j] == costs[i]) & (j < i)));
            lower = lower < BEAM ? lower : BEAM;
            best[lower] = costs[i];
            best_rows[lower] = rows[i];
        }
    }
    """
    void rank(const float* costs, const int* rows, int count, float* best, int* best_rows) nogil
    enum: BEAM
    void extend(float* reached, int* origins, const float* starts, const float* ending, int dimensions,
                const int* units, int follower, float weight, float fixed, float total, int origin) nogil

cdef enum:
    FEATURES = 3
    MAX_DIMENSIONS = 64


cdef inline int keep_best(float* costs, int* rows, int count, float limit, float* best, int* best_rows) noexcept nogil:
    """Sort the lowest costs up to `limit` into `best`, and return how many there are."""
    cdef int kept = 0, i
    cdef float cost
    for i in range(count):
        cost = costs[i]
        costs[kept], rows[kept] = cost, i
        kept += cost <= limit
    rank(costs, rows, kept, best, best_rows)
    return min(kept, <int>BEAM)


def viterbi(candidates, targets, const float[:, ::1] differences, const float[:, :, ::1] edges,
            const unsigned char[::1] continues, float margin):
    cdef const int[::1] offsets = candidates.offsets, unit = candidates.unit
    cdef const int[::1] partner = candidates.partner, beyond = candidates.beyond
    cdef const float[::1] cost = candidates.cost
    cdef const float[:, ::1] features = candidates.features
    cdef const int[::1] pools = targets.pool, partners = targets.partner, beyonds = targets.beyond
    cdef const float[:, ::1] wanted = targets.features, weights = targets.weights
    cdef int steps = pools.shape[0], dimensions = edges.shape[2]
    if dimensions > MAX_DIMENSIONS:
        raise ValueError("the edges have too many dimensions")
    result = np.zeros(steps, np.int32)
    if not steps:
        return result
    cdef int[::1] chosen = result
    cdef int[:, :, ::1] trellis = np.zeros((steps, 2, BEAM), np.int32)
    cdef int[:, ::1] scratch = np.empty((2, edges.shape[0] + 8), np.int32)
    cdef float* costs = <float*>&scratch[0, 0]
    cdef float[BEAM + 1] best, totals, reached
    cdef float[MAX_DIMENSIONS * BEAM] starts
    cdef int[BEAM + 1] rows
    cdef int step, first, count, kept = 0, kept_before = 0, i, j, k, last
    cdef float value, weight, lowest
    cdef const float* column
    cdef const float* near
    cdef const float* far
    cdef int* units
    with nogil:
        for i in range(dimensions * BEAM):
            starts[i] = 0
        for step in range(steps):
            first = offsets[pools[step]]
            count = offsets[pools[step] + 1] - first
            for i in range(count):
                costs[i] = cost[first + i]
            for k in range(FEATURES):
                column, value, weight = &features[k, first], wanted[step, k], weights[step, k]
                for i in range(count):
                    costs[i] += weight * fabsf(column[i] - value)
            near, far = &differences[partners[step], 0], &differences[beyonds[step], 0]
            value, weight, lowest = weights[step, FEATURES], weights[step, FEATURES + 1], 1e30
            for i in range(count):
                costs[i] = costs[i] + value * near[partner[first + i]] + weight * far[beyond[first + i]]
                lowest = min(lowest, costs[i])
            kept_before, kept = kept, keep_best(costs, &scratch[1, 0], count, lowest + margin, best, rows)
            units = &trellis[step, 0, 0]
            for j in range(BEAM):
                reached[j] = 1e30 if step else 0
            for j in range(kept):
                units[j] = unit[first + rows[j]]
                column = &edges[units[j], 0, 0]
                for k in range(dimensions):
                    starts[k * BEAM + j] = column[k]
            for i in range(kept_before):
                last = trellis[step - 1, 0, i]
                extend(reached, &trellis[step, 1, 0], starts, &edges[last, 1, 0], dimensions, units,
                       last + 1 if last + 1 < continues.shape[0] and continues[last + 1] else -1,
                       weights[step, FEATURES + 2], weights[step, FEATURES + 3], totals[i], i)
            lowest = 1e30
            for j in range(kept):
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
