"""A line in D, the squared distance, above one demand point's profit. In plain floats, for speed.

Let D be at the fraction t of its range [a, b]. Then a share s has made at least the part
θt/(1 + (θ − 1)t) of its fall, with θ = ω·s(a)/s(b), where ω bounds g[a, D]/g[D, b], a ratio of the
decay's secant slopes, from below. The site's cost falls in exactly that way, with
θ = (b + φ)/(a + φ). So the two gaps to their chords can be set off.

a, b and g are rounded outward, and define a problem with exact numbers that bounds the true one.
From there on every term is fewer than `ROUNDINGS` roundings away from positive quantities no larger
than the line's `size`. Whoever sums the lines allows for that.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from workbench.arithmetic.basic import larger, smaller
from workbench.arithmetic.compiled import inlined
from workbench.arithmetic.rounding import above, above_sum, below, below_sum
from workbench.arithmetic.series import exp_below, log_below
from workbench.location.attraction import DecayShape

ROUNDINGS = 100
#: A share is 1 to all digits long before its odds are this large, and sums of it do not overflow.
MOST_ODDS = 1e150
# Rounding a slope of this size errs by more than any slope's underflow.
_UNDERFLOW = 1e-300
SQUARE, GENTLE_POWER, STEEP_POWER, EXPONENTIAL = range(4)


def kind_of(decay: DecayShape) -> int:
    if decay.is_exponential:
        return EXPONENTIAL
    return SQUARE if decay.whole_power == 2 else GENTLE_POWER if decay.is_gentle else STEEP_POWER


def decay_fields(lanes: int) -> list[tuple[Any, ...]]:
    """What `set_decays` needs in a record. Fixed offsets show the compiler that none overlap."""
    return [("g", float, (2, lanes)), ("omega", float, lanes), ("reference", float, lanes)]


@inlined
def _steep_omega(a: float, b: float, p: float) -> float:
    ratio = below(a / b)
    of_g = exp_below(below(p * log_below(ratio)))
    return p * (of_g / ratio) * (1 - ratio) / (1 - of_g)  # g′(a)/g[a, b]


@inlined
def _exponential_omega(a: float, b: float, rate: float) -> float:
    """The root's times the exponential's, from the roots of the ends."""
    rise = above(rate * above_sum(above_sum(b) - below_sum(a)))
    of_g = exp_below(-rise)
    return 2 * b / (a + b) * (rise * of_g / (1 - of_g))


@inlined
def set_decays(work: Any, kind: int, rate: float) -> None:
    """In each lane, `g` goes from a and b with the point's radius to lower bounds on g there.

    For g = Dᵖ the ratio of the secants is monotone in D, so ω comes from an end. One that is no
    number counts as 0. The loops are short, since the processor can then overlap their passes.
    """
    lanes, p = len(work.omega), rate / 2
    if kind == SQUARE:
        for n in range(lanes):
            work.omega[n] = 1.0
        return
    if kind == EXPONENTIAL:
        for n in range(lanes):
            a, b = math.sqrt(work.g[0, n]), math.sqrt(work.g[1, n])
            work.omega[n] = larger(_exponential_omega(a, b, rate), 0.0)
            work.g[0, n] = below_sum(below_sum(a) - work.reference[n])
            work.g[1, n] = below_sum(below_sum(b) - work.reference[n])
    else:
        if kind == STEEP_POWER:
            for n in range(lanes):
                work.omega[n] = larger(_steep_omega(work.g[0, n], work.g[1, n], p), 0.0)
        else:
            for n in range(lanes):  # below g[a, b]/g′(b), as g′ is convex
                work.omega[n] = larger(1 + (1 - p) * (1 - work.g[0, n] / work.g[1, n]) / 2, 0.0)
        for end in range(2):
            for n in range(lanes):
                work.g[end, n] = log_below(work.g[end, n])
    factor = rate if kind == EXPONENTIAL else p
    for end in range(2):
        for n in range(lanes):
            work.g[end, n] = exp_below(below(factor * work.g[end, n]))


class SiteCost(NamedTuple):
    """W/(D + φ) over [a, b]."""

    at_a: float
    slope: float
    #: Its θ less 1.
    kappa: float
    #: Its gap is at most its fall times κ times this.
    reach: float
    gap: float


@inlined
def site_cost(a: float, b: float, weight: float, phi: float) -> SiteCost:
    over = 1 / (a + phi)
    at_a, kappa = weight * over, (b - a) * over
    slope, reach = at_a / (b + phi), 1 / (2 + kappa + 2 * math.sqrt(1 + kappa))
    return SiteCost(at_a, slope, kappa, reach, slope * (b - a) * (kappa * reach))


@inlined
def line_above(
    a: float, b: float, income: float, fall: float, theta: float, cost: SiteCost
) -> tuple[float, float, float]:
    """Its level at a, its slope and its size, from the income at a and how far that falls."""
    theta = smaller(larger(theta, 0.0), MOST_ODDS)
    is_convex = theta >= 1
    over = 1 / (theta if is_convex else 1 + theta)
    # A convex share lies below its chord, and a concave one below its tangent at t = ½.
    saved = smaller((1 + cost.kappa) * over, 1.0) * cost.reach if is_convex else theta * over * over
    gap = cost.gap - fall * ((theta - 1) * saved)
    income_slope = fall * (1.0 if is_convex else 4 * theta * over * over) / (b - a)
    size = income + cost.at_a + (cost.slope + abs(income_slope) + _UNDERFLOW) * b
    return income - cost.at_a + larger(0.0, gap), cost.slope - income_slope, size


@inlined
def arch(a: float, b: float, fall: float, theta: float, cost: SiteCost) -> float:
    """The profit exceeds its chord by at most this times t(1 − t). It may be negative."""
    return cost.slope * (b - a) * cost.kappa - fall * (1 - 1 / theta)
