"""Many small markers as SVG. As bqplot's marks they hold a browser for a fifth of a second."""

from __future__ import annotations

from workbench.expressions.interval import Array

# Outlines of about 26 square pixels, each drawn from its middle. The names are bqplot's.
_OUTLINES = {
    "circle": "m-2.9 0a2.9 2.9 0 1 0 5.8 0a2.9 2.9 0 1 0-5.8 0",
    "square": "m-2.5-2.5h5v5h-5",
    "diamond": "m0-4.7l2.8 4.7-2.8 4.7-2.8-4.7",
    "triangle-up": "m0-4l3.9 6.7h-7.8",
    "triangle-down": "m0 4l3.9-6.7h-7.8",
    "cross": "m-1.2-3.5h2.4v2.3h2.3v2.4h-2.3v2.3h-2.4v-2.3h-2.3v-2.4h2.3",
    "crosshair": "m0-1.2l2.2-2.2 1.2 1.2-2.2 2.2 2.2 2.2-1.2 1.2-2.2-2.2-2.2 2.2-1.2-1.2 2.2-2.2"
    "-2.2-2.2 1.2-1.2",
    "plus": "m-.7-4h1.4v3.3h3.3v1.4h-3.3v3.3h-1.4v-3.3h-3.3v-1.4h3.3",
    "rectangle": "m-4.3-1.5h8.6v3h-8.6",
}


def dots(x: Array, y: Array, shape: str, colour: str, opacity: float) -> str:
    """At these pixels."""
    places = zip(x.tolist(), y.tolist(), strict=True)
    each = (f"<path class='dot' d='M{a:.1f} {b:.1f}{_OUTLINES[shape]}z'/>" for a, b in places)
    return f"<g fill='{colour}' fill-opacity='{opacity}'>{''.join(each)}</g>"
