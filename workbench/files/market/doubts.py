"""What may be wrong with tables that could be read: the columns guessed, strays and repeats."""

from __future__ import annotations

from numbers import Real
from typing import Any

import numpy as np

from workbench.errors import Message, Option
from workbench.files.market import positions
from workbench.files.market.sites import Sites
from workbench.files.tables.cells import Unreadable, as_text
from workbench.files.tables.column_names import (
    IDENTIFIERS,
    POSITION_ROLES,
    columns_for,
    is_rate,
    leaves_doubt,
    words_of,
)
from workbench.files.tables.columns import holds_text, numeric_columns
from workbench.files.tables.table import TOTAL, rows_in_words
from workbench.files.text import excerpt, listed
from workbench.location.completing.defaults import Settings
from workbench.location.projection import Points, plane_of
from workbench.location.scenario import Scenario

#: A row is a stray if it is this many times further from the centre than the rows before it.
STRAY_FACTOR = 5
_REPEATS_TOLD = 5


def spare_numbers(side: Sites) -> list[str]:
    """The columns of numbers that play no role, and are neither positions nor identifiers."""
    header, roles = side.table.header, sum(POSITION_ROLES.values(), ())
    taken = {*side.names.values(), *(name for role in roles for name in columns_for(role, header))}
    return [
        name
        for name in numeric_columns(side.table)
        if name not in taken and not words_of(name) & IDENTIFIERS
    ]


def doubt_columns(side: Sites) -> None:
    spare = spare_numbers(side)
    offer = f" Other numbers are in {listed(spare, 6)}." if spare else ""
    for role, name in side.names.items():
        option = Option(side.option_for(role))
        if role == "weight" and is_rate(name):
            side.warn(f"{excerpt(name)} sounds like a rate, but was taken as an amount of demand")
        elif role in ("weight", "quality") and side.wanted[role] is None:
            if leaves_doubt(role, name):
                side.warn(f"guessed the {role} from {excerpt(name)}; ", option, f" chooses.{offer}")
        elif role == "x" and not (side.uses_geometry or side.wanted_position[0]):
            if leaves_doubt("x", name) and leaves_doubt("longitude", name):
                side.warn(
                    f"guessed the positions from {side.position_in_words}; ", option, " chooses"
                )
        elif role == "name":
            cells, numbers = side.table.cells(name), side.table.row_numbers
            lost = [numbers[k] for k, c in enumerate(cells) if isinstance(c, Unreadable) and not c]
            ends = (k for k in {0, len(side) - 1} if TOTAL.match(as_text(cells[k])))
            for row in ends if "weight" in side.names else ():
                side.warn(f"row {numbers[row]} sounds like a total, but counts as demand")
            if lost:
                side.warn(f"a formula with no saved value names {rows_in_words(lost, 10)}")
    if side.wanted.get("quality", "") is None and "quality" not in side.names:
        for name in columns_for("quality", side.table.header):
            if holds_text(side.table, name):
                side.warn(f"{excerpt(name)} holds no numbers, so it is not the quality")
        if spare:
            option = Option("quality_column")
            side.warn(
                f"no column is recognised as the size.{offer} Choose one with ",
                option,
            )


def compare_qualities(stores: Sites, given: Settings) -> None:
    """The new store's quality means something only on the scale of the others'."""
    key = "quality" if given.quality is not None else "quality_range"
    if (given.quality is None) == (given.quality_range is None):
        return
    sizes = stores.values.get("quality", np.ones(1))
    wanted = np.ravel(np.array(getattr(given, key), dtype=object))
    is_numeric = len(wanted) and all(isinstance(each, Real) for each in wanted)
    if not (is_numeric and (min(wanted) > 20 * sizes.max() or max(wanted) < sizes.min() / 20)):
        return
    if "quality" not in stores.names and stores.wanted["quality"] is None:
        spare = spare_numbers(stores)
        raise stores.error(
            Option(key),
            " has no column of sizes to be compared to: name one with ",
            Option("quality_column"),
            f" (numbers are in {listed(spare)})" if spare else "",
            ", or use ",
            Option("quality_column", ""),
            " for equal stores of quality 1",
        )
    span = f"{sizes.min():g} to {sizes.max():g}"
    stores.warn(Option(key), f" is far from the stores' {span}: is it in the same unit?")


def about_market(market: Scenario, is_kind_given: bool, is_radius_given: bool) -> list[Message]:
    demand, lines = market.demand, []
    if not (plane_of(market) or is_kind_given) and positions.could_be_degrees(demand.x, demand.y):
        doubt = "x and y were read as planar. If they are degrees, use "
        lines.append(Message(doubt, positions.AS_DEGREES, ".", is_warning=True))
    if not (is_radius_given or demand.radius.any()):
        fact = "The radius is 0, as if each district's people all lived on its point; "
        lines.append(Message(fact, Option("radius", "auto"), " spreads them."))
    return lines


def reject_failed_geocodes(sides: list[Sites]) -> None:
    """A geocoder that fails often answers (0, 0)."""
    for side in sides:
        x, y = np.hstack([each.position for each in sides if each.kind == side.kind])
        found = (x + 1j * y)[(x != 0) | (y != 0)]
        if not len(found):
            continue
        centre = complex(np.median(found.real), np.median(found.imag))
        extent = np.quantile(np.abs(found - centre), 0.9)
        # In a plane of the user's own making, the origin is an ordinary place.
        is_clear = side.system or (len(found) > 2 and abs(centre) > 50 * extent > 0)
        if is_clear and abs(centre) > STRAY_FACTOR * extent:
            x, y = side.position
            side.reject((x == 0) & (y == 0), lambda _: "lies at (0, 0), as a failed geocode does")


def doubt_strays(sides: list[Sites], places: list[Points]) -> None:
    """Name the rows beyond the first wide gap in the distances from the centre."""
    x, y = np.hstack(places)
    distances = np.hypot(x - np.median(x), y - np.median(y))
    ordered = np.sort(distances)[max(2, len(x) // 2) :]
    gaps = np.flatnonzero((ordered[1:] > STRAY_FACTOR * ordered[:-1]) & (ordered[:-1] > 0))
    if not len(gaps):
        return
    is_stray = np.split(distances > ordered[gaps[0]], np.cumsum([len(each) for each in sides]))
    for side, marks in zip(sides, is_stray, strict=False):
        if numbers := [side.table.row_numbers[row] for row in np.flatnonzero(marks).tolist()]:
            verb = "lies" if len(numbers) == 1 else "lie"
            side.warn(
                f"{rows_in_words(numbers, 10)} {verb} far from the rest: check for mistyped or "
                "swapped coordinates"
            )


def doubt_repeats(side: Sites, place: Points) -> None:
    """Name the rows that stand where an earlier one does. Each still counts."""
    _, firsts, groups = np.unique(place[0] + 1j * place[1], return_index=True, return_inverse=True)
    earlier: Any = firsts[groups]
    numbers, repeats = side.table.row_numbers, np.flatnonzero(earlier != np.arange(len(side)))
    used = [side.table.cells(name) for role, name in side.names.items() if role not in ("x", "y")]
    for row in repeats[:_REPEATS_TOLD].tolist():
        is_same = all(as_text(cells[row]) == as_text(cells[earlier[row]]) for cells in used)
        verb = "repeats" if is_same else "repeats the position of"
        side.warn(f"row {numbers[row]} {verb} row {numbers[earlier[row]]}; both count")
    if others := [numbers[row] for row in repeats[_REPEATS_TOLD:].tolist()]:
        side.warn(f"more positions are repeated in {rows_in_words(others, 10)}")
