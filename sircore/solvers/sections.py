"""Poincaré sections: a surface as users write it, and where orbits cross it."""

import functools
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import sympy

from sircore.core.errors import InputError
from sircore.core.precision import ACCUMULATED_ROUNDING
from sircore.integrate import Count, Ensemble, run_outcome
from sircore.integrate.drivers import NEVER
from sircore.integrate.events.crossings import Sought
from sircore.integrate.stepper import stepper
from sircore.symbolic.derivatives import derivative
from sircore.symbolic.expressions import parse
from sircore.symbolic.numerics import numeric
from sircore.symbolic.overflow import guarded
from sircore.systems import Flow, System
from sircore.systems.rewriting import rewritten

DIRECTIONS = {"up": 1, "down": -1, "both": 0}
# The most crossings that make up one cycle, or that are compared for a period; it bounds memory.
MAX_CROSSINGS = 1024
# Two angles may be compared in ratios up to this, as in "2*a - 3*b". Any float is some ratio.
_LARGEST_RATIO = 64


class Section(NamedTuple):
    """The crossings of some cells, padded with NaN. Those before a failure are kept."""

    states: np.ndarray  # (cell, crossing, variable)
    steps: np.ndarray  # (cell, crossing): the time in steps, with its fraction
    found: np.ndarray
    last_state: np.ndarray  # where the search ended
    last_step: np.ndarray
    status: np.ndarray
    notes: np.ndarray

    def of_cells(self, chosen: np.ndarray) -> "Section":
        return Section(*(part[chosen] for part in self))

    def ends(self, orbits: Ensemble) -> Ensemble:
        """The orbits that were searched, where the search ended."""
        return replace(orbits, states=self.last_state, step=self.last_step.astype(np.int64))

    @property
    def outcome(self) -> dict[str, np.ndarray]:
        return run_outcome(self.last_state, self.last_step, self.status, self.notes)


@dataclass(frozen=True)
class Surface:
    """The set where `height` is a whole multiple of `turn`, or without a turn, where it is 0."""

    system: System
    height: sympy.Expr
    direction: int  # a value of DIRECTIONS
    turn: sympy.Expr | None = None

    @property
    def offset(self) -> sympy.Expr:
        """The height above the nearest sheet."""
        if self.turn is None:
            return self.height
        return self.height - self.turn * sympy.floor(self.height / self.turn + sympy.S.Half)

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(x.name for x in self.system.state if self.height.has(x))

    @functools.cached_property
    def gradient(self) -> tuple[sympy.Expr, ...]:
        return tuple(derivative(self.height, x) for x in self.system.state)

    @functools.cached_property
    def linearised(self) -> tuple[sympy.Expr, ...]:
        """The offset and then the gradient, rewritten so that steep terms do not overflow."""
        safe = replace(self, height=guarded(self.height, frozenset(self.system.state)))
        return (safe.offset, *safe.gradient)

    @functools.cached_property
    def speed(self) -> sympy.Expr:
        """The rate at which the height changes along an orbit."""
        pairs = zip(self.gradient, self.system.equations, strict=True)
        own = derivative(self.height, self.system.time)
        return sympy.Add(own, *(slope * rate for slope, rate in pairs))

    def crossings(
        self,
        orbits: Ensemble,
        *,
        wait: Count = 0,
        steps: Count,
        count: int,
        stop_early: bool = False,
    ) -> Section:
        """The first `count` crossings in so many `steps`. `stop_early` ends a cell at them."""
        turns = np.full(len(orbits), np.inf)
        if self.turn is not None:
            turns[:] = abs(numeric(self.system.parameters, (self.turn,))(orbits.parameters)[:, 0])
        sought = Sought(self.direction, turns, enough=count if stop_early else NEVER)
        (moments, found, ends, notes), status = stepper(self.system, watch=self.offset).crossings(
            orbits.cells, orbits.clock, wait, steps, count, sought, orbits.step
        )
        states, times = moments[..., :-1], moments[..., -1]
        return Section(states, times, found, ends[:, :-1], ends[:, -1], status, notes)


