"""Shapes and texts as SVG, for the screen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from workbench.expressions.interval import Array
from workbench.ui.drawing.layers.kinds import Patch
from workbench.ui.drawing.palette import INK
from workbench.ui.drawing.places.names import Label, text_height
from workbench.ui.drawing.viewport import Viewport
from workbench.ui.text import escape

# Places are written in whole tenths of a pixel.
_FINE = 10


def as_svg(drawing: Sequence[Patch | Label], view: Viewport, margin: Mapping[str, int]) -> str:
    """Empty if there is nothing to draw."""
    body = "".join(_path(e, view) if isinstance(e, Patch) else _text(e, view) for e in drawing)
    return as_sheet(body, (view.width, view.height), margin)


def as_sheet(body: str, size: tuple[float, float], margin: Mapping[str, int]) -> str:
    """To lie exactly on a plotting area."""
    return body and (
        f"<svg class='mathjax_ignore tex2jax_ignore' width='{size[0]}' height='{size[1]}' "
        f"style='left:{margin['left']}px;top:{margin['top']}px'>{body}</svg>"
    )


def _strokes(line: Array, view: Viewport) -> str:
    pixels = np.column_stack(view.to_pixels(*line.T)).clip(-1e5, 1e5)
    numbers = np.rint(pixels * _FINE).astype(int).ravel().tolist()
    return f"M{' '.join(map(str, numbers))}{'z' * (numbers[:2] == numbers[-2:])}"


def _path(patch: Patch, view: Viewport) -> str:
    if not len(patch.lines):
        return ""
    style = (
        f"fill:{patch.fill or 'none'};fill-opacity:{patch.opacity};stroke:{patch.edge or 'none'};"
        f"stroke-width:{patch.width * _FINE:g};stroke-dasharray:{'50 35' if patch.is_dashed else 0}"
    )
    strokes = "".join(_strokes(line, view) for line in patch.lines)
    return f"<path transform='scale({1 / _FINE})' style='{style}' d='{strokes}'/>"


def _text(label: Label, view: Viewport) -> str:
    x, y = view.to_pixels(label.x, label.y)
    colour = f"color-mix(in srgb, {label.colour} 78%, {INK})"  # legible on light and on dark
    style = f"fill:{colour};font-size:{text_height(view):.1f}px"
    style += f";text-anchor:{('middle', 'start', 'end')[label.side]}"
    style += ";font-weight:600" * label.is_bold
    return f"<text x='{x:.1f}' y='{y:.1f}' style='{style}'>{escape(label.text)}</text>"
