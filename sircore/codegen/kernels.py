"""Write the statements of a system's kernels."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import sympy

from sircore.codegen.block_layout import Layout, Tangents
from sircore.codegen.emitter import STEP
from sircore.codegen.jumps import note_jumps, rates_and_modes
from sircore.codegen.looped import LoopedWriter
from sircore.codegen.split_steps import SplitStep
from sircore.codegen.subroutines import compiled_equations, within_limit
from sircore.codegen.unrolled import UnrolledWriter
from sircore.codegen.writer import PASSES, Writer, axpy, update
from sircore.jit.program import Call, If, Loop, Scope, Statement, Store, operation_count, with_loads
from sircore.symbolic.derivatives import derivative
from sircore.symbolic.term_sizes import magnitude

if TYPE_CHECKING:
    from sircore.systems import System

# Operations in a step that is written out whole. A longer one outgrows the cache of decoded code.
MOST_UNROLLED = 1200
# Steps between exact evaluations of a sinusoid, which a recurrence carries in between. That
# drifts by under 1e-15 in these steps, and by 1e-11 in a million. It must be a power of two.
ANCHOR_EVERY = 128
# A stable RK4 step parts two directions by a factor of about 4 at most: 8 steps cost 5 digits.
ORTHOGONALISE_EVERY = 8


@dataclass(frozen=True)
class AdvanceKernel:
    statements: list[Statement]
    layout: Layout
    rows: int  # of the block
    is_unrolled: bool
    operations: int  # in one step, if it is unrolled
    tallies: bool  # whether the block holds anything to sample but the state


def _writer(system: System, tangents: Tangents) -> Writer:
    equations, count = compiled_equations(system.structure), tangents.count
    stages, size = 4 if system.structure.continuous else 1, len(system.state)
    operations = equations.operations + count * equations.slope_operations + 2 * (1 + count) * size
    gram_schmidt = PASSES * count**2 * len(tangents.positions) if tangents.orthogonal else 0
    is_small = stages * operations + gram_schmidt <= MOST_UNROLLED
    return (UnrolledWriter if is_small else LoopedWriter)(system, tangents)


def advance_kernel(
    system: System, flow: bool, tangents: Tangents, watch: sympy.Expr | None = None
) -> AdvanceKernel:
    """A kernel that takes the block from `step` to `stop`, in a run that began at `first`.

    With `watch`, it also stores that quantity, and its value at any switch in the last step.
    """
    writer = _writer(system, tangents)
    anchor, body, after, last = (writer.new_scope() for _ in range(4))
    outer, stretch, layout = writer.new_scope(), writer.new_scope(), writer.layout
    carried, waves = dict(writer.carried), list[str]()
    tallies = bool(tangents.count or (flow and rates_and_modes(writer)[1]))

    update(anchor, {name: anchor.call("flush", name) for name in writer.state})
    writer.flush_tangents(anchor)
    several = flow and tangents.orthogonal and tangents.count > 1
    pause = ORTHOGONALISE_EVERY if several else ANCHOR_EVERY
    end = stretch.call("lesser", "stop", stretch.call("next_multiple", "step", pause))
    if flow:
        if tallies:
            carried |= {"divergence": layout.divergence, "jumped": layout.jumped}
        split = SplitStep(writer, watch)
        if split.modes:
            carried |= {"overrun": layout.overrun}
            carried |= {"corner": layout.corner, "corner_time": layout.corner_time}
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
        last.store(layout.watched, value)

    carried |= {name: row for row, name in enumerate(waves, writer.first_free_row)}
    begins = outer.call("same", "step", "first")
    on_schedule = stretch.call("is_multiple", "step", ANCHOR_EVERY)
    is_anchored = stretch.call("either", on_schedule, stretch.call("same", "step", "first"))
    stretch.statements += [
        If(is_anchored, anchor.statements),
        Loop("n", start="step", stop=end, body=body.statements),
        *after.statements,
    ]
    run: list[Statement] = [
        Loop("step", start="step", stop="stop", body=stretch.statements, next_count=end),
        *last.statements,
        *_stores(carried),
    ]
    first_free = writer.first_free_row + len(waves)
    hoisted = writer.setup.hoisted(run, first_free)
    outer.statements += [
        If(begins, [*writer.preparation, *writer.setup.storing(hoisted)]),
        *_loads(carried),
        *with_loads(run, {**writer.setup.rows, **hoisted}),
    ]
    return AdvanceKernel(
        within_limit(outer.statements),
        layout=layout,
        rows=first_free + len(hoisted),
        is_unrolled=isinstance(writer, UnrolledWriter),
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
    if writer.tangents.count:
        due = scope.call("load", writer.layout.due)
        on_schedule = scope.call("is_multiple", end, pause)
        wanted = scope.call("select", on_schedule, scope.number(1), due)
        where = scope.call("less", scope.number(0), wanted)
        update(scope, writer.renormalised(scope, where), where=where)


def pulse_kernel(system: System, tangents: Tangents) -> list[Statement]:
    """A kernel that applies the pulse to the state and the tangents of the lanes that are due."""
    assert system.pulse
    writer = _writer(system, tangents)
    scope, layout = writer.new_scope(), writer.layout
    due = scope.call("less", scope.number(0), scope.call("load", layout.due))
    time = writer.after_t0(scope, scope.call("load", layout.pulse_time))
    update(scope, writer.images(scope, system.pulse, time, where=due), where=due)
    update(scope, writer.renormalised(scope, where=due), where=due)
    scope.statements += _stores(writer.carried)
    return _single_pass(writer, scope)


def linearise_kernel(system: System) -> list[Statement]:
    """A kernel that stores dt times the Jacobian's columns, at the state and at RK4's last stage.

    A step that is too large can settle on a false fixed point where the Jacobian is harmless;
    the last stage then overshoots to where it is not.
    """
    writer = LoopedWriter(system, Tangents())
    scope, split, layout = writer.new_scope(), SplitStep(writer), writer.layout
    time, length = writer.time(scope, "step"), writer.setup.value(STEP)
    if split.modes:
        time, length = split.first_piece(scope)
    size, clock, point = layout.dimension, writer.clock_at(scope, time), writer.state
    half = scope.call("mul", scope.number(0.5), length)
    for k in range(size):
        scope.store(layout.axes + k * (size + 1), length)
    scope.statements += writer.preparation
    matrices = {0: layout.matrices, 3: layout.matrices + size**2}
    for stage in range(4):
        target, count = matrices.get(stage, 0), size * (stage in matrices)
        rates = writer.compiled.values(
            scope, point, clock, source=layout.axes, target=target, count=count
        )
        point = axpy(scope, writer.state, length if stage == 2 else half, rates)
    return _single_pass(writer, scope)


def observe_kernel(
    system: System, flow: bool, tangents: Tangents, watch: sympy.Expr
) -> list[Statement]:
    """A kernel that stores `watch`, and the size of the terms that one step adds up to make it."""
    writer = _writer(system, tangents)
    scope, layout = writer.new_scope(), writer.layout
    size = magnitude(watch)
    for variable, equation in zip(system.state, system.equations, strict=True):
        if watch.has(variable):
            terms = magnitude(equation)
            terms = magnitude(variable) + STEP * terms if flow else terms
            size += magnitude(derivative(watch, variable)) * terms
    values = writer.values(scope, [watch, size], writer.state, writer.time(scope, "step"))
    scope.statements += map(Store, (layout.watched, layout.resolution), values)
    return _single_pass(writer, scope)


def _loads(rows: dict[str, int]) -> list[Statement]:
    return [Call(name, "load", (row,)) for name, row in rows.items()]


def _stores(rows: dict[str, int]) -> list[Statement]:
    return [Store(row, name) for name, row in rows.items()]


def _single_pass(writer: Writer, scope: Scope) -> list[Statement]:
    """A kernel that takes no steps: it reads the state and runs the scope."""
    statements = [*writer.setup.scope.statements, *_loads(writer.carried), *scope.statements]
    return within_limit(with_loads(statements, writer.setup.rows))
