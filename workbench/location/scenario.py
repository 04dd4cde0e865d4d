"""A market: demand points, existing facilities and the parameters of the profit."""

from __future__ import annotations

import math
import re
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass
from dataclasses import field as dataclass_field
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.errors import InputError, of_type

DECAY_KINDS = ("power", "exponential")
OBJECTIVES = ("profit", "share")

FINITE, NOT_NEGATIVE, POSITIVE = "a finite number", "zero or more", "above zero"
DEMAND_RULES = {
    "x": FINITE,
    "y": FINITE,
    "weight": NOT_NEGATIVE,
    "gamma": POSITIVE,
    "phi": POSITIVE,
    "min_distance": NOT_NEGATIVE,
    "radius": NOT_NEGATIVE,
}
PARAMETER_RULES = {
    "decay": POSITIVE,
    "income_per_unit": POSITIVE,
    "alpha0": POSITIVE,
    "alpha1": FINITE,
    "site_cost": NOT_NEGATIVE,
}


def place_of(table: str, row: int, name: object, field: str) -> str:
    """Name a cell both as the file indexes it and as a person counts it."""
    label = f", {reprlib.repr(name)}" if isinstance(name, str) and name else ""
    return f"{table}[{row}].{field} (row {row + 1}{label})"


def _obeys(values: Any, rule: str) -> Any:
    in_range = {FINITE: True, NOT_NEGATIVE: values >= 0, POSITIVE: values > 0}[rule]
    return np.isfinite(values) & in_range


