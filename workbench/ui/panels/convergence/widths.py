"""The widths that are marked on the log-log plot: crossings, suggested switches and thresholds."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import bqplot as bq
import numpy as np

from workbench.expressions.interval import Array
from workbench.ui.drawing.palette import INK
from workbench.ui.drawing.shapes import joined
from workbench.ui.model import strategy
from workbench.ui.model.settings import NARROWEST
from workbench.ui.model.state import State
from workbench.ui.model.workspace import Workspace
from workbench.ui.panels.convergence.fits import crossings_of, switches_of
from workbench.ui.widgets.plot import Plot, place
from workbench.ui.widgets.view import View, redraws

PADDING = 0.25  # in decades
_COST_COLOUR = "#1A7F37"


class Frame(NamedTuple):
    """What the plot spans, in powers of ten, and the height on which exact boxes lie."""

    left: float = 0.0
    right: float = 1.0
    bottom: float = -10.0
    top: float = 3.0
    floor: float = -9.0

    def uprights(self, places: Sequence[float]) -> Array:
        return joined([np.array([(x, self.bottom), (x, self.top)]) for x in places])

    def uprights_around(self, places: Sequence[float], heights: Sequence[float]) -> Array:
        """Each leaves a gap for a label at its height."""
        gap = (self.top - self.bottom) / 28
        return joined(
            [
                np.array([(x, low), (x, high)])
                for x, y in zip(places, heights, strict=True)
                for low, high in ((self.bottom, y - gap), (y + gap, self.top))
            ]
        )

    def label_place(self, x: float, row: int, pixels: float) -> tuple[float, float]:
        """The lines rise, which leaves room at the top left and the bottom right."""
        margin, line = (self.right - self.left) * 56 / pixels, (self.top - self.bottom) / 13
        is_left = x < self.left + 0.6 * (self.right - self.left)
        y = self.top - line * (row + 0.7) if is_left else self.floor + line * (row + 1.6)
        return min(max(x, self.left + margin), self.right - margin), y


class WidthMarks(View):
    """It draws on a plot whose owner sets its `frame`, and moves the thresholds when dragged."""

    def __init__(self, workspace: Workspace, plot: Plot) -> None:
        super().__init__(workspace)
        self._plot, self.widget, self._frame = plot, plot.widget, Frame()
        self._held: int | None = None

        def marks(name: str, colour: str, width: float, style: str, **more: Any) -> tuple[Any, Any]:
            words = {"text": np.array([], dtype=str), "align": "middle", "default_size": 12} | more
            return (
                plot.add(bq.Lines, name, colors=[colour], stroke_width=width, line_style=style),
                plot.add(bq.Label, f"{name} labels", colors=[colour], **words),
            )

        self._crossings = marks("crossings", INK, 1, "dashed", font_weight="normal")
        self._switches = marks("switches", _COST_COLOUR, 2, "dashed")
        self._thresholds = marks("thresholds", INK, 3, "solid", y_offset=-14)

    @property
    def _size(self) -> tuple[float, float]:
        return self._plot.size

    def set_frame(self, frame: Frame) -> None:
        self._frame = frame

    def _mark(self, marks: tuple[Any, Any], widths: list[float], words: str, row: int) -> None:
        places, frame = [math.log10(width) for width in widths], self._frame
        labels = [frame.label_place(x, row + k % 2, self._size[0]) for k, x in enumerate(places)]
        place(marks[0], frame.uprights_around(places, [y for _, y in labels]))
        texts = np.array([f"{words} {width:.3g}" for width in widths], dtype=str)
        place(marks[1], labels, text=texts)

    @redraws("measurements", "shown_forms", "study", "is_editing_policy", "_frame", "_size")
    def _draw_suggestions(self, state: State) -> None:
        self._mark(self._crossings, [each.width for each in crossings_of(state)], "cross at", 0)
        switches = switches_of(state) if state.is_editing_policy else []
        self._mark(self._switches, [each.width for each in switches], "with cost", 2)

    def _places(self, state: State) -> list[float]:
        """Of the thresholds. One beyond the axis rests at its end, where it can be grabbed."""
        widths = list(state.stages)[1:] if state.is_editing_policy else []
        left, right = self._frame.left + PADDING / 2, self._frame.right - PADDING / 2
        return [min(max(math.log10(width), left), right) for width in widths]

    @redraws("stages", "is_editing_policy", "_frame")
    def _draw_thresholds(self, state: State) -> None:
        places, (lines, handles) = self._places(state), self._thresholds
        place(lines, self._frame.uprights(places))
        arrows = np.array(["◀ ▶"] * len(places), dtype=str)
        place(handles, [(x, self._frame.floor) for x in places], text=arrows)
        self._plot.surface.cursor = "ew-resize" if places else "default"

    def grab(self, x: float) -> None:
        distances = [abs(each - self._plot.x_at(x)) for each in self._places(self.state)]
        self._held = 1 + int(np.argmin(distances)) if distances else None

    def drag(self, x: float) -> None:
        state, power = self.state, float(np.clip(self._plot.x_at(x), *self._frame[:2]))
        if self._held:
            widths = [*state.stages, math.inf]
            width = float(f"{10**power:.3g}")
            if widths[self._held - 1] < width < widths[self._held + 1]:
                strategy.move_threshold(self.workspace, self._held, width)
        elif state.is_probing:
            share = round(min(power - math.log10(state.full_width), 0), 1)
            self.workspace.update(probe_width=max(share, NARROWEST))
