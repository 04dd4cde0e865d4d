"""What one store can add at most, as a function of its site and its pull z.

A roof is a paraboloid at each end of the range of z, and a bulge between: at the fraction v of
that range it is (1 − v)·P₀ + v·P₁ + bulge·v(1 − v). In an array it is, for each end, the constant,
the two tilts and the bend around the box's centre, and last the bulge.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np

from workbench.expressions.functions import maximum, minimum
from workbench.expressions.graph import (
    ENTIRE,
    NONNEGATIVE,
    ZERO,
    Node,
    as_node,
    column,
    is_nonnegative,
    is_positive,
    or_else,
    row_sum,
    variable,
    where,
)
from workbench.expressions.interval import Array, Interval
from workbench.expressions.tape import Data, Tape
from workbench.forms.chord.multipliers import cancelling_multipliers
from workbench.forms.chord.paraboloid import summit

_BOX = [variable(j) for j in range(3)]
_CENTRE = [variable(3), variable(4)]
_OFFSETS = [side - middle for side, middle in zip(_BOX, _CENTRE, strict=False)]
_UNIT = as_node(Interval(0, 1))


class _Parabola(NamedTuple):
    """linear·t + bend·t², for t in an interval."""

    linear: Node
    bend: Node
    t: Node

    def at(self, t: Node) -> Node:
        return (self.linear + self.bend * t) * t

    @property
    def summit(self) -> Node:
        return summit(*self)

    @property
    def top(self) -> Node:
        """If it is concave it lies below any tangent, and otherwise below its higher end."""
        t, peak = self.t, self.summit
        tangent = self.at(peak) + (self.linear + 2 * self.bend * peak) * (t - peak)
        return or_else(maximum(tangent, maximum(self.at(t.lo), self.at(t.hi))), ENTIRE).hi

    def reaching(self, level: Node) -> Node:
        """Holds the t at which it is at least `level`."""
        linear, bend, t = self
        left = maximum(level - self.at(t.lo), 0) / maximum(linear + bend * (t.lo + t), 1e-290)
        right = maximum(level - self.at(t.hi), 0) / maximum(-linear - bend * (t.hi + t), 1e-290)
        vertex = linear / (-2 * bend)
        roots = vertex + Interval(-1, 1) * maximum(vertex**2 + level / bend, 0).sqrt()
        by_secants = (t.lo + left + NONNEGATIVE).intersect(t.hi - right - NONNEGATIVE)
        return by_secants.intersect(where(is_positive(-bend), roots, ENTIRE))


class _Paraboloid(NamedTuple):
    constant: Node
    tilt_x: Node
    tilt_y: Node
    bend: Node

    @property
    def parabolas(self) -> list[_Parabola]:
        return [_Parabola(p, self.bend, t) for p, t in zip(self[1:3], _OFFSETS, strict=True)]


def _inputs(ends: int) -> tuple[list[_Paraboloid], Node, list[Node]]:
    """After the box and its centre: the roof, and whatever follows it."""
    given = [variable(5 + j) for j in range(5 * ends + 2)]
    paraboloids = [_Paraboloid(*given[4 * end : 4 * end + 4]) for end in range(ends)]
    return paraboloids, given[4 * ends], given[4 * ends + 1 :]


def _along_pull(heights: list[Node], bulge: Node) -> _Parabola:
    return _Parabola((heights[1] - heights[0] + bulge).hi, -bulge, _UNIT)


@functools.cache
def _summit(ends: int) -> Tape:
    paraboloids, bulge, caps = _inputs(ends)
    heights = [
        minimum(sum((p.top for p in each.parabolas), each.constant), cap).hi
        for each, cap in zip(paraboloids, caps, strict=False)
    ]
    sites = [[p.summit for p in each.parabolas] for each in paraboloids]
    peak, site, pull = heights[0], sites[0], _BOX[2].lo
    if ends == 2:
        between = _along_pull(heights, bulge)
        v = between.summit
        peak, pull = peak + between.top, pull + v * (_BOX[2].hi - pull)
        site = [low + v * (high - low) for low, high in zip(*sites, strict=True)]
    return Tape([peak, _CENTRE[0] + site[0], _CENTRE[1] + site[1], pull, *heights])


@functools.cache
def _narrowing(ends: int) -> Tape:
    paraboloids, bulge, (level, *heights) = _inputs(ends)
    sides = []
    for axis in (0, 1):
        parts = [
            each.parabolas[axis].reaching(
                (level - each.constant - each.parabolas[1 - axis].top - bulge / 4).lo
            )
            for each in paraboloids
        ]
        if ends == 2:
            parts = [or_else(parts[0], parts[1]).hull(or_else(parts[1], parts[0]))]
        sides.append(_BOX[axis].intersect(_CENTRE[axis] + parts[0]))
    pull = _BOX[2]
    if ends == 2:
        v = _along_pull(heights, bulge).reaching((level - heights[0]).lo)
        pull = pull.intersect(pull.lo + v * (pull.hi - pull.lo))
    return Tape([*sides, pull])


@functools.cache
def _with_multipliers(ends: int) -> Tape:
    """A row is a minimum distance r. Adding μ·(D − r²) raises the roof where r is kept."""
    *point, clearance_squared = map(column, range(3))
    gaps = [middle - p for middle, p in zip(_CENTRE, point, strict=True)]
    spans = [side - p for side, p in zip(_BOX, point, strict=False)]
    is_cut = is_nonnegative(clearance_squared - (spans[0] ** 2 + spans[1] ** 2).lo)
    outputs = []
    for each in _inputs(ends)[0]:
        mu = cancelling_multipliers(each[1:3], [2 * span for span in spans], is_cut).mid
        added = [gaps[0] ** 2 + gaps[1] ** 2 - clearance_squared, 2 * gaps[0], 2 * gaps[1], 1]
        sums = [old + row_sum(mu * new) for old, new in zip(each, added, strict=True)]
        factors = [*_OFFSETS, _OFFSETS[0] ** 2 + _OFFSETS[1] ** 2]
        rounding = sum(((x - x.mid) * t for x, t in zip(sums[1:], factors, strict=True)), ZERO)
        outputs += [(sums[0] + rounding).hi, *(x.mid for x in sums[1:])]
    return Tape(outputs)


@functools.cache
def _above_tilts(ends: int) -> Tape:
    """Each paraboloid's height, given a bound on its linear part."""
    paraboloids, _, rises = _inputs(ends)
    squared = _OFFSETS[0] ** 2 + _OFFSETS[1] ** 2
    pairs = zip(paraboloids, rises, strict=False)
    return Tape([each.constant + rise + each.bend * squared for each, rise in pairs])


