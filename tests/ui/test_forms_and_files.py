"""Forms, widths, the market's tables and files, by mouse, under both hosts."""

import io
import json
import math
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import workbench as wb
from tests.browser import ends
from workbench.convergence.published import TABLE_1
from workbench.files.scenario.document import dumps
from workbench.ui.widgets.browser import UPLOAD_LIMIT

MARKUP = "<b onclick=x()>$a$</b>"
SEEN = "title", "step-count", "widths", "fits", "map .wb-legend"
NOTE_LARGEST_MESSAGE = """() => {
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (data) {
        window.largest = Math.max(window.largest ?? 0, data.byteLength ?? data.length);
        send.call(this, data);
    };
}"""


def inked(png):
    return np.array(Image.open(io.BytesIO(png)).convert("RGBA"))


def row_of(table, name):
    (line,) = (line for line in table.splitlines() if name in line)
    return line.replace("−", "-").split("\t")[1:]


def test_the_fits_the_probe_the_policy_and_the_race(screen):
    fits, plot = screen.fits(), screen.find(".wb-convergence .wb-figure")
    assert float(row_of(fits, "Natural")[0]) == pytest.approx(1, abs=0.2)
    assert float(row_of(fits, "Baumann")[0]) < 3.5 and row_of(fits, "Baumann")[4] != "0%"
    speed, order = map(float, row_of(fits, "Taylor")[:2])
    assert speed > 3.5 and order == pytest.approx(3, abs=0.05)
    assert float(row_of(fits, "Chord")[1]) == pytest.approx(2, abs=0.05)
    expect(plot).to_contain_text("exact")
    expect(plot).to_contain_text("cross at")

    screen.press("Options")
    screen.control("Fit exact boxes as 10⁻³⁰, the paper's convention").check()
    screen.control("Overlay the paper's lines, dashed").check()
    screen.type("Random points", "2")
    screen.choose("Profit written", "with fractions cleared")
    screen.press("Fits")
    fits = screen.fits(other_than=fits)
    assert float(row_of(fits, "Baumann")[0]) > 4 and row_of(fits, "Baumann")[6] == "4.30"
    screen.press("Options")
    screen.choose("Boxes shrink toward", "random points")
    screen.press("Fits")
    fits = screen.fits(other_than=fits)
    assert row_of(fits, "Baumann")[6] == f"{TABLE_1['baumann']['rand'][0]:.2f}"
    screen.slide(".wb-widths", 0.8, handle=1)
    screen.fits(other_than=fits)
    expect(screen.find(".wb-widths .wb-readout")).not_to_have_text(re.compile("to 10$"))

    sample = screen.find(".wb-convergence path.dot").first
    screen.shows_tip("too wide by", lambda: sample.hover(force=True))

    screen.press("Probe")
    screen.click(screen.at(0.4, 0.4))
    expect(screen.button("Back to the optimum")).to_be_enabled()
    bars = screen.find(".wb-probe:not(.wb-outdated) td:nth-child(3)")
    expect(bars.first).to_be_visible()
    screen.slide(".wb-probe-width", 0.6)
    expect(screen.find(".wb-probe-width .wb-readout")).to_have_text("0.00631")
    expect(bars).to_have_count(7)
    truth, *enclosures = map(ends, bars.all_inner_texts())
    assert truth.width < 1 and all(truth.mid in each for each in enclosures)

    screen.press("Move", "Switching")
    expect(screen.find(".wb-costs")).to_contain_text("times the work of")
    expect(plot).to_contain_text("with cost")
    screen.choose("Preset", "The paper's")
    expect(screen.control("Baumann")).to_be_checked()
    expect(screen.control("Taylor")).not_to_be_checked()
    expect(screen.control("From")).to_have_value("19.56")
    screen.drag(screen.at(0.97, 0.5, ".wb-convergence"), screen.at(0.6, 0.5, ".wb-convergence"))
    screen.until(lambda: float(screen.control("From").input_value()) < 0.5)
    screen.press("Add a threshold")
    expect(screen.find(".wb-stage")).to_have_count(3)
    screen.type("From", "-1")
    expect(screen.find(".wb-policy [role=alert]")).to_contain_text("must be above")
    screen.type("From", "0,4")
    screen.find(".wb-stage").nth(1).get_by_role("button", name="✕").click()
    expect(screen.find(".wb-stage")).to_have_count(2)
    expect(screen.control("From")).to_have_value("0.4")
    screen.find(".wb-stage").first.get_by_role("button", name="Slope").click()
    screen.press("Layers ▾")
    screen.choose("Boxes", "by the forms used")
    expect(screen.find(".wb-map .wb-legend")).to_contain_text("Natural ∩ Slope")
    screen.press("Layers ▾")
    screen.choose("Preset", "From the fits")
    expect(screen.find(".wb-map .wb-legend")).not_to_contain_text("Natural ∩ Slope")
    screen.proven()

    screen.press("Race")
    screen.control("Fastest", ".wb-race").check()
    standings = screen.find("[data-race=done]", has_text="Fastest")
    counts = standings.locator("td:nth-child(2)")
    expect(counts).to_have_count(5)
    boxes = [int(text.replace(",", "")) for text in counts.all_inner_texts()]
    market = screen.saved()
    assert boxes[1:4:2] == [
        wb.solve(market, forms, formulation="cleared").boxes_evaluated
        for forms in ("auto", "slope")
    ]
    # Two racers give two pictures with boxes in them, and one racer gives the same on both sides.
    left, right = screen.find(".wb-window select").all()

    def difference():
        first, second = (inked(screen.picture(".wb-window", k)) for k in (0, 1))
        rows, columns = np.minimum(first.shape[:2], second.shape[:2])
        if min(first[..., 3].mean(), second[..., 3].mean()) < 10:
            return math.nan
        return (first[:rows, :columns] != second[:rows, :columns]).any(axis=2).mean()

    screen.until(lambda: difference() > 0.1, difference)
    right.select_option(left.input_value())
    screen.until(lambda: difference() < 0.01, difference)
    assert screen.export("Race as CSV").count(b"\n") == 6


