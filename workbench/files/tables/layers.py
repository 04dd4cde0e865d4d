"""Reading a layer of a GeoPackage or of a shapefile, with pyogrio.

GDAL sees only copies under fixed names, whose first bytes were checked. So it never picks one of
its other drivers, some of which follow links to further files.
"""

from __future__ import annotations

import io
import tempfile
import warnings
import zipfile
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from workbench.errors import InputError, Message, Option
from workbench.files import limits
from workbench.files.disk import read_bytes
from workbench.files.tables.shapes import with_shapes
from workbench.files.tables.table import Choice, Table
from workbench.files.text import excerpt, gist, listed, one_line
from workbench.location import projection

SHAPEFILE, GEOPACKAGE = b"\x00\x00\x27\x0a", b"SQLite format 3\0"
#: For each kind of main file, the endings of the files that belong to it.
_SIDECARS = {".shp": (".shx", ".dbf", ".prj", ".cpg"), ".gpkg": (".gpkg-wal",)}
Parts = dict[str, bytes]  # by their endings


def parts_of(content: bytes, path: Path | None) -> Parts:
    """A GeoPackage or a .shp file, with those beside it that belong to it."""
    ending = ".shp" if content.startswith(SHAPEFILE) else ".gpkg"
    parts = {ending: content}
    for other in _SIDECARS[ending]:
        for sidecar in map(path.with_suffix, (other, other.upper())) if path else ():
            if other not in parts and sidecar.is_file():
                parts[other] = read_bytes(sidecar, limits.MAX_TABLE_BYTES)
    return parts


def _choose(names: list[str], wanted: str | None, option: Option) -> str:
    if wanted is not None:
        for name in names:
            if wanted.casefold() in (name.casefold(), PurePosixPath(name).stem.casefold()):
                return name
        raise InputError(f"no layer is named {excerpt(wanted)}, only {listed(names)}")
    if len(names) > 1:
        raise InputError(f"there are the layers {listed(names)}: choose one with ", option)
    if not names:
        raise InputError("the file holds no layer")
    return names[0]


