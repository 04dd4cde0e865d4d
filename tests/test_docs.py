"""The manual's Python runs, its commands exist, and its links lead somewhere."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import workbench as wb
from workbench.cli import COMMANDS, main

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


@pytest.mark.parametrize(
    "page", [path for path in sorted(PAGES) if "```python" in PAGES[path]], ids=lambda p: p.name
)
def test_the_examples_run(page, tmp_path):
    script = tmp_path / "example.py"
    blocks = re.findall(r"```python\n(.*?)```", PAGES[page], re.DOTALL)
    script.write_text("\n".join(blocks), encoding="utf-8")
    run = subprocess.run([sys.executable, "-X", "utf8", script], cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()


def test_links_lead_somewhere():
    links = [(p, link) for p in PAGES for link in re.findall(r"\]\((?!http)([^)#]+)", PAGES[p])]
    assert links and [link for page, link in links if not (page.parent / link).exists()] == []


def test_every_public_name_is_in_the_manual():
    manual = "\n".join(PAGES.values())
    assert [name for name in wb.__all__ if not re.search(rf"wb\.{name}\b", manual)] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_in_the_manual(command, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "300")
    with pytest.raises(SystemExit):
        main([command, "--help"])
    options = set(re.findall(r"--[a-z][\w-]+", capsys.readouterr().out)) - {"--help"}
    manual = set(re.findall(r"--[a-z][\w-]+", "\n".join(PAGES.values())))
    assert options and options - manual == set()
