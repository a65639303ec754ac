"""The ways in which a branch ends before the limits of its parameters."""

import dataclasses
from typing import NamedTuple

import numpy as np

from sircore.analysis.continuation.corrector import Point, last_where, length, passes_through
from sircore.analysis.continuation.defining_system import PAIRS, DefiningSystem
from sircore.analysis.continuation.family import Family
from sircore.analysis.continuation.family_setup import forcing_repeats
from sircore.analysis.continuation.segments import is_steep
from sircore.analysis.continuation.thresholds import STILL, StepControl, Termination
from sircore.core.precision import ACCUMULATED_ROUNDING


class Ending(NamedTuple):
    kind: str  # "limit", "closed", "halving", "real", "zero" or "lost"
    reason: str


def stuck(points: list[Point], cause: str) -> Ending:
    """The ending where no step succeeds. Beside a halving, the shorter cycle is in the way."""
    point, family = points[-1], points[-1].family
    values = family.split(point.unknowns)[1][:, None]
    nearest = np.abs(values - family.limits) / np.ptp(family.limits, axis=1)[:, None]
    # The equations may be singular on a limit itself, as at a threshold or the root of 0.
    if len(points) > 1 and nearest.min() < Termination.at_limit:
        return limit(point)
    if family.cycles > 0 and family.cycles % 2 == 0:
        # Against each point's own size, since a population that shrinks is no halving.
        own = (family.sizes(x.unknowns, least=ACCUMULATED_ROUNDING * x.sizes) for x in points)
        pairs = zip(points, map(family.units, own), strict=True)
        gaps = [length(_asymmetry(family, x) * x.units / units) for x, units in pairs]
        if gaps[-1] < min(Termination.halves_met, max(gaps) / 5) and _forcing_halves(point):
            return halving(point)
    return lost(point, cause)


def lost(point: Point, cause: str) -> Ending:
    family = point.family
    if family.system.period is not None and is_steep(family, point.blocks):
        cause += f"; it is too unstable for {family.segments} shooting segments in each period"
    return Ending("lost", f"is lost at {family.place(point.unknowns)}: {cause}")


def limit(point: Point) -> Ending:
    return Ending("limit", f"reaches the limit at {point.family.place(point.unknowns)}")


def halving(point: Point) -> Ending:
    place, half = point.family.place(point.unknowns), point.family.cycles // 2
    return Ending("halving", f"meets a cycle of period {half} at {place}")


def ending_at(problem: DefiningSystem, points: list[Point]) -> Ending | None:
    """How the branch has ended in its last step, if it has. The last point is moved there."""
    family, (before, last) = problem.family, points[-2:]
    if halves(family, before, last):
        across = _asymmetry(family, before) - _asymmetry(family, last)

        def is_clear(point: Point) -> bool:
            along = (_asymmetry(family, point) * across).sum()
            return bool(along > Termination.clear * (across**2).sum())

        del points[-1]
        if is_clear(before):
            points += {last_where(problem, before, last, is_clear, bisections=5)} - {before}
        elif len(points) > 1:
            del points[-1]
        return halving(points[-1])
    if problem.kind in PAIRS and not _pair_is_complex(last):
        end = last_where(problem, before, last, _pair_is_complex, bisections=24)
        points[-1:] = {end} - {before}
        return Ending("real", f"ends at {family.place(end.unknowns)}, where its pair becomes real")
    if _closes(problem, points):
        return Ending("closed", "is a closed loop")
    return _runs_off(family, points)


def _asymmetry(family: Family, point: Point) -> np.ndarray:
    """How the second half of a cycle differs from the first."""
    later = family.shifted(point.unknowns, family.cycles // 2)
    return family.difference(point.unknowns, later) / point.units


def halves(family: Family, before: Point, last: Point) -> bool:
    """Whether a step has passed a halving, beyond which the branch repeats half a cycle later."""
    if family.cycles == 0 or family.cycles % 2:
        return False
    old, new = _asymmetry(family, before), _asymmetry(family, last)
    reverses = (old * new).sum() < -Termination.reversed * length(old) * length(new)
    # A gap in an angle also changes its sign at half a turn, but by a leap.
    smoothly = length(old - new) < 3 * before.distance(last)
    return bool(reverses) and smoothly and _forcing_halves(last)


def collapses(family: Family, before: Point, last: Point) -> bool:
    """Whether a step has landed on the cycle of half the period, as between narrow limits."""
    if family.cycles == 0 or family.cycles % 2:
        return False
    old, new = (length(_asymmetry(family, point)) for point in (before, last))
    return new < Termination.collapsed * old and _forcing_halves(last)


def _forcing_halves(point: Point) -> bool:
    return forcing_repeats(point.family, point.unknowns, point.family.cycles // 2)


def _pair_is_complex(point: Point) -> bool:
    """Whether the critical pair is complex. A neutral saddle is no bifurcation."""
    found = point.spectrum
    imbalance = np.abs(found.growth[:, None] + found.growth)
    np.fill_diagonal(imbalance, np.inf)
    first, second = np.unravel_index(np.nanargmin(imbalance), imbalance.shape)
    return bool(found.values[first].imag * found.values[second].imag < 0)


def _closes(problem: DefiningSystem, points: list[Point]) -> bool:
    family, start, (before, last) = problem.family, points[0], points[-2:]
    free = slice(-len(family.free), None)
    reach = before.distance(last)
    gap = length(((start.unknowns - last.unknowns) / last.units)[free])
    near = gap <= StepControl.on_chord * reach
    has_left = len(points) > 8 and any(start.distance(p) > 2 * reach for p in points[::4])
    if not (near and has_left and passes_through(problem, points[-2:], start.unknowns)):
        return False
    shifts = range(family.periods)
    gaps = [family.difference(family.shifted(start.unknowns, k), before.unknowns) for k in shifts]
    shift = int(np.argmin([length(x / before.units) for x in gaps]))
    points[-1] = dataclasses.replace(
        start,
        orientation=before.orientation,
        unknowns=np.append((before.unknowns + gaps[shift])[: free.start], start.unknowns[free]),
        tangent=family.shifted(start.tangent, shift),
        blocks=np.roll(start.blocks, -shift * family.segments, axis=0),
    )
    return True


def _runs_off(family: Family, points: list[Point]) -> Ending | None:
    last, recent = points[-1], points[-Termination.still_points :]
    names = np.array(family.system.variables)[family.present]
    shares = [np.abs(family.split(point.tangent)[1]).max() for point in recent]
    # From a tiny prevalence the parameters move slowly too, but ever faster.
    moving = max(shares) > STILL or shares[-1] > shares[0]
    if moving or recent[0].distance(last) < Termination.moved:
        return None
    logged = family.logged[family.present]
    moves = family.split(last.unknowns - recent[0].unknowns)[0].max(axis=0)
    for name in names[logged & (moves < -Termination.moved)][:1]:
        return Ending("zero", f"ends at {family.place(last.unknowns)}, where {name} tends to 0")
    k = int(np.abs(family.split(last.tangent)[0]).max(axis=0).argmax())
    if last.sizes[k] > Termination.unbounded * points[0].sizes[k] or logged[k]:
        return lost(last, f"{names[k]} grows without bound")
    cause = "as in a linear model, or from a start where branches cross"
    return lost(last, f"{names[k]} moves while no parameter does, {cause}")
