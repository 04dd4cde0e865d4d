"""`workbench study`: the paper's Table 1 and Figure 1."""

import math
from typing import Annotated

import typer

import workbench as wb
from workbench.cli import experiments as shared
from workbench.cli.experiments import figure, print_json, print_table
from workbench.convergence.fits import CONVENTIONS, PAPER, SEQUENCES, WITHOUT_EXACT, Fit
from workbench.convergence.published import TABLE_1
from workbench.convergence.study import Study
from workbench.errors import InputError
from workbench.formulas.parser import parse_range


def command(
    files: shared.Files = None,
    formula: shared.Formula = None,
    box: shared.Box = None,
    forms: Annotated[str | None, typer.Option(help="As in natural,affine. By default all.")] = None,
    seed: Annotated[int, typer.Option(help="For the random points and the resampling.")] = 0,
    widths: Annotated[
        str | None, typer.Option(metavar="LOW:HIGH", help="The box widths to span.")
    ] = None,
    shrink: Annotated[float | None, typer.Option(help="Each width over the last: 0.5.")] = None,
    boxes: Annotated[int | None, typer.Option(help="Boxes in a sequence: 15.")] = None,
    random_sequences: Annotated[int, typer.Option(help="For each problem.")] = 5,
    formulation: shared.Formulation = "single-use",
    jobs: shared.Jobs = 1,
    scheduler: shared.Scheduler = None,
    outputs: shared.Outputs = None,
    as_json: shared.AsJson = False,
) -> None:
    """Measure the empirical convergence speed of the inclusion forms (the paper's Table 1)."""
    subjects = shared.subjects(files, formula, box)
    shared.check_outputs(outputs, files)
    with shared.workers(jobs, scheduler) as executor:
        study = wb.study(
            subjects,
            forms=forms,
            seed=seed,
            widths=None if widths is None else parse_range(widths, "--widths"),
            shrink=shrink,
            boxes=boxes,
            random_sequences=random_sequences,
            formulation=formulation,
            executor=executor,
        )
    if as_json:
        honest = [study.fit(each.form, each.sequence, WITHOUT_EXACT) for each in study.fits]
        print_json(
            {
                "fits": [vars(each) for each in study.fits],
                "fits_without_exact": [vars(each) for each in honest],
                "crossings": [vars(each) for each in study.crossings()],
            }
        )
    else:
        _print_study(study, beside_paper=formula is None)
    shared.save_all(study, outputs)


def _cells(fit: Fit) -> list[str]:
    low, high = fit.alpha_interval
    interval = f"{low:.2f} to {high:.2f}" if math.isfinite(low) else "-"
    shares = [figure(fit.exact_share, ".0%"), figure(fit.unbounded_share, ".0%")]
    return [
        fit.form,
        fit.sequence,
        figure(fit.alpha),
        interval,
        figure(fit.log10_c),
        figure(fit.r),
        *shares,
    ]


def _print_study(study: Study, *, beside_paper: bool) -> None:
    header = ["form", "sequence", "alpha", "95% interval", "log10 c", "r", "exact", "unbounded"]
    rows = [[*header, *(["paper: alpha", "log10 c", "r"] if beside_paper else [])]]
    for fit in study.fits:
        published = TABLE_1.get(fit.form, {}).get(fit.sequence, [math.nan] * 3)
        rows.append([*_cells(fit), *(map(figure, published) if beside_paper else [])])
    print_table("By the paper's convention: an exact box counts as 10^-30", rows)
    honest = [study.fit(form, each, WITHOUT_EXACT) for form in study.forms for each in SEQUENCES]
    print_table("With exact boxes left out", [header, *map(_cells, honest)])
    for convention in CONVENTIONS:
        label = "by the paper's convention" if convention == PAPER else "without exact boxes"
        for crossing in study.crossings(convention):
            note = "" if crossing.is_measured else ", outside the widths measured"
            print(
                f"Tightest, {label}: {crossing.tighter_below} below width {crossing.width:.3g}, "
                f"{crossing.tighter_above} above{note}."
            )
    try:
        print(f'With costs counted, the fits suggest --forms "{study.policy()}".')
    except InputError as reason:
        print(f"{str(reason).capitalize()}.")
