"""The row that stands for a group of demand points, and the moments that bound its error.

With u = 1/K and the mass m = A·u, a point's income is m·F(D, u), where F = z/(z·u + g(D)). The
group's row has the total mass, and the means of D and u weighted by mass. The mean of D is the
squared distance to the centroid plus the group's spread, wherever the new store is. So the first
derivatives of F cancel exactly, and what is left is of second order in the group's size.
"""

from __future__ import annotations

import functools
from typing import Any, NamedTuple

from workbench.expressions.functions import exp, maximum, sqrt
from workbench.expressions.graph import (
    MINUS_ONE,
    NONNEGATIVE,
    ONE,
    ZERO,
    Node,
    is_positive,
    row_sum,
    variable,
    where,
)
from workbench.expressions.tape import Tape
from workbench.location.table import PARAMETERS, ROW, Row

#: The columns whose hulls over a group are the inputs of `describing`.
HULLED = ("x", "y", "phi", "reference", "radius_squared", "clearance_squared", "resistance")


class Group(NamedTuple):
    """Each field is the upper end of what it names, or the lower end if that is a least value."""

    west: Any
    east: Any
    south: Any
    north: Any
    #: From the centroid to the farthest corner of those four sides.
    reach: Any
    reference: Any
    at_stake: Any
    mass: Any
    least_u: Any
    least_radius_squared: Any
    most_radius_squared: Any
    most_clearance_squared: Any
    #: Root mean square deviations by mass: of positions in any one direction, of u, and of the
    #: part of D that does not depend on the site.
    position_spread: Any
    u_spread: Any
    radius_spread: Any
    #: The same for the site cost, by its own weights, about the same centroid.
    cost_weight: Any
    least_phi: Any
    cost_position_spread: Any
    phi_spread: Any
    #: What the row leaves out altogether, because its weights are too small to divide by.
    left_out: Any


class Dipole(NamedTuple):
    """Whole intervals: the row's centroid and φ, and Σ W·(point − centroid)."""

    x: Any
    y: Any
    phi: Any
    moment_x: Any
    moment_y: Any


LOWER_ENDS = ("west", "south", "least_u", "least_radius_squared", "least_phi")


def _root(variance: Node) -> Node:
    return sqrt(maximum(variance, 0))


@functools.cache
def describing(is_exponential: bool) -> Tape:
    """From a group's hulls and its points' rows, to its `Row`, `Dipole` and `Group`."""
    hulls = map(variable, range(len(HULLED)))
    x, y, phi, references, radius_squared, clearance_squared, resistance = hulls
    reference, u = references.lo, 1 / ROW.resistance
    if is_exponential:  # every point is rescaled to the group's least reference, which raises u
        u *= exp(PARAMETERS.decay * (ROW.reference - reference))
    dx, dy, weight = ROW.x - x.mid, ROW.y - y.mid, ROW.at_stake * u
    mass, cost_weight = row_sum(weight), row_sum(ROW.cost_weight)
    has_mass, has_cost = is_positive(mass), is_positive(cost_weight)

    def mean(term: Node) -> Node:
        return where(has_mass, row_sum(weight * term) / mass, ZERO)

    def cost_mean(term: Node) -> Node:
        return where(has_cost, row_sum(ROW.cost_weight * term) / cost_weight, ZERO)

    cx, cy, mean_u = mean(dx), mean(dy), where(has_mass, mean(u), ONE)
    xx, xy, yy = mean(dx**2) - cx**2, mean(dx * dy) - cx * cy, mean(dy**2) - cy**2
    reach_squared = (x - x.mid - cx) ** 2 + (y - y.mid - cy) ** 2
    offset_squared = (cost_mean(dx) - cx) ** 2 + (cost_mean(dy) - cy) ** 2
    cost_variance = maximum(
        cost_mean(dx**2 + dy**2) - cost_mean(dx) ** 2 - cost_mean(dy) ** 2 + offset_squared, 0
    )
    row = Row(
        x=x.mid + cx,
        y=y.mid + cy,
        phi=maximum(cost_variance + cost_mean(ROW.phi), phi.lo),
        reference=reference,
        radius_squared=maximum(xx + yy + mean(ROW.radius_squared), 0),
        clearance_squared=MINUS_ONE,
        cost_weight=where(has_cost, cost_weight, ZERO),
        at_stake=where(has_mass, (mass / mean_u).intersect(NONNEGATIVE), ZERO),
        resistance=1 / mean_u.intersect(NONNEGATIVE),
    )
    group = Group(
        west=x,
        east=x,
        south=y,
        north=y,
        reach=sqrt(reach_squared),
        reference=reference,
        at_stake=row_sum(ROW.at_stake),
        mass=where(has_mass, mass, ZERO),
        least_u=1 / resistance,
        least_radius_squared=radius_squared,
        most_radius_squared=radius_squared,
        most_clearance_squared=clearance_squared,
        position_spread=_root((xx + yy) / 2 + sqrt(((xx - yy) / 2) ** 2 + xy**2)),
        u_spread=where(has_mass, _root(mean(u**2) - mean_u**2), ZERO),
        # No deviation is, in the mean square, more than half the range.
        radius_spread=(reach_squared + (radius_squared - radius_squared)) / 2,
        cost_weight=row.cost_weight,
        least_phi=phi,
        cost_position_spread=sqrt(cost_variance),
        phi_spread=(reach_squared + (phi - phi)) / 2,
        left_out=where(has_mass, ZERO, row_sum(ROW.at_stake))
        + where(has_cost, ZERO, cost_weight / phi),
    )
    moments = (row.cost_weight * (cost_mean(d) - c) for d, c in ((dx, cx), (dy, cy)))
    return Tape([*row, *Dipole(row.x, row.y, row.phi, *moments), *group])
