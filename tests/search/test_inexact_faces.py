"""A box whose ends no double equals is searched as given, not as rounded outward."""

import random
from fractions import Fraction

import pytest

import workbench as wb
from tests.oracle import FORMS, SCALE, holds, mp
from workbench.formulas.parser import parse_box


@pytest.mark.parametrize("forms", ["auto", *FORMS])
def test_an_optimum_on_a_face_is_held(forms):
    rng = random.Random(0)
    for _ in range(5 * SCALE):
        box = [sorted(Fraction(rng.randint(1, 99), 70) for _ in range(2)) for _ in range(2)]
        for search, corner in (
            (wb.minimize, (box[0][0], box[1][1])),
            (wb.maximize, (box[0][1], box[1][0])),
        ):
            result = search(lambda x, y: x - y**2, box, forms, max_boxes=500)
            assert corner[0] - corner[1] ** 2 in result.value
            assert any(corner[0] in x and corner[1] in y for x, y in result.regions)
            for at, (lo, hi) in zip(result.point, box, strict=True):
                assert lo <= at <= hi or lo == hi


def test_ends_as_text_and_as_big_integers():
    assert Fraction(1, 10) in wb.minimize("x", parse_box("0.1:1")).value
    assert holds(wb.maximize("x", parse_box("0:pi")).value, mp.pi)
    assert 1 in wb.minimize(lambda x: x - 10**20, [(10**20 + 1, 10**21)]).value


def test_a_side_that_holds_no_double():
    result = wb.minimize("x + y^2", parse_box("0.1:0.1, -1:1"))
    assert result.status == "optimal" and Fraction(1, 10) in result.value
    assert result.point[0] == pytest.approx(0.1, abs=2e-17)
