"""The compilation cache, in fresh processes."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import workbench as wb
from workbench.arithmetic import compiled
from workbench.arithmetic.kernel_cache import cache_folder, sources_of

SOLVE = "import workbench as wb; print(wb.__file__, wb.minimize('branin').value)"
NOTICE = "Compiling"


def start(code, folder, cache):
    environment = os.environ | {"WORKBENCH_CACHE": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", code], cwd=folder, env=environment, **pipes)


@pytest.fixture
def package(tmp_path):
    copy = tmp_path / "workbench"
    shutil.copytree(Path(wb.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    return copy


@pytest.fixture
def expected(package):
    return f"{package / '__init__.py'} {wb.minimize('branin').value}\n"


@pytest.fixture
def warm_cache(tmp_path, expected):
    return shutil.copytree(cache_folder(), tmp_path / "cache")


def test_simultaneous_first_starts_share_one_cache_outside_the_install(
    tmp_path, package, expected, warm_cache
):
    cache, installed = warm_cache, set(package.rglob("*"))
    for file in cache.glob("workbench.search.*"):  # the tape machine would add half a minute
        file.unlink()
    for process in [start(SOLVE, tmp_path, cache) for _ in range(2)]:
        printed, messages = process.communicate()
        assert printed == expected and NOTICE in messages
    assert start(SOLVE, tmp_path, cache).communicate() == (expected, "")
    assert set(package.rglob("*")) == installed


def test_a_second_install_reuses_the_machine_code(tmp_path, expected, warm_cache):
    assert start(SOLVE, tmp_path, warm_cache).communicate() == (expected, "")


def test_a_constant_from_another_file_cannot_go_stale(tmp_path, package, expected, warm_cache):
    (source,) = (p for p in package.glob("search/*.py") if "class Fate" in p.read_text())
    text = source.read_text()
    swapped = text.replace("DIVIDED = 1", "DIVIDED = 3").replace("SOLUTION = 3", "SOLUTION = 1")
    assert swapped != text
    source.write_text(swapped)
    printed, messages = start(SOLVE, tmp_path, warm_cache).communicate()
    assert printed == expected and NOTICE in messages


def reachable_modules(dispatcher, seen):
    """From the compiled functions themselves, not from the text of their imports."""
    function = dispatcher.py_func
    if function not in seen:
        seen.add(function)
        yield function.__module__
        for name in function.__code__.co_names:
            value = function.__globals__.get(name)
            members = [getattr(value, each, None) for each in function.__code__.co_names]
            for each in (value, *members):
                if hasattr(each, "py_func"):
                    yield from reachable_modules(each, seen)


def test_every_kernel_is_keyed_on_all_that_it_calls():
    for kernel in compiled._kernels:
        assert set(reachable_modules(kernel, set())) <= set(sources_of(kernel.__module__))
    of_machine = sources_of("workbench.expressions.machine")
    for function in sys.modules["workbench.expressions.operations"].LANE_FUNCTIONS:
        assert set(reachable_modules(function, set())) <= set(of_machine)


def test_damaged_machine_code_is_compiled_again(tmp_path, expected, warm_cache):
    files = sorted(warm_cache.glob("workbench.search.*"))
    for k, file in enumerate(files):
        content = bytearray(file.read_bytes())
        content[len(content) // 2] ^= 1
        file.write_bytes((content, b"", content[:100])[k % 3])
    printed, messages = start(SOLVE, tmp_path, warm_cache).communicate()
    assert printed == expected and NOTICE in messages
    assert start(SOLVE, tmp_path, warm_cache).communicate() == (expected, "")


def test_an_unwritable_cache_does_not_stop_the_import(tmp_path):
    (tmp_path / "file").touch()
    code = "from workbench.expressions import machine; print(machine.run.stats.cache_path)"
    assert start(code, tmp_path, tmp_path / "file" / "cache").communicate() == ("None\n", "")
