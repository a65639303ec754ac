"""The ways in which a branch ends before the limits of its parameters."""

import contextlib
import dataclasses
import itertools
from typing import NamedTuple

import numpy as np

from sircore.analysis.continuation.corrector import (
    Point,
    corrected,
    last_where,
    length,
    passes_through,
)
from sircore.analysis.continuation.defining_system import PAIRS, DefiningSystem
from sircore.analysis.continuation.family import Family, LostError
from sircore.analysis.continuation.family_setup import forcing_repeats
from sircore.analysis.continuation.phases import extremes, in_phase
from sircore.analysis.continuation.segments import is_steep
from sircore.analysis.continuation.thresholds import STILL, Detection, StepControl, Termination
from sircore.core.precision import ACCUMULATED_ROUNDING


class Ending(NamedTuple):
    kind: str  # "limit", "closed", "halving", "hopf", "homoclinic", "real", "zero" or "lost"
    reason: str


def stuck(points: list[Point], cause: str) -> Ending:
    """The ending where no step succeeds. Beside a birth, the parent is in the way."""
    point, family = points[-1], points[-1].family
    values = family.of_free(point.unknowns)[:, None]
    nearest = np.abs(values - family.limits) / family.spans[:, None]
    # The equations may be singular on a limit itself, as at a threshold or the root of 0.
    if len(points) > 1 and nearest.min() < Termination.at_limit:
        return limit(point)
    if ending := _homoclinic(points, within=Termination.period_creeps):
        return ending
    for kind, states in _births(family).items():
        # Against each point's own size, since a population that shrinks is no halving.
        own = (family.sizes(x.unknowns, least=ACCUMULATED_ROUNDING * x.sizes) for x in points)
        units = (x.units for x in points) if kind == "hopf" else map(family.units, own)
        pairs = zip(points, units, strict=True)
        gaps = [length(_gap(x, states) * x.units / units) for x, units in pairs]
        if gaps[-1] < min(Termination.halves_met, max(gaps) / 5) and _forcing_halves(point):
            return at_birth(kind, point)
    if len(family.free) == 1 and nearest.min() < Termination.beside_limit:
        tests = np.abs([x.spectrum.fold for x in points])
        if tests[-1] < Termination.neutral * tests.max():
            return limit(point)
    return lost(point, cause)


def lost(point: Point, cause: str) -> Ending:
    family = point.family
    if family.is_integrated and is_steep(family, point.blocks):
        cause += f"; it is too unstable for {family.segments} shooting segments in each period"
    if family.of_limit_cycles:
        least, greatest = extremes(family, point.unknowns)
        deep = (least > 0) & (least < ACCUMULATED_ROUNDING * greatest)
        names = {*itertools.compress(family.system.coordinates.user.variables, deep)}
        names -= {*itertools.compress(family.system.variables, family.logged)}
        for name in sorted(names)[:1]:
            cause += f"; {name} has troughs below the rounding of its peaks, so name it in `log`"
    return Ending("lost", f"is lost at {family.place(point.unknowns)}: {cause}")


def limit(point: Point) -> Ending:
    return Ending("limit", f"reaches the limit at {point.family.place(point.unknowns)}")


def at_birth(kind: str, point: Point) -> Ending:
    """The ending where a branch meets its parent: at a "halving", or at a "hopf" point."""
    place, cycles = point.family.place(point.unknowns), point.family.cycles
    if kind == "hopf":
        return Ending(kind, f"shrinks to an equilibrium at {place}")
    period = "half its period" if point.family.of_limit_cycles else f"period {cycles // 2}"
    return Ending(kind, f"meets a cycle of {period} at {place}")


def ending_at(problem: DefiningSystem, points: list[Point]) -> Ending | None:
    """How the branch has ended in its last step, if it has. The last point is moved there."""
    family, (before, last) = problem.family, points[-2:]
    if kind := passed_birth(before, last):
        states = _births(family)[kind]
        across = _gap(before, states) - _gap(last, states)

        def is_clear(point: Point) -> bool:
            along = (_gap(point, states) * across).sum()
            return bool(along > Termination.clear * (across**2).sum())

        del points[-1]
        if is_clear(before):
            points += {last_where(problem, before, last, is_clear, bisections=5)} - {before}
        elif len(points) > 1:
            del points[-1]
        return at_birth(kind, points[-1])
    if problem.kind in PAIRS and not _pair_is_complex(last):
        end = last_where(problem, before, last, _pair_is_complex, bisections=24)
        points[-1:] = {end} - {before}
        return Ending("real", f"ends at {family.place(end.unknowns)}, where its pair becomes real")
    if _closes(problem, points):
        return Ending("closed", "is a closed loop")
    return _homoclinic(points, within=Termination.period_runs) or _runs_off(family, points)


