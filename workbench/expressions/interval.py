"""The `Interval`, and boxes of them."""

from __future__ import annotations

import math
import re
import reprlib
from collections.abc import Iterable, Iterator
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.arithmetic.rounding import check_environment
from workbench.errors import InputError
from workbench.expressions import machine
from workbench.expressions import operations as op
from workbench.expressions.operand import Operand, tracing
from workbench.expressions.reals import Number, doubles_around, is_number

#: Intervals in bulk. The last axis is (lo, hi), and the empty interval is two NaNs.
Array = NDArray[np.float64]


class Interval(Operand):
    """All real numbers from `lo` to `hi`. Arithmetic rounds outward and follows IEEE 1788's sets.

    A float means exactly that double. For one tenth itself, pass `Fraction(1, 10)`.
    """

    __slots__ = ("_ends",)
    _ends: tuple[float, float]

    def __init__(self, lo: Number, hi: Number | None = None) -> None:
        ends = doubles_around(lo)[0], doubles_around(lo if hi is None else hi)[1]
        if ends[0] > ends[1]:
            raise InputError(f"the interval is reversed: lo {ends[0]} is above hi {ends[1]}")
        if ends[0] == math.inf or ends[1] == -math.inf:
            raise InputError("an interval holds real numbers, and infinity is not one")
        self._ends = ends[0] + 0.0, ends[1] + 0.0

    @classmethod
    def empty(cls) -> Interval:
        """The interval that holds nothing. Its `lo` is +∞ and its `hi` is −∞."""
        return from_ends((math.nan, math.nan))

    @classmethod
    def _combine(cls, operation: op.Operation, operands: tuple[Any, ...]) -> Interval:
        check_environment()
        return from_ends(machine.run_one(operation.opcode, [ends_of(x) for x in operands]))

    @property
    def is_empty(self) -> bool:
        return math.isnan(self._ends[0])

    @property
    def lo(self) -> float:
        return math.inf if self.is_empty else self._ends[0]

    @property
    def hi(self) -> float:
        return -math.inf if self.is_empty else self._ends[1]

    @property
    def mid(self) -> float:
        """A double in the middle, or the one nearest to zero if the interval is unbounded."""
        if self.is_empty:
            raise InputError("the empty interval has no midpoint")
        return self._combine(op.MIDPOINT, (self,)).lo

    @property
    def width(self) -> float:
        """hi − lo, rounded up. It is zero for the empty interval."""
        return max((self - self).hi, 0.0)

    @property
    def relative_width(self) -> float:
        """The paper's w_rel: the width over the least size of a member, or over 1. Rounded up."""
        width = self.width
        return (Interval(width) / max(abs(self).lo, 1.0)).hi if 0 < width < math.inf else width

    def __contains__(self, member: IntervalLike) -> bool:
        if isinstance(member, Interval):
            return member.is_empty or self.lo <= member.lo <= member.hi <= self.hi
        if member != member:
            return False
        lo, hi = doubles_around(member.item() if isinstance(member, np.ndarray) else member)
        return self.lo <= lo <= hi <= self.hi and lo != math.inf and hi != -math.inf

    def __iter__(self) -> Iterator[float]:
        return iter((self.lo, self.hi))

    def __bool__(self) -> bool:
        return self._no_branch() if tracing.get() else True

    def __eq__(self, other: object) -> bool:
        # In a user's function `sqrt(4)` is an interval, and `sqrt(4) == 2` would be False.
        if is_number(other) and tracing.get():
            self._no_branch()
        return tuple(self) == tuple(other) if isinstance(other, Interval) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return "Interval.empty()" if self.is_empty else f"Interval({self.lo!r}, {self.hi!r})"

    def __str__(self) -> str:
        return format(self)

    def __format__(self, spec: str) -> str:
        """Decimal ends, rounded outward. `spec` is like ".4f", ",.0f", ".6g" or ".2e"."""
        if self.is_empty:
            return "[empty]"
        lo, hi = format_bound(self.lo, spec, up=False), format_bound(self.hi, spec, up=True)
        return f"[{lo}, {hi}]"


