"""Whatever is done to a file, each reader gives its result or an InputError, and nothing else."""

import io
import json
import os
import random
import re
import zipfile
from pathlib import Path

import geopandas
import pytest
import shapely

import workbench as wb
from workbench.files.market.candidates import read_candidates
from workbench.files.market.land import read_land
from workbench.files.market.trips import calibrate
from workbench.files.scenario.document import dumps, loads
from workbench.files.tables.geojson import read_outline

TRIALS = int(15 * float(os.environ.get("WORKBENCH_TEST_SCALE", "1")))
TOKEN = re.compile(rb'"[^"\n]*"|-?\d+(?:\.\d+)?|[A-Za-z]+|\[[^\[\]]*\]|\([^()]*\)')
ODD = b'0 -1 1e308 1e-320 NaN 1e999 180 -180.5 91 5000000.5 null true "" "x" [] [[]] {} [0,0] EMPTY'
CELLS = [shapely.box(7.8 + k / 50, 48, 7.82 + k / 50, 48.01) for k in range(3)]
SHAPES = [CELLS[0] - CELLS[0].centroid.buffer(0.002, 1), shapely.MultiPolygon([CELLS[1]]), CELLS[2]]
FRAME = geopandas.GeoDataFrame(
    {"name": list("Aäb"), "pop": [5, 7, 9], "size": 3.5}, geometry=SHAPES, crs=4326
)
MARKET = wb.Scenario(origin=(7.83, 48), region=((-3e3, 3e3), (-3e3, 3e3)))
TRIPS = (
    b"origin,store,n,m2,km\nA,S,8,5,1\nA,T,2,9,2.5\nA,U,1,2,4\nB,S,3,5,3\nB,T,6,9,1\nB,U,2,2,1.5\n"
)


def as_market(file):
    for options in ({}, {"skip_bad_rows": True, "radius": "auto"}):
        market = wb.import_market(file, file, tell=len, **options)
        assert loads(dumps(market)) == market


def as_survey(file):
    fit = calibrate(file, count="n", size="m2", distance="km")
    json.dumps([fit.decay, fit.decay_error, fit.size_exponent, str(fit)], allow_nan=False)


TABLE_READERS = [
    as_market,
    lambda file: read_land(file, MARKET),
    lambda file: read_candidates(file, MARKET),
]
READERS = {
    "a.geojson": [*TABLE_READERS, lambda file: read_outline(file[1], MARKET)],
    "planar.geojson": TABLE_READERS,
    "a.gpkg": TABLE_READERS,
    "a.zip": TABLE_READERS,
    "wkt.csv": TABLE_READERS,
    "angles.csv": TABLE_READERS[::2],
    "a.xlsx": TABLE_READERS[::2],
    "trips.csv": [as_survey],
    "version-2.json": [lambda file: dumps(loads(file[1]))],
}


def packed(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    for name in ("a.geojson", "a.gpkg", "parts.shp"):
        FRAME.to_file(folder / name)
    FRAME.to_crs(31467).to_file(folder / "planar.geojson")
    FRAME.to_wkt().to_csv(folder / "wkt.csv", index=False)
    table = FRAME.drop(columns="geometry").assign(lon=[7.8, 7.81, 7.83], lat=48.01, sum="=1+1")
    table.to_excel(folder / "a.xlsx", index=False)
    table.assign(lat="48°0'36\"N").to_csv(folder / "angles.csv", index=False)
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    files["a.zip"] = packed({name: files[name] for name in files if name.startswith("parts")})
    stored = (Path(__file__).parent / "data" / "version-2.json").read_bytes()
    return files | {"trips.csv": TRIPS, "version-2.json": stored}


def damaged(content, rng):
    if content.startswith(b"PK") and rng.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        name = rng.choice(
            [each for each in members if re.search("parts|sheet1|workbook.xml$", each)]
        )
        return packed(members | {name: damaged(members[name], rng)})
    if b"\0" not in content and rng.random() < 0.7:
        token = rng.choice(list(TOKEN.finditer(content)))
        return content[: token.start()] + rng.choice(ODD.split()) + content[token.end() :]
    # A GeoPackage is mostly padding.
    start = rng.choice([found.start() for found in re.finditer(rb"[^\0]{1,6}", content)])
    filler = rng.randbytes(rng.randrange(1, 4))
    return content[:start] + filler + content[start + len(filler) :] * (rng.random() < 0.9)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", READERS)
def test_damage_gives_an_input_error_at_worst(originals, name):
    for read in READERS[name]:
        read((name, originals[name]))
    for trial in range(TRIALS):
        content = damaged(originals[name], random.Random(trial))
        for read in READERS[name]:
            try:
                read((name, content))
            except wb.InputError as error:
                assert str(error) and len(str(error)) < 2000
            except Exception as error:
                pytest.fail(f"trial {trial}: {error!r}")


@pytest.mark.parametrize("name", ["a.zip", "a.xlsx"])
def test_a_message_does_not_quote_a_damaged_archive(originals, name):
    # The length of each member's name now takes in what follows it.
    content = re.sub(rb"(?s)(PK\x03\x04.{23}).", lambda found: found[1] + b"\4", originals[name])
    with pytest.raises(wb.InputError, match="not a readable") as refusal:
        as_market((name, content))
    assert len(str(refusal.value)) < 300
