"""Compiled twin of `decomposition.subtract_responses`."""

import numpy as np

from libc.stdint cimport int64_t


def subtract_responses(
    double[::1] rest, const double[:, ::1] filters, const int64_t[:, ::1] bounds, double floor
):
    cdef Py_ssize_t count = bounds.shape[0], order = filters.shape[1] - 1
    if filters.shape[0] != count or bounds.shape[1] != 4 or order < 0:
        raise ValueError("each cycle needs a filter and four bounds")
    edges = np.asarray(bounds)
    if count and (edges.min() < order or edges.max() > rest.shape[0] or np.diff(edges).min() < 0):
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
            a, source = &filters[cycle, 0], &rest[0] + bounds[cycle, 0]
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
