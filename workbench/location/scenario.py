"""A market: demand points, existing facilities and the parameters of the profit."""

from __future__ import annotations

import functools
import re
import reprlib
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass
from dataclasses import field as dataclass_field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from workbench.errors import InputError, of_type
from workbench.location.checks import (
    FINITE,
    NOT_NEGATIVE,
    POSITIVE,
    checked_column,
    checked_number,
    checked_origin,
    checked_range,
    is_list,
    place_of,
    plain,
)
from workbench.location.polygons import Polygons, PolygonsLike, checked_land, checked_polygons

Column = NDArray[np.float64]

if TYPE_CHECKING:

    class Land:
        """Tells a type checker that any lists go in, and that `Polygons` come out."""

        def __get__(self, owner: object, kind: object) -> Polygons: ...
        def __set__(self, owner: object, value: PolygonsLike) -> None: ...

else:
    Land = Polygons

# An authority's code, or well-known text for a system that has none.
_SYSTEM = re.compile(r"|[A-Z][A-Z_0-9]+:\w{1,20}|[A-Z]+CR?S\[.{1,20000}\]", re.DOTALL)

DECAY_KINDS = ("power", "exponential")
OBJECTIVES = ("profit", "share")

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
    "size_exponent": POSITIVE,
}


class _ComparedByValue:
    """Equality for frozen dataclasses that hold arrays."""

    def __eq__(self, other: Any) -> bool:
        if not is_dataclass(other) or type(other) is not type(self):
            return NotImplemented
        pairs = ((getattr(self, f.name), getattr(other, f.name)) for f in fields(other))
        return all(
            a is b or (np.array_equal(a, b) if np.ndarray in (type(a), type(b)) else a == b)
            for a, b in pairs
        )

    def _set(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)


class Note(str):
    """A note that depends on the market. Every new scenario asks it whether it still holds."""

    def revised(self, market: Scenario) -> Note | None:
        return self


@dataclass(frozen=True, eq=False, init=False)
class Demand(_ComparedByValue):
    """The demand points, a read-only array a column. One number stands for a whole column.

    `polygons` is empty, or holds each point's district as a list of polygons. They are only drawn.
    """

    x: Column
    y: Column
    weight: Column
    gamma: Column
    phi: Column
    min_distance: Column
    radius: Column
    names: tuple[str, ...]
    polygons: tuple[Polygons, ...]

    def __init__(
        self,
        x: ArrayLike = (),
        y: ArrayLike = (),
        weight: ArrayLike = 1.0,
        gamma: ArrayLike = 1.0,
        phi: ArrayLike = 1.0,
        min_distance: ArrayLike = 0.0,
        radius: ArrayLike = 0.0,
        names: Sequence[str] = (),
        polygons: Sequence[PolygonsLike] = (),
    ) -> None:
        given = x, y, weight, gamma, phi, min_distance, radius, names, polygons
        for field, values in zip(fields(self), given, strict=True):
            self._set(field.name, plain(values))
        self._check_columns()
        self._check_polygons()

    def _check_columns(self) -> None:
        for field in ("x", "names", "polygons"):
            if not is_list(values := getattr(self, field)):
                raise InputError(f"demand.{field} must be a list, not {reprlib.repr(values)}")
        count = len(self.x)
        names = tuple(self.names) or tuple(f"D{row + 1}" for row in range(count))
        self._set("names", names)
        for field in ("names", *DEMAND_RULES):
            values = getattr(self, field)
            if is_list(values) and len(values) != count:
                raise InputError(f"demand.{field} has {len(values)} entries for {count} points")
        for row, name in enumerate(names):
            if not isinstance(name, str):
                raise InputError(f"{place_of('demand', row, '', 'name')} must be text")
        for field, rule in DEMAND_RULES.items():

            def place(row: int, field: str = field) -> str:
                return place_of("demand", row, names[row] if names else "", field)

            self._set(field, checked_column(getattr(self, field), count, rule, place))

    def _check_polygons(self) -> None:
        if len(self.polygons) not in (0, len(self)):
            given = len(self.polygons)
            raise InputError(f"demand.polygons has {given} entries for {len(self)} points")
        districts = tuple(
            checked_polygons(each, f"demand[{row}].polygons")
            for row, each in enumerate(self.polygons)
        )
        self._set("polygons", districts if any(districts) else ())

    def __len__(self) -> int:
        return len(self.names)

    def take(self, rows: Sequence[int] | NDArray[np.intp]) -> Demand:
        """Only these rows."""
        return Demand(
            **{field: getattr(self, field)[np.array(rows, dtype=int)] for field in DEMAND_RULES},
            names=[self.names[row] for row in rows],
            polygons=[self.polygons[row] for row in rows] if self.polygons else (),
        )

    @functools.cached_property
    def fingerprint(self) -> tuple[int, ...]:
        """Tells, almost surely, whether any number was edited."""
        return tuple(zlib.crc32(getattr(self, field).tobytes()) for field in DEMAND_RULES)


