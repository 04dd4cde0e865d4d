"""The widget that a notebook holds: views, their painter, and `scenario` and `result`."""

from __future__ import annotations

import os
import reprlib
import sys
import threading
import time
import weakref
from collections.abc import Iterator
from typing import Any, Unpack

import ipywidgets as ipw
import traitlets as tr

from workbench.errors import InputError
from workbench.location.scenario import Scenario
from workbench.search.result import Result
from workbench.ui.model.findings import Mode
from workbench.ui.model.jobs import REMARKS
from workbench.ui.model.market import picking
from workbench.ui.model.opening import Options, opening_state
from workbench.ui.model.playback import SEARCH, rewind_when_solved
from workbench.ui.model.state import GENERAL, State
from workbench.ui.model.worker import Worker
from workbench.ui.model.workspace import Workspace
from workbench.ui.widgets.browser import Bridge
from workbench.ui.widgets.view import View

_FRAME_SECONDS = 1 / 30
# A quick solve is waited for, so that an edit and its answer appear together.
_GRACE_SECONDS, _LONGEST_GRACE = 0.15, 0.5
_REMARK_SECONDS = 0.008
_FIRST_ANSWER_SECONDS = 2.0
# A browser that has not confirmed a frame by then is hidden, or its kernel is busy.
_SILENCE_SECONDS = 1.0


class _Mirrored(tr.TraitType[Any, Any]):
    """A trait whose value lives in the workspace. It can be observed and linked like any other."""

    def get(self, obj: Any, cls: Any = None) -> Any:
        return getattr(obj, f"_get_{self.name}")()

    def set(self, obj: Any, value: Any) -> None:
        getattr(obj, f"_set_{self.name}")(value)


class Panel(ipw.Box):
    """Shows a scenario, or a formula on a box, a saved file, or whatever another panel shows.

    `Options` lists the options.
    """

    #: The market. Assign another to open it.
    scenario = _Mirrored()
    #: What the search has proven. Reading it waits for a solve that is under way.
    result = _Mirrored(read_only=True)

    #: Fields of the state that the panel sets when it is made.
    _opens_on: tuple[tuple[str, Any], ...] = ()
    _css_class = "wb-alone"
    _is_open = False

    def __init__(self, subject: Any = None, box: Any = None, **options: Unpack[Options]) -> None:
        if not isinstance(subject, Panel):
            self._workspace = Workspace(opening_state(subject, box, options))
            self._workspace.is_page_loading = "VOILA_KERNEL_ID" in os.environ
        elif box is not None or options:
            raise InputError("a panel that joins another shares its box and its options")
        elif subject._is_open:
            self._workspace = subject._workspace
        else:
            raise InputError("that panel has been closed: run its cell again")
        self._check(self._workspace.state)
        _replace_earlier_run(self)
        workspace = self._workspace
        workspace.need(SEARCH)
        workspace.need(REMARKS)
        if "step" in options:
            rewind_when_solved(workspace, options["step"])
        workspace.update(**dict(self._opens_on))
        self._bridge = Bridge()
        self._bridge.on_event(self._on_browser_event)
        self._view = self._build(workspace, self._bridge)
        state = workspace.wait_for(lambda s: s.mode is not Mode.SOLVING, _FIRST_ANSWER_SECONDS)
        self._view.draw(state)
        super().__init__(
            [self._bridge, self._view.widget], _dom_classes=["wb-root", *self._css_class.split()]
        )

        self._is_open, self._has_browser = True, False
        self._drawn, self._next_frame, self._confirmed = state, 0.0, 0
        self._announced = {"scenario": state.scenario, "result": state.result}
        self._is_shown, self._canvas = threading.Event(), threading.RLock()
        self._painter = Worker("workbench-painter", lambda e: workspace.complain(GENERAL, e))
        with workspace.lock:
            workspace.listeners.append(self._wake)

    def _check(self, state: State) -> None:
        """Refuse a subject that the panel cannot show."""

    def _build(self, workspace: Workspace, bridge: Bridge) -> View:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"

    # The connection to code.

    def _get_scenario(self) -> Scenario:
        return self._workspace.state.scenario

    def _set_scenario(self, scenario: Any) -> None:
        if not isinstance(scenario, Scenario):
            raise InputError(f"scenario must be a Scenario, not {reprlib.repr(scenario)}")
        state = self._workspace.state
        if scenario.box == state.box:
            self._workspace.edit(scenario)
        else:
            self._workspace.open(scenario)

    def _get_result(self) -> Result | None:
        workspace = self._workspace
        return workspace.wait_for(
            lambda s: s.mode is not Mode.SOLVING or workspace.is_closed
        ).result

    def _announce(self) -> None:
        state = self._workspace.state
        for name, old in self._announced.items():
            if (new := getattr(state, name)) is not old and new is not None:
                self._announced[name] = new
                self.notify_change(tr.Bunch(name=name, old=old, new=new, owner=self, type="change"))

    # Frames.

    def _wake(self) -> None:
        state = self._workspace.state
        if any(getattr(state, name) is not old for name, old in self._announced.items()):
            self._workspace.worker("observers").submit(self._announce)
        # Until a page has all the widgets, it would miss changes to them.
        if self._has_browser:
            is_answer = state.mode is Mode.ENDED and state.result is not self._drawn.result
            if is_answer and not state.map.is_dragging and self._is_caught_up:
                self._is_shown.set()  # an answer need not wait for the frame before it
            self._painter.submit(self._paint, alone=True)

    @property
    def _is_caught_up(self) -> bool:
        """One frame may be on its way while the next is drawn."""
        return bool(self._confirmed >= self._bridge.frame - 1)

    def _paint(self) -> None:
        """Draw the latest state, and no faster than the browser shows frames."""
        self._is_shown.wait(_SILENCE_SECONDS)
        time.sleep(max(self._next_frame - time.monotonic(), 0))
        drawn = self._drawn
        is_slow = drawn.mode is Mode.SOLVING and drawn.subject is self._workspace.state.subject
        grace = 0 if is_slow else _grace(drawn, self._workspace.state)
        state = self._workspace.wait_for(lambda s: s.mode is not Mode.SOLVING, grace)
        if state is not drawn and state.result is not drawn.result:
            state = self._workspace.wait_for(_is_remarked, _REMARK_SECONDS)
        if state is not drawn:
            self._next_frame = time.monotonic() + _FRAME_SECONDS
            self._draw(state)

    def _draw(self, state: State) -> None:
        with self._canvas:
            if self._is_open:
                self._drawn = state
                self._view.draw(state)
                self._is_shown.clear()
                self._bridge.frame += 1

    def _on_browser_event(self, kind: str, frame: int = 0, command: str = "", **_: Any) -> None:
        if kind == "shown":
            self._confirmed = frame
            if self._is_caught_up:
                self._is_shown.set()
            if not self._has_browser:
                self._has_browser, self._workspace.is_page_loading = True, False
                self._wake()
        elif kind == "key":
            self._view.guarded(_obey)(self._workspace, command)

    def close(self) -> None:
        """Remove the panel and free its widgets. The last panel of a group stops the work."""
        if self._is_open:
            workspace = self._workspace
            with workspace.lock:
                workspace.listeners.remove(self._wake)
                if not workspace.listeners:
                    workspace.close()
            with self._canvas:
                self._is_open = False
                self._is_shown.set()
                spares = [spare for view in self._view.family() for spare in view.spares]
                widgets = list(_within([self.layout, self.children, spares], set()))
                super().close()
                for widget in widgets:
                    widget.close()
        elif getattr(self, "comm", None) is not None:
            super().close()


