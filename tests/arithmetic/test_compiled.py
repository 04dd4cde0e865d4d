"""The compilation cache, in fresh processes."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import workbench as wb

SOLVE = "import workbench as wb; print(wb.__file__, wb.minimize('branin').value)"


def start(code, folder, cache):
    environment = os.environ | {"WORKBENCH_CACHE": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", code], cwd=folder, env=environment, **pipes)


def test_simultaneous_first_starts_share_one_cache_outside_the_install(tmp_path):
    package, cache = tmp_path / "workbench", tmp_path / "cache"
    shutil.copytree(Path(wb.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    installed, expected = (
        set(package.rglob("*")),
        f"{package / '__init__.py'} {wb.minimize('branin').value}\n",
    )

    for process in [start(SOLVE, tmp_path, cache) for _ in range(2)]:
        printed, messages = process.communicate()
        assert printed == expected and "Compiling" in messages
    assert start(SOLVE, tmp_path, cache).communicate() == (expected, "")
    assert set(package.rglob("*")) == installed

    # Machine code for other rounding rules must never be picked up.
    with (package / "arithmetic" / "rounding.py").open("a") as source:
        source.write("# corrected\n")
    start("import workbench", tmp_path, cache).communicate()
    assert len(list(cache.iterdir())) == 2


def test_an_unwritable_cache_does_not_stop_the_import(tmp_path):
    (tmp_path / "file").touch()
    code = "from workbench.arithmetic import machine; print(machine.run.stats.cache_path)"
    assert start(code, tmp_path, tmp_path / "file" / "cache").communicate() == ("None\n", "")
