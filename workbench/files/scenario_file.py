"""The scenario file, version 1."""

from __future__ import annotations

import difflib
import json
import os
import reprlib
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.location.scenario import DEMAND_RULES, Demand, Facility, Scenario

FORMAT, VERSION = "workbench-scenario", 1
REQUIRED_SETTINGS = ("quality_range", "decay", "income_per_unit", "alpha0", "alpha1")
OPTIONAL_SETTINGS = ("name", "decay_kind", "objective", "site_cost")
DEMAND_DEFAULTS = {"gamma": 1.0, "phi": 1.0, "min_distance": 0.0, "radius": 0.0}


def _record(value: Any, place: str, required: Collection[str], optional: Collection[str]) -> Any:
    if not isinstance(value, dict):
        raise InputError(f"{place} must be an object with named keys, not {reprlib.repr(value)}")
    for key in value:
        if key not in required and key not in optional:
            close = difflib.get_close_matches(key[:50], [*required, *optional], n=1)
            hint = f"; did you mean {close[0]!r}?" if close else ""
            raise InputError(f"{place} has the unknown key {reprlib.repr(key)}{hint}")
    for key in required:
        if key not in value:
            raise InputError(f"{place} lacks the key {key!r}")
    return value


def _records(rows: Any, table: str, required: Collection[str], optional: Collection[str]) -> Any:
    if not isinstance(rows, list):
        raise InputError(f"{table} must be a list, not {reprlib.repr(rows)}")
    return [
        _record(row, f"{table}[{k}] (row {k + 1})", required, optional)
        for k, row in enumerate(rows)
    ]


def from_document(document: Any) -> Scenario:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'not a scenario: the key "format" must be "{FORMAT}"')
    version = document.get("version")
    if isinstance(version, bool) or version != VERSION:
        raise InputError(f"version is {reprlib.repr(version)}; this release reads version 1")
    required = ("format", "version", "region", "demand", "facilities", *REQUIRED_SETTINGS)
    _record(document, "the scenario", required, OPTIONAL_SETTINGS)
    region = _record(document["region"], "region", ("x", "y"), ())
    points = _records(
        document["demand"], "demand", ("x", "y", "weight"), ("name", *DEMAND_DEFAULTS)
    )
    stores = _records(document["facilities"], "facilities", ("x", "y", "own", "quality"), ("name",))
    columns = {
        key: [row.get(key, DEMAND_DEFAULTS.get(key)) for row in points] for key in DEMAND_RULES
    }
    names = tuple(row.get("name", f"D{k + 1}") for k, row in enumerate(points))
    return Scenario(
        region=(region["x"], region["y"]),
        demand=Demand(names=names, **columns),
        facilities=tuple(Facility(**{"name": f"F{k + 1}", **row}) for k, row in enumerate(stores)),
        **{key: document[key] for key in REQUIRED_SETTINGS + OPTIONAL_SETTINGS if key in document},
    )


def to_document(scenario: Scenario) -> dict[str, Any]:
    columns = {key: getattr(scenario.demand, key).tolist() for key in DEMAND_RULES}
    return {
        "format": FORMAT,
        "version": VERSION,
        "region": dict(zip("xy", scenario.region, strict=True)),
        **{key: getattr(scenario, key) for key in REQUIRED_SETTINGS + OPTIONAL_SETTINGS},
        "demand": [
            {"name": name}
            | {
                key: cells[k]
                for key, cells in columns.items()
                if cells[k] != DEMAND_DEFAULTS.get(key)
            }
            for k, name in enumerate(scenario.demand.names)
        ],
        "facilities": [
            vars(store) | {"quality": np.asarray(store.quality).tolist()}
            for store in scenario.facilities
        ],
    }


def loads(content: str | bytes) -> Scenario:
    try:
        return from_document(json.loads(content))
    except json.JSONDecodeError as error:
        raise InputError(
            f"broken JSON at line {error.lineno}, column {error.colno}: {error.msg}"
        ) from None


def dumps(scenario: Scenario) -> str:
    return json.dumps(to_document(scenario), ensure_ascii=False)


def load(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file."""
    return loads(Path(path).read_bytes())


def save(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario file."""
    Path(path).write_text(dumps(scenario), encoding="utf-8")
