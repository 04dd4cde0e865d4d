"""A large market's table, with a row for each group in a tree of its demand points."""

from __future__ import annotations

import functools
import math
from dataclasses import replace

import numpy as np

from workbench.arithmetic.rounding import check_environment
from workbench.expressions.graph import variable
from workbench.expressions.interval import Array
from workbench.expressions.machine import Selection
from workbench.expressions.tape import Data, NamedTape, Outputs
from workbench.expressions.threads import share_out
from workbench.forms.chord.form import chord
from workbench.forms.chord.paraboloid import Paraboloid
from workbench.forms.chord.rest import Rest
from workbench.forms.registry import CHORD, Form
from workbench.location.attraction import DecayShape
from workbench.location.groups.errors import GROUP, Model
from workbench.location.groups.moments import HULLED, LOWER_ENDS, Dipole, Group, describing
from workbench.location.groups.selection import Groups, select
from workbench.location.groups.sums import (
    BEND_IN_PULL,
    GAPS,
    LEAST,
    SKEW_CROSS,
    SKEW_PLUS,
    SUMS,
    new_scratch,
)
from workbench.location.lines import EXPONENTIAL, kind_of
from workbench.location.table import ROW, Parameters, Row
from workbench.location.tree import build_tree, hulls

#: With fewer demand points than this, choosing groups costs more than it saves.
FEWEST_POINTS = 1000
_LEAF_SIZE = 16
# A tape's variables are the box, where it stands on the land, and then its sums.
_FIRST_SUM = 4
_NODES_AT_ONCE, _BOXES_AT_ONCE, _PARTS = 512, 48, 4


class GroupedDemand:
    """The search's `Summary`. The tree is built when it is first needed."""

    def __init__(self, data: Data, decay: DecayShape) -> None:
        self._data, given = data, Parameters(*data.parameters[:, 0].tolist())
        self._model = Model(given.decay, kind_of(decay), given.size_exponent)
        points = data.table.shape[1]
        self.typical_rows = 4 * math.isqrt(points)

    @functools.cached_property
    def _groups(self) -> Groups:
        given = Row(*self._data.table)
        tree = build_tree(np.column_stack([given.x[:, 0], given.y[:, 0]]), _LEAF_SIZE)
        points, nodes = len(tree.order), len(tree.children)
        table, records = np.empty((len(ROW), points + nodes, 2)), np.empty(nodes, GROUP)
        for source, target in zip(given, table, strict=True):
            source.take(tree.order, axis=0, out=target[:points], mode="clip")
        inputs = np.stack([hulls(tree, getattr(Row(*table), name)) for name in HULLED], axis=1)
        tape, every_row = describing(self._model.kind == EXPONENTIAL), np.arange(points)

        def describe(part: slice) -> None:
            chosen = Selection(every_row, tree.spans[part])
            found = tape.run(inputs[part], Data(self._data.parameters, table, chosen)).swapaxes(
                0, 1
            )
            table[:, points:][:, part] = found[: len(ROW)]
            for name, ends in zip(Dipole._fields, found[len(ROW) :], strict=False):
                records[name][part] = ends
            for name, ends in zip(Group._fields, found[-len(Group._fields) :], strict=True):
                records[name][part] = ends[:, 0 if name in LOWER_ENDS else 1]

        share_out(describe, nodes, _NODES_AT_ONCE)
        return Groups(tree, records, table)

    @staticmethod
    def form(is_maximised: bool) -> Form:
        return _FORMS[is_maximised]

    def inputs(
        self, boxes: Array, parameters: Array, slack: float, is_maximised: bool
    ) -> tuple[Array, Data]:
        """What a tape of `form` runs on: the boxes followed by their sums, and their own rows."""
        groups, sides = self._groups, np.ascontiguousarray(boxes)
        rows, spans, sums = select(
            groups, sides, self._model, float(slack), is_maximised, new_scratch()
        )
        extended = np.empty((len(boxes), _FIRST_SUM + SUMS, 2))
        extended[:, : boxes.shape[1]], extended[:, _FIRST_SUM:] = boxes, sums
        return extended, Data(parameters, groups.table, Selection(rows, spans))

    def examine(
        self,
        tape: NamedTape[Outputs],
        boxes: Array,
        parameters: Array,
        slack: float,
        is_maximised: bool,
    ) -> Outputs:
        self._groups  # noqa: B018  (built before the threads all ask for it)

        def run(part: slice) -> Outputs:
            check_environment()
            return tape.run(*self.inputs(boxes[part], parameters, slack, is_maximised))

        size = min(-(-len(boxes) // _PARTS), _BOXES_AT_ONCE)  # the same for any number of threads
        parts = share_out(run, len(boxes), size)
        return tape.outputs(*map(np.concatenate, zip(*parts, strict=True)))


def _form(is_maximised: bool) -> Form:
    sums = [variable(_FIRST_SUM + k) for k in range(SUMS)]
    low, high = (Paraboloid(sums[k], sums[k + 1 : k + 3], sums[k + 3]) for k in (0, 4))
    skew = sums[SKEW_PLUS], sums[SKEW_CROSS]
    rest = Rest((low, high), skew, sums[BEND_IN_PULL], sums[GAPS], sums[LEAST])
    rest = rest if is_maximised else Rest(rest.ends)
    return replace(CHORD, build=functools.partial(chord, rest=rest))


_FORMS = {is_maximised: _form(is_maximised) for is_maximised in (False, True)}
