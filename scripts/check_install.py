"""Install the last commit as a stranger would, and use it: python -m scripts.check_install

It tries a wheel, a git URL, and the lowest versions that pyproject.toml allows. Each gets a clean
environment outside the checkout. It downloads a lot, so CI leaves it out.
"""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

from tests.browser import Screen, chromium
from tests.serving.process import WINDOWS, Server

ROOT = Path(__file__).resolve().parents[1]


def output(*command: object, cwd: Path) -> str:
    return subprocess.check_output([*map(str, command)], cwd=cwd, text=True)


def check(folder: Path, requirements: list[str]) -> None:
    venv.create(folder, with_pip=True)
    programs = folder / ("Scripts" if WINDOWS else "bin")
    python, workbench = programs / "python", programs / "workbench"
    output(python, "-m", "pip", "install", "--quiet", "--no-compile", *requirements, cwd=folder)
    output(python, "-c", "import workbench as wb; wb.save(wb.example(), 'm.json')", cwd=folder)
    solved = json.loads(output(workbench, "solve", "m.json", "--json", cwd=folder))
    assert solved["status"] == "optimal"
    studied = json.loads(output(workbench, "study", "m.json", "--json", cwd=folder))
    assert abs(studied["fits"][0]["alpha"] - 1) < 0.2
    with chromium() as browser:
        with Server("m.json", program=[workbench], cwd=folder) as server:
            screen = Screen(browser)
            screen.page.goto(server.address)
            profit = screen.ready().proven()
            screen.drag(screen.markers("own")[0], screen.at(0.5, 0.5))
            screen.proven(other_than=profit)
            screen.fits()
            assert not screen.complaints, screen.complaints
        with Server("lab", "lessons", program=[workbench], cwd=folder) as server:
            page = browser.new_page()
            page.goto(server.address)
            page.get_by_role("heading", name="Intervals, and why").first.wait_for()
            assert len(list(folder.glob("lessons/*.ipynb"))) == 6


def main() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lowest = [requirement.replace(">=", "==") for requirement in project["dependencies"]]
    with tempfile.TemporaryDirectory() as name:
        folder, address = Path(name), f"git+{ROOT.as_uri()}"
        output(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", address, cwd=folder)
        (wheel,) = map(str, folder.glob("*.whl"))
        routes = {"wheel": [wheel], "git": [address], "lowest": [wheel, *lowest]}
        for route in sys.argv[1:] or routes:
            check(folder / route, routes[route])
            print(f"{route}: the app, lab, solve and study work", flush=True)


if __name__ == "__main__":
    main()