def test_the_market_its_tables_and_its_files(screen):
    profit, error = screen.proven(), screen.find(".wb-error-bar [role=alert]")
    screen.press("Decide")
    expect(screen.button("Step")).to_be_hidden()
    expect(screen.find(".wb-map .wb-legend")).not_to_contain_text("Boxes")
    expect(screen.find(".wb-report")).to_contain_text("Chain's share")
    screen.press("Model")
    screen.type("Distance decay λ", "fast")
    expect(screen.find(".wb-page [role=alert]")).to_contain_text("must be a number")
    screen.type("Distance decay λ", "1.5")
    profit = screen.proven(other_than=profit)
    screen.type("Region, x from", "12")
    expect(screen.find(".wb-page [role=alert]")).to_contain_text("region")
    screen.type("Region, x from", "6")
    profit = screen.proven(other_than=profit)

    screen.press("Data")
    screen.find(".wb-grid canvas").first.wait_for()
    grid = screen.find(".wb-grid").bounding_box()
    screen.page.mouse.dblclick(grid["x"] + 360, grid["y"] + 64)
    screen.page.locator(".lm-DataGrid-cellEditorInput").fill("77")
    screen.page.keyboard.press("Enter")
    profit = screen.proven(other_than=profit)
    screen.click((grid["x"] + 360, grid["y"] + 40))
    for key in ("ArrowDown", "ArrowDown", "Shift+ArrowDown"):
        screen.page.keyboard.press(key)
    screen.press("Delete 2 rows")
    profit = screen.proven(other_than=profit)
    before = screen.saved().demand
    assert before.names[:4] == ("D1", "D2", "D5", "D6")
    screen.click((grid["x"] + 424, grid["y"] + 21))  # the menu of the weights
    screen.page.get_by_role("menuitem", name="Sort Descending").click()
    screen.click((grid["x"] + 360, grid["y"] + 64))
    screen.press("Delete row")
    profit = screen.proven(other_than=profit)
    screen.press("Stores")
    screen.find(".wb-stores-table").get_by_role("button", name="Add row").click()
    profit = screen.proven(other_than=profit)
    market = screen.saved()
    assert (market.decay, market.demand.weight[1], len(market.facilities)) == (1.5, 77, 6)
    assert market.region == ((6, 10), (0, 10))
    assert sorted(market.demand.weight) == [*sorted(before.weight)[:-2], 77]

    result = json.loads(screen.export("Result as JSON"))
    assert wb.Interval(*result["profit"]) in ends(profit)
    assert screen.export("Map as PNG").startswith(b"\x89PNG")

    for content, complaint in (
        (b'{"format": ', "bad.json"),
        (b" " * (UPLOAD_LIMIT + 1), "limit"),
    ):
        screen.upload("Open", "bad.json", content)
        expect(error).to_contain_text(complaint)
        screen.press("Dismiss")
    assert screen.saved() == market

    named = dumps(wb.example("four-optima")).replace('"four-optima"', json.dumps(MARKUP))
    screen.page.evaluate(NOTE_LARGEST_MESSAGE)
    screen.upload("Open", "four.json", b" " * 12_000_000 + named.encode())
    expect(screen.find(".wb-title")).to_contain_text(MARKUP)
    assert 1000 < screen.page.evaluate("window.largest") < 2e6  # Jupyter's own limit is 10 MB
    screen.press("Method")
    expect(screen.find(".wb-effort")).to_contain_text("4 places")

    screen.press("Examples", "Murcia")
    expect(screen.find(".wb-sentence")).to_contain_text("longitude")
    screen.type("Seed", "7", ".wb-gallery")
    screen.press("Generate")
    expect(screen.find(".wb-title")).to_contain_text("50 demand points")
    assert screen.saved() == wb.random_scenario(50, 5, 1, seed=7)


