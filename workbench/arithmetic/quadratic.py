"""The minimum of a quadratic over a box, almost exactly. It gives the Taylor form its third order.

q(t) = g·t + ½ t'Ht is least at a stationary point of some face of the box (a vertex, an edge, …,
the whole box) on which it is strictly convex. All faces are tried, in interval arithmetic.

A workspace of shape (2n + 3, n + 1, 2) holds the problem and the scratch rows, so that nothing
is allocated for a box: H with g as its last column, the box, a face, an elimination and
its solution.
"""

import math
from typing import Any

from workbench.arithmetic import basic
from workbench.arithmetic.basic import Ends, is_empty
from workbench.arithmetic.compiled import inlined, subroutine

#: With more undecided variables than this, the 3ⁿ faces cost more than they gain.
MOST_FREE_VARIABLES = 6


@inlined
def _get(work: Any, row: int, column: int) -> Ends:
    return work[row, column, 0], work[row, column, 1]


@inlined
def put(work: Any, row: int, column: int, x: Ends) -> None:
    work[row, column, 0], work[row, column, 1] = x


@subroutine
def _multiply_add(x: Ends, y: Ends, z: Ends) -> Ends:
    return basic.add(basic.mul(x, y), z)


@subroutine
def _divide(x: Ends, y: Ends) -> Ends:
    return basic.div(x, y)


@inlined
def _is_free(work: Any, row: int, j: int) -> bool:
    return work[row, j, 0] < work[row, j, 1]


@subroutine
def _slope(work: Any, n: int, row: int, j: int, fixed_only: bool) -> Ends:
    """∂q/∂tⱼ over the box in `row`, or only the part due to its fixed variables."""
    slope = _get(work, j, n)
    for k in range(n):
        if not (fixed_only and _is_free(work, row, k)):
            slope = _multiply_add(_get(work, j, k), _get(work, row, k), slope)
    return slope


@subroutine
def _lowest_value(work: Any, n: int, row: int) -> float:
    """Plain interval evaluation, as Σ tⱼ(gⱼ + ∂q/∂tⱼ)/2."""
    total = (0.0, 0.0)
    for j in range(n):
        factor = _multiply_add((1.0, 1.0), _get(work, j, n), _slope(work, n, row, j, False))
        total = _multiply_add(_get(work, row, j), factor, total)
    return _multiply_add((0.5, 0.5), total, (0.0, 0.0))[0]


@subroutine
def _fix_monotone_variables(work: Any, n: int) -> int:
    """Shrink the box to the face that must hold the minimum, and count its free variables."""
    free, free_before = n, n + 1
    while 0 < free < free_before:
        free, free_before = 0, free
        for j in range(n):
            lo, hi = _slope(work, n, n, j, False)
            if lo >= 0:
                work[n, j, 1] = work[n, j, 0]
            elif hi <= 0:
                work[n, j, 0] = work[n, j, 1]
            free += _is_free(work, n, j)
    return free


@subroutine
def _face_minimum(work: Any, n: int) -> float:
    """A lower bound at the face's stationary point, or ∞ if the face's border does as well."""
    face, first = n + 1, n + 2
    for j in range(n):  # the equations ∂q/∂tⱼ = 0, brought to triangular form row by row
        if not _is_free(work, face, j):
            continue
        for k in range(n):
            put(work, first + j, k, _get(work, j, k))
        put(work, first + j, n, _slope(work, n, face, j, True))
        for i in range(j):
            if _is_free(work, face, i):
                factor = basic.neg(_divide(_get(work, first + j, i), _get(work, first + i, i)))
                for k in range(i + 1, n + 1):
                    entry = _multiply_add(
                        factor, _get(work, first + i, k), _get(work, first + j, k)
                    )
                    put(work, first + j, k, entry)
        lo, hi = _get(work, first + j, j)
        if hi <= 0:
            return math.inf
        if not lo > 0:
            return _lowest_value(work, n, face)
    point = first + n
    for j in range(n - 1, -1, -1):
        t = _get(work, face, j)
        if _is_free(work, face, j):
            rest = _get(work, first + j, n)
            for k in range(j + 1, n):
                if _is_free(work, face, k):
                    rest = _multiply_add(_get(work, first + j, k), _get(work, point, k), rest)
            lo, hi = _divide(basic.neg(rest), _get(work, first + j, j))
            if lo > t[1] or hi < t[0]:
                return math.inf
            t = lo, hi
        put(work, point, j, t)
    return _lowest_value(work, n, point)


@subroutine
def quadratic_minimum(work: Any, n: int) -> float:
    """A lower bound for the problem in `work`. H and g are doubles, and H is symmetric."""
    for j in range(n):
        if not abs(work[n, j, 1] - work[n, j, 0]) < math.inf:
            return -math.inf
        for k in range(n + 1):
            if is_empty(_get(work, j, k)):
                return -math.inf
    free = _fix_monotone_variables(work, n)
    if free > MOST_FREE_VARIABLES:
        return _lowest_value(work, n, n)
    faces = 1
    for _ in range(free):
        faces *= 3
    least = math.inf
    for face in range(faces):
        digits = face  # in base 3, a variable is free, at its lower end or at its upper end
        for j in range(n):
            lo, hi = _get(work, n, j)
            if lo < hi:
                choice = digits % 3
                digits //= 3
                lo, hi = (hi if choice == 2 else lo), (lo if choice == 1 else hi)
            put(work, n + 1, j, (lo, hi))
        least = basic.smaller(least, _face_minimum(work, n))
        if face == 0 and least < math.inf:
            break  # the box's own bound, or a convex q's overall minimum, covers every face
    return least