class Summits(NamedTuple):
    peak: Array
    #: Roughly where, as x, y and z.
    place: Array
    #: The highest that each end's paraboloid gets.
    heights: Array


class Roofs(NamedTuple):
    """One for each box of a store."""

    boxes: Array
    centres: Array
    #: All finite.
    numbers: Array

    @property
    def ends(self) -> int:
        return self.numbers.shape[1] // 4

    def take(self, which: np.ndarray) -> Roofs:
        return Roofs(*(each[which] for each in self))

    def tilts(self, end: int) -> Array:
        return self.numbers[:, 4 * end + 1 : 4 * end + 3]

    def summits(self, caps: Array | None = None) -> Summits:
        """`caps` are other bounds on the heights."""
        if caps is None:
            caps = np.full((len(self.boxes), self.ends), math.inf)
        found = self._run(_summit(self.ends), np.minimum(caps, 1e308))[..., 1]
        return Summits(
            np.where(found[:, 0] < 1e307, found[:, 0], math.inf), found[:, 1:4], found[:, 4:]
        )

    def heights_given(self, rises: Array) -> Array:
        """From a bound on the linear part of each end's paraboloid."""
        return self._run(_above_tilts(self.ends), rises)[..., 1]

    def narrowed(self, levels: Array, heights: Array) -> Array:
        """The part of each box where the roof reaches its level. A side is NaN if there is none."""
        return self._run(_narrowing(self.ends), np.column_stack([levels, heights]))

    def beyond(self, circles: Data) -> Roofs:
        """Roofs that hold outside the minimum distances, and slope little across them."""
        found = self._run(_with_multipliers(self.ends), self.numbers[:, :0], circles)[..., 1]
        numbers = np.column_stack([found, self.numbers[:, -1]])
        is_usable = np.isfinite(numbers).all(axis=1, keepdims=True)
        return self._replace(numbers=np.where(is_usable, numbers, self.numbers))

    def _run(self, tape: Tape, more: Array, data: Data | None = None) -> Array:
        numbers = np.concatenate([self.centres, self.numbers, more], axis=1)
        inputs = np.empty((len(numbers), 3 + numbers.shape[1], 2))
        inputs[:, :3], inputs[:, 3:, 0], inputs[:, 3:, 1] = self.boxes, numbers, numbers
        return tape.run(inputs, data or Data())
