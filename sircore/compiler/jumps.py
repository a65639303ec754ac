"""Notice when an orbit crosses a surface on which its rates jump."""

from collections.abc import Callable, Sequence

import sympy

from sircore.compiler.emitter import Section
from sircore.compiler.rounding import magnitude
from sircore.compiler.switches import state_modes
from sircore.compiler.writer import Stages, Writer, moved, nest, update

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
    (rates, modes), call = rates_and_modes(writer), section.call
    if not modes:
        return
    start, middle, end = times()
    here = [*writer.state, start]
    # An orbit that slides along the surface can end each step on the side where it began.
    points = [*stages.points[1:], [stages.updates[name] for name in writer.state]]
    others = [[*x, t] for x, t in zip(points, (middle, middle, end, end), strict=True)]

    def at(section: Section, expressions: Sequence[sympy.Expr], place: Sequence[str]) -> list[str]:
        return writer.values(section, expressions, place[:-1], place[-1])

    modes_here = at(section, modes, here)
    beyond = [differ(section, modes_here, at(section, modes, other)) for other in others]
    crossed = call(
        "both", section.fold("either", beyond), call("equal", "jumped", section.number(0))
    )
    crossed = call("both", crossed, where) if where else crossed

    search = writer.new_section()
    call, there = search.call, others[0]
    for mask, other in zip(beyond[1:], others[1:], strict=True):
        there = [call("select", mask, new, old) for new, old in zip(other, there, strict=True)]
    chord = [call("sub", far, near) for far, near in zip(there, here, strict=True)]

    def has_crossed(section: Section, share: str) -> str:
        return differ(section, modes_here, at(section, modes, moved(section, here, share, chord)))

    update(search, {"inside": search.number(0), "outside": search.number(1)})
    bisect(writer, search, "inside", "outside", has_crossed)
    inside, outside = (moved(search, here, share, chord) for share in ("inside", "outside"))
    sizes = at(search, [magnitude(rate) for rate in rates], here)
    columns = [at(search, rates, place) for place in (here, there, inside, outside)]
    jumps = []
    for size, first, last, before, after in zip(sizes, *columns, strict=True):
        change, jump = (
            call("Abs", call("sub", last, first)),
            call("Abs", call("sub", after, before)),
        )
        noise = call("mul", search.number(_SHARE_OF_TERMS), size)
        jumps.append(
            call("less", call("fma", search.number(_SHARE_OF_CHANGE), change, noise), jump)
        )
    found = call("both", crossed, search.fold("either", jumps))
    update(search, {"jumped": search.number(1)}, where=found)
    nest(section, f"if anywhere({crossed}):", search)


def differ(section: Section, modes: Sequence[str], others: Sequence[str]) -> str:
    pairs = zip(modes, others, strict=True)
    return section.fold("either", [section.call("unequal", a, b) for a, b in pairs])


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
    nest(section, f"for _ in range({_HALVINGS}):", halving)