def _births(family: Family) -> dict[str, int]:
    """The births at which a branch may end, and after how many states the cycle repeats there."""
    if family.of_limit_cycles:  # any may be a doubled one, whatever its count of laps
        return {"hopf": 1, "halving": family.length // 2}
    return {"halving": family.length // 2} if family.cycles and not family.cycles % 2 else {}


def _gap(point: Point, states: int) -> np.ndarray:
    return np.asarray(point.family.gap(point.unknowns, states) / point.units)


def passed_birth(before: Point, last: Point) -> str | None:
    """The birth that a step has passed, beyond which the branch repeats half a cycle later."""
    for kind, states in _births(last.family).items():
        old, new = _gap(before, states), _gap(last, states)
        reverses = (old * new).sum() < -Termination.reversed * length(old) * length(new)
        # A gap in an angle also changes its sign at half a turn, but by a leap.
        smoothly = length(old - new) < 3 * before.distance(last)
        if reverses and smoothly and _forcing_halves(last):
            return kind
    return None


def collapse(before: Point, last: Point) -> str | None:
    """The birth on whose parent branch a step has landed, as it may between narrow limits."""
    for kind, states in _births(last.family).items():
        old, new = (length(_gap(point, states)) for point in (before, last))
        if new < Termination.collapsed * old and _forcing_halves(last):
            return kind
    return None


def _forcing_halves(point: Point) -> bool:
    family = point.family
    return family.of_limit_cycles or forcing_repeats(family, point.unknowns, family.cycles // 2)


def _homoclinic(points: list[Point], *, within: float) -> Ending | None:
    """The ending of a limit cycle whose period grows while its parameters and its shape settle."""
    family, last = points[-1].family, points[-1]
    if not family.of_limit_cycles:
        return None
    shorter = np.array([(last.unknowns - point.unknowns)[-family.shared] for point in points])
    within = Termination.period_creeps if shorter.max() > Termination.long_period else within
    for point in points[-Termination.still_points :]:
        if not np.abs(family.of_free(point.tangent)).max() < within * point.tangent[-family.shared]:
            return None
    for k in np.flatnonzero(shorter > Termination.shape_span)[-1:]:
        before, now = (extremes(family, point.unknowns) for point in (points[k], last))
        allowed = Termination.same_shape * shorter[k] * (now[1] - now[0]) + STILL * np.abs(now)
        if not (np.abs(now - before) > allowed).any():
            place, period = family.place(last.unknowns), family.duration(last.unknowns)
            reason = f"ends at {place}, where its period, {period:.4g}, grows without bound"
            return Ending("homoclinic", reason)
    return None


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
    if not (gap <= StepControl.on_chord * reach and len(points) > 8):
        return False
    has_left = any(start.distance(p) > 2 * reach for p in points[::4])
    if not (has_left and passes_through(problem, points[-2:], start.unknowns)):
        return False
    if family.of_limit_cycles:
        guess = in_phase(family, start.unknowns, like=before.unknowns, units=before.units)
        with contextlib.suppress(LostError):
            points[-1] = corrected(problem, guess, before.sizes, normal=before.tangent)
        return True
    shifts = range(0, family.length, family.segments)
    gaps = [family.difference(family.shifted(start.unknowns, k), before.unknowns) for k in shifts]
    shift = int(np.argmin([length(x / before.units) for x in gaps]))
    points[-1] = dataclasses.replace(
        start,
        orientation=before.orientation,
        unknowns=np.append((before.unknowns + gaps[shift])[: free.start], start.unknowns[free]),
        tangent=family.shifted(start.tangent, shifts[shift]),
        blocks=np.roll(start.blocks, -shifts[shift], axis=0),
    )
    return True


def _runs_off(family: Family, points: list[Point]) -> Ending | None:
    last, recent = points[-1], points[-Termination.still_points :]
    shares = [max(map(abs, family.of_free(point.tangent).tolist())) for point in recent]
    # From a tiny prevalence the parameters move slowly too, but ever faster.
    moving = max(shares) > STILL or shares[-1] > shares[0]
    if moving or recent[0].distance(last) < Termination.moved:
        return None
    names = np.array(family.system.variables)[family.present]
    logged = family.logged[family.present]
    moves = family.split(last.unknowns - recent[0].unknowns)[0].max(axis=0)
    for name in names[logged & (moves < -Termination.moved)][:1]:
        return Ending("zero", f"ends at {family.place(last.unknowns)}, where {name} tends to 0")
    k = int(np.abs(family.split(last.tangent)[0]).max(axis=0).argmax())
    if last.sizes[k] > Termination.unbounded * points[0].sizes[k] or logged[k]:
        return lost(last, f"{names[k]} grows without bound")
    if family.of_limit_cycles and abs(last.spectrum.fold) > Detection.echo:
        return None  # an isolated cycle, as in a canard explosion or before a homoclinic orbit
    cause = "as in a linear model, or from a start where branches cross"
    return lost(last, f"{names[k]} moves while no parameter does, {cause}")
