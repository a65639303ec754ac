"""Notice when an orbit crosses a surface on which its rates jump."""

from collections.abc import Callable, Sequence

import sympy

from sircore.codegen.writer import Stages, Writer, moved, update
from sircore.jit.program import Branch, Loop, Section
from sircore.symbolic.switches import state_modes
from sircore.symbolic.term_sizes import magnitude

Place = Sequence[str]  # the state, and then the time

_HALVINGS = 44
# Across a kink, as of max(x, 0), the change vanishes with the distance. Across a jump it stays
# above this share of the change over the whole step, and above rounding.
_SHARE_OF_CHANGE, _SHARE_OF_TERMS = 1e-3, 1e-12


def rates_and_modes(writer: Writer) -> tuple[list[sympy.Expr], list[sympy.Expr]]:
    """The equations in which a jump would matter, and their switches with the state."""
    system = writer.system
    positions = writer.tangents.positions or system.positions(None)
    rates = [system.equations[k] for k in positions]
    return rates, state_modes(rates, [system.state[k] for k in positions])


def note_jumps(
    writer: Writer,
    section: Section,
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
    modes_here = _at(writer, section, modes, here)
    beyond = [differ(section, modes_here, _at(writer, section, modes, x)) for x in others]
    not_yet = section.call("equal", "jumped", section.number(0))
    wanted = [section.fold("either", beyond), not_yet, *([where] if where else [])]
    crossed = section.fold("both", wanted)

    search, there = writer.new_section(), others[0]
    for mask, other in zip(beyond[1:], others[1:], strict=True):
        pairs = zip(other, there, strict=True)
        there = [search.call("select", mask, new, old) for new, old in pairs]
    found = search.call("both", crossed, _jumps_between(writer, search, here, there, modes_here))
    update(search, {"jumped": search.number(1)}, where=found)
    section.statements.append(Branch(crossed, search.statements))


def _jumps_between(
    writer: Writer, section: Section, here: Place, there: Place, modes_here: Sequence[str]
) -> str:
    """Whether the rates jump where the line between two places first passes a switch."""
    (rates, modes), call = rates_and_modes(writer), section.call
    chord = [call("sub", far, near) for far, near in zip(there, here, strict=True)]

    def has_crossed(inner: Section, share: str) -> str:
        return differ(
            inner, modes_here, _at(writer, inner, modes, moved(inner, here, share, chord))
        )

    update(section, {"inside": section.number(0), "outside": section.number(1)})
    bisect(writer, section, "inside", "outside", has_crossed)
    inside, outside = (moved(section, here, share, chord) for share in ("inside", "outside"))
    sizes = _at(writer, section, [magnitude(rate) for rate in rates], here)
    columns = [_at(writer, section, rates, place) for place in (here, there, inside, outside)]
    jumps = []
    for size, first, last, before, after in zip(sizes, *columns, strict=True):
        change = call("Abs", call("sub", last, first))
        noise = call("mul", section.number(_SHARE_OF_TERMS), size)
        least = call("fma", section.number(_SHARE_OF_CHANGE), change, noise)
        jumps.append(call("less", least, call("Abs", call("sub", after, before))))
    return section.fold("either", jumps)


def _at(
    writer: Writer, section: Section, expressions: Sequence[sympy.Expr], place: Place
) -> list[str]:
    return writer.values(section, expressions, state=place[:-1], time=place[-1])


def differ(section: Section, modes: Sequence[str], others: Sequence[str]) -> str:
    """A mode that is NaN, in a branch that is not taken, differs from nothing."""
    call, pairs = section.call, zip(modes, others, strict=True)
    changes = [call("either", call("less", a, b), call("less", b, a)) for a, b in pairs]
    return section.fold("either", changes)


def bisect(
    writer: Writer, section: Section, before: str, after: str, passed: Callable[[Section, str], str]
) -> None:
    """Move the names `before` and `after` together, on either side of where `passed` turns true."""
    halving = writer.new_section()
    middle = halving.call("mul", halving.number(0.5), halving.call("add", before, after))
    beyond = passed(halving, middle)
    nearer = {
        before: halving.call("select", beyond, before, middle),
        after: halving.call("select", beyond, middle, after),
    }
    update(halving, nearer)
    section.statements.append(Loop("halving", start=0, stop=_HALVINGS, body=halving.statements))