def require_no_direction(direction: str) -> None:
    """Refuse a `direction` in a call that has no surface."""
    if direction != "up":
        raise InputError("`direction` says how a surface is crossed, so give `surface` too")


def read_surface(system: System, text: str, direction: str) -> Surface:
    if not isinstance(system, Flow):
        raise InputError(
            "a map jumps from point to point, so it crosses no surface; leave `surface` out, and "
            "use `orbit` for its points"
        )
    if not (isinstance(direction, str) and direction in DIRECTIONS):
        raise InputError(f'direction must be "up", "down" or "both", not {direction!r}')
    if not isinstance(text, str) or any(sign in text for sign in "<>!"):
        raise InputError(
            f'surface must be an expression such as "y", or an equation such as "z = rho - 1", '
            f"not {text!r}; `direction` chooses the side from which it is crossed"
        )
    return _surface(system, text, DIRECTIONS[direction])


@functools.lru_cache(maxsize=64)
def _surface(system: Flow, text: str, direction: int) -> Surface:
    if system.origin:
        own = _surface(system.origin.user, text, direction)
        return replace(own, system=system, height=rewritten(system, own.height))
    moving = (*system.state, system.time)
    left, *right = (
        parse("the surface", side, (*moving, *system.parameters), "name", system.layout)
        for side in text.replace("==", "=").split("=", 1)
    )
    height = left - sum(right)
    if all(derivative(height, x) == 0 for x in moving):
        raise InputError(
            f"the surface {text!r} must change smoothly with time or with one of the variables "
            f"({', '.join(system.variables)})"
        )
    if unwrapped := _without_remainder(height, moving):
        return Surface(system, unwrapped[0], direction, turn=unwrapped[1])
    return Surface(system, height, direction, turn=_turn_of_angles(system, height, text))


def _without_remainder(
    height: sympy.Expr, moving: tuple[sympy.Symbol, ...]
) -> tuple[sympy.Expr, sympy.Expr] | None:
    """`u % m - c` as a height and a turn, so that a level at or next to the wrap is met too."""
    constant, varying = height.as_independent(*moving, as_Add=True)
    factor, remainder = varying.as_independent(*moving, as_Add=False)
    if not isinstance(remainder, sympy.Mod) or remainder.args[1].has(*moving):
        return None
    inside, modulus = remainder.args
    level = -constant / (factor * modulus)
    if not (level.is_number and 0 <= level < 1):
        return None
    return factor * inside + constant, factor * modulus


def _turn_of_angles(system: Flow, height: sympy.Expr, text: str) -> sympy.Expr | None:
    """The least change that whole turns of the angles make in the height, if it has any."""
    # What stands inside these repeats by itself.
    waves = {wave: sympy.Dummy() for wave in height.atoms(sympy.sin, sympy.cos, sympy.Mod)}
    bare = height.xreplace(waves)
    angles = [x for x in system.state if x.name in system.angles and bare.has(x)]
    if not angles:
        return None
    slopes = [derivative(bare, x) for x in angles]
    turns = [slope * system.angles[x.name] for slope, x in zip(slopes, angles, strict=True)]
    ratios = [turn / turns[0] for turn in turns]
    linear = not bare.has(sympy.floor) and all(
        slope.free_symbols <= set(system.parameters) for slope in slopes
    )
    # "v - 0.1*theta" is no statement about an angle, as "theta - 0.1*v" is.
    mixed = bare.has(*(x for x in system.state if x not in angles))
    plain = not mixed or any(slope.is_number and float(abs(slope)) == 1 for slope in slopes)
    if linear and plain and all(ratio.is_number for ratio in ratios):
        fractions = [Fraction(float(x)).limit_denominator(_LARGEST_RATIO) for x in ratios]
        exact, given = np.array([fractions, ratios], float)
        if np.allclose(exact, given, rtol=ACCUMULATED_ROUNDING, atol=0):
            return turns[0] / math.lcm(*(fraction.denominator for fraction in fractions))
    name = angles[0].name
    raise InputError(
        f"the surface {text!r} is not the same a turn of the angle {name} later; write it as "
        f'"{name} = ...", or with sin and cos of {name}'
    )
