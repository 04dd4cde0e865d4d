"""The standard test functions of global optimisation, with their published minima."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class StandardFunction:
    formula: str
    box: tuple[tuple[float, float], ...]
    minimum: float
    minimisers: int


def _shubert_factor(x: str) -> str:
    return "(" + " + ".join(f"{k}*cos({k + 1}*{x} + {k})" for k in range(1, 6)) + ")"


def _shekel() -> str:
    centres = [(4, 4, 4, 4), (1, 1, 1, 1), (8, 8, 8, 8), (6, 6, 6, 6), (3, 7, 3, 7)]
    return " ".join(
        "- 1/(" + " + ".join(f"(x{j} - {a})^2" for j, a in enumerate(centre, 1)) + f" + {depth})"
        for centre, depth in zip(centres, (0.1, 0.2, 0.2, 0.4, 0.4), strict=True)
    )


def _hartmann() -> str:
    wells = [
        (1, (10, 3, 17, 3.5, 1.7, 8), (0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886)),
        (1.2, (0.05, 10, 17, 0.1, 8, 14), (0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991)),
        (3, (3, 3.5, 1.7, 10, 17, 8), (0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.665)),
        (3.2, (17, 8, 0.05, 10, 0.1, 14), (0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381)),
    ]
    return " ".join(
        f"- {depth}*exp("
        + " ".join(f"- {steepness[j]}*(x{j + 1} - {centre[j]})^2" for j in range(6))
        + ")"
        for depth, steepness, centre in wells
    )


STANDARD_FUNCTIONS = {
    "goldstein-price": StandardFunction(
        "(1 + (x + y + 1)^2*(19 - 14*x + 3*x^2 - 14*y + 6*x*y + 3*y^2))"
        " * (30 + (2*x - 3*y)^2*(18 - 32*x + 12*x^2 + 48*y - 36*x*y + 27*y^2))",
        ((-2, 2), (-2, 2)),
        3,
        1,
    ),
    "branin": StandardFunction(
        "(y - 5.1/(4*pi^2)*x^2 + 5/pi*x - 6)^2 + 10*(1 - 1/(8*pi))*cos(x) + 10",
        ((-5, 10), (0, 15)),
        0.397887357729738,
        3,
    ),
    "six-hump-camel": StandardFunction(
        "4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4", ((-3, 3), (-2, 2)), -1.031628453489877, 2
    ),
    "shubert": StandardFunction(
        f"{_shubert_factor('x')} * {_shubert_factor('y')}", ((-10, 10),) * 2, -186.730908831024, 18
    ),
    "shekel-5": StandardFunction(_shekel(), ((0, 10),) * 4, -10.153199679058229, 1),
    "hartmann-6": StandardFunction(_hartmann(), ((0, 1),) * 6, -3.322368011415515, 1),
}
