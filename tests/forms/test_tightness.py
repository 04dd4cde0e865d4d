"""Each form is the real thing: textbook values, and the right order of convergence."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import minimize

import workbench as wb
from tests.oracle import SCALE
from workbench.forms import registry


def parabola(x):
    return x * x - 2 * x


@pytest.mark.parametrize(
    ("form", "expected"),
    # On [0, 3]: f(1.5) = −0.75, f′ = [−2, 4], slopes [−0.5, 2.5], Baumann's centres 1 and 2.
    {
        "natural": (-6, 9),
        "centered": (-6.75, 5.25),
        "baumann": (-5, 4),
        "slope": (-4.5, 3),
        "affine": (-4.5, 3),
        "taylor": (-1, 3),
    }.items(),
)
def test_a_parabola_worked_by_hand(form, expected):
    assert tuple(wb.enclose(parabola, [(0, 3)], form)) == pytest.approx(expected, abs=1e-13)


def test_the_natural_form_of_a_pole_is_one_sided():
    assert wb.enclose(lambda x: x**-2, [(0, 2)]) == wb.Interval(0.25, math.inf)


def test_baumann_is_exact_where_f_is_monotone():
    assert wb.enclose(lambda x, y: parabola(x) - y * y, [(2, 3), (1, 2)], "baumann") == wb.Interval(
        -4, 2
    )


@pytest.mark.parametrize(
    "curve", [wb.exp, wb.log, wb.sqrt, lambda x: x**3, lambda x: x**1.5, lambda x: 1 / x]
)
def test_slopes_are_not_derivatives(curve):
    secants = [(curve(end) - curve(2.0)) / (end - 2) for end in (1.0, 3.0)]
    assert wb.enclose(curve, [(1, 3)], "slope").width == pytest.approx(2 * max(map(abs, secants)))


@pytest.mark.parametrize(
    "curve",
    [
        wb.exp,
        wb.log,
        wb.sqrt,
        lambda x: x**3,
        lambda x: x**1.5,
        lambda x: 1 / x,
        lambda x: x**2,
        lambda x: abs(x - 1.5),
    ],
)
def test_affine_lines_are_chebyshev_lines(curve):
    slope, xs = (curve(3.0) - curve(1.0)) / 2, np.linspace(1, 3, 2001)
    gap = wb.enclose(lambda x: curve(x) - slope * x, [(1, 3)], "affine")
    assert gap.width == pytest.approx(np.ptp(curve(xs) - slope * xs), rel=1e-5)


def test_affine_errors_cancel_and_narrow_later_operations():
    assert (
        wb.enclose(lambda x, y: wb.exp(x * y) - wb.exp(x * y), [(0, 2), (1, 3)], "affine").width
        < 1e-11
    )
    assert wb.enclose(lambda x: wb.exp(x - x), [(0, 9)], "affine").width < 1e-12


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_taylor_finds_the_range_of_any_quadratic(n):
    rng = np.random.default_rng(n)
    for _ in range(8 * SCALE):
        h, g = rng.normal(size=(n, n)), rng.normal(size=n)
        h = h @ h.T if rng.random() < 0.5 else h + h.T
        box = np.sort(rng.uniform(-2, 2, (n, 2)))

        def q(*x, h=h, g=g):
            return sum(x[i] * (g[i] + sum(h[i, j] * x[j] for j in range(n))) for i in range(n))

        ends = [
            sign
            * min(
                minimize(lambda x, s=sign: s * q(*x), start, bounds=box, tol=1e-12).fun
                for start in itertools.product(*box)
            )
            for sign in (1, -1)
        ]
        enclosure = wb.enclose(q, box, "taylor")
        assert enclosure.lo - 1e-12 <= ends[0] and ends[1] <= enclosure.hi + 1e-12
        assert tuple(enclosure) == pytest.approx(ends, abs=1e-6)


@pytest.mark.parametrize(
    ("form", "order"),
    {"natural": 1, "centered": 2, "baumann": 2, "slope": 2, "affine": 2, "taylor": 3}.items(),
)
def test_orders_of_convergence(form, order):
    def f(x, y):
        return wb.exp(x * y) - x * wb.sin(y) + (x - 0.3) ** 2 - y + y * y

    study = wb.study(f, [(-1, 1), (-1, 1)], forms=form, widths=(1e-4, 0.1), random_sequences=2)
    assert study.fit(form, convention="without_exact").alpha == pytest.approx(order, abs=0.15)


def test_a_form_of_ones_own_works_everywhere(monkeypatch):
    def halves(f, box):
        x, *rest = box
        return f([x.lo.hull(x.mid), *rest]).hull(f([x.mid.hull(x.hi), *rest]))

    monkeypatch.setattr(registry, "_forms", dict(registry._forms))
    wb.register_form("halves", halves)
    assert wb.enclose(parabola, [(0, 4)], "halves") == wb.Interval(-4, 12)
    assert -1 in wb.minimize(parabola, [(0, 3)], forms="halves", tol=1e-3).value
    assert wb.study(parabola, [(0, 3)]).fit("halves").alpha == pytest.approx(1, abs=0.1)
    with pytest.raises(wb.InputError, match="taken"):
        wb.register_form("affine", halves)
    wb.register_form("forgetful", lambda f, box: None)
    with pytest.raises(wb.InputError, match="forgetful"):
        wb.enclose(parabola, [(0, 4)], "forgetful")


def test_a_long_formula_needs_no_deep_recursion():
    def logistic(x):
        for _ in range(1500):
            x = 2.5 * x * (1 - x)
        return x

    assert 0.6 in wb.enclose(logistic, [(0.59, 0.61)], "affine")
