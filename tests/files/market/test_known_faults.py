"""A small file for each kind of fault that once gave a wrong answer or a refusal."""

import json
from pathlib import Path

import numpy as np
import pytest
from pyproj import Geod, Transformer

import workbench as wb
from workbench.cli import main
from workbench.location import projection

TABLES = Path(__file__).parents[1] / "data" / "tables"
#: Of town.csv with town-stores.csv, confirmed by a separate search along geodesics.
REFERENCE, SITE = 19_871.60, (10.745806, 59.915552)
SHARE = "--objective share --quality 1000"


@pytest.fixture
def run(tmp_path, capsys):
    def run(demand="town.csv", stores="town-stores.csv", options=SHARE):
        tables = [
            "--demand",
            TABLES / demand,
            *(["--facilities", TABLES / stores] if stores else []),
        ]
        with pytest.raises(SystemExit) as stop:
            main(["import", *map(str, [*tables, *options.split(), "-o", tmp_path / "market.json"])])
        market = wb.load(tmp_path / "market.json") if stop.value.code == 0 else None
        return market, capsys.readouterr().err

    return run


def answer(market):
    report = wb.report(market, wb.solve(market))
    assert report.result.status == "optimal" and report.recheck.agrees
    return report


def degrees(market):
    return np.transpose(projection.to_user(market, market.demand.x, market.demand.y))


@pytest.mark.parametrize(
    "tables",
    [(), ("density-as-weight.csv",), ("merge-suffix.csv", "merge-suffix-stores.csv")],
)
def test_the_reference(run, tables):
    market, told = run(*tables)
    report = answer(market)
    assert report.result.value.lo == pytest.approx(REFERENCE, abs=0.005)
    assert (report.site["longitude"], report.site["latitude"]) == pytest.approx(SITE, abs=3e-6)
    assert "Warning" not in told


def test_a_size_in_square_feet(run):
    report = answer(run(stores="sq-ft-stores.csv", options="--objective share --quality 20000")[0])
    assert report.result.value.lo == pytest.approx(20_148.65, abs=0.005)
    assert f"{report.figures.share_after:.1%}" == "50.4%"


def test_a_quality_with_nothing_to_compare_it_to_stops(run):
    market, told = run(stores="text-area-stores.csv")
    assert market is None and "name one with --quality-column" in told


def test_a_quality_on_the_scale_of_equal_stores_needs_no_column(run):
    market, _ = run(stores="text-area-stores.csv", options="--quality-range 0.5,5")
    assert market.quality_range == (0.5, 5) and {s.quality for s in market.facilities} == {1}


def test_degrees_with_a_planar_system_stop(run):
    tables = "degrees-with-planar-crs.csv", "degrees-with-planar-crs-stores.csv"
    for crs in ("", "--crs EPSG:25832"):
        market, told = run(*tables, f"{SHARE} {crs}")
        assert market is None and "look like longitude and latitude" in told


def test_web_mercator_keeps_a_true_distance(run):
    options = f"{SHARE} --crs EPSG:3857 --min-distance 500"
    market, told = run("web-mercator.csv", "web-mercator-stores.csv", options)
    report = answer(market)
    assert report.result.value.lo == pytest.approx(18_650.24, abs=0.1)
    site = Transformer.from_crs(3857, 4326, always_xy=True).transform(
        report.site["x"], report.site["y"]
    )
    assert Geod(ellps="WGS84").inv(*site, 10.745, 59.915)[2] == pytest.approx(500, abs=0.1)
    assert "true metres" in told


def test_a_failed_geocode_is_named(run):
    tables = "zero-geocode.csv", "zero-geocode-stores.csv"
    market, told = run(*tables)
    assert market is None and "zero-geocode-stores.csv: row 4 lies at (0, 0)" in told
    market, told = run(*tables, "--skip-bad-rows")
    assert len(market.facilities) == 2 and "left out row 4" in told
    assert np.ptp(market.region) < 30_000


def test_a_repeated_store_is_named(run):
    market, told = run(stores="repeated-store.csv")
    assert "row 4 repeats row 3" in told
    assert answer(market).result.value.lo == pytest.approx(18_517.64, abs=0.005)


def test_a_store_may_be_a_polygon(run):
    market, _ = run(stores="mixed-polygon-stores.geojson", options="--objective share")
    _, beta = market.facilities
    assert projection.to_user(market, beta.x, beta.y) == pytest.approx((10.715, 59.920), abs=1e-7)


@pytest.mark.parametrize("demand", ["wkt.csv", "dms.csv"])
def test_degrees_as_text(run, demand):
    assert degrees(run(demand)[0]) == pytest.approx(np.array([(10.75, 59.95), (10.745, 59.915)]))


def test_a_grid_with_missing_values(run):
    market, told = run("no-data-grid.csv", None, SHARE)
    assert market is None and "--skip-bad-rows" in told
    market, told = run("no-data-grid.csv", None, f"{SHARE} --skip-bad-rows")
    assert market.demand.weight.sum() == 42
    assert "left out row 3" in told and "left out row 4" in told


def test_text_is_no_quality(run):
    market, told = run(stores="text-area-stores.csv", options="--objective share")
    assert [store.quality for store in market.facilities] == [1, 1] and "equal stores" in told


def test_an_esri_code_and_its_override(run):
    market, told = run("esri-code.geojson", None)
    assert market.crs == "ESRI:102645" and "US survey foot" in told
    [feature] = json.loads(answer(market).export("geojson"))["features"]
    assert feature["geometry"]["coordinates"] == pytest.approx([-118.25, 34.05], abs=0.05)
    assert run("esri-code.geojson", None, "--crs EPSG:2230")[0].crs == "EPSG:2230"


def test_two_systems_are_brought_to_one_plane(run):
    report = answer(run("planar-demand.geojson")[0])
    assert report.result.value.lo == pytest.approx(REFERENCE, abs=0.5)
    site = json.loads(report.export("geojson"))["features"][0]["geometry"]["coordinates"]
    assert site == pytest.approx(SITE, abs=1e-5)
