"""What the compiled loops share: finding the recorded cycles at a place, and reading a contour."""

from libc.math cimport fabs
from libc.stdint cimport int32_t


cdef struct Timeline:
    const double* closures
    const float* periods
    const int32_t* stretches
    Py_ssize_t count
    double slope


cdef struct Near:
    Py_ssize_t before, after
    double share
    bint voiced


cdef inline Near nearest_cycles(const Timeline* line, double position, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    cdef Near near = Near(0, 0, 0, False)
    if first > last:
        return near
    # The position lies in the unit's excerpt, so the closure after it is one of these.
    cdef Py_ssize_t after = first, above = last + 1, middle
    while after < above:
        middle = (after + above) >> 1
        if line.closures[middle] < position:
            after = middle + 1
        else:
            above = middle
    cdef Py_ssize_t before = max(after - 1, 0)
    after = min(after, line.count - 1)
    cdef double since = fabs(position - line.closures[before]), until = fabs(line.closures[after] - position)
    cdef bint between = line.stretches[before] == line.stretches[after] and before < after
    cdef Py_ssize_t closest = after if until < since else before
    near.before, near.after = min(max(before, first), last), min(max(after, first), last)
    if near.before != near.after:
        near.share = since / (since + until + 1e-9) if between else <double>(until < since)
        near.share = min(max(0.5 + line.slope * (near.share - 0.5), 0), 1)
    near.voiced = (between or min(since, until) < 0.5 * line.periods[closest]) and (
        line.stretches[min(max(closest, first), last)] == line.stretches[closest])
    return near


cdef inline double pitch_at(const double[:, ::1] contour, double time, Py_ssize_t* point) noexcept nogil:
    """Read the contour, starting the search from `point` and leaving it at the point before `time`."""
    cdef Py_ssize_t at = point[0], last = contour.shape[1] - 1
    while at < last and contour[0, at + 1] <= time:
        at += 1
    while at > 0 and contour[0, at] > time:
        at -= 1
    point[0] = at
    if at == last or time <= contour[0, at]:
        return contour[1, at]
    return contour[1, at] + (contour[1, at + 1] - contour[1, at]) / (
        contour[0, at + 1] - contour[0, at]) * (time - contour[0, at])
