"""Compiled twin of `alignment.forward_backward`."""

import numpy as np

from libc.stdint cimport int64_t

cdef double TINY = 1e-290  # smaller values would turn denormal, which is slow


cdef inline bint normalise(double* values, Py_ssize_t count) noexcept nogil:
    cdef double total = 0
    cdef Py_ssize_t i
    for i in range(count):
        total += values[i]
    if not total > TINY:
        return False
    total = 1 / total
    for i in range(count):
        values[i] = values[i] * total if values[i] > TINY else 0
    return True


def forward_backward(const float[:, ::1] likelihoods, const int[::1] models, const double[::1] stay,
                     const double[::1] step, const double[::1] leap, const int64_t[::1] lows, Py_ssize_t width):
    cdef Py_ssize_t frames = likelihoods.shape[0], states = models.shape[0], t, i, s, low
    result = np.zeros((frames, width))
    cdef double[:, ::1] alpha = result
    # The last frame's values by state, with two spare places at either end.
    cdef double[::1] spread = np.zeros(states + 4), beta = np.zeros(width)
    cdef double* last = &spread[2]
    cdef const double[::1] stepped = np.concatenate(([0], step)), leapt = np.concatenate(([0, 0], leap))

    alpha[0, 0], alpha[0, 1] = likelihoods[0, models[0]], likelihoods[0, models[1]]
    for t in range(frames):
        low = lows[t]
        if t:
            for i in range(width):
                s = low + i
                alpha[t, i] = likelihoods[t, models[s]] * (
                    last[s] * stay[s] + last[s - 1] * stepped[s] + last[s - 2] * leapt[s])
            for s in range(lows[t - 1], low):
                last[s] = 0
        if not normalise(&alpha[t, 0], width):
            return None
        for i in range(width):
            last[low + i] = alpha[t, i]

    spread[:] = 0
    beta[width - 1] = beta[width - 2] = 1
    for t in range(frames - 1, -1, -1):
        low = lows[t]
        if t < frames - 1:
            for i in range(width):
                s = low + i
                beta[i] = last[s] * stay[s] + last[s + 1] * step[s] + last[s + 2] * leap[s]
            for s in range(low + width, lows[t + 1] + width):
                last[s] = 0
        if not normalise(&beta[0], width):
            return None
        for i in range(width):
            alpha[t, i] *= beta[i]
            last[low + i] = beta[i] * likelihoods[t, models[low + i]]
        if not normalise(&alpha[t, 0], width):
            return None
    return result