def checked_number(value: Any, place: str, rule: str = FINITE) -> float:
    """`value` as a float, or an `InputError` that names `place`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{place} must be a number, not {reprlib.repr(value)}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not _obeys(number, rule):
        raise InputError(f"{place} must be {rule if math.isfinite(number) else FINITE}: {number}")
    return number


def _is_plain_number(value: Any) -> bool:
    return type(value) is float or (type(value) is int and value.bit_length() < 1000)


def _is_list(values: Any) -> bool:
    if isinstance(values, np.ndarray):
        return values.ndim > 0
    return isinstance(values, Sequence) and not isinstance(values, str | bytes)


def _plain(values: Any) -> Any:
    """A pandas column as an array. Anything else as it is."""
    return values.to_numpy() if hasattr(values, "to_numpy") else values


def _checked_column(values: Any, length: int, rule: str, place: Any) -> NDArray[np.float64]:
    """A read-only float array; `place(row)` names a bad entry."""
    if not _is_list(values):
        return np.broadcast_to(checked_number(values, place(0), rule), length)
    is_numeric = (
        values.dtype.kind in "fiu" and values.ndim == 1
        if isinstance(values, np.ndarray)
        else all(map(_is_plain_number, values))
    )
    if not is_numeric:
        values = [
            value if _is_plain_number(value) else checked_number(value, place(row), rule)
            for row, value in enumerate(values)
        ]
    column = np.array(values, dtype=float)
    for row in np.flatnonzero(~_obeys(column, rule))[:1]:
        checked_number(column[row], place(int(row)), rule)
    column.flags.writeable = False
    return column


def checked_range(ends: Any, place: str, rule: str = FINITE) -> tuple[float, float]:
    if not _is_list(ends) or len(ends) != 2:
        raise InputError(f"{place} must be two numbers, [low, high], not {reprlib.repr(ends)}")
    low, high = (checked_number(end, f"{place}[{k}]", rule) for k, end in enumerate(ends))
    if low > high:
        raise InputError(f"{place} is reversed: {low} is above {high}")
    return low, high


def _checked_origin(origin: Any) -> tuple[float, float]:
    if not isinstance(origin, list | tuple) or len(origin) != 2:
        raise InputError(f"origin must be [longitude, latitude], not {reprlib.repr(origin)}")
    longitude, latitude = (checked_number(each, f"origin[{k}]") for k, each in enumerate(origin))
    if abs(longitude) > 180 or abs(latitude) > 90:
        raise InputError(f"origin must be [longitude, latitude] in degrees, not {list(origin)}")
    return longitude, latitude


class _ComparedByValue:
    """Equality for frozen dataclasses that hold arrays."""

    def __eq__(self, other: Any) -> bool:
        if not is_dataclass(other) or type(other) is not type(self):
            return NotImplemented
        pairs = ((getattr(self, f.name), getattr(other, f.name)) for f in fields(other))
        return all(
            np.array_equal(a, b) if np.ndarray in (type(a), type(b)) else a == b for a, b in pairs
        )

    def _set(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)


@dataclass(frozen=True, eq=False)
class Demand(_ComparedByValue):
    """The demand points, a read-only array a column. One number stands for a whole column."""

    x: Any = ()
    y: Any = ()
    weight: Any = 1.0
    gamma: Any = 1.0
    phi: Any = 1.0
    min_distance: Any = 0.0
    radius: Any = 0.0
    names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for field in ("names", *DEMAND_RULES):
            self._set(field, _plain(getattr(self, field)))
        for field in ("x", "names"):
            if not _is_list(values := getattr(self, field)):
                raise InputError(f"demand.{field} must be a list, not {reprlib.repr(values)}")
        count = len(self.x)
        names = tuple(self.names) or tuple(f"D{row + 1}" for row in range(count))
        self._set("names", names)
        for field in ("names", *DEMAND_RULES):
            values = getattr(self, field)
            if _is_list(values) and len(values) != count:
                raise InputError(f"demand.{field} has {len(values)} entries for {count} points")
        for row, name in enumerate(names):
            if not isinstance(name, str):
                raise InputError(f"{place_of('demand', row, '', 'name')} must be text")
        for field, rule in DEMAND_RULES.items():

            def place(row: int, field: str = field) -> str:
                return place_of("demand", row, names[row] if names else "", field)

            self._set(field, _checked_column(getattr(self, field), count, rule, place))

    def __len__(self) -> int:
        return len(self.names)


@dataclass(frozen=True, eq=False)
class Facility(_ComparedByValue):
    """An existing store. `quality` is one number, or one for each demand point."""

    name: str
    x: float
    y: float
    own: bool = False
    quality: Any = 1.0


def _checked_facility(facility: Facility, row: int, demand_count: int) -> Facility:
    def place(field: str) -> str:
        return place_of("facilities", row, facility.name, field)

    of_type(facility, f"facilities[{row}] (row {row + 1})", Facility, "a Facility")
    if not isinstance(facility.name, str):
        raise InputError(f"{place('name')} must be text")
    if not isinstance(facility.own, bool | np.bool_):
        raise InputError(f"{place('own')} must be true or false, not {reprlib.repr(facility.own)}")
    quality = _plain(facility.quality)
    if not _is_list(quality):
        quality = checked_number(quality, place("quality"), POSITIVE)
    elif len(quality) == demand_count:
        quality = _checked_column(quality, demand_count, POSITIVE, lambda k: place(f"quality[{k}]"))
    else:
        raise InputError(
            f"{place('quality')} has {len(quality)} entries; "
            f"give one number, or one for each of the {demand_count} demand points"
        )
    x, y = checked_number(facility.x, place("x")), checked_number(facility.y, place("y"))
    return Facility(facility.name, x, y, bool(facility.own), quality)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Scenario(_ComparedByValue):
    """An immutable, validated market. `dataclasses.replace` makes an edited copy.

    With d the distance from a demand point, attraction falls with g = D^decay or
    g = exp(decay·D), where D² = d² + radius². The objective "profit" is

        income_per_unit·M − site_cost·Σ weight/(d² + phi) − (exp(q/alpha0 + alpha1) − exp(alpha1))

    for quality q and the demand M that the chain captures. The objective "share" is M alone.

    All coordinates lie in a plane. With an `origin` (longitude, latitude) that plane is the
    azimuthal equidistant projection around it, in metres, and results are reported in degrees.
    Otherwise `crs` may name the plane, as in "EPSG:25832". `notes` hold assumptions and credits.
    """

    demand: Demand = dataclass_field(default_factory=Demand)
    facilities: tuple[Facility, ...] = ()
    region: tuple[tuple[float, float], tuple[float, float]] = ((0.0, 10.0), (0.0, 10.0))
    quality_range: tuple[float, float] = (0.5, 5.0)
    decay: float = 2.0
    decay_kind: str = "power"
    objective: str = "profit"
    income_per_unit: float = 1.5
    alpha0: float = 8.0
    alpha1: float = 4.25
    site_cost: float = 1.0
    name: str = ""
    origin: tuple[float, float] | None = None
    crs: str = ""
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.region, list | tuple) or len(self.region) != 2:
            raise InputError("region must be an x range and a y range")
        x_range, y_range = self.region
        self._set(
            "region", (checked_range(x_range, "region.x"), checked_range(y_range, "region.y"))
        )
        self._set("quality_range", checked_range(self.quality_range, "quality_range", POSITIVE))
        for field, rule in PARAMETER_RULES.items():
            self._set(field, checked_number(getattr(self, field), field, rule))
        for field, choices in (("decay_kind", DECAY_KINDS), ("objective", OBJECTIVES)):
            if not isinstance(getattr(self, field), str) or getattr(self, field) not in choices:
                given = reprlib.repr(getattr(self, field))
                raise InputError(f"{field} must be {' or '.join(map(repr, choices))}, not {given}")
        self._check_description()
        of_type(self.demand, "demand", Demand, "a Demand")
        if not np.iterable(self.facilities):
            raise InputError(f"facilities must be a list, not {reprlib.repr(self.facilities)}")
        count = len(self.demand)
        self._set(
            "facilities",
            tuple(_checked_facility(each, row, count) for row, each in enumerate(self.facilities)),
        )

    def _check_description(self) -> None:
        if not isinstance(self.name, str):
            raise InputError(f"name must be text, not {reprlib.repr(self.name)}")
        if not isinstance(self.notes, list | tuple) or not all(
            isinstance(note, str) for note in self.notes
        ):
            raise InputError(f"notes must be a list of texts, not {reprlib.repr(self.notes)}")
        self._set("notes", tuple(self.notes))
        if not isinstance(self.crs, str) or not re.fullmatch(r"(EPSG:[0-9]{4,6})?", self.crs):
            raise InputError(f"crs must be a code like 'EPSG:25832', not {reprlib.repr(self.crs)}")
        if self.origin is not None:
            self._set("origin", _checked_origin(self.origin))
            if self.crs:
                raise InputError("origin and crs each name the plane: give only one")

    @property
    def box(self) -> tuple[tuple[float, float], ...]:
        """The search box: x, y and quality."""
        return (*self.region, self.quality_range)

    def __repr__(self) -> str:
        sizes = f"{len(self.demand)} demand points, {len(self.facilities)} stores"
        return f"<Scenario {self.name!r}: {sizes}>"
