"""A user's table, and how its header is found among titles, units and footnotes."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, zip_longest
from typing import Any

from workbench.errors import InputError, Message, Option
from workbench.files.tables.cells import BadRows, Unreadable, as_text, is_blank, looks_numeric
from workbench.files.tables.column_names import names_a_position, squeezed
from workbench.files.text import excerpt, listed

HEADER_SEARCH_ROWS = 100
FAULTS_TOLD = 10
UNIT = re.compile(
    r"|-+|[(\[].*[)\]]|°|%|€|\$|#|k?m[2²]?|sq ?(m|ft)|ft|met(re|er)s?|deg(rees?)?"
    r"|persons?|people|inhabitants|count|units?|eur|usd",
    re.IGNORECASE,
)
FOOTNOTE = re.compile(r"[#*©\x1a]|```|(sources?|notes?|quelle|fuente)\s*:", re.IGNORECASE)
TOTAL = re.compile(r"(grand )?(totals?|totale|totaal|sum|summe|suma|(ins)?gesamt)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Choice:
    """What the user has said about how to read a file."""

    encoding: str | None
    sheet: str | None  # or layer
    sheet_option: Option
    sheet_columns: Sequence[str]
    skip_bad_rows: bool


@dataclass(frozen=True, repr=False)
class Table:
    """Named columns of cells, each a text or a number as the file had it."""

    name: str
    header: list[str]
    columns: list[Sequence[Any]]
    row_numbers: Sequence[int]  # as a spreadsheet shows them
    remarks: list[str] = field(default_factory=list)  # what was guessed or left out
    separator: str = ""
    geometry: tuple[str, str] | None = None  # the columns that hold a point of each geometry
    areas: Sequence[Any] | None = None  # for each row a Shapely geometry, if it has an area
    crs: str = ""  # of the geometry, if the file tells
    implies_degrees: bool = False  # whether its format does, where the file does not tell
    skipped: int = 0  # bad rows

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __repr__(self) -> str:
        return f"<Table {self.name!r}: {len(self)} rows of {listed(self.header)}>"

    def find(self, wanted: str) -> str | None:
        """The column that the user means, whatever the letter case and spacing."""
        if wanted in self.header:
            return wanted
        key = squeezed(str(wanted))
        matches = {name for name in self.header if key and squeezed(name) == key}
        return matches.pop() if len(matches) == 1 else None

    def require(self, wanted: str) -> str:
        name = self.find(wanted)
        if name is None:
            raise InputError(f"no column is named {excerpt(wanted)}, only {listed(self.header)}")
        return name

    def cells(self, name: str) -> Sequence[Any]:
        if self.header.count(name) > 1:
            raise InputError(f"two columns are named {excerpt(name)}: rename one")
        return self.columns[self.header.index(name)]

    def place(self, row: int, name: str) -> str:
        if self.geometry and name in self.geometry:
            return f"{'row' if self.separator else 'feature'} {self.row_numbers[row]}"
        return f"row {self.row_numbers[row]}, column {excerpt(name)}"

    def without(self, rows: Collection[int], *remarks: str) -> Table:
        gone = set(rows)

        def kept(cells: Sequence[Any]) -> list[Any]:
            return [cell for row, cell in enumerate(cells) if row not in gone]

        return replace(
            self,
            columns=list(map(kept, self.columns)),
            row_numbers=kept(self.row_numbers),
            areas=self.areas and kept(self.areas),
            remarks=[*self.remarks, *remarks],
        )

    def skipping(self, bad: BadRows) -> Table:
        """The table without its bad rows, and with a warning that names them."""
        if len(bad.rows) == len(self):
            raise InputError(bad.fault(bad.rows[0]), "; no row is left") from None
        told = [Message("left out ", bad.fault(row)) for row in bad.rows[:FAULTS_TOLD]]
        if others := [self.row_numbers[row] for row in bad.rows[FAULTS_TOLD:]]:
            told.append(Message(f"for the same reason, left out {rows_in_words(others)}"))
        table = self.without(bad.rows, *(Message(line, is_warning=True) for line in told))
        return replace(table, skipped=self.skipped + len(bad.rows))


def rows_in_words(numbers: Sequence[int], most: int = 200) -> str:
    """As in "rows 2, 5 to 9"."""
    runs = [
        [number for _, number in run]
        for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    ]
    named = [f"{r[0]} to {r[-1]}" if len(r) > 2 else ", ".join(map(str, r)) for r in runs[:most]]
    rest = f" and {sum(map(len, runs[most:])):,} more" if runs[most:] else ""
    return f"{'row' if len(numbers) == 1 else 'rows'} {', '.join(named)}{rest}"


def find_header(rows: Sequence[Sequence[Any]]) -> tuple[int, tuple[bool, int]] | None:
    """The index of the header row, and a score by which readings of one file compare.

    Of the rows above the numbers, it is the fullest, and one that names coordinates if any does.
    """
    best: tuple[int, tuple[bool, int]] | None = None
    has_seen_numbers = False
    for index, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        names = [as_text(cell) for cell in row if not is_blank(cell)]
        score = names_a_position(names), len(names)
        # Years may head columns, so numbers do not rule out a row that names coordinates.
        if not score[0] and sum(map(looks_numeric, names)) >= 2:
            if best and best[1] >= (True, len(names)):
                break
            has_seen_numbers = True
        is_possible = score[0] or (len(names) >= 2 and not has_seen_numbers)
        if is_possible and (best is None or score > best[1]):
            best = index, score
    return best


def _is_blank_row(row: Sequence[Any]) -> bool:
    return not row or (is_blank(row[0]) and all(map(is_blank, row)))


def _is_unit(cell: Any) -> bool:
    return not isinstance(cell, Unreadable) and bool(UNIT.fullmatch(as_text(cell)))


def _is_footnote(row: Sequence[Any]) -> bool:
    first, *others = (as_text(cell) for cell in row if not is_blank(cell))
    return bool(FOOTNOTE.match(first)) and not any(map(looks_numeric, others))


def _width_fault(row: Sequence[Any], number: int, header: list[str], named: int) -> str:
    """A separator too many or too few would shift values into the wrong columns."""
    too_long = len(row) > len(header) and not _is_blank_row(row[named:])
    if too_long or (len(row) < named and not TOTAL.match(as_text(row[0]))):
        hint = "; a value that holds the separator needs quotes" if too_long else ""
        return f"row {number} has {len(row)} cells, but the header has {named}{hint}"
    return ""


def table_from_rows(
    name: str, rows: Sequence[Sequence[Any]], separator: str = "", skip_bad_rows: bool = False
) -> Table:
    """The table within the rows of a text file or a sheet."""
    found = find_header(rows)
    if found is None:
        if all(map(_is_blank_row, rows)):
            raise InputError("the file is empty")
        raise InputError(
            "there is no header row: the table needs column names, such as x, y, weight, "
            "separated by commas, semicolons or tabs"
        )
    start, remarks = found[0], []
    header = list(map(as_text, rows[start]))
    named = max(k for k, title in enumerate(header) if title) + 1
    if not all(map(_is_blank_row, rows[:start])):
        remarks.append(f"left out the text above the header in row {start + 1}")
    numbers = [k + 1 for k in range(start + 1, len(rows)) if not _is_blank_row(rows[k])]
    if numbers and all(map(_is_unit, rows[numbers[0] - 1])):
        remarks.append(f"left out row {numbers.pop(0)}, which holds units")
    while numbers and _is_footnote(rows[numbers[-1] - 1]):
        remarks.append(f"left out row {numbers.pop()}, a footnote")
    body = [rows[number - 1] for number in numbers]
    faults = {
        k: fault
        for k, row in enumerate(body if separator else ())
        if len(row) != len(header) and (fault := _width_fault(row, numbers[k], header, named))
    }
    if faults and not skip_bad_rows:
        raise BadRows(list(faults), faults.__getitem__)
    if any(len(row) < named for row in body):
        body = [[cell for cell, _ in zip_longest(row, header)] for row in body]
    kept = [k for k, title in enumerate(header) if title]
    columns: list[Sequence[Any]] = [[row[k] for row in body] for k in kept]
    table = Table(name, [header[k] for k in kept], columns, numbers, remarks, separator)
    return table.skipping(BadRows(list(faults), faults.__getitem__)) if faults else table
