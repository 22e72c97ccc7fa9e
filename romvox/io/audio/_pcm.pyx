"""The compiled form of `romvox.io.audio.pcm.quantise`."""


cdef union Float:
    float value
    int bits


def quantise(const float[::1] samples, short[::1] levels):
    cdef Py_ssize_t i, count = min(samples.shape[0], levels.shape[0])
    # Floats near 384 are 2 ** -15 apart, so adding it rounds a sample and leaves the level in the low
    # 16 bits. Unlike a conversion to an integer, compilers vectorise this.
    cdef float centre = 384, low = 383, high = 385 - 1.0 / 32768
    cdef Float shifted
    for i in range(count):
        shifted.value = samples[i] + centre
        shifted.value = shifted.value if shifted.value > low else low
        shifted.value = shifted.value if shifted.value < high else high
        levels[i] = <short>shifted.bits