#: An interval, or a number that stands for the tightest one around it.
IntervalLike = Interval | Number
#: One variable's range: an interval, or its two ends.
SideLike = Interval | Iterable[IntervalLike | None]


def format_bound(bound: float, spec: str = "", *, up: bool) -> str:
    """One bound in decimal, rounded in the direction that keeps it true."""
    parts = re.fullmatch(r"(,?)\.(\d+)([efg])", spec or ".17g")
    if parts is None:
        raise InputError(f"an interval's format is like .4f, .6g or .2e, not {spec!r}")
    if math.isinf(bound):
        return str(bound)
    comma, digits, kind = parts[1], int(parts[2]), parts[3]
    precision = {"f": MAX_PREC, "e": digits + 1, "g": max(digits, 1)}[kind]
    context = Context(precision, ROUND_CEILING if up else ROUND_FLOOR, MIN_EMIN, MAX_EMAX)
    rounded = context.plus(Decimal(bound))
    if kind == "f":
        rounded = context.quantize(rounded, Decimal(1).scaleb(-digits))
    elif kind == "g":
        rounded = context.normalize(rounded)
        kind = "f" if -5 < rounded.adjusted() < precision else "e"
    return format(rounded if rounded else rounded.copy_abs(), comma + kind)


def from_ends(ends: Any) -> Interval:
    """An interval from a kernel's output, unchecked."""
    interval = object.__new__(Interval)
    interval._ends = float(ends[0]) + 0.0, float(ends[1]) + 0.0
    return interval


def ends_of(value: IntervalLike) -> tuple[float, float]:
    """An interval or a number, as kernels take it."""
    return (value if isinstance(value, Interval) else Interval(value))._ends


def _ends_of_side(side: Any) -> list[tuple[float, float]]:
    lo, hi = side
    lo, hi = -math.inf if lo is None else lo, math.inf if hi is None else hi  # as in SciPy
    ends = [ends_of(x) if isinstance(x, Interval) else doubles_around(x) for x in (lo, hi)]
    Interval(ends[0][0], ends[1][1])  # refuses a reversed side
    return ends


def ends_of_box(box: Any, *, finite: bool = False) -> Array:
    """A user's box, a (lo, hi) pair or an `Interval` for each variable, as an (n, 2, 2) array.

    Each end is itself enclosed, since no double equals one tenth or π.
    """
    if isinstance(box, str | Interval) or not np.iterable(box):
        raise InputError(f"box must be a list of (lo, hi) pairs, not {reprlib.repr(box)}")
    sides = []
    for j, side in enumerate(box):
        if isinstance(side, Interval) and side.is_empty:
            raise InputError(f"box[{j}] must not be empty")
        try:
            ends = _ends_of_side(side)
        except InputError as error:
            raise InputError(f"box[{j}]: {error}") from None
        except (TypeError, ValueError):
            raise InputError(
                f"box[{j}] must be a pair (lo, hi), not {reprlib.repr(side)}"
            ) from None
        if finite and np.isinf(ends).any():
            raise InputError(f"box[{j}] must be finite: {Interval(ends[0][0], ends[1][1])}")
        sides.append(ends)
    if not sides:
        raise InputError("box must have at least one side")
    return np.array(sides) + 0.0


def thin(points: Any) -> Array:
    """Doubles as intervals of zero width."""
    return np.asarray(points, dtype=float)[..., None].repeat(2, axis=-1)


def midpoints(boxes: Array) -> Array:
    """A point in each box: the middle, or along an unbounded side the nearest to zero."""
    lo, hi = boxes[..., 0], boxes[..., 1]
    middle = np.add(
        0.5 * lo, 0.5 * hi, out=np.zeros(lo.shape), where=(lo > -np.inf) & (hi < np.inf)
    )
    return np.minimum(np.maximum(middle, lo), hi)