def _grace(drawn: State, state: State) -> float:
    """A frame would slow the solve, so one that is likely to end in time is given longer."""
    last = drawn.result.seconds if drawn.result and not state.map.is_dragging else 0.0
    return _LONGEST_GRACE if _GRACE_SECONDS / 2 < last < _LONGEST_GRACE else _GRACE_SECONDS


def _is_remarked(state: State) -> bool:
    return state.found.remarks is not None or REMARKS.inputs(state) is None


def _obey(workspace: Workspace, command: str) -> None:
    state = workspace.state
    if command == "undo":
        workspace.undo()
    elif command == "redo":
        workspace.redo()
    elif command == "delete" and state.map.selected:
        picking.delete(workspace, state.map.selected)
    elif command == "escape":
        workspace.update(selected=None, tool="move")


def _within(value: Any, seen: set[int]) -> Iterator[ipw.Widget]:
    """Every widget that can be reached from a value, each before those that it holds."""
    if isinstance(value, ipw.Widget):
        if id(value) not in seen:
            seen.add(id(value))
            yield value
            yield from _within([getattr(value, key) for key in value.keys], seen)
    elif isinstance(value, list | tuple | dict):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _within(each, seen)


#: For each notebook cell, its latest run and the panels that this made.
_runs: dict[str, tuple[str, weakref.WeakSet[Panel]]] = {}


def _replace_earlier_run(panel: Panel) -> None:
    """Widgets live until they are closed, so a cell that runs again closes its old panels."""
    shell = sys.modules["IPython"].get_ipython()
    request = getattr(shell, "parent_header", None) or {}
    cell, run = request.get("metadata", {}).get("cellId"), request.get("msg_id", "")
    if cell is None:
        return
    last_run, panels = _runs.get(cell, (run, weakref.WeakSet()))
    if last_run != run:
        for old in list(panels):
            old.close()
        panels.clear()
    panels.add(panel)
    _runs[cell] = run, panels
