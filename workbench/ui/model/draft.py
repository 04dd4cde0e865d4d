"""Unsaved work as text for the visitor's own browser to keep. The server keeps none of it."""

from __future__ import annotations

import base64
import json
import zlib
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.ui.model import demonstration
from workbench.ui.model.demonstration import Demonstration
from workbench.ui.model.findings import Mode
from workbench.ui.model.state import State
from workbench.ui.model.subjects.formula import checked_formula
from workbench.ui.model.workspace import Job, Ticket, looking_at

_MOST_BYTES = 100_000_000
_QUIET_SECONDS, _SOLVE_SECONDS = 0.25, 0.75
# More would not fit in a browser's storage, and packing them would slow every edit.
_MOST_NUMBERS = 300_000


def packed(state: State) -> str:
    """A Python function is left out, since the notebook holds it."""
    if state.work.formula and not isinstance(state.work.formula.source, str):
        state = state.changed(formula=None)
        state = state.changed(**looking_at(state.subject))
    document = json.dumps({"scenario": demonstration.dumps(state)})
    return base64.b64encode(zlib.compress(document.encode(), 1)).decode()


def unpacked(text: str) -> Demonstration:
    try:
        document = json.loads(zlib.decompressobj().decompress(base64.b64decode(text), _MOST_BYTES))
        kept = demonstration.loads(document["scenario"])
        if formula := document.get("formula"):  # where the first release kept it
            return kept._replace(formula=checked_formula(**formula))
        return kept
    except (ValueError, KeyError, TypeError, zlib.error):
        raise InputError("The work that this browser kept is damaged.") from None


def _count_numbers(state: State) -> int:
    market, outline = state.scenario, state.layers.outline
    areas = market.allowed, market.excluded, *market.demand.polygons
    lines = [ring for area in areas for polygon in area for ring in polygon]
    lines += outline.lines if outline else []
    qualities = [store.quality for store in market.facilities]
    survey = len(state.decide.survey.content) // 10 if state.decide.survey else 0
    return 5 * len(market.demand) + survey + sum(map(np.size, [*qualities, *lines]))


def _inputs(state: State) -> tuple[Any, ...] | None:
    if not state.is_edited or state.map.is_dragging:
        return None
    return state.work, state.saved_settings, state.layout.view, state.map.axes


def _pack(state: State, ticket: Ticket) -> None:
    ticket.sleep(_QUIET_SECONDS)
    # Packing a city holds the GIL, which its solve needs more, and then the answer's frame.
    if ticket.workspace.state.mode is Mode.SOLVING:
        ticket.workspace.wait_for(lambda now: now.mode is not Mode.SOLVING, _SOLVE_SECONDS)
        ticket.sleep(_QUIET_SECONDS / 2)
    ticket.checkpoint()
    ticket.publish(draft=packed(state) if _count_numbers(state) <= _MOST_NUMBERS else "")


DRAFT = Job("draft", _inputs, _pack, blank={"draft": None})
