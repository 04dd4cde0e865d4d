"""The app in a notebook, with code beside it."""

import json
import re

import pytest
from playwright.sync_api import expect

import workbench as wb
from tests.browser import Lab, ends
from tests.ui.layout import assert_nothing_is_clipped_or_overlaps
from workbench.ui.model.opening import FIRST_EXAMPLE

CENSUS = """import gc, json, threading, ipywidgets
app._workspace.settle(); gc.collect()
widgets = len(ipywidgets.widgets.widget._instances)
names = [t.name for t in threading.enumerate() if "-tape" not in t.name]  # that pool is shared
print(json.dumps([widgets, sum(name.startswith("workbench-") for name in names)]))"""
PANELS = """import workbench.ui as ui
first = ui.SearchPanel("branin", forms="natural,centered")
names = "MapPanel ConvergencePanel ProbePanel PolicyPanel RacePanel MarketPanel"
curve = ui.ProbePanel("x - x^2", [(0, 1)], forms="natural", interval=(0.2, 0.8), pieces=4)
display(first, *(getattr(ui, name)(app) for name in names.split()), curve)"""
# As on a busy machine, where anywidget's deadline for loading a script passes.
MISS_DEADLINES = """() => {
    const timeout = AbortSignal.timeout.bind(AbortSignal);
    AbortSignal.timeout = () => {
        const late = new AbortController();
        queueMicrotask(() => late.abort());
        return late.signal;
    };
    window.meetDeadlines = () => (AbortSignal.timeout = timeout);
}"""


@pytest.fixture(scope="module")
def host(browser):
    with browser.new_context() as context, Lab(context, theme="dark") as lab:
        yield lab


def test_the_dark_app_fits_its_cell(screen):
    assert_nothing_is_clipped_or_overlaps(screen)


def test_a_rerun_leaves_nothing_behind_and_late_scripts_still_work(host, screen):
    screen.fits()
    widgets, _ = json.loads(host.run(screen, CENSUS))
    screen.page.evaluate(MISS_DEADLINES)
    host.show_app(screen)
    screen.page.evaluate("() => void meetDeadlines()")
    screen.fits()
    later_widgets, threads = json.loads(host.run(screen, CENSUS))
    assert later_widgets == widgets and threads <= 2

    assert screen.late_scripts and screen.saved() == wb.example(FIRST_EXAMPLE)
    screen.press("Step", "Step")
    expect(screen.find(".wb-timeline input")).to_have_value("2")


def test_code_and_the_app_follow_each_other(host, screen):
    profit = screen.proven()
    screen.press("+ Demand")
    screen.click(screen.at(0.5, 0.5))
    profit = screen.proven(other_than=profit)
    printed = host.run(screen, "print([len(app.scenario.demand), *app.result.value])")
    count, *value = json.loads(printed)
    assert count == 51 and wb.Interval(*value) in ends(profit)

    host.run(screen, 'app.scenario = wb.example("n100-k2-a")')
    screen.root.scroll_into_view_if_needed()
    profit = screen.proven(other_than=profit)
    assert wb.solve(wb.example("n100-k2-a")).value in ends(profit)

    host.run(screen, "app")
    expect(screen.page.locator(".wb-bridge[data-frame]")).to_have_count(2)
    downloads = []
    screen.page.on("download", lambda download: downloads.append(download.suggested_filename))
    screen.saved()
    screen.export("Result as CSV")
    assert downloads == ["n100-k2-a.json", "n100-k2-a-result.csv"]

    host.run(screen, PANELS)
    panels = screen.page.locator(".wb-alone")
    expect(panels).to_have_count(8)
    expect(panels.nth(0)).to_contain_text("Minimum proven in [0.39788735")
    for index, words in enumerate(
        [profit, "Lowest line", "True range", "Add a threshold", " ms", "Chain's share"], 1
    ):
        expect(panels.nth(index)).to_contain_text(words)
    # Uncut, the natural form would give [−0.44, 0.76].
    expect(panels.nth(7)).to_contain_text(
        re.compile(r"from 0\.2 to 0\.8:.*Natural \[0\.0\d+, 0\.4\d*\]")
    )
