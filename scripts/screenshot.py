"""Take the README's picture of the app at work: python -m scripts.screenshot"""

from pathlib import Path

from tests.browser import Voila, chromium

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "app.png"
BOXES_EXAMINED = 1700


def main() -> None:
    with chromium() as browser, Voila(browser) as voila, voila.visit() as screen:
        profit = screen.proven()
        screen.choose("Search with", "the ticked forms")
        screen.proven(other_than=profit)
        screen.fits()
        screen.press("▶ Run")
        effort = screen.find("[data-status=playing] .wb-effort")
        screen.until(lambda: int(effort.inner_text().split()[0].replace(",", "")) > BOXES_EXAMINED)
        screen.press("Pause")
        screen.status("paused")
        screen.page.mouse.move(0, 0)
        screen.page.wait_for_timeout(500)
        screen.page.screenshot(path=PICTURE)


if __name__ == "__main__":
    main()
