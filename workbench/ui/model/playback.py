"""The one search: solved at once after every edit, and then replayed, box by box, at will."""

from __future__ import annotations

import functools
import time
from typing import Any

import numpy as np

from workbench.search.algorithm import Search
from workbench.search.history import History
from workbench.search.step import Fate
from workbench.ui.model.findings import Mode, Progress
from workbench.ui.model.state import State
from workbench.ui.model.subjects.subject import Box
from workbench.ui.model.workspace import Job, Ticket, Workspace

#: Every box is remembered, so the app's budget is smaller than that of `solve`.
MOST_BOXES = 250_000
# Past this many variables the budget shrinks, so that the boxes take no more memory.
_MOST_SIDES = 6
_FRAMES_A_SECOND = 15
# A solve is shown this often while it runs. Each frame takes a core from it for a while.
_GLIMPSE_SECONDS = 0.3


def budget(state: State, boxes: int) -> int:
    return boxes * _MOST_SIDES // max(len(state.box), _MOST_SIDES)


def new_history(state: State, **options: Any) -> History:
    chosen: dict[str, Any] = {"forms": state.search_forms, "max_boxes": budget(state, MOST_BOXES)}
    chosen |= options
    tests = state.tests_with(chosen["forms"])
    return History(Search(state.problem(), tol=state.search.tol, tests=tests, **chosen))


class _Player:
    """Moves through the history that is on show. Made and used on the search's own thread."""

    def __init__(self, ticket: Ticket) -> None:
        self._ticket, state = ticket, ticket.workspace.state
        progress, self._result = state.found.progress, state.result
        self.history = progress.history if progress else new_history(state)
        self.step = progress.step if progress else 0

    @property
    def is_at_end(self) -> bool:
        return self.step == self.history.last and bool(self.history.search.ended)

    def advance(self, count: int) -> None:
        """Where the search was paused short of that box, it goes on."""
        history, goal = self.history, self.step + count
        while history.last < goal and not history.search.ended:
            self._ticket.checkpoint()
            history.step()
        self.step = min(goal, history.last)

    def show(self, mode: Mode, *, may_follow: bool = True) -> None:
        mode, history = Mode.ENDED if self.is_at_end else mode, self.history
        if mode is Mode.SOLVING:
            self._result = None
        elif self._result is None or self._result.boxes_evaluated != history.last:
            self._result = history.search.result()
        progress = Progress(history, self.step, history.last)
        state = self._ticket.workspace.state
        changes: dict[str, Any] = _following(state, progress) if may_follow else {}
        if state.search.policy is None:
            changes["automatic_policy"] = history.search.policy
        self._ticket.publish(mode=mode, progress=progress, result=self._result, **changes)


def _solve(ticket: Ticket, may_follow: bool = False) -> None:
    """After an edit the map keeps still, or it would move under a drag."""
    player = _Player(ticket)
    due = 0.0
    while True:
        player.step = player.history.last
        if player.is_at_end or time.monotonic() > due:
            player.show(Mode.SOLVING, may_follow=may_follow)
            due = time.monotonic() + _GLIMPSE_SECONDS
        if player.is_at_end:
            return
        ticket.checkpoint()
        player.history.step()


def pace(speed: int, boxes_evaluated: int) -> tuple[int, float]:
    """The boxes in the next frame, and the seconds to dwell on it."""
    if speed:
        count = max(1, round(speed / _FRAMES_A_SECOND))
        return count, count / speed
    return max(1, boxes_evaluated // 16), max(0.3 - boxes_evaluated / 70, 1 / _FRAMES_A_SECOND)


def _play(ticket: Ticket) -> None:
    player = _Player(ticket)
    player.show(Mode.PLAYING)
    while not player.is_at_end:
        began = time.monotonic()
        count, seconds = pace(ticket.workspace.state.search.speed, player.step)
        player.advance(count)
        player.show(Mode.PLAYING)
        ticket.sleep(0 if player.is_at_end else began + seconds - time.monotonic())


def _one_box(ticket: Ticket) -> None:
    player = _Player(ticket)
    if player.is_at_end:
        player.step = 0
    player.advance(1)
    player.show(Mode.PAUSED)


def _go_to(step: int, is_relative: bool, ticket: Ticket) -> None:
    player = _Player(ticket)
    player.step = min(max(step + (player.step if is_relative else 0), 0), player.history.last)
    player.show(Mode.PAUSED)


SEARCH = Job(
    "search",
    lambda s: (s.subject, s.search_forms, s.tests, s.search.tol, s.search.formulation),
    lambda state, ticket: _solve(ticket),
    blank={"mode": Mode.SOLVING, "progress": None, "result": None},
    failed={"mode": Mode.PAUSED, "progress": None, "result": None},
)


def run(workspace: Workspace) -> None:
    """Play on at the chosen speed, or from the start if the search has ended."""
    with workspace.lock:
        progress = workspace.state.found.progress
        if progress and workspace.state.mode is Mode.ENDED:
            progress = Progress(progress.history, 0, progress.last)
        workspace.start(SEARCH, _play, mode=Mode.PLAYING, progress=progress)


def finish(workspace: Workspace) -> None:
    workspace.start(SEARCH, functools.partial(_solve, may_follow=True), mode=Mode.SOLVING)


def pause(workspace: Workspace) -> None:
    with workspace.lock:
        if workspace.state.mode in (Mode.SOLVING, Mode.PLAYING):
            workspace.start(SEARCH, lambda t: _Player(t).show(Mode.PAUSED), mode=Mode.PAUSED)


def step(workspace: Workspace) -> None:
    """Show one more box. Quick clicks queue up, so that none is lost."""
    with workspace.lock:
        pause(workspace)
        workspace.follow(SEARCH, _one_box)


def seek(workspace: Workspace, step: int, *, relative: bool = False) -> None:
    with workspace.lock:
        pause(workspace)
        workspace.follow(SEARCH, functools.partial(_go_to, step, relative))


def rewind_when_solved(workspace: Workspace, step: int) -> None:
    workspace.follow(SEARCH, functools.partial(_go_to, step, False))


def follow(workspace: Workspace, is_on: bool) -> None:
    """Have the map follow the search, or show the whole again."""
    with workspace.lock:
        state = workspace.state.changed(follows_search=is_on)
        focus = _following(state, state.progress) if is_on else {"focus": state.whole_view}
        workspace.update(follows_search=is_on, **focus)


def _following(state: State, progress: Progress | None) -> dict[str, Box]:
    """The change of focus, if any, that takes in the boxes still in play and the last examined."""
    if not state.layers.follows_search or progress is None:
        return {}
    shown = progress.history.subdivision(progress.step)
    boxes = shown.boxes[shown.fates < Fate.INFEASIBLE]
    if progress.outcome:
        boxes = np.concatenate([boxes, progress.outcome.box[None]])
    axes, focus = list(state.map.axes), np.array(state.map.focus)
    low, high = boxes[:, axes, 0].min(axis=0), boxes[:, axes, 1].max(axis=0)
    whole = np.array(state.box)[axes]
    margin = np.maximum((high - low) / 4, 1e-7 * np.diff(whole)[:, 0])
    sides = np.column_stack([low - margin, high + margin]).clip(whole[:, :1], whole[:, 1:])
    # A view that moved at every box would be hard to read.
    is_in_view = (focus[:, 0] <= low).all() and (high <= focus[:, 1]).all()
    if is_in_view and np.diff(sides).max() > np.diff(focus).max() / 2:
        return {}
    return {"focus": tuple(map(tuple, sides.tolist()))}