@dataclass(frozen=True, eq=False)
class Facility(_ComparedByValue):
    """An existing store. `quality` is one number, or one for each demand point."""

    name: str
    x: float
    y: float
    own: bool = False
    quality: float | Column = 1.0


def _checked_facility(facility: Facility, row: int, demand_count: int) -> Facility:
    def place(field: str) -> str:
        return place_of("facilities", row, facility.name, field)

    of_type(facility, f"facilities[{row}] (row {row + 1})", Facility, "a Facility")
    if not isinstance(facility.name, str):
        raise InputError(f"{place('name')} must be text")
    if not isinstance(facility.own, bool | np.bool_):
        raise InputError(f"{place('own')} must be true or false, not {reprlib.repr(facility.own)}")
    quality = plain(facility.quality)
    if not is_list(quality):
        quality = checked_number(quality, place("quality"), POSITIVE)
    elif len(quality) == demand_count:
        quality = checked_column(quality, demand_count, POSITIVE, lambda k: place(f"quality[{k}]"))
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

    for quality q and the demand M that the chain captures. With a `fixed_cost` or an `area_cost`
    it is income_per_unit·M − fixed_cost − area_cost·q instead. The objective "share" is M alone.
    A store attracts in proportion to its quality to the power `size_exponent`.

    A site lies in or on an `allowed` polygon, if there is any, and strictly inside no `excluded`
    one. A polygon is a list of closed rings, the outer one first.

    All coordinates lie in a plane. With an `origin` (longitude, latitude) that plane is the
    azimuthal equidistant projection around it, in metres, and results are reported in degrees.
    They are in `user_crs` instead, if the tables came in such a system. Without an origin, `crs`
    may name the plane, as in "EPSG:25832". With `northing_first`, the user's x is the plane's y.
    `notes` hold assumptions and credits.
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
    allowed: Land = dataclass_field(default_factory=Land)
    excluded: Land = dataclass_field(default_factory=Land)
    size_exponent: float = 1.0
    fixed_cost: float | None = None
    area_cost: float | None = None
    user_crs: str = ""
    northing_first: bool = False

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
        for field in ("fixed_cost", "area_cost") if self.has_plain_costs else ():
            cost = getattr(self, field)
            self._set(field, 0.0 if cost is None else checked_number(cost, field, NOT_NEGATIVE))
        for field in ("allowed", "excluded"):
            self._set(field, checked_land(getattr(self, field), field))
        self._check_description()
        of_type(self.demand, "demand", Demand, "a Demand")
        if not np.iterable(self.facilities):
            raise InputError(f"facilities must be a list, not {reprlib.repr(self.facilities)}")
        count = len(self.demand)
        self._set(
            "facilities",
            tuple(_checked_facility(each, row, count) for row, each in enumerate(self.facilities)),
        )
        notes = (note.revised(self) if isinstance(note, Note) else note for note in self.notes)
        self._set("notes", tuple(note for note in notes if note is not None))

    def _check_description(self) -> None:
        if not isinstance(self.name, str):
            raise InputError(f"name must be text, not {reprlib.repr(self.name)}")
        if not isinstance(self.notes, list | tuple) or not all(
            isinstance(note, str) for note in self.notes
        ):
            raise InputError(f"notes must be a list of texts, not {reprlib.repr(self.notes)}")
        for field in ("crs", "user_crs"):
            if not isinstance(code := getattr(self, field), str) or not _SYSTEM.fullmatch(code):
                given = reprlib.repr(code)
                raise InputError(f"{field} must be a code like 'EPSG:25832', not {given}")
        of_type(self.northing_first, "northing_first", bool, "true or false")
        if self.origin is not None:
            self._set("origin", checked_origin(self.origin))
            if self.crs:
                raise InputError("origin and crs each name the plane: give only one")
        elif self.user_crs:
            raise InputError("user_crs needs an origin, which places the plane on the globe")

    @property
    def has_plain_costs(self) -> bool:
        return self.fixed_cost is not None or self.area_cost is not None

    @property
    def box(self) -> tuple[tuple[float, float], ...]:
        """The search box: x, y and quality."""
        return (*self.region, self.quality_range)

    def __repr__(self) -> str:
        sizes = f"{len(self.demand)} demand points, {len(self.facilities)} stores"
        return f"<Scenario {self.name!r}: {sizes}>"
