"""Between longitude and latitude and the plane in which a scenario measures distance."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from workbench.errors import InputError
from workbench.location.scenario import Scenario

Points = tuple[NDArray[np.float64], NDArray[np.float64]]
Origin = tuple[float, float]

EARTH_RADIUS = 6_371_000.0
# At this distance from the origin the plane stretches distances by 3.8%.
MAX_REACH = 3_000_000.0


def centre_of(longitude: ArrayLike, latitude: ArrayLike) -> Origin:
    """The mean position on the globe, which is right across the date line too."""
    lon, lat = np.radians(longitude), np.radians(latitude)
    x, y = np.mean(np.cos(lat) * np.cos(lon)), np.mean(np.cos(lat) * np.sin(lon))
    centre = np.degrees([np.arctan2(y, x), np.arctan2(np.mean(np.sin(lat)), np.hypot(x, y))])
    return round(float(centre[0]), 4), round(float(centre[1]), 4)


def stretch(reach: float) -> float:
    """The relative excess of plane distances over true ones, within `reach` of the origin."""
    return float(1 / np.sinc(reach / EARTH_RADIUS / np.pi) - 1)


def reference_system(code: str) -> Any:
    import pyproj

    try:
        return pyproj.CRS(code)
    except pyproj.exceptions.CRSError:
        raise InputError(f"crs {code!r} is not a known coordinate system") from None


@lru_cache(maxsize=16)
def _transformer(plane: Origin | str) -> Any:
    from pyproj import Transformer

    if isinstance(plane, str):
        return Transformer.from_crs("EPSG:4326", reference_system(plane), always_xy=True)
    return Transformer.from_pipeline(f"+proj=aeqd +lon_0={plane[0]} +lat_0={plane[1]} +ellps=WGS84")


def _transformed(plane: Origin | str, x: ArrayLike, y: ArrayLike, direction: str) -> Points:
    # Lists, because pyproj mistakes an array of one element for a number.
    flat = _transformer(plane).transform(
        np.ravel(x).tolist(), np.ravel(y).tolist(), direction=direction
    )
    return np.reshape(flat[0], np.shape(x)), np.reshape(flat[1], np.shape(y))


def project(plane: Origin | str, longitude: ArrayLike, latitude: ArrayLike) -> Points:
    """Degrees to a plane, which is named by its origin or by its EPSG code."""
    return _transformed(plane, longitude, latitude, "FORWARD")


def unproject(plane: Origin | str, x: ArrayLike, y: ArrayLike) -> Points:
    return _transformed(plane, x, y, "INVERSE")


def to_user(scenario: Scenario, x: ArrayLike, y: ArrayLike) -> Points:
    """From the scenario's plane to the coordinates that its tables came in."""
    if scenario.origin:
        return unproject(scenario.origin, x, y)
    return np.asarray(x, dtype=float), np.asarray(y, dtype=float)


def user_axes(scenario: Scenario) -> tuple[str, str]:
    return ("longitude", "latitude") if scenario.origin else ("x", "y")
