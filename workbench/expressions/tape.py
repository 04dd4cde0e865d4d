"""Flattening a graph to a tape of instructions, and running it over a batch of boxes."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np

from workbench.arithmetic.rounding import check_environment
from workbench.expressions import machine
from workbench.expressions import operations as op
from workbench.expressions.graph import Node, topological_order
from workbench.expressions.interval import Array, ends_of
from workbench.expressions.signs import is_nonnegative
from workbench.expressions.threads import share_out, thread_count

# Handing work to another thread pays only above this many interval operations.
_WORTH_A_THREAD = 1_000_000
# With this many rows, a few boxes fill the lanes, and small chunks share out well among threads.
_MANY_ROWS, _SMALL_CHUNK = 1000, 16


@dataclass(frozen=True, eq=False)
class Data:
    """The values of a graph's parameters, (count, 2), and of its columns, (count, rows, 2)."""

    parameters: Array = field(default_factory=lambda: np.empty((0, 2)))
    table: Array = field(default_factory=lambda: np.empty((0, 0, 2)))
    selection: machine.Selection = machine.EVERY_ROW


class _Register:
    """A value in an instruction, before it is given a place in memory."""


def _is_size_of_column(node: Node) -> bool:
    return node.operation is op.ABSOLUTE and node.operands[0].operation is op.COLUMN


def _is_worked_out(node: Node) -> bool:
    """From its operands, in each row."""
    return node.per_row and not _is_size_of_column(node)


class _Assembler:
    """Orders the nodes so that sums which do not depend on each other share one pass."""

    def __init__(self, outputs: Sequence[Node]) -> None:
        self.code: list[list[Any]] = []
        self.constants: list[tuple[float, float]] = []
        self.quadratic_size = 0
        self.box_cost = self.row_cost = 0
        self._registers: dict[Node, _Register] = {}
        self._kept_until: dict[_Register, int] = {}
        self._nonnegative: set[Node] = set()
        passes: dict[int, list[Node]] = {}
        depth: dict[Node, int] = {}
        for each in topological_order(outputs):
            depth[each] = max([depth[x] for x in each.operands], default=0)
            if is_nonnegative(each, self._nonnegative):
                self._nonnegative.add(each)
            if each.operation is op.ROW_SUM:
                depth[each] += 1
                passes.setdefault(depth[each], []).append(each)
        for level in sorted(passes):
            self._sum_rows(passes[level])
        for k, output in enumerate(outputs):
            self.code.append([machine.STORE, k, self._compute(output)])

    def _emit(self, opcode: int, *operands: Any) -> _Register:
        self.code.append([opcode, target := _Register(), *operands])
        return target

    def _compute(self, root: Node) -> _Register:
        known = self._registers
        for each in topological_order([root], enter=lambda n: n not in known):
            if each not in known:
                assert not each.per_row, "a column is used outside a row sum"
                known[each] = self._instruction(each, [known[x] for x in each.operands])
        return known[root]

    def _instruction(self, node: Node, operands: list[_Register]) -> _Register:
        if node.per_row:
            self.row_cost += node.operation.row_cost
        else:
            self.box_cost += node.operation.cost
        match node.operation:
            case op.CONSTANT:
                self.constants.append(ends_of(node.label))
                return self._emit(machine.LOAD_CONSTANT, len(self.constants) - 1)
            case op.PARAMETER:
                return self._emit(machine.LOAD_PARAMETER, node.label)
            case op.VARIABLE:
                return self._emit(machine.LOAD_VARIABLE, node.label)
            case op.COLUMN:
                return self._emit(machine.LOAD_COLUMN, node.label)
            case op.QUADRATIC_MINIMUM:
                size = int((len(operands) + 1) ** 0.5 + 0.5) - 1  # n rows of n + 1, and the box
                self.quadratic_size = max(self.quadratic_size, size)
                self.code += [[machine.QUADRATIC_ENTRY, 0, x, k] for k, x in enumerate(operands)]
                self._kept_until.update(dict.fromkeys(operands, len(self.code)))
                return self._emit(machine.QUADRATIC_MINIMUM, size)
        operation = node.operation
        if not node.per_row:
            return self._emit(operation.opcode, *operands)
        if operation is op.POWER:  # three short loops are quicker than one long one
            logarithm = self._emit(op.LOG.row_opcode, operands[0])
            exponent = self._emit(op.MUL.row_opcode, operands[1], logarithm)
            return self._emit(op.EXP.row_opcode, exponent)
        if operation in op.ON_NONNEGATIVES and node in self._nonnegative:
            return self._emit(op.ON_NONNEGATIVES[operation], *operands)
        return self._emit(operation.row_opcode, *operands)

    def _sum_rows(self, sums: list[Node]) -> None:
        body = topological_order([each.operands[0] for each in sums], enter=_is_worked_out)
        hoisted = {each: self._compute(each) for each in body if not each.per_row}
        known = {each: self._emit(machine.SPREAD, value) for each, value in hoisted.items()}
        totals = {each.operands[0]: self._emit(machine.CLEAR) for each in sums}
        spread, begin = list(known.values()), len(self.code)
        self.code.append([])
        for each in body:
            if _is_size_of_column(each):
                known[each] = self._emit(machine.LOAD_COLUMN, each.operands[0].label, 1)
                self.row_cost += 2
            elif each.per_row:
                known[each] = self._instruction(each, [known[x] for x in each.operands])
            if each in totals:
                self.code.append([machine.ACCUMULATE, totals[each], known[each]])
        end = len(self.code)
        self.code[begin] = [machine.BEGIN_ROWS, 0, end]
        self.code.append([machine.NEXT_ROWS, 0, begin])
        self.row_cost += len(totals)
        self._kept_until.update(dict.fromkeys(spread, end))
        for each in sums:
            self._registers[each] = self._emit(machine.FOLD, totals[each.operands[0]])

    def placed(self) -> tuple[np.ndarray, int]:
        """The code with registers reused once they are dead, which keeps them in the cache."""
        last_use = {x: k for k, row in enumerate(self.code) for x in row if type(x) is _Register}
        dying: dict[int, list[_Register]] = {}
        for register, k in last_use.items():
            dying.setdefault(max(k, self._kept_until.get(register, k)), []).append(register)
        places: dict[Any, int] = {}
        free: list[int] = []
        count = 0
        code = []
        for k, row in enumerate(self.code):
            if type(row[1]) is _Register and row[1] not in places:
                if not free:
                    free.append(count * machine.STRIDE)
                    count += 1
                places[row[1]] = free.pop()
            code.append([places.get(x, x) for x in row] + [0] * (5 - len(row)))
            free.extend(places[x] for x in dying.get(k, ()))
        return np.array(code, dtype=np.int64), count


