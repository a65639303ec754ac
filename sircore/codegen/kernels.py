"""Write the statements of a system's kernels."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import sympy

from sircore.codegen.block_layout import Tangents
from sircore.codegen.emitter import Emitter
from sircore.codegen.jumps import note_jumps, rates_and_modes
from sircore.codegen.split_steps import SplitStep
from sircore.codegen.writer import STEP, Writer, axpy, update
from sircore.core.errors import InputError
from sircore.jit.program import Call, If, Loop, Scope, Statement, Store, operation_count
from sircore.symbolic.derivatives import derivative
from sircore.symbolic.term_sizes import magnitude

if TYPE_CHECKING:
    from sircore.systems import System

MAX_OPERATIONS = 20_000  # bounds LLVM's time, which grows faster than the kernel
# Steps between exact evaluations of a sinusoid, which a recurrence carries in between. That
# drifts by under 1e-15 in these steps, and by 1e-11 in a million. It must be a power of two.
ANCHOR_EVERY = 128
# A stable RK4 step parts two directions by a factor of about 4 at most: 8 steps cost 5 digits.
ORTHOGONALISE_EVERY = 8


@dataclass(frozen=True)
class AdvanceKernel:
    statements: list[Statement]
    rows: int  # of the block
    operations: int  # in one step
    tallies: bool  # whether the block holds anything to sample but the state


def advance_kernel(
    system: System, flow: bool, tangents: Tangents, watch: sympy.Expr | None = None
) -> AdvanceKernel:
    """A kernel that takes the block from `step` to `stop`, in a run that began at `first`.

    With `watch`, it also stores that quantity, and its value at any switch in the last step.
    """
    writer = Writer(system, tangents)
    anchor, body, after, last = (writer.new_scope() for _ in range(4))
    setup, outer, stretch = writer.setup.scope, writer.new_scope(), writer.new_scope()
    moving, layout = [*writer.state, *writer.entries], writer.layout
    carried, waves = _carried(writer), list[str]()
    tallies = bool(writer.entries or (flow and rates_and_modes(writer)[1]))

    anchor.assign(moving, [anchor.call("flush", name) for name in moving])
    several = flow and tangents.orthogonal and tangents.count > 1
    pause = ORTHOGONALISE_EVERY if several else ANCHOR_EVERY
    end = stretch.call("lesser", "stop", stretch.call("next_multiple", "step", pause))
    if flow:
        if tallies:
            carried |= {layout.divergence: "divergence", layout.jumped: "jumped"}
        split = SplitStep(writer, watch)
        if split.modes:
            carried |= {layout.overrun: "overrun"}
            carried |= {layout.corner: "corner", layout.corner_time: "corner_time"}
            split.write_step(body)
        else:
            waves = writer.anchor_sinusoids(anchor)
            _whole_step(writer, body)
        _renormalise_when_due(writer, after, end, pause)
    else:
        timed = any(equation.has(system.time) for equation in system.equations)
        time = writer.time(body, "n") if timed else body.number(0)
        update(body, writer.images(body, system.equations, time))
        update(body, writer.renormalised(body))
    if watch is not None:
        [value] = writer.values(last, [watch], writer.state, writer.time(last, "stop"))
        last.statements += _stores({layout.watched: value})

    carried |= enumerate(waves, layout.private)
    hoisted = writer.hoisted_into([anchor, body, after, last], layout.private + len(waves))
    begins = outer.call("same", "step", "first")
    on_schedule = stretch.call("is_multiple", "step", ANCHOR_EVERY)
    is_anchored = stretch.call("either", on_schedule, stretch.call("same", "step", "first"))
    stretch.statements += [
        If(is_anchored, anchor.statements),
        Loop("n", start="step", stop=end, body=body.statements),
        *after.statements,
    ]
    outer.statements += [
        If(begins, [*setup.statements, *_stores(hoisted)]),
        *_loads(hoisted | carried),
        Loop("step", start="step", stop="stop", body=stretch.statements, next_count=end),
        *last.statements,
        *_stores(carried),
    ]
    return AdvanceKernel(
        _within_limit(outer.statements),
        rows=layout.private + len(waves) + len(hoisted),
        operations=operation_count(body.statements),
        tallies=tallies,
    )


def _whole_step(writer: Writer, scope: Scope) -> None:
    clocks, ticks = writer.clocks(scope)
    stages = writer.runge_kutta(scope, clocks, STEP)
    note_jumps(writer, scope, stages, lambda: writer.stage_times(scope))
    update(scope, stages.updates | ticks)


def _renormalise_when_due(writer: Writer, scope: Scope, end: str, pause: int) -> None:
    """Renormalise only the lanes that are due, so a stop for another lane changes no bit."""
    if writer.entries:
        due = scope.call("load", writer.layout.due)
        on_schedule = scope.call("is_multiple", end, pause)
        wanted = scope.call("select", on_schedule, scope.number(1), due)
        where = scope.call("less", scope.number(0), wanted)
        update(scope, writer.renormalised(scope), where=where)


def pulse_kernel(system: System, tangents: Tangents) -> list[Statement]:
    """A kernel that applies the pulse to the state and the tangents of the lanes that are due."""
    assert system.pulse
    writer = Writer(system, tangents)
    scope, layout = writer.new_scope(), writer.layout
    due = scope.call("less", scope.number(0), scope.call("load", layout.due))
    time = writer.after_t0(scope, scope.call("load", layout.pulse_time))
    update(scope, writer.images(scope, system.pulse, time), where=due)
    update(scope, writer.renormalised(scope), where=due)
    return _single_pass(writer, scope, results=_carried(writer))


def linearise_kernel(system: System) -> list[Statement]:
    """A kernel that stores dt times the Jacobian, at the state and at RK4's last stage.

    A step that is too large can settle on a false fixed point where the Jacobian is harmless;
    the last stage then overshoots to where it is not.
    """
    writer = Writer(system, Tangents())
    scope, stage, column, onward = (writer.new_scope() for _ in range(4))
    split, size = SplitStep(writer), len(system.state)
    time, length = writer.time(scope, "step"), writer.setup.value(STEP)
    if split.modes:
        time, length = split.first_piece(scope)
    half = scope.call("mul", scope.number(0.5), length)
    point = {variable: f"point{k}" for k, variable in enumerate(system.state)}
    scope.assign(point.values(), writer.state)
    of_time = Emitter(scope, {system.time: time}, outer=writer.setup)
    is_first, is_third, is_last = (stage.call("same", "stage", k) for k in (0, 2, 3))

    # Stages and columns are loops, so the equations and their slopes are compiled only once.
    matrix = stage.call("select", is_last, writer.layout.matrices + size**2, writer.layout.matrices)
    one, zero, top = column.number(1), column.number(0), column.call("plus", matrix, "column")
    unit_vector = {
        variable: column.call("select", column.call("same", "column", k), one, zero)
        for k, variable in enumerate(system.state)
    }
    emitter = Emitter(column, point, outer=of_time)
    for k, equation in enumerate(system.equations):
        entry = column.call("mul", length, emitter.slope(equation, unit_vector))
        column.statements.append(Store(column.call("plus", top, k * size), entry))
    columns = Loop("column", start=0, stop=size, body=column.statements)

    rates = list(map(Emitter(onward, point, outer=of_time).value, system.equations))
    reach = onward.call("select", is_third, length, half)
    onward.assign(point.values(), axpy(onward, writer.state, reach, rates))

    stage.statements.append(If(stage.call("either", is_first, is_last), [columns]))
    stage.statements.append(If(stage.call("opposite", is_last), onward.statements))
    scope.statements.append(Loop("stage", start=0, stop=4, body=stage.statements))
    return _single_pass(writer, scope, results={})


def observe_kernel(system: System, flow: bool, watch: sympy.Expr) -> list[Statement]:
    """A kernel that stores `watch`, and the size of the terms that one step adds up to make it."""
    writer = Writer(system, Tangents())
    scope, layout = writer.new_scope(), writer.layout
    size = magnitude(watch)
    for variable, equation in zip(system.state, system.equations, strict=True):
        terms = magnitude(variable) + STEP * magnitude(equation) if flow else magnitude(equation)
        size += magnitude(derivative(watch, variable)) * terms
    values = writer.values(scope, [watch, size], writer.state, writer.time(scope, "step"))
    results = dict(zip((layout.watched, layout.resolution), values, strict=True))
    return _single_pass(writer, scope, results)


def _carried(writer: Writer) -> dict[int, str]:
    tangents = enumerate([*writer.entries, *writer.scales], writer.layout.tangents)
    return dict(enumerate(writer.state)) | dict(tangents)


def _loads(rows: dict[int, str]) -> list[Statement]:
    return [Call(name, "load", (row,)) for row, name in rows.items()]


def _stores(rows: dict[int, str]) -> list[Statement]:
    return [Store(row, name) for row, name in rows.items()]


def _single_pass(writer: Writer, scope: Scope, results: dict[int, str]) -> list[Statement]:
    """A kernel that takes no steps: it reads the state, runs the scope and stores its results."""
    setup = [*writer.setup.scope.statements, *_loads(_carried(writer))]
    return _within_limit([*setup, *scope.statements, *_stores(results)])


def _within_limit(statements: list[Statement]) -> list[Statement]:
    if (count := operation_count(statements)) > MAX_OPERATIONS:
        raise InputError(
            f"the model needs a kernel of {count:,} operations; the limit is "
            f"{MAX_OPERATIONS:,}. Ask for fewer exponents or simplify the equations"
        )
    return statements
