"""The one place where the state changes, and where work that it has outdated is cancelled."""

from __future__ import annotations

import contextlib
import functools
import logging
import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from workbench.errors import InputError
from workbench.location.scenario import Scenario
from workbench.ui.model.decisions import FOR_A_NEW_MARKET
from workbench.ui.model.settings import METHOD, Snapshot
from workbench.ui.model.state import GENERAL, State
from workbench.ui.model.subjects.formula import Formula
from workbench.ui.model.subjects.market import Market
from workbench.ui.model.subjects.subject import Subject
from workbench.ui.model.worker import Worker

UNDO_DEPTH = 100

_log = logging.getLogger("workbench.ui")
_log.addHandler(logging.NullHandler())


class Cancelled(Exception):
    """Ends a task whose answer nobody wants any more."""


@dataclass(frozen=True, eq=False)
class Job:
    """Work that follows from the state, and begins again whenever its inputs change."""

    name: str
    #: What the work depends on, or None while there is no call for it.
    inputs: Callable[[State], tuple[Any, ...] | None]
    work: Callable[[State, Ticket], None]
    #: The fields that it fills, as they are before it has begun.
    blank: Mapping[str, Any]
    #: What to add to those if it fails.
    failed: Mapping[str, Any] = field(default_factory=dict)
    #: While this holds it stands aside for more urgent work.
    defers: Callable[[Workspace], bool] = lambda workspace: False


class Ticket:
    """A task's right to publish. Once it is cancelled, nothing of the task reaches the state."""

    def __init__(self, workspace: Workspace, job: Job) -> None:
        self.workspace, self._job = workspace, job
        self.cancelled = threading.Event()

    def sleep(self, seconds: float) -> None:
        if self.cancelled.wait(max(seconds, 0)):
            raise Cancelled

    def checkpoint(self) -> None:
        self.sleep(0)
        while self._job.defers(self.workspace):
            self.sleep(0.05)

    def publish(self, **changes: Any) -> None:
        with self.workspace.lock:
            if self.cancelled.is_set():
                raise Cancelled
            self.workspace.update(**changes)