def test_a_formula_and_restoring_work_after_a_reload(host, screen):
    profit = screen.proven()
    screen.press("+ Rival")
    screen.click(screen.at(0.5, 0.7))
    profit = screen.proven(other_than=profit)
    edited = screen.saved()

    screen.press("Formula", "Shekel-5")
    screen.choose("Up", "x4")
    expect(screen.find(".wb-map .wb-figure")).to_contain_text("x4")
    assert -10.153199679058229 in ends(screen.proven(other_than=profit))

    screen.press("Waves")
    legend = screen.find(".wb-curve-legend")
    expect(legend).to_contain_text("cut off")
    screen.drag(screen.at(0.45, 0.5), screen.at(0.55, 0.5))
    expect(legend).to_contain_text(re.compile(r"from 4\.8\d* to 5\.3\d*:.*Taylor"))
    truth, *enclosures = map(ends, re.findall(r"\[.*?\]", legend.inner_text()))
    assert len(enclosures) == 3 and all(truth.mid in each for each in enclosures)
    screen.drag(screen.at(0.5, 0.5), screen.at(0.7, 0.5))
    expect(legend).to_contain_text(re.compile(r"from 5\.8\d* to 6\.3\d*:"))
    assert screen.export("Map as PNG").startswith(b"\x89PNG")

    screen.press("Fenced in")
    expect(screen.find(".wb-map .wb-legend:not(.wb-curve-legend)")).to_contain_text(
        "breaks a constraint"
    )
    screen.type("Such that", "x^2 + y^2 <= 1\nx >= 1.5")
    screen.press("Solve this formula")
    screen.status("infeasible")

    screen.press("Branin")
    expect(screen.find(".wb-effort")).to_contain_text("3 places")
    assert 0.39788735772973834 in ends(screen.proven(other_than=profit))
    screen.type("f(x, y) =", "x + sine(y)")
    screen.press("Solve this formula")
    expect(screen.find(".wb-formula [role=alert]")).to_contain_text("sine")
    text, caret = screen.find(".wb-formula [role=alert] pre").inner_text().split("\n")
    assert caret.index("^") == text.index("sine")
    expect(screen.control("f(x, y) =")).to_have_value("x + sine(y)")
    screen.type("f(x, y) =", "x^2 - 2*x + (y - 3)^2 + 8")
    screen.press("Solve this formula")
    expect(screen.find(".wb-sentence")).to_contain_text("Best point (1.0000, 3.0000)")
    assert 7 in ends(screen.proven())
    screen.press("Convergence")
    assert float(row_of(screen.fits(), "Natural")[0]) == pytest.approx(1, abs=0.2)

    # Work that is on offer outlasts new edits and a second reload.
    screen.choose("Accuracy", "1e-10")
    screen.kept(1)
    host.reload(screen)
    expect(screen.find(".wb-offer")).to_have_count(1)
    screen.fits()  # by then the map has made room for the offer
    screen.drag(screen.markers("own")[0], screen.at(0.5, 0.5))
    screen.kept(2)
    host.reload(screen)
    expect(screen.find(".wb-offer")).to_have_count(2)
    screen.press("Restore")
    expect(screen.find(".wb-title")).to_contain_text("x^2 - 2*x")
    expect(screen.control("Accuracy")).to_have_value("1e-10")
    screen.press("Discard")
    expect(screen.find(".wb-offer")).to_have_count(0)
    screen.kept(1)
    screen.choose("Accuracy", "1e-8")
    screen.press("Formula", "Back to the market")
    expect(screen.find(".wb-value")).to_have_text(profit)
    assert screen.saved() == edited


