"""What studies and races share: a table, a figure, and saving either."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

from workbench.errors import InputError
from workbench.saving import FilePath, as_path, spreadsheet_text, write_atomically

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

FORMATS = ("csv", "png", "svg", "pdf")


def format_of(path: FilePath) -> str:
    suffix = as_path(path).suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise InputError(f"{path}: the name must end in .{', .'.join(FORMATS)}")
    return suffix


class Tabulated:
    def table(self) -> pd.DataFrame:
        raise NotImplementedError

    def figure(self) -> Figure:
        raise NotImplementedError

    def save(self, path: FilePath) -> None:
        """Write the table to a .csv file, or the figure to a .png, .svg or .pdf file."""
        write_atomically(path, exported(self, format_of(path)))


def exported(results: Tabulated, kind: str) -> bytes:
    """The contents of a file of one of the `FORMATS`."""
    if kind == "csv":
        table = results.table().map(
            lambda cell: spreadsheet_text(cell) if isinstance(cell, str) else cell
        )
        return table.to_csv(index=False).encode("utf-8")
    buffer = io.BytesIO()
    results.figure().savefig(buffer, format=kind, dpi=200)
    return buffer.getvalue()
