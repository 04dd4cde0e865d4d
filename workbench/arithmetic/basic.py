"""Compiled interval arithmetic with the tightest possible ends, set-based as in IEEE 1788.

An interval is a pair (lo, hi). The empty one is (NaN, NaN), so most operations pass it on by
themselves. The code avoids jumps, which lets the compiler run several boxes per instruction.
"""

import math

from workbench.arithmetic.compiled import inlined
from workbench.arithmetic.rounding import (
    add_down,
    add_up,
    div_down,
    div_up,
    mul_down,
    mul_up,
    sqrt_down,
    sqrt_up,
)

Ends = tuple[float, float]

EMPTY = (math.nan, math.nan)
ENTIRE = (-math.inf, math.inf)


@inlined
def smaller(a: float, b: float) -> float:
    """b if either is NaN."""
    return a if a < b else b


@inlined
def larger(a: float, b: float) -> float:
    """b if either is NaN."""
    return a if a > b else b


@inlined
def is_empty(x: Ends) -> bool:
    return x[0] != x[0]


@inlined
def neg(x: Ends) -> Ends:
    return -x[1], -x[0]


@inlined
def add(x: Ends, y: Ends) -> Ends:
    return add_down(x[0], y[0]), add_up(x[1], y[1])


@inlined
def sub(x: Ends, y: Ends) -> Ends:
    return add_down(x[0], -y[1]), add_up(x[1], -y[0])


@inlined
def mul(x: Ends, y: Ends) -> Ends:
    (a, b), (c, d) = x, y
    lo = smaller(mul_down(a, d if a < 0 else c), mul_down(b, d if b < 0 else c))
    hi = larger(mul_up(a, c if a < 0 else d), mul_up(b, c if b < 0 else d))
    return EMPTY if is_empty(x) | is_empty(y) else (lo, hi)


@inlined
def div(x: Ends, y: Ends) -> Ends:
    flip = y[1] <= 0
    a, b = neg(x) if flip else x
    c, d = neg(y) if flip else y
    has_pole = (c < 0) & ((a != 0) | (b != 0))
    c = abs(c)  # dividing by −0 would give the wrong infinity
    quotient = div_down(a, d if a >= 0 else c), div_up(b, d if b <= 0 else c)
    quotient = ENTIRE if has_pole else quotient
    return EMPTY if is_empty(x) | is_empty(y) | (d == 0) else quotient


@inlined
def reciprocal(x: Ends) -> Ends:
    return div((1.0, 1.0), x)


@inlined
def absolute(x: Ends) -> Ends:
    return larger(0.0, larger(x[0], -x[1])), larger(-x[0], x[1])


@inlined
def square(x: Ends) -> Ends:
    least, most = absolute(x)
    return mul_down(least, least), mul_up(most, most)


@inlined
def sqrt(x: Ends) -> Ends:
    roots = sqrt_down(abs(larger(0.0, x[0]))), sqrt_up(abs(x[1]))
    return roots if x[1] >= 0 else EMPTY


@inlined
def minimum(x: Ends, y: Ends) -> Ends:
    return EMPTY if is_empty(x) else (smaller(x[0], y[0]), smaller(x[1], y[1]))


@inlined
def maximum(x: Ends, y: Ends) -> Ends:
    return EMPTY if is_empty(x) else (larger(x[0], y[0]), larger(x[1], y[1]))