def from_archive(name: str, content: bytes, choice: Choice) -> Table | None:
    """None if the archive holds no GIS file, as a workbook does not."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {
                each.filename: each
                for each in archive.infolist()
                if not PurePosixPath(each.filename).name.startswith("._")
            }
            mains = [each for each in members if each.lower().endswith(tuple(_SIDECARS))]
            if not mains:
                return None
            if len(mains) > 1 or mains[0].lower().endswith(".shp"):
                mains, choice = (
                    [_choose(mains, choice.sheet, choice.sheet_option)],
                    replace(choice, sheet=None),
                )
            stem, _, ending = mains[0].lower().rpartition(".")
            endings = {stem + each: each for each in (f".{ending}", *_SIDECARS[f".{ending}"])}
            wanted = {endings[k.lower()]: v for k, v in members.items() if k.lower() in endings}
            unpacked = sum(member.file_size for member in wanted.values())
            limits.check_size(unpacked, limits.MAX_UNPACKED_BYTES, "the unpacked archive")
            parts = {ending: archive.read(member) for ending, member in wanted.items()}
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in the directory or in a decompressor
        raise InputError(
            f"this is not a readable xlsx workbook or zip file ({gist(error)})"
        ) from None
    return from_parts(name, parts, choice)


def from_parts(name: str, parts: Parts, choice: Choice) -> Table:
    ending, signature = (".shp", SHAPEFILE) if ".shp" in parts else (".gpkg", GEOPACKAGE)
    kind = "shapefile" if ending == ".shp" else "GeoPackage"
    if not parts[ending].startswith(signature):
        raise InputError(f"the {ending} file is not a {kind}")
    if ending == ".shp" and ".shx" not in parts:
        raise InputError(
            "a shapefile needs its .shx, .dbf and .prj files: keep them beside it, or zip them all"
        )
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for each, content in parts.items():
            Path(folder, f"layer{each}").write_bytes(content)
        path = Path(folder, f"layer{ending}")
        try:
            if ending == ".shp":
                table = _shapefile(name, path, parts, choice.encoding)
            else:
                table = _geopackage(name, path, choice.sheet, choice.sheet_option)
        except InputError:
            raise
        except Exception as error:  # GDAL, SQLite and the decoders each have their own
            reason = gist(str(error).replace(folder, ""))
            raise InputError(f"this is not a readable {kind} ({reason})") from None
    doubts = (str(each.message) for each in caught if each.category is RuntimeWarning)
    for doubt in list(dict.fromkeys(doubts))[:3]:
        table.remarks.append(Message(gist(doubt.replace(folder, "")), is_warning=True))
    return table


def _geopackage(name: str, path: Path, wanted: str | None, option: Option) -> Table:
    import pyogrio

    layers = pyogrio.list_layers(path).tolist()
    spatial = [title for title, geometry in layers if geometry]
    names = spatial if spatial and wanted is None else [title for title, _ in layers]
    layer = _choose(names, wanted, option)
    table = _layer(name, path, layer=layer)
    if len(layers) > 1:
        table.remarks.append(f"read the layer {excerpt(layer)}")
    return table


def _shapefile(name: str, path: Path, parts: Parts, encoding: str | None) -> Table:
    records = parts.get(".dbf", b"")
    shapes, rows = (len(parts[".shx"]) - 100) // 8, int.from_bytes(records[4:8], "little")
    limits.check_count(shapes, limits.MAX_ROWS, "features")
    if records and rows != shapes:
        raise InputError(f"the shapefile has {shapes:,} shapes, but its .dbf file {rows:,} rows")
    # Byte 29 names a code page, but many programs leave it at 0 or at 0x57, "this computer's".
    if encoding or parts.get(".cpg", b"").strip() or records[29:30] not in (b"\0", b"\x57"):
        table = _layer(name, path, encoding=encoding)
    else:
        try:
            records[int.from_bytes(records[8:10], "little") :].decode("utf-8")
            table = _layer(name, path, encoding="UTF-8")
        except UnicodeDecodeError:
            table = _layer(name, path, encoding="cp1252")
            doubt = "read as Windows-1252; if names are misspelt, set "
            table.remarks.append(Message(doubt, Option("encoding")))
    if parts.get(".prj", b"").strip() and not table.crs:
        table.remarks.append(Message("its .prj file could not be read", is_warning=True))
    return table


def _cells(values: Any) -> list[Any]:
    if values.dtype.kind == "f":  # where NaN stands for a missing value
        return np.where(np.isnan(values), np.array(None), values).tolist()
    return list(values.astype(str) if values.dtype.kind == "M" else values.tolist())


def _layer(name: str, path: Path, **options: Any) -> Table:
    import pyogrio
    import shapely

    info = pyogrio.read_info(path, **options)
    limits.check_count(info["features"], limits.MAX_ROWS, "features")
    limits.check_count(info["features"] * len(info["fields"]), limits.MAX_CELLS, "cells")
    meta, rows, geometry, columns = pyogrio.raw.read(
        path, force_2d=True, return_fids=True, datetime_as_string=True, **options
    )
    header = list(map(one_line, meta["fields"]))
    table = Table(name, header, list(map(_cells, columns)), range(1, len(rows) + 1))
    if geometry is None:
        return table
    # A vertex takes 16 bytes, and a lone point 21.
    limits.check_count(sum(map(len, filter(None, geometry))) // 21, limits.MAX_VERTICES, "vertices")
    with np.errstate(all="ignore"):
        shapes = shapely.from_wkb(geometry, on_invalid="fix")
    crs = meta["crs"] or ""
    is_undefined = '["Undefined' in crs[:30] or crs.startswith(("LOCAL_CS", "ENGCRS"))
    return with_shapes(table, shapes, projection.code_of(crs) if crs and not is_undefined else "")
