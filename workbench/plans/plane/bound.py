"""Bounding and narrowing boxes of plans. A box is (store, side, end), with the sides x, y and z."""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np

from workbench.arithmetic.rounding import check_environment
from workbench.expressions.graph import ZERO, variable
from workbench.expressions.interval import Array, thin
from workbench.expressions.tape import Data, Tape
from workbench.expressions.threads import share_out
from workbench.location.limits.geometry import lowest_on_land, standings
from workbench.location.lines import kind_of
from workbench.plans.market import Market
from workbench.plans.plane import chords
from workbench.plans.plane.chords import LANES
from workbench.plans.plane.roofs import Roofs, Summits
from workbench.search.ground import Standing

# Handing work to another thread pays above this many pairs of a store and a demand point.
_WORTH_A_THREAD = 200_000
# A box wider than this part of the region is cheaper to divide than to bound along the border.
_NARROW = 1 / 50


class Findings(NamedTuple):
    #: For each box. It is −∞ where no plan is feasible.
    bound: Array
    #: The part of it that is an allowance for rounding.
    noise: Array
    #: For each store of each box, one after another.
    roofs: Roofs
    summits: Summits
    swing: Array


@functools.cache
def _adding_peaks(count: int) -> Tape:
    secure, *peaks = map(variable, range(1 + count))
    return Tape([sum(peaks, secure)])


@functools.cache
def _levels(count: int) -> Tape:
    """What each store must add for the plan to reach the floor, if the others are at their best."""
    floor, bound, *peaks = map(variable, range(2 + count))
    return Tape([peak + (floor - bound) + ZERO for peak in peaks])


def _rows(market: Market, knees: Array | float) -> np.ndarray:
    columns, rows = market.columns, np.empty(len(market), chords.ROW)
    for name in (
        "x",
        "y",
        "phi",
        "reference",
        "radius_squared",
        "clearance_squared",
        "cost_weight",
    ):
        rows[name] = getattr(columns, name)[:, 0]
    rows["at_stake"], rows["knee"] = columns.at_stake[:, 1], knees
    with np.errstate(divide="ignore", over="ignore"):
        rows["unit"] = np.nextafter(1 / np.fmax(columns.resistance[:, 0], 0), math.inf)
    return rows


