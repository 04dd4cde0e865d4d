"""The log-log plot: how each form's overestimation falls with the width of the box."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import bqplot as bq
import numpy as np

from workbench.convergence.fits import EXACT_LOGARITHM, PAPER, samples_of
from workbench.convergence.overestimation import EXACT, MEASURED, Sample
from workbench.convergence.published import TABLE_1
from workbench.convergence.style import style_of
from workbench.expressions.interval import Array
from workbench.ui.drawing.dots import dots
from workbench.ui.drawing.palette import INK, PROBE_COLOUR
from workbench.ui.drawing.svg import as_sheet
from workbench.ui.model.jobs import STUDY
from workbench.ui.model.state import State
from workbench.ui.model.workspace import Workspace
from workbench.ui.panels.convergence.fits import fits_of
from workbench.ui.panels.convergence.widths import PADDING, Frame, WidthMarks
from workbench.ui.text import form_title, power_of_ten
from workbench.ui.widgets.plot import Plot, assign, place, power_ticks
from workbench.ui.widgets.view import View, column, html, redraws, set_class

_HEADROOM = 0.6  # in decades
_REACH = 12  # in pixels


def _decades(samples: Sequence[Sample]) -> tuple[int, int, bool]:
    """The powers of ten that the plot spans, and whether any point lies above.

    On wide boxes one form can be so loose that the others would be pressed flat beneath it.
    """
    heights: dict[str, list[float]] = {}
    for sample in samples:
        if sample.kind == MEASURED:
            heights.setdefault(sample.form, []).append(math.log10(sample.overestimation))
    if not heights:
        return -8, 2, False
    tops = sorted(math.ceil(max(each)) for each in heights.values())
    ceiling = min(tops[-1], tops[len(tops) // 2] + 1)
    return math.floor(min(map(min, heights.values()))), ceiling, ceiling < tops[-1]


def _place_segments(mark: bq.Lines, segments: dict[str, Array], opacity: float = 1.0) -> None:
    """The forms share a mark, since each message to the browser holds up the next answer."""
    whole = {form: ends for form, ends in segments.items() if len(ends) == 2}
    if not whole:
        place(mark, [])
        return
    x, y = np.array(list(whole.values())).transpose(2, 0, 1).copy()
    colours = [style_of(form).colour for form in whole]
    assign(mark, x=x, y=y, colors=colours, opacities=[opacity] * len(whole))


class _FormMarks:
    def __init__(self, plot: Plot, form: str) -> None:
        self._plot, self._form = plot, form
        self._extras: dict[str, Any] = {}

    def show_extra(self, name: str, points: Any) -> None:
        """Few visitors ask for the paper's line or the probe's point, so they are made late."""
        if name not in self._extras and len(points):
            style = style_of(self._form)
            kinds: dict[str, Any] = {
                "paper": (bq.Lines, {"line_style": "dashed"}),
                "probe": (bq.Scatter, {"default_size": 170, "stroke": INK, "marker": style.shape}),
            }
            kind, traits = kinds[name]
            label = f"{self._form} {name}"
            self._extras[name] = self._plot.add(kind, label, colors=[style.colour], **traits)
        if name in self._extras:
            place(self._extras[name], points)


class LogLog(View):
    place = "policy"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        workspace.need(STUDY)
        plot = self._plot = Plot(
            "Overestimation by box width", "box width", "overestimation", (4, 14, 34, 72)
        )
        plot.x_axis.label_offset = "28px"
        self._marks: dict[str, _FormMarks] = {}
        self._floor_line = plot.add(
            bq.Lines, "floor", colors=[INK], stroke_width=1, line_style="dotted"
        )
        self._probe_line = plot.add(bq.Lines, "probe", colors=[PROBE_COLOUR], stroke_width=1.5)
        self._widths = WidthMarks(workspace, plot)
        self._other_fits = plot.add(bq.Lines, "other fits", stroke_width=1.2)
        self._ticked_fits = plot.add(bq.Lines, "ticked fits", stroke_width=2.5)
        self._narrow_fits = plot.add(bq.Lines, "narrow fits", line_style="dotted")
        self._dots = html()
        figure, surface = plot.widget.children
        plot.widget.children = figure, column(self._dots, kind="sheet"), surface
        self._frame = Frame()
        self._samples: list[Sample] = []
        plot.listen(self, self.guarded, workspace.update)
        self.widget = self.part(self._widths)

    def _points(self, samples: Sequence[Sample]) -> Array:
        top, floor = self._frame.top, self._frame.floor
        points = [
            (math.log10(s.width), math.log10(s.overestimation) if s.kind == MEASURED else floor)
            for s in samples
            if s.kind in (MEASURED, EXACT)
        ]
        return np.reshape(points, (-1, 2)).clip(None, (math.inf, top - _HEADROOM))

    @redraws("measurements", "shown_forms", "study", "subject", "reading")
    def _draw_axes(self, state: State) -> None:
        plot, chosen, found = self._plot, state.study, state.found
        # The last study stays in faint view, so that a drag does not make the plot flash.
        set_class(self.widget, "outdated", found.measurements is None)
        for form in state.shown_forms:
            if form not in self._marks:
                self._marks[form] = _FormMarks(plot, form)
        if found.measurements or state.subject.prompt:
            samples = found.measurements.samples if found.measurements else ()
            self._samples = [
                sample
                for form in state.shown_forms
                for sample in samples_of(samples, form, chosen.sequence)
                if sample.kind in (MEASURED, EXACT)
            ]
        shown = [*self._samples, *(found.reading.samples.values() if found.reading else ())]
        low, ceiling, is_capped = _decades(shown)
        top, is_papers = ceiling + _HEADROOM, chosen.convention == PAPER
        gap = max((top - low) / 11, 1)
        floor = EXACT_LOGARITHM if is_papers else low - gap
        bottom = min(floor - gap * (1.5 if is_papers else 0.6), low)
        unit = math.log10(state.full_width)
        powers = [*chosen.widths, *([chosen.probe_width] if state.is_probing else [])]
        span = unit + min(powers) - PADDING, unit + max(powers) + PADDING
        self._frame = Frame(*span, bottom, top, floor)
        self._widths.set_frame(self._frame)
        plot.set_axis("x", *span, power_ticks(*span, 9))
        lowest_tick = floor + (3 if is_papers else gap)
        highest_tick = ceiling - (top - floor) / 11 * is_capped
        ticks = {floor: "exact"} | power_ticks(min(lowest_tick, highest_tick - 1), highest_tick, 7)
        if is_capped:
            ticks[ceiling] = f"≥{power_of_ten(ceiling)}"
        plot.set_axis("y", bottom, top, ticks)
        place(self._floor_line, [(x, floor) for x in span])

    @property
    def _size(self) -> tuple[float, float]:
        return self._plot.size

    @redraws("_samples", "ticked", "_frame", "_size")
    def _draw_samples(self, state: State) -> None:
        body = ""
        for form in sorted(self._marks, key=lambda form: form in state.ticked):
            points = self._points([s for s in self._samples if s.form == form])
            style, opacity = style_of(form), 0.6 if form in state.ticked else 0.14
            body += dots(*self._plot.to_pixels(*points.T), style.shape, style.colour, opacity)
        self._dots.value = as_sheet(body, self._size, self._plot.figure.fig_margin)

    @redraws("measurements", "subject", "shown_forms", "ticked", "sequence", "convention", "_frame")
    def _draw_study(self, state: State) -> None:
        others = {
            fit.form: self._segment(state, fit.alpha, fit.log10_c)
            for fit in fits_of(state)
            if math.isfinite(fit.alpha)
        }
        ticked = {form: others.pop(form) for form in list(others) if form in state.ticked}
        _place_segments(self._other_fits, others, 0.6)
        _place_segments(self._ticked_fits, ticked)
        _place_segments(self._narrow_fits, {f: self._narrow_segment(state, f) for f in ticked})

    def _narrow_segment(self, state: State, form: str) -> Array:
        assert state.found.measurements
        narrow = state.found.measurements.study.narrow_fit(form, state.study.sequence)
        x = np.log10(narrow.widths) + np.array([-PADDING, PADDING])
        return np.column_stack([x, narrow.log10_c + narrow.alpha * x])[np.isfinite(x)]

    def _segment(self, state: State, alpha: float, log10_c: float) -> Array:
        """The part of a line that lies above the floor of exact boxes."""
        x = np.array(self._frame[:2])
        if state.study.convention != PAPER and alpha > 0:
            x = x.clip((self._frame.floor + 0.5 - log10_c) / alpha, None)
        return np.column_stack([x, log10_c + alpha * x])

    @redraws("shows_paper", "shown_forms", "sequence", "convention", "_frame")
    def _draw_paper(self, state: State) -> None:
        for form, marks in self._marks.items():
            is_shown = state.study.shows_paper and form in state.shown_forms and form in TABLE_1
            line = TABLE_1[form][state.study.sequence][:2] if is_shown else None
            marks.show_extra("paper", self._segment(state, *line) if line else [])

    @redraws("reading", "_frame")
    def _draw_probe(self, state: State) -> None:
        samples = list(state.found.reading.samples.values()) if state.found.reading else []
        for form, marks in self._marks.items():
            marks.show_extra(
                "probe", self._points([s for s in samples if s.form == form and s.width])
            )
        widths = [math.log10(s.width) for s in samples[:1] if s.width]
        place(self._probe_line, self._frame.uprights(widths))

    # The pointer.

    def on_grab(self, x: float, y: float) -> None:
        self._widths.grab(x)

    def on_drag(self, x: float, y: float) -> None:
        self._widths.drag(x)

    on_drop = on_drag

    def tip_at(self, x: float, y: float) -> str:
        samples = self._samples
        across, down = self._plot.to_pixels(*self._points(samples).T)
        distances = np.hypot(across - x, down - y)
        if distances.min(initial=math.inf) > _REACH:
            return ""
        sample = samples[distances.argmin()]
        excess = "exact" if sample.kind == EXACT else f"too wide by {sample.overestimation:.3g}"
        around = "a random point" if sample.sequence else "the optimum"
        return f"{form_title(sample.form)}: {excess}\nBox {sample.width:.3g} wide, around {around}"
