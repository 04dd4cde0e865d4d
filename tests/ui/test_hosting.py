"""The servers, from a browser: several visitors, a page that fits, and a stop at any time."""

import contextlib

from playwright.sync_api import expect

import workbench as wb
from tests.browser import LAPTOP, Lab, Screen, Voila, ends
from tests.serving.process import wait_until
from tests.ui.layout import assert_nothing_is_clipped_or_overlaps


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


def test_the_light_app_fits_its_window(browser):
    with Voila(browser) as voila, voila.visit() as screen:
        assert_nothing_is_clipped_or_overlaps(screen)
        assert screen.page.evaluate("document.documentElement.scrollHeight") <= LAPTOP[1]
        assert screen.complaints == []


def test_jupyterlab_stops_while_a_page_is_opening(browser):
    with contextlib.closing(Screen(browser)) as screen, Lab(browser) as lab:
        screen.page.goto(lab.server.address)
        screen.page.get_by_role("heading", name="Intervals, and why").first.wait_for()
        assert lab.server.stop() == 0
