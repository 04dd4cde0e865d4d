"""I(w) of Algorithm 1: which forms to intersect on a box of width w."""

from __future__ import annotations

import functools
import reprlib
from collections.abc import Collection, Mapping
from numbers import Real
from typing import Any

import numpy as np

from workbench.arithmetic.basic import larger
from workbench.arithmetic.compiled import kernel
from workbench.calculus.function import Function
from workbench.errors import InputError
from workbench.expressions.interval import Array
from workbench.forms.chord.terms import Profit
from workbench.forms.registry import CHORD, Form, forms_named

PAPER_SWITCHING_WIDTH = 19.56


class Policy:
    """Forms by box width: `Policy({2: "natural", 0: ["natural", "affine"]})`.

    Each key is the least width at which its forms are used, and one key is 0. A box's width is
    that of its widest side. With `relative`, each side counts as a share of the search box's.
    """

    def __init__(
        self, stages: Mapping[float, str | Collection[Any]], *, relative: bool = False
    ) -> None:
        if not isinstance(stages, Mapping):
            raise InputError(f"a policy maps widths to forms, not {reprlib.repr(stages)}")
        for width in stages:
            if not isinstance(width, Real) or not 0 <= width < 2**1023:
                raise InputError(
                    f"a policy's widths must be finite and zero or more: {reprlib.repr(width)}"
                )
        if 0 not in stages:
            raise InputError("a policy needs forms for the narrowest boxes, under the width 0")
        self._widths = tuple(sorted(map(float, stages)))
        self._forms = tuple(forms_named(stages[width]) for width in sorted(stages))
        self.relative = relative

    @property
    def stages(self) -> dict[float, tuple[str, ...]]:
        """The forms' names by least width, narrowest first."""
        names = (tuple(form.name for form in forms) for forms in self._forms)
        return dict(zip(self._widths, names, strict=True))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Policy) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self._widths, self._forms, self.relative))

    def __repr__(self) -> str:
        return f"Policy({self.stages}{', relative=True' if self.relative else ''})"

    def __str__(self) -> str:
        """As `forms=` and `--forms` read it, with widths to four digits."""
        percent = (100, "%") if self.relative else (1, "")
        return "; ".join(
            ",".join(names) + (f" >= {width * percent[0]:.4g}{percent[1]}" if width else "")
            for width, names in reversed(self.stages.items())
        )


def form_sets(policy: Policy) -> tuple[tuple[Form, ...], ...]:
    return policy._forms


def stage_of(policy: Policy, boxes: Array, search_sides: Array) -> np.ndarray:
    """For each box, the index of its forms in `form_sets`."""
    if len(policy._widths) == 1:
        return np.zeros(len(boxes), dtype=int)
    units = search_sides if policy.relative else np.ones(boxes.shape[1])
    return _stages(np.ascontiguousarray(boxes), units, np.array(policy._widths[1:]))


@kernel
def _stages(boxes: Any, units: Any, thresholds: Any) -> Any:
    stages = np.zeros(len(boxes), np.int64)
    for box in range(len(boxes)):
        width = 0.0
        for j in range(len(units)):
            width = larger((boxes[box, j, 1] - boxes[box, j, 0]) / units[j], width)
        for threshold in thresholds:
            stages[box] += width >= threshold
    return stages


PAPER = Policy({PAPER_SWITCHING_WIDTH: "natural", 0: "natural,baumann,affine"})

# The Hessian's cost grows with the square of the number of variables, Newton's with the cube.
_MOST_VARIABLES_FOR_TAYLOR = 8


@functools.cache
def _for_a_market(text: str) -> Policy:
    return _parsed(text, chord=CHORD)  # whatever a user may have registered under that name


def automatic(f: Function) -> Policy:
    """The quickest policy that we have measured."""
    if isinstance(f, Profit):
        return _for_a_market(f.quickest)
    narrow = "taylor" if f.arity <= _MOST_VARIABLES_FOR_TAYLOR else "centered"
    return Policy({0.02: "natural,affine", 0: f"natural,affine,{narrow}"}, relative=True)


#: A form's name, several to intersect, stages by box width, "paper" or "auto".
FormsLike = str | Collection[str] | Mapping[float, str | Collection[str]] | Policy


def as_policy(forms: FormsLike, f: Function | None = None) -> Policy:
    """Whatever `forms=` accepts, as a policy. Only "auto" needs the function."""
    if isinstance(forms, Policy):
        return forms
    if isinstance(forms, Mapping):
        return Policy(forms)
    if not isinstance(forms, str):
        return Policy({0: forms})
    if forms == "auto":
        assert f is not None
        return automatic(f)
    return PAPER if forms == "paper" else _parsed(forms)


def _parsed(text: str, **own_forms: Form) -> Policy:
    """From text such as "natural >= 2; natural,affine"."""
    stages: dict[float, list[str | Form]] = {}
    relative = "%" in text
    for stage in text.split(";"):
        names, has_width, width = (part.strip() for part in stage.partition(">="))
        try:
            least = float(width.removesuffix("%")) / (100 if relative else 1) if has_width else 0.0
        except ValueError:
            raise InputError(f"forms: {reprlib.repr(width)} is not a width") from None
        if least in stages or (least and relative != width.endswith("%")):
            raise InputError("forms: give each stage its own width, with % on all or on none")
        stages[least] = [own_forms.get(name, name) for name in map(str.strip, names.split(","))]
    return Policy(stages, relative=relative)
