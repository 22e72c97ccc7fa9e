"""The segment controller's inner loop. `concatenation.py` holds its reference and says what it does."""

from libc.math cimport fabs, sqrt
from libc.stdint cimport int64_t

cdef double REACH = 0.6, LEVEL_HZ = 1.0

cdef enum:
    THIRD_VOWEL = 1
    SETTLED = 2
    FILTERED = 3


cdef inline Py_ssize_t frames_within(double frames, Py_ssize_t room) noexcept nogil:
    if not frames > 0:
        return 0
    return <Py_ssize_t>min(frames + 0.5, <double>room)


cdef inline void line(float* track, Py_ssize_t steps, double goal) noexcept nogil:
    cdef Py_ssize_t n
    for n in range(1, steps):
        track[n] = track[0] + (goal - track[0]) * n / steps


cdef void hand_over(
    float* track, Py_ssize_t edge, Py_ssize_t end, Py_ssize_t conc1, Py_ssize_t conc2,
    double left_share, double right_share,
) noexcept nogil:
    cdef double before = track[edge - 1], after = track[edge], f_a = track[edge - conc1 - 1]
    cdef double f_c = before + left_share * (after - before), carried = after + right_share * (before - after)
    cdef double aveder0 = fabs(f_c - f_a) / (conc1 + 1) + LEVEL_HZ, aveder1 = 0, first_weight, second_weight
    cdef Py_ssize_t n
    for n in range(edge + 1, end):
        aveder1 += fabs(track[n] - track[n - 1])
    aveder1 = aveder1 / (end - edge) + LEVEL_HZ
    line(track + edge - conc1 - 1, conc1 + 1, f_c)
    for n in range(conc2):
        first_weight = (conc1 - n) * aveder0
        second_weight = (n + 1) * sqrt(n + 1) * aveder1
        track[edge + n] = (
            (carried * first_weight + track[edge + n] * second_weight) / (first_weight + second_weight)
        )


def smooth(
    float[:, ::1] tracks, const int64_t[:, ::1] places, const float[:, ::1] ranges,
    const float[:, :, ::1] shares,
):
    cdef Py_ssize_t count = places.shape[0], b, row, method, first, edge, last, room, level, conc1, conc2
    cdef double dif1
    cdef float* track
    if not (places.shape[1] == 5 and ranges.shape[1] == 3 and shares.shape[2] == 2):
        raise ValueError("the boundaries have the wrong shape")
    if not (ranges.shape[0] == shares.shape[0] == count and shares.shape[1] == tracks.shape[0]):
        raise ValueError("the boundaries have the wrong shape")
    for b in range(count):
        if not 0 <= places[b, 1] <= places[b, 2] <= places[b, 3] <= places[b, 4] <= tracks.shape[1]:
            raise ValueError("the boundaries do not fit the frames")
    with nogil:
        for b in range(count):
            method, first, edge, last = places[b, 0], places[b, 1], places[b, 2], places[b, 3]
            if first == edge or edge == last:
                continue
            for row in range(tracks.shape[0]):
                track = &tracks[row, 0]
                room = <Py_ssize_t>(REACH * (edge - first))
                dif1 = fabs(track[edge] - track[edge - 1])
                if method == THIRD_VOWEL:
                    room = (edge - first) // 2
                    dif1 = fabs(track[edge] - track[edge - 1 - room])
                elif method == SETTLED:
                    level = first
                    while level < edge - 1 and fabs(track[level + 1] - track[level]) >= LEVEL_HZ:
                        level += 1
                    room = min(room, max(edge - 1 - level, (edge - first) // 3))
                conc1 = frames_within(ranges[b, 0] + ranges[b, 2] * dif1, room)
                conc2 = frames_within(ranges[b, 1] + ranges[b, 2] * dif1, <Py_ssize_t>(REACH * (last - edge)))
                if method == FILTERED:
                    hand_over(
                        track, edge, places[b, 4], conc1, min(conc2, conc1), shares[b, row, 0], shares[b, row, 1]
                    )
                else:
                    line(track + edge - conc1 - 1, conc1 + conc2 + 1, track[edge + conc2])
