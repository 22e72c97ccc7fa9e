"""Compiled twin of `search.viterbi`."""

import numpy as np

cimport romvox.diphone._vectors

cdef extern from *:
    """
    #include <math.h>
    enum { LANES = 16, STEPS = 3 };

    WIDE static void add_distances(
        float *__restrict costs, const float *__restrict column, float value, float weight, int count
    ) {
        for (int i = 0; i < count; i++) costs[i] += weight * fabsf(column[i] - value);
    }

    /* Join one ending to LANES candidates, and keep the cheaper way of reaching each. */
    WIDE static void extend(
        float *__restrict reached, int *__restrict origins, const float *__restrict starts,
        const float *__restrict spectrum, const float *__restrict steps, int dimensions,
        const int *__restrict units, int follower, const float *__restrict weights, float total, int origin
    ) {
        float gaps[LANES] = {0};
        for (int k = 0; k < dimensions; k++) {
            NO_UNROLL for (int j = 0; j < LANES; j++) {
                const float gap = starts[k * LANES + j] - spectrum[k];
                gaps[j] += gap * gap;
            }
        }
        const float *others = starts + dimensions * LANES, fixed = weights[4] + weights[5];
        NO_UNROLL for (int j = 0; j < LANES; j++) {
            const float join = weights[0] * sqrtf(gaps[j]) + fixed + (
                weights[1] * fabsf(others[j] - steps[0]) + weights[2] * fabsf(others[LANES + j] - steps[1])
                + weights[3] * fabsf(others[2 * LANES + j] - steps[2]));
            const float cost = total + (float)(units[j] != follower) * join;
            const int better = -(cost < reached[j]);
            origins[j] = (origin & better) | (origins[j] & ~better);
            reached[j] = cost < reached[j] ? cost : reached[j];
        }
    }

    /* Find the order of the `most` lowest costs by counting lower ones, which leaves no branch to guess. */
    WIDE static void rank(const float *costs, int count, int most, int *order) {
        for (int i = 0; i < count; i++) {
            int lower = 0;
            for (int j = 0; j < ((count + 7) & ~7); j++)
                lower += (j < count) & ((costs[j] < costs[i]) | ((costs[j] == costs[i]) & (j < i)));
            order[lower < most ? lower : most] = i;
        }
    }
    """
    enum: LANES
    enum: STEPS
    void add_distances(float* costs, const float* column, float value, float weight, int count) nogil
    void extend(float* reached, int* origins, const float* starts, const float* spectrum, const float* steps,
                int dimensions, const int* units, int follower, const float* weights, float total, int origin) nogil
    void rank(const float* costs, int count, int most, int* order) nogil

cdef enum:
    MAX_DIMENSIONS = 64
    MAX_WIDTH = 256
    BINS = 64

cdef float AVOIDED_COST = 100


cdef inline int first_from(const int* units, int count, int unit) noexcept nogil:
    """Return the place of the first of the rising `units` that is not below `unit`."""
    cdef int low = 0, middle
    while low < count:
        middle = (low + count) >> 1
        if units[middle] < unit:
            low = middle + 1
        else:
            count = middle
    return low


cdef inline int keep_best(const float* costs, int count, float lowest, float margin, int most, float* near,
                          int* rows, int* best) noexcept nogil:
    """Put the rows of the `most` lowest costs within `margin` of `lowest` in `best`, and count them."""
    cdef int[BINS + 1] bins
    cdef int kept = 0, found = 0, i, last = 0
    cdef float limit = lowest + margin, scale = BINS / (margin + 1e-6)
    for i in range(count):
        near[kept], rows[kept] = costs[i], i
        kept += costs[i] <= limit
    if kept > 2 * most:  # ranking is quadratic, so a histogram first finds the few that are worth it
        for i in range(BINS + 1):
            bins[i] = 0
        for i in range(kept):
            bins[min(<int>((near[i] - lowest) * scale), <int>BINS)] += 1
        while found + bins[last] < most:
            found += bins[last]
            last += 1
        count, kept = kept, 0
        for i in range(count):
            found = min(<int>((near[i] - lowest) * scale), <int>BINS) <= last
            near[kept], rows[kept] = near[i], rows[i]
            kept += found
        if kept > 4 * MAX_WIDTH:  # so many are alike only in a voice that was made to be slow
            kept = 4 * MAX_WIDTH
    rank(near, kept, most, best)
    kept = min(kept, most)
    for i in range(kept):
        best[i] = rows[best[i]]
    return kept