class Workspace:
    """Holds the current `state`. Any thread may read it or update it."""

    def __init__(self, state: State) -> None:
        self.state = state
        self.lock = threading.Condition()
        #: Called at every change, under the lock, so they only wake other threads.
        self.listeners: list[Callable[[], None]] = []
        #: Whether a page that will show the state has yet to. Loading it takes all the cores.
        self.is_page_loading = False
        self._inputs: dict[Job, tuple[Any, ...] | None] = {}
        self._tickets: dict[Job, Ticket] = {}
        self._workers: dict[str, Worker] = {}

    def need(self, job: Job) -> None:
        """Keep the job's fields up to date from now on."""
        with self.lock:
            self._inputs.setdefault(job, None)
            self.update()

    def update(self, **changes: Any) -> None:
        with self.lock:
            state, outdated = self.state.changed(**changes), []
            if state.saved_settings != self.state.saved_settings:
                state = state.changed(is_edited=True)
            for job, old in self._inputs.items():
                if (new := job.inputs(state)) != old:
                    self._inputs[job] = new
                    state = state.changed(**job.blank, messages=_without(state, job.name))
                    outdated.append(job)
            self.state = state
            for job in outdated:
                self._cancel(job)
                if self._inputs[job] is not None:
                    self.follow(job, functools.partial(job.work, state))
            self.lock.notify_all()
            for listener in self.listeners:
                listener()

    def start(self, job: Job, task: Callable[[Ticket], None], **changes: Any) -> None:
        """Make the changes, and have `task` take the place of whatever the job is doing."""
        with self.lock:
            self._cancel(job)
            self.update(**changes)
            self.follow(job, task)

    def follow(self, job: Job, task: Callable[[Ticket], None]) -> None:
        """Run `task` after whatever the job is doing."""

        def run(ticket: Ticket) -> None:
            try:
                ticket.checkpoint()
                task(ticket)
            except Cancelled:
                pass
            except Exception as error:
                with self.lock:
                    if not ticket.cancelled.is_set():
                        self.complain(job.name, error)
                        self.update(**job.failed)

        with self.lock:
            ticket = self._tickets.setdefault(job, Ticket(self, job))
            self.worker(job.name).submit(functools.partial(run, ticket))

    def _cancel(self, job: Job) -> None:
        if ticket := self._tickets.pop(job, None):
            ticket.cancelled.set()

    def worker(self, name: str) -> Worker:
        with self.lock:
            if name not in self._workers:
                on_error = functools.partial(self.complain, GENERAL)
                self._workers[name] = Worker(f"workbench-{name}", on_error)
            return self._workers[name]

    def wait_for(self, holds: Callable[[State], Any], timeout: float | None = None) -> State:
        """The first state of which `holds` is true, or the one at the timeout."""
        with self.lock:
            self.lock.wait_for(lambda: holds(self.state), timeout)
            return self.state

    def settle(self) -> State:
        """Wait until no background work is left."""
        while busy := [each for each in list(self._workers.values()) if each.is_busy]:
            busy[0].wait()
        return self.state

    def close(self) -> None:
        with self.lock:
            self._inputs.clear()
            for job in list(self._tickets):
                self._cancel(job)
            self.lock.notify_all()

    @property
    def is_closed(self) -> bool:
        return not self._inputs

    # Messages.

    def tell(self, place: str, text: str | None) -> None:
        """Show a message in a place, or with None remove it."""
        with self.lock:
            if self.state.messages.get(place) != text:
                self.update(messages=_without(self.state, place) | ({place: text} if text else {}))

    def complain(self, place: str, error: Exception) -> None:
        if isinstance(error, InputError):
            self.tell(place, str(error))
        else:
            _log.error("failure in %s", place, exc_info=error)
            self.tell(place, f"Something went wrong ({type(error).__name__}: {error}).")

    @contextlib.contextmanager
    def attempt(self, place: str) -> Iterator[None]:
        """An error in the block becomes the message in that place. Success clears it."""
        try:
            yield
        except Exception as error:
            self.complain(place, error)
        else:
            if place != GENERAL:
                self.tell(place, None)

    # The user's work.

    def edit(self, subject: Scenario | Formula, *, merge: bool = False, **changes: Any) -> None:
        """Make `subject` current. With `merge`, one undo takes back this edit and the last."""
        with self.lock:
            if isinstance(subject, Formula):
                self._set_work(self.state.scenario, subject, merge, changes)
            else:
                self._set_work(subject, None, merge, changes)

    def open(self, scenario: Scenario, formula: Formula | None = None, **changes: Any) -> None:
        """Like `edit`, for work that has nothing to do with the last."""
        fresh: dict[str, Any] = looking_at(formula or Market(scenario)) | {
            "selected": None,
            "messages": {},
        }
        with self.lock:
            self._set_work(scenario, formula, False, fresh | FOR_A_NEW_MARKET | changes)

    def _set_work(
        self, scenario: Scenario, formula: Formula | None, merge: bool, changes: dict[str, Any]
    ) -> None:
        now = self._snapshot()
        if (scenario, formula, changes.get("shortlist", now.shortlist)) != now:
            undoable = (*self.state.work.undoable, *([] if merge else [now]))[-UNDO_DEPTH:]
            stacks = {"undoable": undoable, "redoable": ()}
            changes = self._changes_for(scenario, formula) | changes | stacks
        self.update(**changes)

    def undo(self) -> None:
        self._travel("undoable", "redoable")

    def redo(self) -> None:
        self._travel("redoable", "undoable")

    def _travel(self, source: str, target: str) -> None:
        with self.lock:
            state = self.state
            if stack := state.read(source):
                scenario, formula, shortlist = stack[-1]
                stacks = {source: stack[:-1], target: (*state.read(target), self._snapshot())}
                changes = self._changes_for(scenario, formula) | {"shortlist": shortlist}
                self.update(**changes | {"selected": None}, **stacks)

    def _snapshot(self) -> Snapshot:
        state = self.state
        return Snapshot(state.scenario, state.work.formula, state.decide.shortlist)

    def _changes_for(self, scenario: Any, formula: Any) -> dict[str, Any]:
        old, subject = self.state, formula or Market(scenario)
        changes = {"scenario": scenario, "formula": formula, "is_edited": True}
        changes["messages"] = _without(old, GENERAL)  # it was about other work
        if subject.names != old.subject.names or old.on_map(subject.box) != old.on_map(old.box):
            changes |= looking_at(subject)
        if formula or _row_counts(scenario) != _row_counts(old.scenario):
            changes["selected"] = None
        if formula and old.map.tool != "probe":
            changes["tool"] = "move"
        if formula and old.layout.view != METHOD:
            changes |= {"view": METHOD, "page": "formula"}
        if (scenario.origin, scenario.crs) != (old.scenario.origin, old.scenario.crs):
            changes["outline"] = None  # it was projected into the other plane
        return changes


def looking_at(subject: Subject) -> dict[str, Any]:
    """The changes that bring all of a subject into view."""
    axes = tuple(range(len(subject.box)))[:2]
    changes = {"axes": axes, "focus": subject.extent[:2], "probe_point": None, "slice_share": None}
    return changes | ({"probe_width": -0.6, "tool": "move"} if len(axes) == 1 else {})


def _row_counts(scenario: Scenario) -> tuple[int, int]:
    return len(scenario.demand), len(scenario.facilities)


def _without(state: State, place: str) -> dict[str, str]:
    return {key: text for key, text in state.messages.items() if key != place}
