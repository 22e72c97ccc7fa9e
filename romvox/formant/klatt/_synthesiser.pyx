"""The synthesiser's inner loops. `synthesiser.py` holds their references and says what they do."""

from libc.math cimport fabs
from libc.stdint cimport int64_t

import numpy as np

cdef enum:
    MAX_SECTIONS = 60
    GANG = 5  # resonators run together, with their states in registers
    BLOCK = 256

cdef double SILENT = 1e-7
cdef double MIN_PERIOD = 2


cdef struct Section:
    double a, b, c, y1, y2


cdef int check_edges(const int64_t[::1] edges, Py_ssize_t spans, Py_ssize_t length) except -1:
    cdef Py_ssize_t s
    if edges.shape[0] != spans + 1 or edges[0] < 0 or edges[spans] > length:
        raise ValueError("the spans do not fit the signal")
    for s in range(spans):
        if edges[s] > edges[s + 1]:
            raise ValueError("the spans are out of order")
    return 0


cdef int check_columns(const int64_t[::1] columns, const float[:, ::1] b, const float[:, ::1] c) except -1:
    cdef Py_ssize_t s
    if b.shape[0] > MAX_SECTIONS or b.shape[0] != c.shape[0] or b.shape[1] != c.shape[1]:
        raise ValueError("the coefficients have the wrong shape")
    for s in range(columns.shape[0]):
        if not 0 <= columns[s] < b.shape[1]:
            raise ValueError("a span has no coefficients")
    return 0


cdef inline bint at_rest(Section* sections, Py_ssize_t count) noexcept nogil:
    """Also clears what has died away, which would otherwise sink into slow subnormal numbers."""
    cdef Py_ssize_t k
    cdef bint resting = True
    for k in range(count):
        if fabs(sections[k].y1) + fabs(sections[k].y2) < SILENT:
            sections[k].y1 = sections[k].y2 = 0
        else:
            resting = False
    return resting


