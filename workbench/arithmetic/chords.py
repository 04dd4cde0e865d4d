"""Compiled Chebyshev lines for the three operations that affine arithmetic meets most.

A `slope` encloses one real number p, and the matching `offset` encloses f(t) − p·t for all t.
"""

import math

from workbench.arithmetic.basic import ENTIRE, Ends, absolute, larger, neg
from workbench.arithmetic.compiled import inlined
from workbench.arithmetic.rounding import above, above_sum, below, below_sum
from workbench.arithmetic.sets import midpoint

# Below this size, no product of two ends overflows.
_MODERATE = 1e150


@inlined
def _is_moderate(x: Ends) -> bool:
    return (x[0] > -_MODERATE) & (x[1] < _MODERATE)


@inlined
def square_slope(x: Ends) -> Ends:
    """The chord of t² over [a, b] has slope a + b."""
    slope = x[0] + x[1]
    return (below_sum(slope), above_sum(slope)) if _is_moderate(x) else (0.0, 0.0)


@inlined
def square_offset(x: Ends) -> Ends:
    """t² − (a + b)t runs from −(a + b)²/4, in the middle, to −ab at both ends."""
    half = 0.5 * above(abs(x[0] + x[1]))
    return (-above(half * half), -below(x[0] * x[1])) if _is_moderate(x) else (0.0, math.inf)


@inlined
def _has_chord(reciprocals: Ends) -> bool:
    return _is_moderate(reciprocals) & ((reciprocals[0] > 0) | (reciprocals[1] < 0))


@inlined
def reciprocal_slope(reciprocals: Ends) -> Ends:
    """Where 1/t lies in [r, s], its chord has slope −rs."""
    slope = -reciprocals[0] * reciprocals[1]
    return (below(slope), above(slope)) if _has_chord(reciprocals) else (0.0, 0.0)


@inlined
def reciprocal_offset(reciprocals: Ends) -> Ends:
    """For t > 0, 1/t + rs·t runs from 2√(rs) to r + s."""
    r, s = absolute(reciprocals)
    offset = below(2 * math.sqrt(larger(0.0, below(r * s)))), above_sum(r + s)
    offset = offset if reciprocals[0] > 0 else neg(offset)
    return offset if _has_chord(reciprocals) else reciprocals


@inlined
def _radius(x: Ends, middle: float) -> float:
    return above_sum(larger(x[1] - middle, middle - x[0]))


@inlined
def product_offset(x: Ends, y: Ends) -> Ends:
    """With midpoints m and n, uv − nu − mv = (u − m)(v − n) − mn."""
    m, n = midpoint(x)[0], midpoint(y)[0]
    spread = above(_radius(x, m) * _radius(y, n))
    offset = below_sum(below(-m * n) - spread), above_sum(above(-m * n) + spread)
    return offset if spread < math.inf else ENTIRE
