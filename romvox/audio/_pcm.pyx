"""The compiled form of `romvox.audio.pcm.quantise`."""


def quantise(const float[::1] samples, short[::1] levels):
    cdef Py_ssize_t i, count = min(samples.shape[0], levels.shape[0])
    cdef float level, low = -32768, high = 32767, scale = 32768
    # Adding this and taking it away rounds to the nearest integer, in a way that compilers vectorise.
    cdef float rounder = 12582912
    for i in range(count):
        level = (samples[i] * scale + rounder) - rounder
        level = level if level > low else low
        level = level if level < high else high
        levels[i] = <short><int>level
