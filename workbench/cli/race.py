"""`workbench race`: the paper's Table 2."""

from typing import Annotated, Any

import typer

import workbench as wb
from workbench.cli import experiments as shared
from workbench.cli.experiments import figure, print_json, print_table
from workbench.convergence.race import DEFAULT_BUDGET, TOLERANCES


def command(
    files: shared.Files = None,
    formula: shared.Formula = None,
    box: shared.Box = None,
    forms: Annotated[
        list[str] | None,
        typer.Option(help="A configuration, as in natural,affine. Repeat it to race your own."),
    ] = None,
    tol: Annotated[
        list[float] | None,
        typer.Option(help="An accuracy; may be repeated. By default 1e-2, 1e-4 and 1e-8."),
    ] = None,
    tests: shared.Tests = None,
    max_boxes: Annotated[int, typer.Option(help="The budget of each search.")] = DEFAULT_BUDGET,
    formulation: shared.Formulation = "single-use",
    jobs: shared.Jobs = 1,
    scheduler: shared.Scheduler = None,
    outputs: shared.Outputs = None,
    as_json: shared.AsJson = False,
) -> None:
    """Time the search with different inclusion forms (the paper's Table 2)."""
    subjects = shared.subjects(files, formula, box)
    shared.check_outputs(outputs, files)
    with shared.workers(jobs, scheduler) as executor:
        race = wb.race(
            subjects,
            configurations={each: each for each in forms} if forms else None,
            tolerances=tol or TOLERANCES,
            tests=tests,
            max_boxes=max_boxes,
            formulation=formulation,
            executor=executor,
        )
    table = race.table()
    if as_json:
        print_json({"results": table.to_dict("records")})
    else:
        _print_measure(table, "seconds", "Mean seconds", ".4f")
        _print_measure(table, "boxes", "Mean boxes evaluated", ",.0f")
        if formula is None and table.paper_seconds.notna().any():
            _print_measure(
                table.assign(solved=table.problems), "paper_seconds", "The paper's seconds", ".1f"
            )
        if (table.solved < table.problems).any():
            print(f"* Not every search reached this accuracy within {max_boxes:,} boxes.")
    shared.save_all(race, outputs)


def _print_measure(table: Any, measure: str, title: str, spec: str) -> None:
    rows = [["configuration", *(f"{tol:g} " for tol in table.tol.unique())]]
    for name, runs in table.groupby("configuration", sort=False):
        marks = ["*" if short else " " for short in runs.solved < runs.problems]
        rows.append(
            [name, *(figure(v, spec) + m for v, m in zip(runs[measure], marks, strict=True))]
        )
    print_table(title, rows)
