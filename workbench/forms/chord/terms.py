"""What the chord form must know of a market's profit."""

from __future__ import annotations

from dataclasses import dataclass, replace

from workbench.calculus.function import Function
from workbench.expressions.graph import ONE, Node
from workbench.forms.chord.decay import Decay


@dataclass(frozen=True)
class Terms:
    """The profit: fixed(quality) + Σ A·s(D) − W/(D + φ), over the rows of the table."""

    site: tuple[Node, Node]
    at_stake: Node  # A
    resistance: Node  # K
    radius_squared: Node
    cost_weight: Node  # W
    phi: Node
    #: The squared minimum distance, or less than zero.
    clearance_squared: Node
    decay: Decay
    #: Of the quality alone: what the chain earns anyway, less what the quality costs.
    fixed_part: Function
    #: None stands for 1.
    size_exponent: Node | None

    def fixed(self, quality: Node) -> Node:
        return self.fixed_part([quality])

    def pull(self, quality: Node) -> Node:
        """z, to which the new store's attraction is proportional."""
        return quality if self.size_exponent is None else quality**self.size_exponent

    def pull_slope(self, quality: Node) -> Node:
        exponent = self.size_exponent
        return ONE if exponent is None else exponent * quality ** (exponent - 1)

    def fixed_bend(self, quality: Node) -> Node:
        """−½ of the fixed part's second derivative by z."""
        ((second,),) = self.fixed_part.hessian([quality])
        if self.size_exponent is None:
            return -second / 2
        (first,) = self.fixed_part.gradient([quality])
        return (first * (self.size_exponent - 1) / quality - second) / (
            2 * self.pull_slope(quality) ** 2
        )


@dataclass(frozen=True)
class Profit(Function):
    """A function that knows the terms that it is the sum of, or the negative of that sum."""

    terms: Terms
    #: The policy of `forms="auto"`, as text.
    quickest: str
    is_negated: bool = False

    def __neg__(self) -> Profit:
        return replace(self, root=-self.root, is_negated=not self.is_negated)
