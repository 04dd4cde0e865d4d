"""By how much a group's row may miss the sum over its points, at any site in a box."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from workbench.arithmetic import quick
from workbench.arithmetic.basic import ENTIRE, Ends, larger, smaller
from workbench.arithmetic.compiled import inlined
from workbench.arithmetic.rounding import above, above_sum, below, below_sum
from workbench.arithmetic.series import exp_above, exp_below, log_above, log_below
from workbench.location.groups.moments import Dipole, Group
from workbench.location.lines import EXPONENTIAL

GROUP = np.dtype(
    [(name, np.float64) for name in Group._fields]
    + [(name, np.float64, 2) for name in Dipole._fields]
)


class Model(NamedTuple):
    decay: float
    #: One of those in `lines`.
    kind: int
    size_exponent: float


class Sites(NamedTuple):
    """The hull of some neighbouring boxes, which get the same rows."""

    west: float
    east: float
    south: float
    north: float
    least_pull: float
    most_pull: float
    #: The squared diagonal of one of the boxes.
    width: float


@inlined
def _times(a: float, b: float) -> float:
    return above(a * b)


@inlined
def _plus(a: float, b: float) -> float:
    return above_sum(a + b)


@inlined
def _squared_gap(group: Any, sites: Sites) -> float:
    """No site in the box is nearer to any point of the group."""
    dx = larger(0.0, below_sum(larger(group.west - sites.east, sites.west - group.east)))
    dy = larger(0.0, below_sum(larger(group.south - sites.north, sites.south - group.north)))
    return larger(0.0, below_sum(below(dx * dx) + below(dy * dy)))


@inlined
def _deviation(least: float, reach: float, position_spread: float, own_spread: float) -> float:
    """The root mean square of (D − its mean)/D, wherever D is at least `least`."""
    distance = _plus(above(math.sqrt(least)), reach)
    return above(_plus(_times(2 * distance, position_spread), own_spread) / least)


@inlined
def _most_rest(group: Any, sites: Sites, model: Model) -> float:
    """The most that 1 − s can be: the part of a point's demand that the new store leaves."""
    dx = above_sum(larger(group.east - sites.west, sites.east - group.west))
    dy = above_sum(larger(group.north - sites.south, sites.north - group.south))
    most = _plus(_plus(_times(dx, dx), _times(dy, dy)), group.most_radius_squared)
    if model.kind == EXPONENTIAL:
        exponent = _times(model.decay, above_sum(above(math.sqrt(most)) - group.reference))
    else:
        exponent = _times(0.5, _times(model.decay, log_above(most)))
    odds = larger(0.0, below(below(sites.least_pull * group.least_u) / exp_above(exponent)))
    return above(1 / below_sum(1 + odds))


@inlined
def _income_error(group: Any, gap: float, sites: Sites, model: Model) -> tuple[float, float]:
    """Taylor's remainder, and the most that F can be.

    With r = 1 − s, and the elasticity E and the κ of `Decay.share_curvature`:
    F_DD = F·r·E·(κ − E + 2r·E)/D², F_Du = 2F²·r·E/D and F_uu = 2F³.
    But for r, each term is largest where the group is nearest.
    """
    least, pull = below_sum(gap + group.least_radius_squared), sites.most_pull
    if model.kind == EXPONENTIAL:
        exponent = below(model.decay * below_sum(below(math.sqrt(least)) - group.reference))
        elasticity = _times(0.5 * model.decay, above(math.sqrt(least)))
        from_kappa = larger(elasticity, 0.5)
    else:
        exponent = below(0.5 * below(model.decay * log_below(least)))
        elasticity, from_kappa = above(0.5 * model.decay), above(abs(1 - 0.5 * model.decay))
    most = above(1 / larger(0.0, below_sum(group.least_u + below(exp_below(exponent) / pull))))
    in_d = _deviation(least, group.reach, group.position_spread, group.radius_spread)
    in_u = _times(most, group.u_spread)
    in_g = _times(_times(_most_rest(group, sites, model), elasticity), in_d)
    pure = _plus(_times(in_g, _plus(in_g, _times(0.5 * from_kappa, in_d))), _times(in_u, in_u))
    return _times(_times(group.mass, most), _plus(pure, _times(2 * in_g, in_u))), most


@inlined
def _cost_error(group: Any, gap: float, sites: Sites) -> Ends:
    """With C = D + φ and the row's Ĉ, 1/C − 1/Ĉ is (Ĉ − C)/Ĉ² + (Ĉ − C)²/(Ĉ²·C).

    The cost's centroid is not the row's, so the first term remains. It keeps its sign here, and
    then largely cancels among the groups.
    """
    dx = quick.sub((sites.west, sites.east), (group.x[0], group.x[1]))
    dy = quick.sub((sites.south, sites.north), (group.y[0], group.y[1]))
    crowding = quick.add(
        quick.add(quick.square(dx), quick.square(dy)), (group.phi[0], group.phi[1])
    )
    along = quick.add(
        quick.mul(dx, (group.moment_x[0], group.moment_x[1])),
        quick.mul(dy, (group.moment_y[0], group.moment_y[1])),
    )
    first = quick.mul(quick.add(along, along), quick.square(quick.reciprocal(crowding)))
    least = below_sum(gap + group.least_phi)
    spread = _deviation(least, group.reach, group.cost_position_spread, group.phi_spread)
    return quick.add(first, (0.0, _times(above(group.cost_weight / least), _times(spread, spread))))


@inlined
def errors_of(group: Any, sites: Sites, model: Model) -> tuple[Ends, float]:
    """The points' profit less the row's, and a guess at how much the row's chord overestimates.

    The row has no minimum distance, so it is of no use where one of its points' may reach.
    """
    gap, width = _squared_gap(group, sites), sites.width
    income, most = _income_error(group, gap, sites, model)
    either_way = _plus(income, group.left_out)
    error = quick.sub((-either_way, either_way), _cost_error(group, gap, sites))
    across = width / (width + 4 * (gap + group.least_radius_squared + group.reach**2))
    least = gap + group.least_phi
    # The lines err at the third order. The guess must vanish with the width alone, since a search
    # blames the width for the groups' error.
    near = width / (width + 4 * least)
    guess = smaller(group.mass * most, group.at_stake) * across * math.sqrt(across)
    guess += group.cost_weight / least * near * math.sqrt(near)
    is_usable = (error[1] - error[0] < math.inf) & (group.most_clearance_squared < gap)
    return error if is_usable else ENTIRE, guess if guess < math.inf else 0.0