def viterbi(candidates, targets, const float[:, ::1] differences, joints, widths, int avoid_from, int avoid_to):
    cdef const int[::1] offsets = candidates.offsets, unit = candidates.unit
    cdef const int[::1] partner = candidates.partner, beyond = candidates.beyond
    cdef const float[::1] cost = candidates.cost
    cdef const float[:, ::1] features = candidates.features
    cdef const int[::1] pools = targets.pool, partners = targets.partner, beyonds = targets.beyond
    cdef const float[:, ::1] wanted = targets.features, weights = targets.weights
    cdef const float[:, :, ::1] spectra = joints.spectra, others = joints.steps
    cdef const unsigned char[::1] continues = joints.continues
    cdef int most = widths.candidates, paths = widths.paths
    cdef float margin = widths.margin
    cdef int steps = pools.shape[0], dimensions = spectra.shape[2], width = features.shape[0]
    if dimensions > MAX_DIMENSIONS or not (0 < most <= MAX_WIDTH and 0 < paths <= MAX_WIDTH):
        raise ValueError("the search is too wide")
    result = np.zeros(steps, np.int32)
    if not steps:
        return result
    cdef int[::1] chosen = result
    cdef int[:, :, ::1] trellis = np.zeros((steps, 2, paths), np.int32)
    cdef int[:, ::1] scratch = np.empty((3, spectra.shape[0] + 8), np.int32)
    cdef float* costs = <float*>&scratch[0, 0]
    cdef float[2 * MAX_WIDTH + LANES] reached, totals
    cdef float[(MAX_DIMENSIONS + STEPS) * LANES] starts
    cdef int[2 * MAX_WIDTH + LANES] best, units, origins, followers
    cdef int step, first, count, kept, tried, alive = 0, i, j, k, block, last, row
    cdef float value, weight, lowest
    cdef const float* near
    cdef const float* far
    cdef const int* pool
    with nogil:
        for i in range((dimensions + STEPS) * LANES):
            starts[i] = 0
        for i in range(2 * MAX_WIDTH + LANES):
            reached[i], units[i], origins[i] = 0, 0, 0
        for step in range(steps):
            first = offsets[pools[step]]
            count, pool = offsets[pools[step] + 1] - first, &unit[first]
            for i in range(count):
                costs[i] = cost[first + i]
            for k in range(width):
                if weights[step, k]:
                    add_distances(costs, &features[k, first], wanted[step, k], weights[step, k], count)
            if avoid_from < avoid_to:
                for i in range(first_from(pool, count, avoid_from), first_from(pool, count, avoid_to)):
                    costs[i] += AVOIDED_COST
            near, far = &differences[partners[step], 0], &differences[beyonds[step], 0]
            value, weight, lowest = weights[step, width], weights[step, width + 1], 1e30
            for i in range(count):
                costs[i] = costs[i] + value * near[partner[first + i]] + weight * far[beyond[first + i]]
                lowest = min(lowest, costs[i])
            kept = keep_best(costs, count, lowest, margin, most, <float*>&scratch[1, 0], &scratch[2, 0], best)
            if not kept:  # no cost is a number
                best[0], kept = 0, 1
            for j in range(kept):
                units[j], reached[j], origins[j] = pool[best[j]], 1e30 if step else 0, 0
            for i in range(alive):
                last = trellis[step - 1, 0, i] + 1
                followers[i] = last if last < continues.shape[0] and continues[last] else -1

            block = 0
            while block < kept:
                for j in range(min(kept - block, <int>LANES)):
                    near, far = &spectra[units[block + j], 0, 0], &others[units[block + j], 0, 0]
                    for k in range(dimensions):
                        starts[k * LANES + j] = near[k]
                    for k in range(STEPS):
                        starts[(dimensions + k) * LANES + j] = far[k]
                for i in range(alive):
                    last = trellis[step - 1, 0, i]
                    extend(reached + block, origins + block, starts, &spectra[last, 1, 0], &others[last, 1, 0],
                           dimensions, units + block, followers[i], &weights[step, width + 2], totals[i], i)
                block += LANES
            for j in range(kept):
                reached[j] += costs[best[j]]
            tried = kept
            for i in range(alive):
                row = first_from(pool, count, followers[i]) if followers[i] >= 0 else count
                if row < count and pool[row] == followers[i]:
                    k = 0
                    for j in range(kept):
                        k |= best[j] == row
                    units[tried], reached[tried], origins[tried] = followers[i], totals[i] + costs[row], i
                    tried += not k

            best[0] = 0
            rank(reached, tried, paths, best)
            alive = min(tried, paths)
            for j in range(alive):
                trellis[step, 0, j], trellis[step, 1, j] = units[best[j]], origins[best[j]]
                totals[j] = reached[best[j]] - reached[best[0]]
        j = 0
        for step in range(steps - 1, -1, -1):
            chosen[step], j = trellis[step, 0, j], trellis[step, 1, j]
    return result
