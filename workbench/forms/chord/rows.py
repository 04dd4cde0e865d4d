"""The chord that bounds one demand point's part of the profit."""

from __future__ import annotations

from typing import NamedTuple

from workbench.calculus.function import Box
from workbench.expressions.functions import maximum, sqrt
from workbench.expressions.graph import (
    MINUS_ONE,
    ZERO,
    Node,
    is_bounded,
    is_positive,
    times,
    where,
)
from workbench.forms.chord.terms import Terms


class Line(NamedTuple):
    """h(D) ∈ at_centre − less + slope·δ, where δ is D less its value at the centre."""

    slope: Node
    at_centre: Node
    #: A part that does not depend on the quality, and so is summed only once.
    less: Node


def squared_distance(terms: Terms, point: Box) -> Node:
    return (point[0] - terms.site[0]) ** 2 + (point[1] - terms.site[1]) ** 2


class _Lean(NamedTuple):
    """A gap is −(D − a)(b − D)·c. Where c varies little, that is within slope·(D − a) + rest."""

    is_used: Node = ZERO
    slope: Node = ZERO
    rest: Node = ZERO


class RowChords:
    """One demand point's chords over `squared`, which is [a, b], for qualities in a range.

    What cannot be negative is wrapped in `abs`, since the tape then has cheaper operations for it.
    """

    def __init__(self, terms: Terms, squared: Node, centre: Node, quality: Node) -> None:
        self._decay, self._squared, self._centre = terms.decay, squared, centre
        self._stake, self._resistance, self._phi, self._radius_squared, weight = (
            each if each is ZERO else abs(each)
            for each in (
                terms.at_stake,
                terms.resistance,
                terms.phi,
                terms.radius_squared,
                terms.cost_weight,
            )
        )
        self.pulls = abs(terms.pull(quality.lo)), abs(terms.pull(quality.hi))
        # A term c/(D + p) is exactly its chord less a gap. With k = c/((a + p)(b + p)), it is
        #     k·(a + b + p − D) − k·(D − a)(b − D)/(D + p).
        a, b, phi = squared.lo, squared.hi, self._phi
        product = (a + phi) * (b + phi)
        self._cost = times(weight, 1 / product)
        # (D − a)(b − D)/(D + φ) is at most (√(b + φ) − √(a + φ))², written so that nothing cancels.
        self._reach = ZERO.hull((b - a) ** 2 * (1 / ((a + phi) + (b + phi) + 2 * sqrt(product))))
        self._lean = _Lean()

    def be_exact_at_start(self, applies: Node) -> None:
        """Lean the chord over its gap, so that it has no error at D = a, on a minimum distance."""
        a, length = self._squared.lo, self._squared.hi - self._squared.lo
        of_cost = times(self._cost, 1 / (self._squared + self._phi))
        share = Node.hull(*map(self._share, self.pulls))
        curvature = self._decay.share_curvature(share, self._squared + self._radius_squared)
        c = 0.5 * self._stake * curvature - of_cost
        is_narrow = is_positive(0.25 * (a + self._radius_squared) - length)
        is_used = where(applies, where(is_narrow, is_bounded(c), ZERO), ZERO)
        slope = where(is_used, (length * maximum(-c, 0)).hi, ZERO)
        rest = ZERO.hull(-(slope * length) - 0.25 * length**2 * maximum(c, 0))
        self._lean = _Lean(is_used, slope, rest)

    def line(self, pull: Node) -> Line:
        (slope, at_centre, less), gap = (
            self._for_square(pull) if self._decay.whole_power == 2 else self._for_any(pull)
        )
        return Line(
            slope=slope + self._lean.slope,
            at_centre=at_centre + where(self._lean.is_used, self._lean.rest, gap),
            less=less - times(self._lean.slope, self._centre - self._squared.lo),
        )

    def bend_in_pull(self) -> Node:
        """z₀z₁·Γ, where h exceeds its chord in z by at most Γ·(z − z₀)(z₁ − z).

        With the shares s at z, and s₀ and s₁ at the ends, that is A·s₀s₁(1 − s).
        """
        least, most = map(self._share, self.pulls)
        return self._stake * most * maximum(0.25 - (least - 0.5) ** 2, 0)

    def _share(self, pull: Node) -> Node:
        if self._decay.whole_power == 2:
            psi = pull * (1 / self._resistance)
            return psi * (1 / (self._squared + (psi + self._radius_squared)))
        return Node.hull(*self._shares_at_ends(pull))

    def _shares_at_ends(self, pull: Node) -> list[Node]:
        ends = self._squared.lo, self._squared.hi
        decays = (self._decay(end + self._radius_squared) for end in ends)
        return [1 / (1 + self._resistance * g * (1 / pull)) for g in decays]

    def _for_square(self, pull: Node) -> tuple[Line, Node]:
        """The chord and its gap. With g = D, the income is a term c/(D + p) too."""
        squared, phi, psi = self._squared, self._phi, pull * (1 / self._resistance)
        a, b, pole = squared.lo, squared.hi, psi + self._radius_squared
        income = self._stake * psi * (1 / ((a + pole) * (b + pole)))
        slope = self._cost - income
        gap = self._reach * (slope - income * (1 / (squared + pole)) * (phi - pole))
        at_centre = slope * (self._centre - a - b) + income * pole
        return Line(slope, at_centre, times(self._cost, phi)), gap

    def _for_any(self, pull: Node) -> tuple[Line, Node]:
        a, b, stake, cost = self._squared.lo, self._squared.hi, self._stake, self._cost
        near, far = self._shares_at_ends(pull)
        length, fall = abs(b - a), stake * abs(near - far)
        rate = (fall * (1 / length)).mid
        ends = (stake * near).hull(stake * far + rate * length)  # holds the chord + rate·(D − a)
        less = times(cost, (b - self._centre) + (a + self._phi))
        omega = self._decay.secant_ratio(a + self._radius_squared, b + self._radius_squared, length)
        theta = omega * near * (1 / far)
        # Close to the demand point θ may be anything. No gap exceeds (1 − √θ)/(1 + √θ) falls.
        falls = MINUS_ONE if self._decay.is_gentle else 2 * (1 / (1 + sqrt(theta))) - 1
        crude = fall * ZERO.hull(falls) + times(cost, self._reach)
        gap = self._gap(fall, theta, length).intersect(crude)
        return Line(cost - rate, ends - rate * (self._centre - a), less), gap

    def _gap(self, fall: Node, theta: Node, length: Node) -> Node:
        """Of income and cost together.

        At the fraction t of [a, b], a share lies below its chord by its fall times
        t(1 − t)(θ − 1)/(1 + (θ − 1)t), with θ = ω·s(a)/s(b). The cost's gap has that shape too.
        """
        if self._cost is ZERO:
            return ZERO.hull(0.25 * fall * (1 - theta).hull(1 / theta - 1))
        a, b = self._squared.lo + self._phi, self._squared.hi + self._phi
        of_income = (a * (1 - theta)).hull(b * (1 / theta - 1)) * (fall * (1 / length) ** 2)
        return self._reach * (self._cost + of_income)
