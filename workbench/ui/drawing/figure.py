"""The map as a figure for print."""

from __future__ import annotations

import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from workbench.ui.drawing import palette, shapes
from workbench.ui.drawing.raster import Canvas, Heat
from workbench.ui.drawing.scene import axis_names, paint_state
from workbench.ui.drawing.viewport import Viewport
from workbench.ui.model.state import State
from workbench.ui.text import interval_text

_PIXELS = 1200, 1200


def map_figure(state: State) -> Figure:
    view = Viewport.around(state.focus, _PIXELS)
    figure = Figure(figsize=(9, 7), layout="constrained")
    axes = figure.add_subplot()
    if state.shows_heat:
        heat = Heat(state.problem(), view, state.quality)
        axes.imshow(heat.image(), extent=tuple(heat.extent.ravel()), interpolation="bilinear")
    canvas = Canvas(view)
    _, shades = paint_state(canvas, state)
    (left, right), (bottom, top) = view.extent
    axes.imshow(canvas.image().convert("RGBA"), extent=(left, right, bottom, top))
    if market := state.market:
        demand = market.demand
        areas = shapes.demand_areas(demand, len(demand)) / 2
        axes.scatter(demand.x, demand.y, areas, palette.DEMAND_COLOUR, lw=0, label="demand")
        for own, colour, marker in (
            (False, palette.RIVAL_COLOUR, "^"),
            (True, palette.OWN_COLOUR, "s"),
        ):
            x, y = np.reshape([(s.x, s.y) for s in market.facilities if s.own == own], (-1, 2)).T
            label = "own store" if own else "rival store"
            axes.scatter(x, y, 90, colour, marker=marker, edgecolors="white", label=label)
        if state.shows_circles and (circles := shapes.circles(demand, view)):
            axes.plot(
                *shapes.joined(circles).T,
                "--",
                c=palette.RIVAL_COLOUR,
                lw=0.8,
                label="minimum distance",
            )
        if state.shows_outline and state.outline:
            axes.plot(
                *shapes.joined(state.outline.lines).T, c=palette.OUTLINE_COLOUR, label="outline"
            )
    if point := state.best_point:
        axes.scatter(
            point[0],
            point[1],
            320,
            palette.BEST_COLOUR,
            marker="*",
            edgecolors="black",
            label="best point",
        )
    if state.progress:
        axes.set_title(
            f"Best {state.value_name} proven in {interval_text(state.progress.moment.value)}"
        )
    x_name, y_name = axis_names(state)
    axes.set(xlim=(left, right), ylim=(bottom, top), xlabel=x_name, ylabel=y_name)
    patches = [Patch(fc=to_rgba(s.colour, s.opacity), ec=s.colour, label=s.label) for s in shades]
    handles = [*axes.get_legend_handles_labels()[0], *patches]
    figure.legend(handles=handles, loc="outside right center", frameon=False)
    return figure
