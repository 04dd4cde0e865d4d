"""What is declared, what is imported and what is shipped all agree."""

import ast
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

import yaml
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import workbench

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def bounds(requirements):
    parsed = map(Requirement, requirements)
    return {canonicalize_name(each.name): str(each.specifier) for each in parsed}


def test_the_conda_environment_has_the_same_requirements():
    *listed, through_pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    expected = [*PROJECT["dependencies"], f"python{PROJECT['requires-python']}", "pip"]
    assert bounds(listed) == bounds(expected)
    assert through_pip == {"pip": ["."]}


def test_every_dependency_has_a_lower_bound_and_no_pin():
    for name, bound in bounds(PROJECT["dependencies"]).items():
        assert bound.startswith(">=") and "," not in bound, name


def imported_modules():
    for path in (ROOT / "workbench").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_the_dependencies_are_exactly_what_the_package_imports():
    providers = packages_distributions()
    modules = set(imported_modules()) - sys.stdlib_module_names - {"workbench"}
    imported = {canonicalize_name(providers[module][0]) for module in modules}
    optional = {"dask", "distributed"}
    assert imported - optional == set(bounds(PROJECT["dependencies"]))


def test_the_version_is_stated_alike():
    assert PROJECT["version"] == workbench.__version__


def test_the_wheel_holds_the_package_with_its_assets_and_lessons(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        shipped = set(archive.namelist())
    metadata = {name for name in shipped if ".dist-info/" in name}
    package = {
        path.relative_to(ROOT).as_posix()
        for path in (ROOT / "workbench").rglob("*")
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
    }
    lessons = {f"workbench/notebooks/{path.name}" for path in ROOT.glob("notebooks/*.ipynb")}
    assert shipped - metadata == package | lessons
    assert "workbench/py.typed" in shipped
    assert any(name.endswith("/LICENSE") for name in metadata)
