"""g, by which a store's attraction falls with distance, and the calculus of a share under it."""

from __future__ import annotations

from dataclasses import dataclass

from workbench.expressions.functions import exp, maximum, sqrt
from workbench.expressions.graph import NONNEGATIVE, NONPOSITIVE, Node, as_node


@dataclass(frozen=True)
class Decay:
    """g(D) of the squared distance D: a power of the distance, or its exponential."""

    #: λ
    rate: Node
    #: λ again, if g is a power that needs no logarithm.
    whole_power: int | None = None
    #: The exponential is divided by its value at this distance. Shares do not change when all of
    #: a point's attractions are scaled alike, and unscaled ones would underflow. None for a power.
    reference: Node | None = None
    #: Whether a share is convex in D throughout, as it is for a power with λ ≤ 2.
    is_gentle: bool = False

    def __call__(self, squared: Node) -> Node:
        if self.reference is not None:
            return exp(self.rate * (sqrt(squared) - self.reference))
        if self.whole_power == 1:
            return sqrt(squared)
        return squared ** (self.whole_power // 2 if self.whole_power else self.rate / 2)

    def secant_ratio(self, a: Node, b: Node, length: Node) -> Node:
        """Holds ω = g[a, D]/g[D, b], a ratio of secant slopes, for every D between a and b.

        For a power it is monotone in D. The exponential's is a product of two monotone ones.
        """
        ratio = self(a) * (1 / self(b))
        if self.reference is None:
            mean = abs(1 - ratio) * b * (1 / (abs(self.rate / 2) * length))
            at_a, at_b = ratio * b * (1 / (a * mean)), mean
            least, most = (at_b, at_a) if self.is_gentle else (at_a, at_b)
        else:
            middle = 0.5 * (sqrt(a) + sqrt(b))
            mean = abs(1 - ratio) * middle * (1 / (abs(self.rate / 2) * length))
            least, most = sqrt(b) * ratio * (1 / (middle * mean)), middle * mean * (1 / sqrt(a))
        return (least + NONNEGATIVE).intersect(most + NONPOSITIVE)

    def share_curvature(self, share: Node, squared: Node) -> Node:
        """s″(D), for s = 1/(1 + K·g(D)) with any K. It is positive where s ≤ ½.

        With the elasticity E = D·g′/g, it is s(1 − s)·E·((1 − 2s)·E + κ)/D², where κ is 1 for a
        power and ½ for the exponential.
        """
        if self.reference is None:
            elasticity, kappa = abs(self.rate / 2), as_node(1)
        else:
            elasticity, kappa = abs(self.rate / 2) * sqrt(squared), as_node(0.5)
        size = maximum(0.25 - (share - 0.5) ** 2, 0) * elasticity * (1 / squared) ** 2
        return size * ((1 - (share + share)) * elasticity + kappa)
