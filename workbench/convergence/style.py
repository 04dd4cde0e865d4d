"""A form's colour and marker, the same in every figure and in the app."""

from typing import NamedTuple

from workbench.forms.registry import form_names


class Style(NamedTuple):
    colour: str
    #: The same shape, as Matplotlib and as bqplot name it.
    marker: str
    shape: str


# Okabe and Ito's colour-blind-safe palette for the built-in forms, then Paul Tol's muted one.
_STYLES = [
    Style("#E69F00", "o", "circle"),
    Style("#56B4E9", "s", "square"),
    Style("#009E73", "D", "diamond"),
    Style("#CC79A7", "^", "triangle-up"),
    Style("#0072B2", "v", "triangle-down"),
    Style("#D55E00", "P", "cross"),
    Style("#999933", "+", "plus"),
    Style("#AA4499", "x", "crosshair"),
    Style("#888888", "_", "rectangle"),
]


def style_of(form: str) -> Style:
    names = form_names()
    return _STYLES[names.index(form) % len(_STYLES) if form in names else -1]
