"""The one kernel that runs every tape.

A register holds an interval for each of `LANES` lanes, and an instruction is a vectorised loop
over them. A lane is a box. In a sum over rows, a small batch of boxes is repeated across the
lanes, so that several rows are done at once.
"""

import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types, uint64
from numba.core import cgutils

from workbench.arithmetic import elementary, monotone, quick, self_test, series
from workbench.arithmetic.basic import absolute
from workbench.arithmetic.compiled import emitted, inlined, kernel, subroutine
from workbench.arithmetic.quadratic import put, quadratic_minimum
from workbench.expressions.operations import LANE_FUNCTIONS, arity

LANES = 64
#: Doubles from one register to the next: the lower ends, then the upper ends.
STRIDE = 2 * LANES

# An instruction is (opcode, target, a, b, c). Opcodes from 0 up index LANE_FUNCTIONS.
LOAD_CONSTANT = -1  # target ← constants[a]
LOAD_PARAMETER = -2  # target ← parameters[a]
LOAD_VARIABLE = -3  # target ← side a of each box
LOAD_COLUMN = -4  # target ← column a of each lane's row, or with b its absolute value
STORE = -5  # result `target` ← a
SPREAD = -6  # target ← a, repeated for every row in the lanes
CLEAR = -7  # target ← 0
BEGIN_ROWS = -8  # go past instruction a if the table has no rows
ACCUMULATE = -9  # target += a
NEXT_ROWS = -10  # go back to just after instruction a while rows remain
FOLD = -11  # target ← the sum of each box's lanes in a
QUADRATIC_ENTRY = -12  # entry b of the next quadratic ← a
QUADRATIC_MINIMUM = -13  # target ← the minimum of that quadratic, which has a variables

_ENDS = types.UniTuple(types.float64, 2)


def _lane_loop(context: Any, module: Any, function: Any, pointer: Any) -> Any:
    """Emit `loop(lanes, target, *operands)`, which applies one operation to whole registers."""
    count, index = arity(function), ir.IntType(64)
    shape = ir.FunctionType(ir.VoidType(), [index, *[pointer] * (count + 1)])
    loop = ir.Function(module, shape, module.get_unique_name(f"{function.__name__}_lanes"))
    loop.linkage = "internal"
    loop.attributes.add("noinline")  # on its own, it keeps its constants in the processor
    lanes, target, *operands = loop.args
    target.add_attribute("noalias")  # the assembler never writes over an operand
    builder, callee = ir.IRBuilder(loop.append_basic_block()), types.Dispatcher(function)
    signature: Any = callee.get_call_type(context.typing_context, (_ENDS,) * count, {})
    compiled = function.overloads[signature.args]
    context.add_linking_libs([compiled.library])

    def ends_of(register: Any, lane: Any) -> list[Any]:
        lo = builder.gep(register, [lane], inbounds=True)
        return [lo, builder.gep(lo, [index(LANES)], inbounds=True)]

    with cgutils.for_range(builder, lanes) as lane:
        values = [
            cgutils.pack_array(builder, list(map(builder.load, ends_of(each, lane.index))))
            for each in operands
        ]
        _, result = context.call_internal_no_propagate(builder, compiled.fndesc, signature, values)
        ends = cgutils.unpack_tuple(builder, result)
        for end, place in zip(ends, ends_of(target, lane.index), strict=True):
            builder.store(end, place)
    builder.ret_void()
    return loop


