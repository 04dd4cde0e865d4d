"""The work besides the search: the study, the probe, the race, the paving and the remarks."""

from __future__ import annotations

import functools
import math
import time
from typing import Any

import numpy as np

from workbench.convergence.overestimation import Sample, overestimation, true_range
from workbench.convergence.race import PAPER_CONFIGURATIONS, Run
from workbench.convergence.sequences import box_around, design, width_of
from workbench.convergence.study import Study, stream
from workbench.expressions.interval import Array, Interval, from_ends, midpoints, thin
from workbench.expressions.threads import on_one_thread
from workbench.forms.registry import forms_named
from workbench.search.paving import pave
from workbench.ui.model.findings import Measurements, Mode, Racer, Reading
from workbench.ui.model.playback import SEARCH, budget, new_history
from workbench.ui.model.policies import in_order
from workbench.ui.model.settings import METHOD, NARROWEST
from workbench.ui.model.state import State
from workbench.ui.model.workspace import Job, Ticket, Workspace

BOXES_A_SEQUENCE = 15
RACE_BUDGET, RACE_SECONDS = 200_000, 10
# Slow work waits this long for the next edit, and then publishes this often. A frame of the
# study takes a browser a tenth of a second, and an edit that comes meanwhile waits for it.
_BREATH, _PUBLISH_EVERY = 0.15, 0.5
_PAINTING_SECONDS = 0.04


def _user_is_waiting(workspace: Workspace) -> bool:
    state = workspace.state
    return workspace.is_page_loading or state.mode is Mode.SOLVING or state.map.is_dragging


def _study_inputs(state: State) -> tuple[Any, ...] | None:
    if state.subject.prompt:
        return None
    design = state.study.widths, state.study.random_sequences, state.study.seed
    return state.subject, state.search.formulation, state.measured_forms, design


@on_one_thread()
def _measure(state: State, ticket: Ticket) -> None:
    ticket.sleep(_BREATH)
    ticket.checkpoint()
    problems, forms = [state.problem()], forms_named(state.measured_forms)
    plan = design(
        widths=[state.full_width * 10**power for power in state.study.widths],
        boxes=BOXES_A_SEQUENCE,
        random_sequences=state.study.random_sequences,
        seed=state.study.seed,
    )
    samples: list[Sample] = []

    def publish(share: float) -> float:
        study = Study(problems, forms, samples, state.study.seed)
        ticket.publish(measurements=Measurements(study, tuple(samples), share))
        return time.monotonic() + _PUBLISH_EVERY

    due, total = time.monotonic() + _BREATH, plan.boxes * (plan.random_sequences + 1)
    for done, box in enumerate(stream(problems, forms, plan, ticket.checkpoint)):
        samples += box
        if time.monotonic() > due:
            due = publish(done / total)
            ticket.sleep(_PAINTING_SECONDS)  # or the painter would wait for the GIL at each message
    publish(1.0)


STUDY = Job(
    "study",
    _study_inputs,
    _measure,
    blank={"measurements": None},
    defers=lambda w: _user_is_waiting(w) or w.worker("race").is_busy or w.worker("probe").is_busy,
)


def probe_box(state: State) -> Array:
    whole = np.array(state.box)
    point = np.array(state.best_point or midpoints(whole))
    if state.study.probe_point:
        point[list(state.map.axes)] = state.study.probe_point
    point = np.clip(point, whole[:, 0], whole[:, 1])
    # Centred on the point, and pushed back inside where it would stick out.
    sides = np.diff(box_around(whole, point, state.full_width * 10**state.study.probe_width))[:, 0]
    low = np.maximum(np.minimum(point - sides / 2, whole[:, 1] - sides), whole[:, 0])
    return np.column_stack([low, np.minimum(low + sides, whole[:, 1])])


def probing(state: State, low: float, high: float) -> dict[str, Any]:
    """The changes that put the probe on this interval of a single variable."""
    share = max((high - low) / state.full_width, 10**NARROWEST)
    return {"probe_point": (low / 2 + high / 2,), "probe_width": min(math.log10(share), 0.0)}


