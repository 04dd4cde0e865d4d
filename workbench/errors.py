"""The one error that bad input raises, and the checks that many arguments share."""

import reprlib
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any


class InputError(ValueError):
    """Bad input. The message names the field, and the row where there is one."""


def positive_number(value: Any, field: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value != value or value <= 0:
        raise InputError(f"{field} must be a number above zero, not {reprlib.repr(value)}")
    return float(value) if value < 2**1023 else float("inf")


def one_of(value: Any, field: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{field} must be one of {', '.join(choices)}, not {reprlib.repr(value)}")
    return value


def of_type(value: Any, field: str, kind: Any, description: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{field} must be {description}, not {reprlib.repr(value)}")


def whole_number(value: Any, field: str, least: int = 0, most: int | None = None) -> int:
    is_whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not is_whole or value < least or (most is not None and value > most):
        span = f"{least} or more" if most is None else f"from {least} to {most:,}"
        raise InputError(f"{field} must be a whole number, {span}, not {reprlib.repr(value)}")
    return int(value)
