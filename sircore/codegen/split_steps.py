"""An RK4 step of a flow that switches with time, split into pieces that stay on one branch.

RK4 has its order only where the rates are smooth. So a piece ends at the first switch, and its
first and last stages are inset a little, where no rounding of t can put them on a neighbouring
branch. Lanes whose step is complete wait, unchanged, for the others.

The kernel's names: `done` is how much of the step lies behind, `early` and `late` are the times of
the piece's first and last stages, and `past` is the first time known to lie beyond a switch.
"""

from collections.abc import Callable, Sequence

import sympy

from sircore.codegen.emitter import STEP, Names
from sircore.codegen.jumps import bisect, modes_differ, note_jumps
from sircore.codegen.writer import Writer, update
from sircore.jit.program import If, Loop, Scope
from sircore.symbolic.switches import time_modes
from sircore.symbolic.tables import lookups_in

# Ends a step that switches without end, with STEP_TOO_LARGE. Each knot of a table adds one.
MOST_PIECES = 256
# The inset: several roundings of t, and at t = 0 a tiny share of the step.
_SHARE_OF_TIME, _SHARE_OF_STEP = 2.0**-49, 2.0**-40
# A brief, strong campaign would otherwise be one unstable step. At this size RK4 errs by 4e-4.
_LARGEST_RATE_TIMES_PIECE = 0.5
_PIECE = sympy.Dummy("piece", positive=True)


class SplitStep:
    def __init__(self, writer: Writer, watch: sympy.Expr | None = None) -> None:
        self.writer, self.watch, system = writer, watch, writer.system
        expressions = [*system.equations, *([] if watch is None else [watch])]
        self.modes = time_modes(expressions, system.time, system.state)
        tables = (x.table for x in lookups_in(*expressions) if x.has(system.time))
        self._most_pieces = MOST_PIECES + sum(len(table.knots) for table in tables)

    def write_step(self, scope: Scope) -> None:
        """Emit step `n`, in as many pieces as it needs."""
        start, inset = self._begin(scope, "n")
        if self.watch is not None:
            before = scope.call("sub", start, inset)
            at_switch = modes_differ(
                scope, self._modes_at(scope, before), self._modes_at(scope, "early")
            )
            update(scope, {"corner": scope.number(float("-inf"))})
            self._note_corner(scope, at_switch, start, sides=(before, "early"))

        piece = self.writer.new_scope()
        call = piece.call
        until, split = self._find_end(piece, start, inset)
        length = call("sub", until, "done")
        middle = call("add", start, call("fma", piece.number(0.5), length, "done"))
        times = ("early", middle, "late")
        clocks: list[Names] = [{**self.writer.clock_at(piece, t), _PIECE: length} for t in times]
        stages = self.writer.runge_kutta(piece, clocks, _PIECE, where="going")
        note_jumps(self.writer, piece, stages, lambda: times, where="going")
        update(piece, stages.updates, where="going")
        end = call("add", start, until)
        if self.watch is not None:
            self._note_corner(piece, split, end, sides=("late", "past"))
        going = call("both", "going", call("less", until, self.writer.setup.value(STEP)))
        early = call("select", split, "past", call("add", end, inset))
        update(piece, {"done": until, "early": early, "going": going})

        loop = Loop("piece", start=0, stop=self._most_pieces, body=piece.statements, going="going")
        scope.statements.append(loop)
        update(scope, {"overrun": scope.number(1)}, where="going")

    def first_piece(self, scope: Scope) -> tuple[str, str]:
        """The time at which step `step` begins, and the length of its first piece."""
        update(scope, {"overrun": scope.number(0)})
        until, _ = self._find_end(scope, *self._begin(scope, "step"))
        return "early", until

    def _begin(self, scope: Scope, step: str) -> tuple[str, str]:
        start, call = self.writer.time(scope, step), scope.call
        # After a negative t0, time is still rounded as coarsely as t0 and the time since.
        below_zero = max(-self.writer.system.t0, 0)
        least = self.writer.setup.value(STEP * _SHARE_OF_STEP + 2 * _SHARE_OF_TIME * below_zero)
        inset = call("fma", scope.number(_SHARE_OF_TIME), start, least)
        going = call("equal", "overrun", scope.number(0))
        update(scope, {"done": scope.number(0), "early": call("add", start, inset), "going": going})
        return start, inset

    def _find_end(self, scope: Scope, start: str, inset: str) -> tuple[str, str]:
        """How far into the step the piece reaches, and whether a switch ends it. Sets `late`."""
        call, step = scope.call, self.writer.setup.value(STEP)
        nearly_all = call("fnma", scope.number(2), inset, step)

        def up_to_the_step(reach: str) -> str:
            return call("select", call("less", reach, nearly_all), reach, step)

        until = step
        if rates := self._switched_rates():
            values = self.writer.values(scope, rates, self.writer.state, "early")
            fastest = scope.fold("larger", [call("Abs", value) for value in values])
            longest = call("div", scope.number(_LARGEST_RATE_TIMES_PIECE), fastest)
            until = up_to_the_step(call("add", "done", longest))
        last = call("sub", call("add", start, until), inset)
        at_first = self._modes_at(scope, "early")
        split = call("both", "going", modes_differ(scope, at_first, self._modes_at(scope, last)))
        update(scope, {"late": last, "past": last})

        search = self.writer.new_scope()
        update(search, {"late": "early"}, where=split)
        bisect(self.writer, search, "late", "past", self._has_switched(at_first))
        scope.statements.append(If(split, search.statements))
        at_switch = up_to_the_step(call("sub", "past", start))
        return call("select", split, at_switch, until), split

    def _has_switched(self, modes: Sequence[str]) -> Callable[[Scope, str], str]:
        return lambda scope, time: modes_differ(scope, modes, self._modes_at(scope, time))

    def _modes_at(self, scope: Scope, time: str) -> list[str]:
        return self.writer.values(scope, self.modes, self.writer.state, time)

    def _switched_rates(self) -> list[sympy.Expr]:
        """The Jacobian's diagonal entries that switch. They are rates, whatever the units."""
        system = self.writer.system
        diagonal = system.structure.diagonal
        return [rate for rate in diagonal if time_modes([rate], system.time, system.state)]

    def _note_corner(self, scope: Scope, where: str, time: str, sides: Sequence[str]) -> None:
        """Record the watched value at a switch: no parabola would find a maximum at that corner."""
        assert self.watch is not None
        heights = [self.writer.values(scope, [self.watch], self.writer.state, t)[0] for t in sides]
        height = scope.fold("larger", heights)
        higher = scope.call("both", where, scope.call("less", "corner", height))
        elapsed = scope.call("sub", time, scope.number(self.writer.system.t0))
        update(scope, {"corner": height, "corner_time": elapsed}, where=higher)
