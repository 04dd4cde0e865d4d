import math
import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, linprog

import workbench as wb
from tests.oracle import FORMS, HAIR, SCALE, Expression, holds, in_regions, mp, points_in

SQUARE = [(-2, 2), (-2, 2)]
SLACK = Fraction(1e-8)


@pytest.mark.parametrize("forms", ["auto", "paper", *FORMS])
def test_the_value_is_that_of_the_relaxed_problem_and_the_point_is_feasible(forms):
    result = wb.minimize("x + y", SQUARE, forms, constraints=["x^2 + y^2 <= 1", "y == 2x"])
    x, y = map(Fraction, result.point)
    assert result.status == "optimal" and x * x + y * y <= 1 and abs(y - 2 * x) <= SLACK
    slack = mp.mpf(1e-8)  # on the circle, with y = 2x + slack
    assert holds(result.value, 3 * (-2 * slack - mp.sqrt(5 - slack**2)) / 5 + slack)


@pytest.mark.parametrize(
    "constraints",
    [
        ["a^2 + b^2 ≤ 1", "0 >= a - b >= -5"],
        [NonlinearConstraint(lambda v: v @ v, 0, 1), LinearConstraint([[1, -1]], -np.inf, 0)],
        NonlinearConstraint(lambda v: [v @ v, v[1] - v[0]], [-np.inf, 0], [1, np.inf]),
        (
            {"type": "ineq", "fun": lambda v, r: r - np.linalg.norm(v), "args": (1,)},
            {"type": "eq", "fun": lambda a, b: a - b},
        ),
    ],
)
def test_each_way_to_write_constraints(constraints):
    result = wb.maximize(lambda a, b: 2 * a + b, Bounds(-2, [2, 2]), constraints=constraints)
    assert result.status == "optimal" and result.value.mid == pytest.approx(3 / 2**0.5, abs=1e-7)


def test_hock_and_schittkowski_71():
    result = wb.minimize(
        lambda v: v[0] * v[3] * v[:3].sum() + v[2],
        [(1, 5)] * 4,
        constraints=["x1*x2*x3*x4 >= 25", NonlinearConstraint(lambda v: v @ v, 40, 40)],
    )
    assert result.status == "optimal" and result.value.mid == pytest.approx(17.0140173, abs=3e-7)


def test_linear_programmes_agree_with_highs():
    for seed in range(6 * SCALE):
        rng = np.random.default_rng(seed)
        costs, matrix, limits = rng.normal(size=6), rng.normal(size=(9, 6)), rng.normal(1, 1, 9)
        expected = linprog(costs, matrix, limits, bounds=(-3, 3))
        rows = LinearConstraint(matrix, -np.inf, limits)
        result = wb.minimize(lambda v, c=costs: c @ v, [(-3, 3)] * 6, constraints=rows, tol=1e-7)
        assert result.status == ("optimal" if expected.success else "infeasible"), seed
        assert not expected.success or result.value.mid == pytest.approx(expected.fun, abs=2e-6)


@pytest.mark.parametrize("forms", ["auto", "natural"])
@pytest.mark.parametrize(
    "constraints",
    [
        ["x^2 + y^2 <= 1", "x + y >= 1.4143"],
        ["x + y == 1", "x + y == 1.0000001"],
        ["sqrt(x - 3) <= 5"],
        ["y^2 <= -1e-9"],
        ["1 <= 0"],
    ],
)
def test_infeasibility_is_proven(constraints, forms):
    result = wb.minimize("x + y", SQUARE, forms, constraints=constraints)
    assert (result.status, result.point, result.regions) == ("infeasible", None, [])
    assert result.value.is_empty and "no point" in result.message


def test_a_feasible_set_that_holds_no_double_is_not_called_infeasible():
    result = wb.minimize("x", (0, 2), constraints="x^2 == 2", equality_tol=0)
    assert (result.status, result.point) == ("precision_limit", None)
    assert holds(result.value, mp.sqrt(2)) and "x = 1.41421" in result.message


def test_the_equality_tolerance_is_the_users():
    assert 0.75 in wb.minimize("x", (0, 2), constraints=["x == 1"], equality_tol=0.25).value


def test_two_numbers_between_the_same_doubles_are_not_confused():
    rules = ["exp(x - (10^20 + 1) + y) <= 1", "exp(x - (10^20 + 2) + y) <= 0.5"]
    box = [(10**20, 10**20), (0, 3)]
    assert 1 in wb.maximize("y", box, constraints=rules, max_boxes=200).value


@pytest.mark.parametrize("batch", range(2))
def test_planted_minimisers_under_random_constraints(batch):
    """f is −1 at the planted point, and no lower where g ≥ its level. The constraint is active."""
    proven = 0
    for seed in range(batch, 50 * SCALE, 2):
        rng = random.Random(seed)
        arity = rng.randint(1, 3)
        g, other = (Expression(f"{seed} {k}", arity) for k in range(2))
        box = [(-rng.choice([1, 2.3]), rng.choice([1, 3])) for _ in range(arity)]
        (point,) = points_in(rng, box, 1)
        level, other_level = g.exact(point), other.exact(point)
        if level is None or other_level is None or max(abs(level), abs(other_level)) > 1e6:
            continue
        shape, floor = rng.choice([abs, lambda t: t**2]), float(level) - 1e-9

        def f(*x, g=g, point=point, shape=shape, floor=floor):
            return g(*x) - floor + sum(shape(a - b) for a, b in zip(x, point, strict=True))

        limits = rng.choice([(-np.inf, float(other_level) + 1e-9), (float(other_level),) * 2])
        constraints = [
            NonlinearConstraint(lambda v, g=g: g(*v), floor, np.inf),
            NonlinearConstraint(lambda v, g=other: g(*v), *limits),
        ]
        forms = rng.choice(["auto", "auto", rng.choice(FORMS)])
        result = wb.minimize(f, box, forms, 1e-6, constraints=constraints, max_boxes=300)
        assert result.value.lo <= level - floor + HAIR and result.value.hi >= 0, seed
        assert in_regions(result, point, slack=1e-4), seed
        if result.point and (there := other.exact(result.point)) is not None:
            assert limits[0] - 1e-8 <= there <= limits[1] + mp.mpf(1e-8) * math.isfinite(limits[0])
            assert g.exact(result.point) >= floor, seed
        proven += result.status == "optimal"
    assert proven > 8 * SCALE


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"constraints": ["x + y"]}, r"constraints\[0\], column 6: .* <=, >= or =="),
        ({"constraints": ["x <= 1", "x < 1"]}, r"constraints\[1\], column 3: .* <="),
        ({"constraints": ["x + w <= 1"]}, "unknown name 'w'"),
        ({"constraints": [lambda v: v[0]]}, r"constraints\[0\]: expected a formula"),
        ({"constraints": [{"type": "less", "fun": sum}]}, "'eq' or 'ineq'"),
        ({"constraints": [{"type": "eq"}]}, "fun must be"),
        ({"constraints": [LinearConstraint([[1, 2, 3]], 0, 1)]}, "2 sides"),
        ({"constraints": [NonlinearConstraint(sum, 1, 0)]}, "lb must be"),
        ({"constraints": [NonlinearConstraint(sum, [0, 0], 1)]}, "one entry"),
        ({"constraints": [NonlinearConstraint(np.floor, 0, 1)]}, r"constraints\[0\].*floor"),
        ({"equality_tol": -1}, "equality_tol"),
    ],
)
def test_bad_constraints_name_their_cause(options, cause):
    with pytest.raises(wb.InputError, match=cause):
        wb.minimize("x + y", SQUARE, **options)
