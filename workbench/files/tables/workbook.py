"""Reading a sheet of an xlsx workbook, with its merged cells and its formulas' saved values."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from typing import Any

from workbench.errors import InputError
from workbench.files import limits
from workbench.files.tables.cells import Unreadable, as_text, is_blank, looks_numeric
from workbench.files.tables.column_names import squeezed
from workbench.files.tables.table import (
    HEADER_SEARCH_ROWS,
    Choice,
    Table,
    find_header,
    table_from_rows,
)
from workbench.files.text import excerpt, gist, listed

Rows = list[Any]

# openpyxl's quick reader tells of neither of these.
_MERGE = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']""")
_FORMULA = re.compile(
    rb"<(?:\w+:)?c\b([^<>]*)>\s*<(?:\w+:)?f\b[^<>]*?(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
    rb"(<(?:\w+:)?v\b[^<>]*>([^<]*))?"
)
_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,7})["']""")
_UNSAVED = "is a formula with no saved value: open the workbook in a spreadsheet, and save it"


def from_workbook(name: str, content: bytes, choice: Choice) -> Table:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            unpacked = sum(member.file_size for member in archive.infolist())
            limits.check_size(unpacked, limits.MAX_UNPACKED_BYTES, "the unpacked workbook")
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            with closing(book):
                chosen = _choose_sheet(book.worksheets, choice)
                rows = _sheet_rows(chosen, limits.MAX_ROWS + 2)
            limits.check_count(len(rows) - 1, limits.MAX_ROWS, "rows")
            source = archive.read(chosen._worksheet_path)
            is_stale = any(
                b'fullCalcOnLoad="1"' in archive.read(each)
                for each in archive.namelist()
                if each.endswith("workbook.xml")
            )
            for row, column in _unsaved_formulas(source, is_stale):
                _put(rows, row, column, Unreadable.of("", _UNSAVED))
            _fill_merged(rows, source)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML or cell layer
        raise InputError(
            f"this is not a readable xlsx workbook or zipped shapefile ({gist(error)})"
        ) from None
    table = table_from_rows(name, rows, skip_bad_rows=choice.skip_bad_rows)
    if len(book.worksheets) > 1:
        table.remarks.insert(0, f"read the sheet {excerpt(chosen.title)}")
    return table


def _index(letters: bytes) -> int:
    from openpyxl.utils import column_index_from_string

    return int(column_index_from_string(letters.decode())) - 1


def _put(rows: Rows, row: int, column: int, value: Any) -> None:
    if not isinstance(rows[row], list):
        rows[row] = list(rows[row])
    rows[row] += [None] * (column + 1 - len(rows[row]))
    rows[row][column] = value


def _unsaved_formulas(source: bytes, is_stale: bool) -> Iterator[tuple[int, int]]:
    formulas = _FORMULA.findall(source) if b"f>" in source else []
    # Some writers save 0 for every formula, and ask the spreadsheet to work them out on opening.
    are_placeholders = is_stale and all(value in (b"0", b"") for _, _, value in formulas)
    for attributes, tag, value in formulas:
        is_empty_text = tag and not value and b"str" in attributes
        if not is_empty_text and (are_placeholders or not value.strip()):
            if not (address := _ADDRESS.search(attributes)):
                raise InputError(f"a cell {_UNSAVED}")
            yield int(address[2]) - 1, _index(address[1])


def _fill_merged(rows: Rows, source: bytes) -> None:
    """A text that is merged over several rows belongs to each. A number may also be their sum."""
    header, filled = find_header(rows), 0
    for letters, first, last in _MERGE.findall(source):
        top, column = int(first) - 1, _index(letters)
        value = rows[top][column] if top < len(rows) and column < len(rows[top]) else None
        if is_blank(value) or (header and header[0] == top):
            continue
        if looks_numeric(value):
            doubt = f"is merged with row {top + 1}: give each row its own number"
            value = Unreadable.of(as_text(value), doubt)
        for row in range(top + 1, min(int(last), len(rows))):
            filled += column + 1
            limits.check_count(filled, limits.MAX_CELLS, "cells")
            if not all(map(is_blank, rows[row])):
                _put(rows, row, column, value)


def _sheet_rows(sheet: Any, most: int) -> list[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs declare a wrong size, which would cut the table off
    rows, cells = [], 0
    for row in islice(sheet.iter_rows(values_only=True), most):
        cells += len(row)
        limits.check_count(cells, limits.MAX_CELLS, "cells")
        rows.append(row)
    return rows


def _choose_sheet(sheets: list[Any], choice: Choice) -> Any:
    if (wanted := choice.sheet) is not None:
        for sheet in sheets:
            if sheet.title.casefold() == wanted.casefold():
                return sheet
        titles = listed(sheet.title for sheet in sheets)
        raise InputError(f"no sheet is named {excerpt(wanted)}, only {titles}")
    tables, likely = [], []
    for sheet in sheets:
        top = _sheet_rows(sheet, HEADER_SEARCH_ROWS) if sheet.sheet_state == "visible" else []
        if found := find_header(top):
            tables.append(sheet)
            header = {squeezed(as_text(cell)) for cell in top[found[0]]}
            needed = set(map(squeezed, choice.sheet_columns))
            likely += [sheet] if (needed <= header if needed else found[1][0]) else []
    candidates = likely or tables or sheets[:1]
    if len(candidates) > 1:
        raise InputError(
            f"the sheets {listed(sheet.title for sheet in candidates)} each hold a table: "
            "choose one with ",
            choice.sheet_option,
        )
    return candidates[0]