def probe_pieces(state: State) -> Array:
    """The probe's box, or for one variable the equal intervals that it is cut into."""
    box = probe_box(state)
    if len(box) > 1:
        return box[None]
    cuts = np.linspace(box[0, 0], box[0, 1], state.study.probe_pieces + 1)
    return np.column_stack([cuts[:-1], cuts[1:]])[:, None]


def _probe_inputs(state: State) -> tuple[Any, ...] | None:
    if not state.is_probing or state.subject.prompt:
        return None
    return state.subject, state.search.formulation, state.shown_forms, probe_pieces(state).tolist()


def _probe(state: State, ticket: Ticket) -> None:
    problem, box = state.problem(), probe_box(state)
    truth = true_range(problem, box, ticket.checkpoint)
    pieces = probe_pieces(state)
    boxes = np.concatenate([pieces, thin(midpoints(box))[None]])
    enclosures, samples = {}, {}
    for form in forms_named(state.shown_forms):
        *parts, at_a_point = map(from_ends, problem.enclose(boxes, form))
        enclosures[form.name] = functools.reduce(Interval.hull, parts)
        excess = overestimation(enclosures[form.name], at_a_point, truth)
        samples[form.name] = Sample(0, 0, form.name, width_of(pieces[0]), *excess)
    ticket.publish(reading=Reading(box, truth.enclosure, enclosures, samples))


PROBE = Job("probe", _probe_inputs, _probe, blank={"reading": None}, defers=_user_is_waiting)


def entrants(state: State) -> dict[str, Any]:
    """What may race on this subject, and its `forms=`: every form alone, and the paper's mixes."""
    alone = {form: form for form in in_order(state.usable_forms)}
    return {"current": state.search_forms, "auto": "auto", **alone, **PAPER_CONFIGURATIONS}


def racing(state: State) -> tuple[str, ...]:
    return tuple(name for name in entrants(state) if name in state.race.racers)


def _race_inputs(s: State) -> tuple[Any, ...] | None:
    if not s.shows("race") or s.subject.prompt:
        return None
    return SEARCH.inputs(s), s.search.test_switches, s.race


def _race(state: State, ticket: Ticket) -> None:
    entries = entrants(state)
    racers: tuple[Racer, ...] = ()
    ticket.publish(standings=racers)
    for name in racing(state):
        options = {
            "forms": entries[name],
            "max_boxes": budget(state, RACE_BUDGET),
            "time_limit": RACE_SECONDS,
        }
        new_history(state, **options).search.step(
            1
        )  # loads the kernels, which is no part of the race
        history = new_history(state, **options)
        while not history.search.ended:
            ticket.checkpoint()
            history.step()
        end = history.search.result()
        run = Run(
            0, name, state.search.tol, end.status, end.seconds, end.boxes_evaluated, *end.value
        )
        racers += (Racer(run, history.search.policy, history.subdivision(history.last)),)
        ticket.publish(standings=racers)


RACE = Job("race", _race_inputs, _race, blank={"standings": None}, defers=_user_is_waiting)


def _near_inputs(state: State) -> tuple[Any, ...] | None:
    result = state.progress and state.result
    if not state.layers.shows_near or not result or result.status != "optimal":
        return None
    return state.subject, result.value, state.layers.near_percent


def _pave(state: State, ticket: Ticket) -> None:
    assert state.result
    problem = state.subject.problem("single-use")
    ticket.publish(near=pave(problem, state.result.value, state.layers.near_percent))


NEAR = Job("near", _near_inputs, _pave, blank={"near": None}, defers=_user_is_waiting)


def _remarks_inputs(state: State) -> tuple[Any, ...] | None:
    result = state.final_result
    is_wanted = result and result.status == "optimal" and state.layout.view == METHOD
    return (result,) if is_wanted else None


def _remark(state: State, ticket: Ticket) -> None:
    assert state.result and state.result.point
    ticket.publish(remarks=state.subject.remarks(state.result.point))


REMARKS = Job("remarks", _remarks_inputs, _remark, blank={"remarks": None}, failed={"remarks": []})
