"""What is special to each host: code beside the app, a whole class at once, and the look."""

import contextlib
import json

import pytest
from playwright.sync_api import expect

import workbench as wb
from tests.browser import APP_CELL, Lab, Screen, Voila, ends
from tests.serving.process import wait_until

CENSUS = """import gc, json, threading, ipywidgets
app._workspace.settle(); gc.collect()
widgets = len(ipywidgets.widgets.widget._instances)
print(json.dumps([widgets, sum(t.name.startswith("workbench-") for t in threading.enumerate())]))"""
PANELS = """import workbench.ui as ui
first = ui.SearchPanel("branin", forms="natural,centered")
names = "MapPanel ConvergencePanel ProbePanel PolicyPanel RacePanel MarketPanel"
display(first, *(getattr(ui, name)(app) for name in names.split()))"""


def test_code_and_the_app_follow_each_other_and_a_rerun_leaves_nothing_behind(browser):
    cells = (
        APP_CELL,
        "print(json.dumps([len(app.scenario.demand), *app.result.value]))",
        'app.scenario = wb.example("n100-k2-a")',
        CENSUS,
        PANELS,
    )
    with Lab(browser) as lab, lab.visit(cells=cells) as screen:
        screen.fits()
        widgets, _ = json.loads(lab.run_cell(screen, 3))
        lab.run_cell(screen, 0)
        screen.ready().fits()
        later_widgets, threads = json.loads(lab.run_cell(screen, 3))
        assert later_widgets == widgets and threads <= 2

        profit = screen.proven()
        screen.press("+ Demand")
        screen.click(screen.at(0.5, 0.5))
        profit = screen.proven(other_than=profit)
        count, *value = json.loads(lab.run_cell(screen, 1))
        assert count == 51 and wb.Interval(*value) in ends(profit)

        lab.run_cell(screen, 2)
        screen.root.scroll_into_view_if_needed()
        profit = screen.proven(other_than=profit)
        assert wb.solve(wb.example("n100-k2-a")).value in ends(profit)

        lab.run_cell(screen, 4)
        panels = screen.page.locator(".wb-alone")
        expect(panels).to_have_count(7)
        expect(panels.nth(0)).to_contain_text("Minimum proven in [0.39788735")
        for index, words in enumerate(
            [profit, "Lowest line", "True range", "Add a threshold", " ms", "Chain's share"], 1
        ):
            expect(panels.nth(index)).to_contain_text(words)
        assert screen.complaints == []


def test_a_lesson_is_live_under_voila(browser):
    with Lab(browser) as lab, contextlib.closing(Screen(browser)) as screen:
        screen.page.goto(f"{lab.server.origin}/voila/render/2-forms.ipynb?token={lab.server.token}")
        screen.page.get_by_role("button", name="affine").click()
        expect(screen.page.locator("body")).to_contain_text("the affine form gives")
        assert screen.complaints == []


def test_visitors_each_get_their_own_answer_and_a_stranger_gets_none(browser):
    with Voila(browser, "--token") as voila, contextlib.ExitStack() as visits:
        stranger = Screen(browser)
        stranger.page.goto(voila.server.origin)
        assert stranger.root.count() == 0 and voila.server.kernels() == []
        stranger.close()

        screens = [visits.enter_context(voila.visit()) for _ in range(2)]
        for seed, screen in enumerate(screens):
            screen.press("Examples")
            screen.type("Seed", str(seed))
            screen.press("Generate")
        for seed, screen in enumerate(screens):
            expect(screen.button("Undo")).to_be_enabled()
            assert wb.solve(wb.random_scenario(50, 5, 1, seed=seed)).value in ends(screen.proven())
            assert screen.find(".wb-offer").count() == 0 and screen.complaints == []
        assert len(voila.server.kernels()) == 2
        visits.close()
        wait_until(lambda: not voila.server.kernels())


# Controls and text that are cut short, stick out of the app, or lie on top of each other.
FLAWS = """root => {
    const frame = root.getBoundingClientRect(), flaws = [];
    const items = [...root.querySelectorAll("button, select, input, label, td, th, .tick text")]
        .filter(e => e.checkVisibility() && (e.textContent || e.matches("input")))
        .map(e => ({ e, box: e.getBoundingClientRect(), name: e.textContent.slice(0, 30) }));
    for (const { e, box, name } of items) {
        const within = e.closest(".wb-figure, .wb-scroll")?.getBoundingClientRect() ?? frame;
        const beyond = Math.max(within.left - box.left, box.right - within.right,
            within.top - box.top, box.bottom - within.bottom);
        if (beyond > 1.5) flaws.push(`outside: ${name}`);
        if (e.matches("button, label") && e.scrollWidth > e.clientWidth + 1 && e.clientWidth)
            flaws.push(`cut short: ${name}`);
    }
    items.forEach((a, k) => items.slice(k + 1).forEach(b => {
        const shared = (lo, hi) => Math.min(a.box[hi], b.box[hi]) - Math.max(a.box[lo], b.box[lo]);
        if (shared("left", "right") > 2 && shared("top", "bottom") > 2 && !a.e.contains(b.e))
            flaws.push(`overlap: ${a.name} and ${b.name}`);
    }));
    return flaws;
}"""
PAGES = "Probe", "Switching", "Options", "Search", "Race", "Market", "Model", "Formula", "Examples"


@pytest.mark.parametrize(
    ("kind", "theme", "size"),
    [(Voila, "light", (1366, 768)), (Lab, "dark", (1366, 768))],
)
def test_nothing_is_clipped_or_overlaps(browser, kind, theme, size):
    with kind(browser, theme=theme) as host, host.visit(size) as screen:
        screen.fits()
        if kind is Voila:
            assert screen.page.evaluate("document.documentElement.scrollHeight") <= size[1]
        for page in ("Fits", *PAGES):
            screen.press(page)
            screen.page.wait_for_timeout(300)
            screen.until(
                lambda: not screen.root.evaluate(FLAWS), lambda: screen.root.evaluate(FLAWS)
            )
        assert screen.complaints == []


def test_jupyterlab_stops_while_a_page_is_opening(browser):
    with contextlib.closing(Screen(browser)) as screen, Lab(browser) as lab:
        screen.page.goto(lab.server.address)
        screen.page.get_by_role("heading", name="Intervals, and why").first.wait_for()
        assert lab.server.stop() == 0