def test_a_saved_demonstration_reopens_the_same(screen):
    def seen():
        screen.fits()
        ticks = screen.find(".wb-forms input").evaluate_all("all => all.map(e => e.checked)")
        menus = screen.find(".wb-forms select").evaluate_all("all => all.map(e => e.value)")
        texts = (screen.find(f".wb-{each}").inner_text() for each in SEEN)
        return screen.proven(), ticks, menus, *texts, screen.boxes()

    screen.press("Examples", "Keep your distance", "Convergence", "Options")
    screen.type("Random points", "1")
    screen.press("Fits", "Layers ▾")
    screen.choose("Boxes", "by the forms used")
    line = {"type": "LineString", "coordinates": [[0, 0], [10, 10]]}
    screen.upload("Load GeoJSON…", "river.geojson", json.dumps(line).encode())
    screen.press("Layers ▾")
    screen.slide(".wb-widths", 0.6)
    screen.control("Affine").check()
    screen.choose("Accuracy", "1e-4")
    expect(screen.find(".wb-map .wb-legend")).to_contain_text(re.compile("outline.*Affine"))
    content = screen.download(lambda: screen.press("Save"))
    before = seen()

    document = json.loads(content)
    document["demonstration"]["policy"]["stages"][0][1] = ["tailor"]
    document["decay"] = 3
    for damaged, complaint in (json.dumps(document).encode(), "tailor"), (content[:-99], "line"):
        screen.upload("Open", "lecture.json", damaged)
        expect(screen.find(".wb-error-bar")).to_contain_text(re.compile(f"lecture.*{complaint}"))
    screen.press("Dismiss")
    assert screen.download(lambda: screen.press("Save")) == content

    screen.choose("Preset", "The paper's")
    screen.choose("Accuracy", "1e-2")
    screen.slide(".wb-widths", 0.3)
    screen.upload("Open", "lecture.json", b"[")  # its message must not outlive the work
    expect(screen.find(".wb-error-bar")).to_be_visible()
    screen.press("Formula", "Waves")
    expect(screen.find(".wb-error-bar")).to_have_count(0)
    screen.upload("Open", "lecture.json", content)
    expect(screen.find(".wb-title")).to_contain_text("min-distance")
    screen.until(lambda: seen() == before, lambda: (seen()[:-1], before[:-1]))
