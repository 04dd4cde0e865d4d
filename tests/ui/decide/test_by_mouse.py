"""The analyst's job, by mouse, under both hosts."""

import contextlib
import http.server
import io
import json
import re
import threading
from pathlib import Path

import geopandas
import numpy as np
import pytest
import shapely
from PIL import Image
from playwright.sync_api import expect

import workbench as wb
from tests.browser import ends
from tests.ui.decide import towns
from tests.ui.layout import FLAWS
from workbench.files.scenario.document import dumps
from workbench.location.figures.recheck import is_on_land
from workbench.location.projection import to_user

MARKETS = Path(__file__).resolve().parents[4] / "shared" / "markets"
PLOTS = "name,lon,lat,sqm\nDepot,-9.2,39.05,1000\n<i>Yard</i>,-9.05,39.07,800\nSea,-9.33,39.0,900\n"
STAR = "path[style*='stroke-width: 5.5'], .wb-layer-stars path"
OVERLAPS = """texts => texts.flatMap((a, k) => texts.slice(k + 1).filter(b => {
    const [p, q] = [a, b].map(e => e.getBoundingClientRect());
    return p.left < q.right && q.left < p.right && p.top + 2 < q.bottom && q.top + 2 < p.bottom;
}).map(b => [a.textContent, b.textContent]))"""


def middle(locator):
    box = locator.first.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def star(screen):
    return np.array(middle(screen.find(".wb-map").locator(STAR)))


def assert_legible(screen):
    screen.until(lambda: not screen.root.evaluate(FLAWS), lambda: screen.root.evaluate(FLAWS))
    assert screen.find(".wb-layer-names text").evaluate_all(OVERLAPS) == []


def open_towns(screen):
    before = screen.proven()
    screen.upload("Open", "towns.json", dumps(towns.market()).encode())
    screen.proven(other_than=before)
    screen.press("Decide")
    expect(screen.find(".wb-headline")).to_be_visible()
    return screen.proven()