@emitted
def _apply(typing_context: Any, registers: Any, instruction: Any, lanes: Any) -> Any:
    """Emit a switch over the table of operations, with a loop over the lanes for each case.

    Written as Numba's Python, this would be one hand-copied loop for each operation.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        memory = context.make_array(signature.args[0])(context, builder, args[0]).data
        opcode, *offsets = cgutils.unpack_tuple(builder, args[1])
        arguments = [args[2], *(builder.gep(memory, [offset]) for offset in offsets)]
        done = builder.append_basic_block("done")
        switch = builder.switch(opcode, done)
        for code, function in enumerate(LANE_FUNCTIONS):
            switch.add_case(code, case := builder.append_basic_block(function.__name__))
            builder.position_at_end(case)
            loop = _lane_loop(context, builder.module, function, memory.type)
            builder.call(loop, arguments[: len(loop.args)])
            builder.branch(done)
        builder.position_at_end(done)

    return types.void(registers, instruction, lanes), emit


@inlined
def _read(registers: Any, place: int) -> tuple[float, float]:
    # Unsigned indices spare Numba's test for negative ones, which would stop vectorisation.
    return registers[uint64(place)], registers[uint64(place + LANES)]


@inlined
def _write(registers: Any, place: int, ends: tuple[float, float]) -> None:
    registers[uint64(place)], registers[uint64(place + LANES)] = ends


@inlined
def _fill(registers: Any, place: int, count: int, ends: tuple[float, float]) -> None:
    for lane in range(count):
        _write(registers, place + lane, ends)


@inlined
def _load_column(
    registers: Any, place: int, cells: Any, is_absolute: bool, rows: Any, held: int, count: int
) -> None:
    for k in range(held):
        ends = cells[rows[uint64(k)], 0], cells[rows[uint64(k)], 1]
        ends = absolute(ends) if is_absolute else ends
        if count == 1:  # a loop would cost more than its one pass
            _write(registers, place + k, ends)
        else:
            _fill(registers, place + k * count, count, ends)


@subroutine
def _minimise_quadratics(
    registers: Any, entries: Any, work: Any, target: int, n: int, count: int
) -> None:
    for lane in range(count):
        for row in range(n + 1):
            for column in range(n + (row < n)):
                put(work, row, column, _read(registers, entries[row * (n + 1) + column] + lane))
        _write(registers, target + lane, (quadratic_minimum(work, n), math.inf))


@inlined
def _alike(spans: Any, first: int, most: int) -> int:
    """How many boxes from the first on have the same rows."""
    for k in range(1, most if len(spans) else 0):
        if spans[first + k, 0] != spans[first, 0] or spans[first + k, 1] != spans[first, 1]:
            return k
    return most


class Program(NamedTuple):
    code: Any
    constants: Any
    register_count: int
    #: The most variables of any quadratic that it minimises.
    quadratic_size: int


class Selection(NamedTuple):
    """Each box's own rows of the table: those that `rows` lists within the box's span."""

    rows: Any
    spans: Any


#: Gives every box the whole table.
EVERY_ROW = Selection(np.empty(0, np.int64), np.empty((0, 2), np.int64))


@kernel
def run(
    code: Any,
    constants: Any,
    register_count: int,
    quadratic_size: int,
    parameters: Any,
    table: Any,
    chosen: Any,
    spans: Any,
    boxes: Any,
    results: Any,
    chunk: int,
) -> None:
    """Fill `results[box, output]` by running a `Program` on `chunk` boxes at a time.

    Boxes with a `Selection` go together only while they have the same span. Those two come
    unpacked, since Numba is slow to take a tuple in.
    """
    memory = np.zeros(register_count * STRIDE + 8)
    registers = memory[(-np.int64(memory.ctypes.data) % 64) // 8 :]  # aligned to a cache line
    entries = np.empty((quadratic_size + 1) ** 2, np.int64)
    work = np.empty((2 * quadratic_size + 3, quadratic_size + 1, 2))
    present = np.empty(LANES, np.uint64)  # the rows that are in the lanes
    first = 0
    while first < len(boxes):
        count = _alike(spans, first, min(chunk, len(boxes) - first))
        start, stop = (spans[first, 0], spans[first, 1]) if len(spans) else (0, table.shape[1])
        rows = stop - start
        abreast = min(LANES // count, rows)  # rows in the lanes at once
        lanes, row, held, position = count, 0, 0, 0
        while position < len(code):
            opcode, target = code[position, 0], code[position, 1]
            a, b, c = code[position, 2], code[position, 3], code[position, 4]
            if opcode >= 0:
                _apply(registers, (opcode, target, a, b, c), (lanes + 3) & -4)  # whole vectors
            elif opcode == LOAD_COLUMN:
                _load_column(registers, target, table[a], b != 0, present, held, count)
            elif opcode == ACCUMULATE:
                for lane in range(lanes):
                    total = quick.add(_read(registers, target + lane), _read(registers, a + lane))
                    _write(registers, target + lane, total)
            elif opcode in (BEGIN_ROWS, NEXT_ROWS):
                row = 0 if opcode == BEGIN_ROWS else row + abreast
                held = min(abreast, rows - row)
                lanes = held * count if row < rows else count
                for k in range(held):
                    present[uint64(k)] = chosen[uint64(start + row + k)] if len(spans) else row + k
                if (row < rows) == (opcode == NEXT_ROWS):
                    position = a
            elif opcode == LOAD_CONSTANT:
                _fill(registers, target, count, (constants[a, 0], constants[a, 1]))
            elif opcode == LOAD_PARAMETER:
                _fill(registers, target, count, (parameters[a, 0], parameters[a, 1]))
            elif opcode == CLEAR:
                _fill(registers, target, LANES, (0.0, 0.0))
            elif opcode == QUADRATIC_ENTRY:
                entries[b] = a
            elif opcode == QUADRATIC_MINIMUM:
                _minimise_quadratics(registers, entries, work, target, a, count)
            else:
                for lane in range(count):
                    box = first + lane
                    if opcode == LOAD_VARIABLE:
                        _write(registers, target + lane, (boxes[box, a, 0], boxes[box, a, 1]))
                    elif opcode == STORE:
                        put(results, box, target, _read(registers, a + lane))
                    elif opcode == SPREAD:
                        for k in range(abreast):
                            _write(registers, target + k * count + lane, _read(registers, a + lane))
                    else:  # FOLD
                        total = _read(registers, a + lane)
                        for k in range(1, abreast):
                            total = quick.add(total, _read(registers, a + k * count + lane))
                        _write(registers, target + lane, total)
            position += 1
        first += count


_USING_THE_LIBRARY = (elementary.__name__, monotone.__name__, series.__name__)
_NO_INTERVALS = np.empty((0, 2))
_NO_INPUTS = (_NO_INTERVALS, np.empty((0, 0, 2)), *EVERY_ROW)


@functools.cache
def _program_of(opcode: int, operands: int) -> Program:
    places = [STRIDE * (k + 1) for k in range(3)]
    loads = [(LOAD_VARIABLE, places[k], k, 0, 0) for k in range(operands)]
    code = np.array([*loads, (opcode, 0, *places), (STORE, 0, 0, 0, 0)], dtype=np.int64)
    return Program(code, _NO_INTERVALS, 4, 0)


def _run_operation(opcode: int, operands: Any) -> Any:
    """One operation on each row of intervals, through the very code that tapes use."""
    results = np.empty((len(operands), 1, 2))
    run(*_program_of(opcode, operands.shape[1]), *_NO_INPUTS, operands, results, LANES)
    return results[:, 0]


@functools.cache
def check_operation(opcode: int) -> None:
    """The platform's self-test of one operation. Only a pass is remembered."""
    function = LANE_FUNCTIONS[opcode]

    def evaluate(rows: Sequence[Sequence[float]]) -> Any:
        return _run_operation(opcode, np.repeat(np.array(rows)[..., None], 2, axis=2)).tolist()

    uses_library = function.__module__ in _USING_THE_LIBRARY
    self_test.check(function.__name__, arity(function), evaluate, uses_library=uses_library)


@functools.cache
def check_arithmetic() -> None:
    """Every compiled function rounds as these do, so nothing may run before they have passed."""
    for opcode, function in enumerate(LANE_FUNCTIONS):
        if function.__module__ not in _USING_THE_LIBRARY:
            check_operation(opcode)


def run_one(opcode: int, operands: list[tuple[float, float]]) -> tuple[float, float]:
    check_arithmetic()
    check_operation(opcode)
    result = _run_operation(opcode, np.array([operands]))
    return result.item(0), result.item(1)
