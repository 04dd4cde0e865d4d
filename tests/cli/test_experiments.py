"""`workbench study`, `race` and `minimize`."""

import json
import subprocess
import sys

import pytest

import workbench as wb
from workbench.cli import main


@pytest.fixture
def run(capsys):
    def call(*arguments, status=0):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        printed = capsys.readouterr()
        assert stop.value.code == status, printed.err
        return printed.err if status else printed.out

    return call


@pytest.fixture
def market(tmp_path):
    wb.save(wb.random_scenario(8, 2, 1), tmp_path / "market.json")
    return tmp_path / "market.json"


def test_study_json_is_the_librarys_table(run, market):
    fits = json.loads(run("study", market, "--seed", 3, "--json"))["fits"]
    expected = wb.study(wb.load(market), seed=3).fits
    keys = ("form", "sequence", "alpha", "log10_c", "r", "exact_share")
    assert [[fit[key] for key in keys] for fit in fits] == [
        [getattr(f, key) for key in keys] for f in expected
    ]


def test_study_sets_the_paper_beside_ours_and_suggests_a_policy_that_solve_accepts(
    run, market, tmp_path
):
    text = run("study", market, "--widths", "0.01:5", "-o", tmp_path / "table.csv")
    assert "paper: alpha" in text and "4.30" in text and "exact boxes left out" in text
    assert (tmp_path / "table.csv").read_text().startswith("form,sequence,")
    policy = text.split('--forms "')[1].split('"')[0]
    assert json.loads(run("solve", market, "--forms", policy, "--json"))["status"] == "optimal"


def test_figures_that_cannot_be_fitted_are_null(run):
    text = run("study", "--formula", "x", "--box", "0:1", "--forms", "natural", "--json")
    assert json.loads(text, parse_constant=pytest.fail)["fits_without_exact"][0]["alpha"] is None


def test_race_marks_unfinished_searches(run, market):
    lines = run(
        "race",
        market,
        "--forms",
        "natural",
        "--forms",
        "baumann",
        "--tol",
        1e-8,
        "--max-boxes",
        30000,
    )
    assert "30,000*" in lines and "806.8" not in lines and "840.9" in lines


def test_minimize(run):
    answer = json.loads(
        run("minimize", "--formula", "(x^2 - 1)^2 + y", "--box", "x=-2:2,y=1:2", "--json")
    )
    assert answer["value"][0] <= 1 <= answer["value"][1] and len(answer["regions"]) == 2
    assert "Maximum: [9, 9]" in run("minimize", "--formula", "t^2", "--box", "-3:2", "--maximize")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["minimize", "--formula", "x +* 2", "--box", "0:1"], "column 4"),
        (["minimize", "--formula", "x"], "box is missing"),
        (["study", "missing.json"], "missing.json"),
        (["study", "--box", "0:1"], "--formula"),
        (["study", "-o", "figure.gif"], ".png"),
        (["study", "--jobs", "0"], "--jobs"),
        (["race", "--forms", "magic"], "unknown form"),
    ],
)
def test_bad_input_exits_with_2(run, arguments, cause):
    assert cause in run(*arguments, status=2)


def test_importing_the_engine_loads_no_widgets_or_other_heavy_libraries():
    code = "import sys, workbench, workbench.cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    heavy = {"ipywidgets", "bqplot", "anywidget", "voila", "pandas", "matplotlib", "pyproj"}
    assert not heavy & set(loaded.stdout.split())
