"""Notice when an orbit crosses a surface on which its rates jump."""

from collections.abc import Callable, Sequence

import sympy

from sircore.codegen.writer import Stages, Writer, axpy, update
from sircore.jit.program import If, Loop, Scope
from sircore.symbolic.switches import state_modes
from sircore.symbolic.term_sizes import magnitude

Place = Sequence[str]  # the state, and then the time

_BISECTIONS = 44  # leaves 2^-44 of a step, less than the inset of a split step's stages
# Across a kink, as of max(x, 0), the change vanishes with the distance. Across a jump it stays
# above this share of the change over the whole step, and above rounding.
_SHARE_OF_CHANGE, _SHARE_OF_TERMS = 1e-3, 1e-12


def rates_and_modes(writer: Writer) -> tuple[list[sympy.Expr], list[sympy.Expr]]:
    """The equations in which a jump would matter, and their switches with the state."""
    system = writer.system
    positions = writer.tangents.positions or system.positions(None)
    rates = [system.equations[k] for k in positions]
    return rates, state_modes(rates, [system.state[k] for k in positions], knots=False)


def note_jumps(
    writer: Writer,
    scope: Scope,
    stages: Stages,
    times: Callable[[], Sequence[str]],
    where: str | None = None,
) -> None:
    """Set `jumped` if a stage or the end of the step lies beyond a jump.

    `times` gives the step's start, middle and end.
    """
    _, modes = rates_and_modes(writer)
    if not modes:
        return
    start, middle, end = times()
    here = [*writer.state, start]
    # An orbit that slides along the surface can end each step on the side where it began.
    points = [*stages.points[1:], [stages.updates[name] for name in writer.state]]
    others = [[*x, t] for x, t in zip(points, (middle, middle, end, end), strict=True)]
    modes_here = _at(writer, scope, modes, here)
    beyond = [modes_differ(scope, modes_here, _at(writer, scope, modes, x)) for x in others]
    not_yet = scope.call("equal", "jumped", scope.number(0))
    wanted = [scope.fold("either", beyond), not_yet, *([where] if where else [])]
    crossed = scope.fold("both", wanted)

    search, there = writer.new_scope(), others[0]
    for mask, other in zip(beyond[1:], others[1:], strict=True):
        pairs = zip(other, there, strict=True)
        there = [search.call("select", mask, new, old) for new, old in pairs]
    found = search.call("both", crossed, _jumps_between(writer, search, here, there, modes_here))
    update(search, {"jumped": search.number(1)}, where=found)
    scope.statements.append(If(crossed, search.statements))


def _jumps_between(
    writer: Writer, scope: Scope, here: Place, there: Place, modes_here: Sequence[str]
) -> str:
    """Whether the rates jump where the line between two places first passes a switch."""
    (rates, modes), call = rates_and_modes(writer), scope.call
    chord = [call("sub", far, near) for far, near in zip(there, here, strict=True)]

    def has_crossed(inner: Scope, share: str) -> str:
        return modes_differ(
            inner, modes_here, _at(writer, inner, modes, axpy(inner, here, share, chord))
        )

    update(scope, {"inside": scope.number(0), "outside": scope.number(1)})
    bisect(writer, scope, "inside", "outside", has_crossed)
    inside, outside = (axpy(scope, here, share, chord) for share in ("inside", "outside"))
    sizes = _at(writer, scope, [magnitude(rate) for rate in rates], here)
    columns = [_at(writer, scope, rates, place) for place in (here, there, inside, outside)]
    jumps = []
    for size, first, last, before, after in zip(sizes, *columns, strict=True):
        change = call("Abs", call("sub", last, first))
        noise = call("mul", scope.number(_SHARE_OF_TERMS), size)
        least = call("fma", scope.number(_SHARE_OF_CHANGE), change, noise)
        jumps.append(call("less", least, call("Abs", call("sub", after, before))))
    return scope.fold("either", jumps)


def _at(writer: Writer, scope: Scope, expressions: Sequence[sympy.Expr], place: Place) -> list[str]:
    return writer.values(scope, expressions, state=place[:-1], time=place[-1])


def modes_differ(scope: Scope, modes: Sequence[str], others: Sequence[str]) -> str:
    """The mask of lanes in which some mode differs. A NaN, in an untaken branch, never does."""
    call, pairs = scope.call, zip(modes, others, strict=True)
    changes = [call("either", call("less", a, b), call("less", b, a)) for a, b in pairs]
    return scope.fold("either", changes)


def bisect(
    writer: Writer, scope: Scope, before: str, after: str, passed: Callable[[Scope, str], str]
) -> None:
    """Emit a bisection of the bracket from `before` to `after`, for where `passed` turns true."""
    halving = writer.new_scope()
    middle = halving.call("mul", halving.number(0.5), halving.call("add", before, after))
    beyond = passed(halving, middle)
    nearer = {
        before: halving.call("select", beyond, before, middle),
        after: halving.call("select", beyond, middle, after),
    }
    update(halving, nearer)
    scope.statements.append(Loop("halving", start=0, stop=_BISECTIONS, body=halving.statements))