@contextlib.contextmanager
def tile_server():
    """Its address, and the path and Referer of each request."""
    requests, picture = [], io.BytesIO()
    Image.new("RGB", (256, 256), "#e8e0d0").save(picture, "PNG")

    class Tiles(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append((self.path, self.headers["Referer"]))
            self.send_response(200)
            self.end_headers()
            self.wfile.write(picture.getvalue())

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/{{z}}/{{x}}/{{y}}.png", requests
        finally:
            server.shutdown()


@pytest.fixture
def tracts(tmp_path):
    """Boston's, or where those are absent, as many invented ones in the same place."""
    if MARKETS.is_dir():
        return (MARKETS / "boston/boston_tracts.gpkg").read_bytes()
    west, south = np.mgrid[-71.3:-70.86:22j, 42.14:42.6:23j].reshape(2, -1)
    cells = shapely.box(west, south, west + 0.021, south + 0.021)
    people = 500 + 9000 * np.exp(-20 * np.hypot(west + 71.1, south - 42.36))
    geopandas.GeoDataFrame({"POP": people}, geometry=cells, crs=4326).to_file(tmp_path / "a.gpkg")
    return (tmp_path / "a.gpkg").read_bytes()


def test_boston_with_an_excluded_area_over_the_star(screen, tracts):
    screen.press("Import tables")
    screen.upload("Table of demand…", "boston.gpkg", tracts)
    stores = "name,lon,lat,sqm\nA,-71.055,42.355,3200\nB,-71.21,42.335,3600\nC,-70.95,42.47,2800\n"
    screen.upload("Table of stores…", "stores.csv", stores.encode())
    expect(screen.find(".wb-import-bar")).to_contain_text("3 stores")
    before = screen.proven()
    screen.press("Make the market")
    free = screen.proven(other_than=before)
    screen.press("Sites")
    screen.control("Only inside the districts").check()
    expect(screen.find(".wb-allowed-land")).to_contain_text("km²")
    free, first = screen.proven(), screen.saved()
    spot = star(screen)
    screen.press("Exclude")
    for corner in (-30, -25), (30, -30), (35, 30), (-30, 30), (-30, -25):
        screen.click(spot + corner)
    screen.until(lambda: ends(screen.proven()).hi < ends(free).lo)
    screen.until(lambda: abs(star(screen) - spot).max() > 20)
    limited, saved = screen.proven(), screen.download(lambda: screen.press("Save"))
    market = screen.saved()
    assert market.allowed == first.allowed and market.excluded.vertex_count == 4
    assert not is_on_land(market, *wb.solve(first).point[:2])
    assert wb.solve(market).value.mid in ends(limited)
    assert_legible(screen)

    screen.press("New")
    screen.status("waiting")
    screen.upload("Open", "boston.json", saved)
    assert screen.proven() == limited and screen.saved() == market
    expect(screen.control("Only inside the districts")).to_be_checked()
    assert len(market.demand.polygons) == 506


def test_the_place_its_coordinates_and_its_land(screen):
    profit, legend = open_towns(screen), screen.find(".wb-map .wb-legend")
    market = towns.market()
    expect(screen.find(".wb-answer")).to_contain_text(re.compile(r"Open .*m [a-z-]+ of "))
    across, up = map(float, to_user(market, *wb.solve(market).point[:2]))
    link = screen.find(".wb-summary a").get_attribute("href")
    numbers = [float(each) for each in re.findall(r"ml(?:at|on)=([-\d.]+)", link)]
    assert numbers == pytest.approx([up, across], abs=1e-4)
    expect(screen.find(".wb-layer-names")).to_contain_text("<b>Hill</b> $a$")
    expect(screen.find(".wb-layer-scalebar")).to_contain_text("km")
    expect(screen.find(".wb-credit")).to_contain_text("Natural Earth")
    expect(screen.find(".wb-map .wb-figure")).to_contain_text("-9.2")
    assert_legible(screen)

    screen.click(screen.markers("own")[0])
    expect(screen.control("longitude")).to_have_value("-9.27")
    screen.type("latitude", "39.1")
    profit = screen.proven(other_than=profit)
    market = screen.saved()
    assert to_user(market, market.facilities[1].x, market.facilities[1].y) == pytest.approx(
        (-9.27, 39.1)
    )
    screen.press("Assumptions")
    expect(screen.find(".wb-assumptions")).to_contain_text("from before the market was edited")

    spot = star(screen)
    screen.press("Exclude")
    screen.drag(spot - 30, spot + 30)
    profit = screen.proven(other_than=profit)
    expect(legend).to_contain_text("excluded land")
    [drawn] = screen.saved().excluded.shapes
    screen.drag(spot + 30, spot + 60)
    screen.until(lambda: screen.saved().excluded.shapes[0].area > 1.3 * drawn.area)
    screen.press("Undo")
    screen.until(lambda: screen.saved().excluded.shapes == [drawn])
    screen.drag(np.add(spot, (-16, 16)), np.add(spot, (84, 16)))
    screen.until(lambda: not screen.saved().excluded.shapes[0].intersects(drawn))
    assert screen.saved().excluded.shapes[0].area == pytest.approx(drawn.area)
    screen.page.keyboard.press("Delete")
    expect(legend).not_to_contain_text("excluded land")
    screen.press("Sites")
    with screen.page.expect_file_chooser() as chooser:
        screen.find(".wb-allowed-land").get_by_role("button", name="Load…").click()
    zone = json.dumps(towns.cell(-8.98, 39.15, 0.1, 0.05)).encode()
    chooser.value.set_files({"name": "zone.geojson", "mimeType": "text/plain", "buffer": zone})
    expect(screen.find(".wb-allowed-land")).to_contain_text("1 area, 48 km²")
    expect(screen.find(".wb-remarks")).to_contain_text("edge of the allowed land")

    screen.press("Layers ▾")
    screen.choose("Catchments", "store that wins most", ".wb-layers")
    expect(legend).to_contain_text("Most goes to")
    screen.choose("Catchments", "chain's share after", ".wb-layers")
    expect(legend).to_contain_text("Chain's share after")
    with tile_server() as (address, requests):
        screen.type("Source", address)
        screen.type("Credit", "© Our own maps")
        assert screen.find(".wb-tiles img").count() == 0 and not requests
        screen.control("Street map, from the internet").check()
        expect(screen.find(".wb-credit")).to_have_text("© Our own maps")
        images = screen.find(".wb-tiles img")
        screen.until(lambda: 0 < images.count() == len(requests))
        screen.until(lambda: all(images.evaluate_all("all => all.map(e => e.naturalWidth)")))
        assert all(re.fullmatch(r"http://127.0.0.1:\d+/", referer) for _, referer in requests)
        screen.control("Street map, from the internet").uncheck()
        expect(images).to_have_count(0)


def test_a_fitted_model_plots_a_plan_and_the_report(screen):
    profit = open_towns(screen)
    screen.press("Model")
    screen.choose("Costs", "in plain money")
    screen.type("Fixed cost", "500")
    screen.type("Cost per unit of size", "2")
    assert_legible(screen)
    screen.press("Fit to a survey")
    screen.upload("Table of trips…", "trips.csv", towns.trips(decay=1.5, size_exponent=0.8))
    expect(screen.find(".wb-estimates")).to_contain_text(re.compile(r"1\.(500|499).*0\.(80|79)"))
    expect(screen.find(".wb-survey path.dot")).to_have_count(18)
    screen.press("Apply")
    expect(screen.button("Applied")).to_be_visible()
    profit, market = screen.proven(other_than=profit), screen.saved()
    assert (market.fixed_cost, market.area_cost, round(market.decay, 2)) == (500, 2, 1.5)
    assert_legible(screen)
    screen.press("Sensitivity")
    expect(screen.find(".wb-sensitivity tr").last).to_contain_text("%")
    assert_legible(screen)

    screen.press("Sites")
    screen.control("Only inside the districts").check()
    expect(screen.find(".wb-allowed-land")).to_contain_text("km²")
    screen.upload("Load a table…", "plots.csv", PLOTS.encode())
    expect(screen.find(".wb-ranking")).to_contain_text("off the allowed land")
    screen.press("<i>Yard</i>")
    market = screen.saved()
    ranked = wb.rank(market, ("plots.csv", PLOTS.encode())).set_index("name")
    card = screen.find(".wb-plot-card")
    expect(card).to_contain_text(f"{abs(ranked.gain['<i>Yard</i>']):,.0f}")
    stated = float(re.search(r"within ([\d.]+)%", card.inner_text())[1])
    assert ranked.within["<i>Yard</i>"] <= stated <= 1.1 * ranked.within["<i>Yard</i>"]
    assert_legible(screen)
    screen.press("+ Plot")
    screen.click(screen.at(0.5, 0.4))
    expect(card).to_contain_text("Plot 4")
    before = card.inner_text()
    screen.drag(screen.at(0.5, 0.4), screen.at(0.7, 0.45), drop=False)
    expect(card).not_to_have_text(before, use_inner_text=True)
    screen.page.mouse.up()
    screen.press("Undo", "Undo")
    expect(screen.find(".wb-ranking")).not_to_contain_text("Plot 4")

    screen.press("Answer")
    expect(screen.find(".wb-headline")).to_be_visible()
    profit = screen.proven()
    screen.choose("Open", "2 stores")
    anywhere = screen.proven(other_than=profit)
    assert ends(anywhere).mid == pytest.approx(wb.solve(market, stores=2, tol=1e-4).value.mid, 1e-4)
    expect(screen.find(".wb-layer-stars text")).to_have_text(["1", "2"])
    expect(screen.find(".wb-map .wb-legend")).to_contain_text("store 2")
    expect(screen.find(".wb-summary")).to_contain_text("one by one")
    screen.choose("Where", "only on the plots")
    on_plots = screen.proven(other_than=anywhere)
    expect(screen.find(".wb-answer")).to_contain_text("Open on Depot and <i>Yard</i>")
    assert_legible(screen)
    page = screen.export("Report to print (HTML)").decode()
    assert "&lt;i&gt;Yard" in page and "<i>Yard" not in page and "A survey of" in page

    saved = screen.download(lambda: screen.press("Save"))
    screen.press("New")
    screen.status("waiting")
    screen.upload("Open", "towns.json", saved)
    assert screen.proven() == on_plots
    screen.press("Model", "Fit to a survey")
    expect(screen.button("Applied")).to_be_visible()