class Tape:
    """Computes `outputs` for many boxes at once, without the GIL."""

    def __init__(self, outputs: Sequence[Node]) -> None:
        assembler = _Assembler(outputs)
        code, register_count = assembler.placed()
        constants = np.array(assembler.constants, dtype=float).reshape(-1, 2)
        self._program = machine.Program(code, constants, register_count, assembler.quadratic_size)
        check_environment()
        machine.check_arithmetic()
        for opcode in set(code[code[:, 0] >= 0, 0].tolist()):
            machine.check_operation(opcode)
        self._box_cost, self._row_cost = assembler.box_cost, assembler.row_cost
        self.outputs = len(outputs)

    def cost(self, data: Data) -> int:
        """The work for one box, in interval multiplications."""
        return self._box_cost + self._row_cost * data.table.shape[1]

    def run(self, boxes: Array, data: Data) -> Array:
        """From boxes of shape (count, variables, 2) to results of shape (count, outputs, 2)."""
        boxes = np.ascontiguousarray(boxes, dtype=float)
        results = np.empty((len(boxes), self.outputs, 2))
        inputs = (*self._program, data.parameters, data.table, *data.selection)
        chunk = _SMALL_CHUNK if data.table.shape[1] >= _MANY_ROWS else machine.LANES

        parts = len(boxes) * self.cost(data) // _WORTH_A_THREAD
        if len(data.selection.spans):
            assert len(data.selection.spans) == len(boxes)
            chunk, parts = _SMALL_CHUNK, 1
        elif len(boxes) <= _SMALL_CHUNK and parts > 1:
            chunk = -(-len(boxes) // 2)  # a few boxes on a long table are worth two threads too
        if parts < 2:
            check_environment()
            machine.run(*inputs, boxes, results, chunk)
            return results

        def run_part(part: slice) -> None:
            check_environment()
            machine.run(*inputs, boxes[part], results[part], chunk)

        # Parts are whole chunks, so no result depends on the number of threads.
        size = chunk * -(-len(boxes) // (chunk * min(parts, thread_count())))
        share_out(run_part, len(boxes), size)
        return results


Outputs = TypeVar("Outputs", bound=tuple[Any, ...])


class NamedTape(Generic[Outputs]):
    """A tape whose outputs are the fields of a named tuple: nodes, or nested lists of them."""

    def __init__(self, outputs: Outputs) -> None:
        self.outputs: Callable[..., Outputs] = type(outputs)
        self._fields: list[tuple[slice, tuple[int, ...]]] = []
        flat: list[Node] = []
        for nested in outputs:
            nodes, shape = [nested], []
            while nodes and not isinstance(nodes[0], Node):
                shape.append(len(nodes[0]))
                nodes = [each for group in nodes for each in group]
            part = slice(len(flat), len(flat) + len(nodes))
            self._fields.append((part, (*shape, 2) if nodes else ()))
            flat += nodes
        self._tape = Tape(flat)

    def cost(self, data: Data) -> int:
        return self._tape.cost(data)

    def run(self, boxes: Array, data: Data) -> Outputs:
        """Each field as an array with a row for each box, and the ends on its last axis."""
        results, count = self._tape.run(boxes, data), len(boxes)
        nothing = np.empty((count, 0, 2))
        return self.outputs(
            *[
                results[:, part].copy().reshape(count, *shape) if shape else nothing
                for part, shape in self._fields
            ]
        )


@functools.lru_cache(maxsize=256)
def tape_for(*outputs: Node) -> Tape:
    return Tape(outputs)
