"""The names that people give to their columns."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

# For each role: the usual names, and words that only suggest it. A usual name wins.
VOCABULARY = {
    "x": ("x easting rechtswert xcoord", "eastings"),
    "y": ("y northing hochwert ycoord", "northings"),
    "longitude": ("lon long lng longitude longitud langengrad", ""),
    "latitude": ("lat latitude latitud breitengrad", ""),
    "weight": (
        "weight demand population pop inhabitants einwohner poblacion habitantes",
        "households residents customers kaufkraft bevolkerung demanda",
    ),
    "quality": (
        "quality size area attractiveness floorarea salesarea floorspace",
        "sqm sqft surface superficie flache verkaufsflache calidad",
    ),
}
# Roles that only a whole name can claim, the likeliest name first.
WHOLE_NAMES = {
    "name": "name storename districtname label nombre nom district town city store shop chain "
    "brand id",
    "own": "own isown ours owned ownstore ownchain",
    "gamma": "gamma",
    "phi": "phi",
    "min_distance": "mindistance",
    "radius": "radius",
}
OTHER_MEANINGS = {"id", "code", "name", "type", "class", "density", "growth", "per", "rank"}
POSITION_ROLES = {"planar": ("x", "y"), "degrees": ("longitude", "latitude")}


def _without_accents(name: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))


def squeezed(name: str) -> str:
    """A name without case, accents, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", _without_accents(name).casefold())


def _words(name: str) -> set[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _without_accents(name))
    return set(re.findall(r"[^\W\d_]+", spaced.casefold()))


def columns_for(role: str, header: Iterable[str]) -> list[str]:
    """The columns that may play a role, by name alone. Several mean that the user must choose."""
    names = [name for name in dict.fromkeys(header) if len(name) <= 80]
    if role in WHOLE_NAMES:
        order = WHOLE_NAMES[role].split()
        known = [name for name in names if squeezed(name) in order]
        known.sort(key=lambda name: order.index(squeezed(name)))
        return known[:1] if role == "name" else known
    usual, suggestive = (set(words.split()) for words in VOCABULARY[role])
    return [name for name in names if squeezed(name) in usual] or [
        name
        for name in names
        if _words(name) & (usual | suggestive) and not _words(name) & OTHER_MEANINGS
    ]


def names_a_position(header: list[str]) -> bool:
    """Whether two different cells of a row name a pair of coordinates."""
    if len(header) < 2:
        return False
    for first, second in POSITION_ROLES.values():
        across, up = columns_for(first, header), columns_for(second, header)
        if across and up and len({*across, *up}) > 1:
            return True
    return False