cdef inline bint silent(const float* samples, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef Py_ssize_t n
    cdef int heard = 0
    if start < stop and samples[start] != 0:
        return False
    for n in range(start, stop):
        heard |= samples[n] != 0
    return not heard


cdef inline double ring(Section* one, double drive) noexcept nogil:
    cdef double y = (drive + one.c * one.y2) + one.b * one.y1
    one.y2, one.y1 = one.y1, y
    return y


cdef inline double resonate(Section* one, double x) noexcept nogil:
    return ring(one, one.a * x)


cdef void run_gang(Section* gang, double* block, Py_ssize_t length) noexcept nogil:
    """Each resonator works one sample behind the one before, so that none waits for its input."""
    cdef Section p = gang[0], q = gang[1], r = gang[2], s = gang[3], t = gang[4]
    cdef Py_ssize_t n
    if length < GANG:
        for n in range(length):
            block[n] = resonate(&t, resonate(&s, resonate(&r, resonate(&q, resonate(&p, block[n])))))
    else:
        resonate(&s, resonate(&r, resonate(&q, resonate(&p, block[0]))))
        resonate(&r, resonate(&q, resonate(&p, block[1])))
        resonate(&q, resonate(&p, block[2]))
        resonate(&p, block[3])
        for n in range(4, length):
            block[n - 4] = resonate(&t, s.y1)
            resonate(&s, r.y1)
            resonate(&r, q.y1)
            resonate(&q, p.y1)
            resonate(&p, block[n])
        block[length - 4] = resonate(&t, s.y1)
        block[length - 3] = resonate(&t, resonate(&s, r.y1))
        block[length - 2] = resonate(&t, resonate(&s, resonate(&r, q.y1)))
        block[length - 1] = resonate(&t, resonate(&s, resonate(&r, resonate(&q, p.y1))))
    gang[0], gang[1], gang[2], gang[3], gang[4] = p, q, r, s, t


cdef void run_zero(Section* zero, double* block, Py_ssize_t length) noexcept nogil:
    cdef Section z = zero[0]
    cdef Py_ssize_t n
    cdef double x
    for n in range(length):
        x = block[n]
        block[n] = (x - z.c * z.y2 - z.b * z.y1) * z.a
        z.y2, z.y1 = z.y1, x
    zero[0] = z


def glottal_pulses(
    float[::1] out, double step, const float[::1] periods, const float[::1] opens,
    const float[::1] gains, const float[::1] tilts, const float[::1] doubling,
    const int64_t[::1] shapes, const double[:, ::1] flows,
):
    cdef Py_ssize_t frames = gains.shape[0], length = out.shape[0], last = flows.shape[1] - 1
    cdef Py_ssize_t frame, n, point, count = 0
    cdef double time = 0, shortest = 1e9, y1 = 0, y2 = 0, weakening = 0, delay = 0
    cdef const double* flow
    cdef double period, width, pole, gain, place, speed, before, after, y
    if not (periods.shape[0] == opens.shape[0] == tilts.shape[0] == frames and step >= 1 and last > 0):
        raise ValueError("the tracks have the wrong shape")
    if not doubling.shape[0] == shapes.shape[0] == frames:
        raise ValueError("the tracks have the wrong shape")
    for frame in range(frames):
        if not (0 <= shapes[frame] < flows.shape[0] and 0 <= doubling[frame] <= 1 and opens[frame] <= 1):
            raise ValueError("a glottal cycle has no shape")
        if not (MIN_PERIOD <= periods[frame] < 1e9 and opens[frame] > 0):
            raise ValueError("a glottal cycle is too short or too long")
        shortest = min(shortest, periods[frame])
    found = np.empty((<Py_ssize_t>(length / shortest) + 2, 3))
    cdef double[:, ::1] cycles = found
    with nogil:
        while time < length:
            frame = <Py_ssize_t>(time / step + 1e-9)
            if frame >= frames:
                break
            if gains[frame] <= 0:
                time = (frame + 1) * step
                y1 = y2 = weakening = 0
                continue
            period, pole = periods[frame], tilts[frame]
            width = period * opens[frame]
            gain = gains[frame] * width * (1 - pole) * (1 - pole)
            flow = &flows[shapes[frame], 0]
            if weakening != 0:
                gain, period, weakening = gain * (1 - weakening), max(period - delay, width), 0
            else:
                weakening = doubling[frame]
                delay = weakening * (period - width)
                period += delay
            speed = last / width
            before = 0
            for n in range(<Py_ssize_t>time, min(<Py_ssize_t>(time + period), length)):
                place = (n + 1 - time) * speed
                after = 0
                if place < last:
                    point = <Py_ssize_t>place
                    after = flow[point] + (place - point) * (flow[point + 1] - flow[point])
                elif fabs(y1) + fabs(y2) + fabs(before) < SILENT:
                    break
                y = gain * (after - before) - pole * pole * y2 + 2 * pole * y1
                before, y2, y1 = after, y1, y
                out[n] = <float>y
            cycles[count, 0], cycles[count, 1], cycles[count, 2] = time, time + width, time + period
            count += 1
            time += period
    return found[:count]


def cut_spans(const double[:, ::1] cycles, Py_ssize_t count, double step, Py_ssize_t length):
    cdef Py_ssize_t events = 3 * cycles.shape[0], event = 0, frame = 0, spans = 0, at = 0, stop
    if cycles.shape[1] != 3 or count < 1 or not step >= 1:
        raise ValueError("the cycles or the frames have the wrong shape")
    found = np.empty((4, count + events + 2), np.int64)
    cdef int64_t[:, ::1] table = found
    with nogil:
        while at < length:
            while frame + 1 < count and <Py_ssize_t>((frame + 1) * step) <= at:
                frame += 1
            while event < events and <Py_ssize_t>cycles[event // 3, event % 3] <= at:
                event += 1
            stop = length
            if frame + 1 < count:
                stop = min(stop, <Py_ssize_t>((frame + 1) * step))
            if event < events:
                stop = min(stop, <Py_ssize_t>cycles[event // 3, event % 3])
            table[0, spans], table[1, spans], table[2, spans], table[3, spans] = at, frame, frame, event % 3
            if event % 3:
                table[2, spans] = min(<Py_ssize_t>(cycles[event // 3, 0] / step + 1e-9), count - 1)
            spans += 1
            at = stop
        table[0, spans] = length
    return found[0, : spans + 1], found[1, :spans], found[2, :spans], found[3, :spans]


def add_noise(float[::1] out, const float[::1] noise, const int64_t[::1] edges, const float[::1] gains):
    cdef Py_ssize_t s, n, mask = noise.shape[0] - 1
    check_edges(edges, gains.shape[0], out.shape[0])
    if mask < 0 or mask & (mask + 1):
        raise ValueError("the length of the noise is not a power of two")
    with nogil:
        for s in range(gains.shape[0]):
            if gains[s] != 0:
                for n in range(edges[s], edges[s + 1]):
                    out[n] += gains[s] * noise[n & mask]


def cascade(
    float[::1] signal, const int64_t[::1] edges, const int64_t[::1] columns,
    const float[:, ::1] b, const float[:, ::1] c, Py_ssize_t zeros,
):
    cdef Section[MAX_SECTIONS + GANG] sections
    cdef double[BLOCK] block
    cdef Section* one
    cdef Py_ssize_t count = b.shape[0], s, k, n, start, length, loaded = -1
    check_edges(edges, columns.shape[0], signal.shape[0])
    check_columns(columns, b, c)
    if not 0 <= zeros <= count:
        raise ValueError("there are more antiresonators than sections")
    with nogil:
        for k in range(count + GANG):  # spare sections in the last gang pass the signal unchanged
            sections[k] = Section(1, 0, 0, 0, 0)
        for s in range(columns.shape[0]):
            if silent(&signal[0], edges[s], edges[s + 1]) and at_rest(sections, count):
                continue
            if columns[s] != loaded:
                loaded = columns[s]
                for k in range(count):
                    one = &sections[k]
                    one.b, one.c = b[k, loaded], c[k, loaded]
                    one.a = 1 / (1 - one.b - one.c) if k < zeros else 1 - one.b - one.c
            start = edges[s]
            while start < edges[s + 1]:
                length = min(<Py_ssize_t>BLOCK, edges[s + 1] - start)
                for n in range(length):
                    block[n] = signal[start + n]
                for k in range(zeros):
                    run_zero(&sections[k], block, length)
                for k in range((count - zeros + GANG - 1) // GANG):
                    run_gang(&sections[zeros + k * GANG], block, length)
                for n in range(length):
                    signal[start + n] = <float>block[n]
                start += length


def parallel(
    float[::1] out, const float[::1] source, const int64_t[::1] edges, const int64_t[::1] columns,
    const float[:, ::1] b, const float[:, ::1] c, const float[:, ::1] gains,
):
    cdef Section[GANG] sections
    cdef Py_ssize_t s, k, n, column
    cdef double change, total, bypass
    check_edges(edges, columns.shape[0], min(out.shape[0], source.shape[0]))
    check_columns(columns, b, c)
    if b.shape[0] != GANG or gains.shape[0] != GANG + 1 or gains.shape[1] != b.shape[1]:
        raise ValueError("a parallel branch has five resonators and a bypass")
    with nogil:
        for k in range(GANG):
            sections[k].y1 = sections[k].y2 = 0
        for s in range(columns.shape[0]):
            if silent(&source[0], max(edges[s] - 2, 0), edges[s + 1]) and at_rest(sections, GANG):
                continue
            column = columns[s]
            bypass = gains[GANG, column]
            for k in range(GANG):
                sections[k].b, sections[k].c = b[k, column], c[k, column]
                sections[k].a = gains[k, column] * (1 + sections[k].c) / 2
            for n in range(edges[s], edges[s + 1]):
                change = <double>source[n] - (source[n - 2] if n >= 2 else 0)
                total = bypass * source[n]
                for k in range(GANG):
                    total += resonate(&sections[k], change)
                out[n] += <float>total
