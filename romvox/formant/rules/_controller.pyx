"""The rule controller's inner loop. `controller.py` holds its reference and says what it does."""

from libc.stdint cimport int64_t


cdef inline void bend(float* track, Py_ssize_t way, Py_ssize_t length, float pull, float frames) noexcept nogil:
    cdef Py_ssize_t n
    cdef float left
    if pull == 0 or not frames > 0.5:
        return
    frames = min(frames, <float>length)
    for n in range(<Py_ssize_t>(frames + 0.5)):
        left = 1 - (n + <float>0.5) / frames
        track[n * way] += pull * left * left


def draw_tracks(
    float[:, ::1] out, const int64_t[::1] groups, const int64_t[::1] edges,
    const float[:, ::1] targets, const float[:, :, ::1] joins,
):
    cdef Py_ssize_t count = targets.shape[0], rows = out.shape[0], row, s, n, length, group
    cdef float target
    cdef float* track
    if not (groups.shape[0] == targets.shape[1] == rows and edges.shape[0] == count + 1):
        raise ValueError("the targets have the wrong shape")
    if joins.shape[0] != count - 1 or joins.shape[2] != 4:
        raise ValueError("the joins have the wrong shape")
    for s in range(count):
        if not 0 <= edges[s] <= edges[s + 1] <= out.shape[1]:
            raise ValueError("the segments do not fit the frames")
    for row in range(rows):
        if groups[row] >= joins.shape[1]:
            raise ValueError("a group has no joins")
    with nogil:
        for row in range(rows):
            group = groups[row]
            if group < 0:
                continue
            for s in range(count):
                length = edges[s + 1] - edges[s]
                if length == 0:
                    continue
                target = targets[s, row]
                track = &out[row, edges[s]]
                for n in range(length):
                    track[n] = target
                if s > 0:
                    bend(
                        track, 1, length,
                        joins[s - 1, group, 2] * (targets[s - 1, row] - target), joins[s - 1, group, 3],
                    )
                if s + 1 < count:
                    bend(
                        track + length - 1, -1, length,
                        joins[s, group, 0] * (targets[s + 1, row] - target), joins[s, group, 1],
                    )