class Bound:
    """With `knees`, it bounds the relaxation that `ceiling` describes."""

    def __init__(self, market: Market, stores: int, knees: Array | float = 0.0) -> None:
        scenario, self.market, self._rows = market.scenario, market, _rows(market, knees)
        self._kind = kind_of(market.shape.decay)
        self._qualities = qualities = market.useful_qualities(stores)
        self.pulls, self._ends = market.pulls(qualities), 1 if qualities[0] == qualities[1] else 2
        if self._ends == 1:
            self.pulls[0] = self.pulls[1]  # a larger pull at the same cost earns no less
        self._least_cost = market.opening_costs(qualities)[0]
        self._narrow = max(_NARROW * hi - _NARROW * lo for lo, hi in scenario.region)
        columns, has_circle = market.columns, scenario.demand.min_distance > 0
        circles = np.stack([columns.x, columns.y, columns.clearance_squared])[:, has_circle]
        self._circles = Data(table=np.ascontiguousarray(circles))

    def whole(self, stores: int) -> Array:
        """The box of all plans."""
        return np.tile(np.vstack([self.market.box[:2], self.pulls]), (stores, 1, 1))

    def qualities(self, pulls: Array) -> Array:
        """Holds the qualities in the market's range that have these pulls."""
        if self._ends == 1:
            return np.broadcast_to(self._qualities, pulls.shape)
        return np.clip(self.market.qualities(pulls), *self._qualities)

    def examine(self, boxes: Array) -> Findings:
        count, stores = boxes.shape[:2]
        roofs, sums = self._roofs(boxes)
        is_unbounded = ~np.isfinite(roofs.numbers).all(axis=1)
        roofs.numbers[is_unbounded] = 0
        is_barred, is_by_border = sums["is_barred"] > 0, np.zeros(len(roofs.boxes), bool)
        if land := self.market.sites.land:
            standing = standings(land.edges, roofs.boxes[:, :2].copy())
            is_barred |= standing == Standing.OUTSIDE
            widths = (roofs.boxes[:, :2, 1] - roofs.boxes[:, :2, 0]).max(axis=1)
            is_by_border = (standing == Standing.CUT) & (widths <= self._narrow)
        summits = self._summits(roofs, is_by_border)
        if len(cut := np.flatnonzero((sums["is_cut"] > 0) & ~is_barred)):
            others = roofs.take(cut).beyond(self._circles)
            found = self._summits(others, is_by_border[cut])
            is_lower = found.peak < summits.peak[cut]
            for old, new in zip((roofs.numbers, *summits), (others.numbers, *found), strict=True):
                old[cut[is_lower]] = new[is_lower]
        is_unbounded |= summits.peak == math.inf
        summits.peak[is_unbounded] = 0
        secure = np.full((count, 1), min(self.market.secure_income.hi, 1e308))
        inputs = thin(np.hstack([secure, summits.peak.reshape(count, stores)]))
        bound = _adding_peaks(stores).run(inputs, Data())[:, 0, 1]
        bound[is_unbounded.reshape(count, stores).any(axis=1) | (secure[:, 0] == 1e308)] = math.inf
        bound[is_barred.reshape(count, stores).any(axis=1)] = -math.inf
        noise = sums["size"].reshape(count, stores).sum(axis=1)
        return Findings(bound, noise, roofs, summits, sums["swing"])

    def narrowed(self, boxes: Array, findings: Findings, which: np.ndarray, floor: float) -> Array:
        """The chosen boxes, without parts where no plan reaches the floor. NaN stands for none."""
        stores, narrowed = boxes.shape[1], boxes[which]
        can_narrow = np.isfinite(findings.bound[which]) & math.isfinite(floor)
        which = which[can_narrow]
        each = (which[:, None] * stores + np.arange(stores)).ravel()
        peaks = findings.summits.peak[each].reshape(-1, stores)
        inputs = np.column_stack([np.full(len(which), floor), findings.bound[which], peaks])
        levels = _levels(stores).run(thin(inputs), Data())[..., 0].ravel()
        roofs, heights = findings.roofs.take(each), findings.summits.heights[each]
        narrowed[can_narrow] = roofs.narrowed(np.fmax(levels, -1e308), heights).reshape(
            -1, stores, 3, 2
        )
        return narrowed

    def _summits(self, roofs: Roofs, is_by_border: np.ndarray) -> Summits:
        land = self.market.sites.land
        if land is None or not is_by_border.any():
            return roofs.summits()
        some = roofs.take(is_by_border)
        boxes, centres = some.boxes[:, :2].copy(), thin(some.centres)
        rises = [
            -lowest_on_land(land.edges, boxes, thin(-some.tilts(end)), centres)
            for end in range(roofs.ends)
        ]
        caps = np.full((len(roofs.boxes), roofs.ends), math.inf)
        caps[is_by_border] = some.heights_given(np.clip(np.column_stack(rises), -1e300, 1e308))
        return roofs.summits(caps)

    def _roofs(self, boxes: Array) -> tuple[Roofs, dict[str, Array]]:
        count, stores = boxes.shape[:2]
        filled = np.concatenate([boxes, np.repeat(boxes[:1], -count % LANES, axis=0)])
        lanes = filled.reshape(-1, LANES, stores, 3, 2).transpose(3, 0, 2, 4, 1)
        groups = np.zeros(lanes.shape[1:3], chords.STORE)
        groups["x"], groups["y"], groups["pull"] = lanes
        for axis in (0, 1):
            low, high = lanes[axis, :, :, 0], lanes[axis, :, :, 1]
            groups["centre"][:, :, axis] = np.clip(low / 2 + high / 2, low, high)
        if self._ends == 1:
            costs, sag = np.full((len(filled), stores, 2), self._least_cost), np.zeros(1)
        else:
            costs, sags = self.market.cost_chords(filled[:, :, 2])
            sag = sags[:count].ravel()
        groups["constant"] = -costs.reshape(-1, LANES, stores, 2).transpose(0, 2, 3, 1)
        groups["size"] = abs(groups["constant"]).max(axis=2)

        def fill(part: slice) -> None:
            check_environment()
            rate = self.market.scenario.decay
            chords.sum_lines(self._rows, self._kind, rate, self._ends, groups[part])

        share_out(
            fill, len(groups), 1 + _WORTH_A_THREAD // (LANES * stores * (len(self._rows) + 1))
        )

        def unpacked(field: Array) -> Array:
            return field.transpose(0, 2, 1).reshape(-1)[: count * stores]

        numbers = np.empty((count * stores, 4 * self._ends + 1))
        for end in range(self._ends):
            for k, name in enumerate(("constant", "tilt_x", "tilt_y", "bend")):
                numbers[:, 4 * end + k] = unpacked(groups[name][:, :, end])
        numbers[:, -1] = (
            0 if self._ends == 1 else np.nextafter(unpacked(groups["bulge"]) + sag, math.inf)
        )
        centres = np.column_stack([unpacked(groups["centre"][:, :, axis]) for axis in (0, 1)])
        sums = {name: unpacked(groups[name]) for name in ("size", "is_cut", "is_barred", "swing")}
        return Roofs(boxes.reshape(-1, 3, 2), centres, numbers), sums
