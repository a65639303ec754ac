"""Find pulses in a flow's forcing that are narrower than its step, which all stages may miss.

No grid of times would find every such pulse. But one peaks where a broad expression inside it is 0
or turns, as t % 1 - c does in a Gaussian and cos(t) in exp(k cos(t)). So the forcing is looked at
around those times.
"""

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import sympy

from sircore.core.precision import GOLDEN_SECTION
from sircore.integrate.ensemble import Ensemble
from sircore.symbolic.derivatives import derivative
from sircore.symbolic.numerics import numeric
from sircore.symbolic.switches import time_modes
from sircore.symbolic.tables import Lookup
from sircore.systems.structure import Equations, Structure

# The second difference between stages, over the height, of a pulse that is too narrow. Simpson's
# rule then misses 0.2% of a Gaussian's area, and 1% of a Lorentzian's.
_NARROW = 0.7
# A sinusoid that turns by this angle in a step has that second difference too.
_FAST_TURN = 2.5
# Powers of a sinusoid up to this one are about as broad as the sinusoid.
_BROAD_POWER = 4
# A table may be as sharp as it likes, since steps are split at its knots.
_BROAD = (sympy.sin, sympy.cos, sympy.Mod, sympy.floor, sympy.Abs, sympy.Piecewise, Lookup)
# A span is scanned at so many times, and so many roots of each expression in it are followed.
_SCANNED, _MAX_ROOTS = 512, 16
# Each round divides a bracket by 16, which leaves 2e-15 of the span.
_SECTIONS, _ROUNDS = 16, 10
# In steps: the stages' spacing, and smaller ones for a pulse that has a switch beside it.
_SPACINGS = np.array([1 / 2, 1 / 8, 1 / 32, 1 / 128])
_SURROUNDINGS = np.array([-4.0, -2, 2, 4])  # over which the height is taken
_FLAT = 1e-6  # of a term's size: a lower pulse is rounding, or of no effect


class Forcing(NamedTuple):
    """The parts of the rates that depend on time and not on the state."""

    angular_frequencies: Equations  # of the sinusoids
    sharp_terms: Equations  # those that can be far narrower than what is inside them
    markers: Equations  # their pulses lie at the roots of these
    modes: Equations  # of their switches


def narrowness(orbits: Ensemble, *, steps: np.ndarray) -> np.ndarray:
    """How narrow each cell's forcing gets in its next `steps`. Above 1 the step is too long."""
    structure, dt = orbits.system.structure, np.broadcast_to(orbits.clock.dt, len(orbits))
    forcing, found = forcing_of(structure), np.zeros(len(orbits))
    if forcing.angular_frequencies:
        rates = numeric(structure.symbols, forcing.angular_frequencies)(orbits.parameters)
        turn = np.abs(rates).max(axis=1) * dt / _FAST_TURN
        if (turn > 1).any():
            found = np.where((turn > 1) & ~orbits.autonomous, turn * turn, 0)
    if not forcing.sharp_terms:
        return found
    span = steps * dt
    if (frequencies := structure.forcing_frequencies(orbits.parameters)) is not None:
        slowest = np.where(frequencies != 0, np.abs(frequencies), np.inf)
        span = np.minimum(span, 1 / slowest.min(axis=1, initial=np.inf))
    used = [sympy.Tuple(*forcing.sharp_terms).has(x) for x in structure.symbols]
    cases = np.column_stack([orbits.parameters * used, structure.t0 + orbits.step * dt, span, dt])
    cases, back = np.unique(cases, axis=0, return_inverse=True)
    return np.fmax(found, _second_differences(structure, cases)[back.ravel()] / _NARROW)


@functools.lru_cache(maxsize=64)
def forcing_of(structure: Structure) -> Forcing:
    time = structure.time

    def terms_of_time(node: sympy.Basic) -> Iterator[sympy.Expr]:
        if node.is_Mul and node.has(*structure.state):
            parts = node.as_independent(*structure.state, as_Add=False)
            yield from (*terms_of_time(parts[0]), *inside(parts[1]))
        elif isinstance(node, sympy.Expr) and not node.is_Add and not node.has(*structure.state):
            yield from [node] if node.has(time) else []
        else:
            yield from inside(node)

    def inside(node: sympy.Basic) -> Iterator[sympy.Expr]:
        return (term for part in node.args if part.has(time) for term in terms_of_time(part))

    def is_sharp(node: sympy.Basic) -> bool:
        if node.is_Pow:
            return node.exp not in range(_BROAD_POWER + 1)
        return node.is_Function and not isinstance(node, _BROAD)

    def nodes(terms: Equations) -> list[sympy.Expr]:
        found = (x for x in sympy.preorder_traversal(sympy.Tuple(*terms)) if x.has(time))
        return list(dict.fromkeys(x for x in found if isinstance(x, sympy.Expr)))

    terms = tuple(dict.fromkeys(inside(sympy.Tuple(*structure.equations))))
    waves = (x.args[0].diff(time) for x in nodes(terms) if isinstance(x, sympy.sin | sympy.cos))
    sharp = tuple(term for term in terms if any(map(is_sharp, nodes((term,)))))
    markers = []
    for node in nodes(sharp):
        if isinstance(node, sympy.Mod):
            markers.append(node - node.args[1] / 2)
        elif node.is_Add or isinstance(node, sympy.sin | sympy.cos):
            markers += [node, derivative(node, time)]
    return Forcing(
        angular_frequencies=tuple(rate for rate in waves if not rate.has(time, sympy.Derivative)),
        sharp_terms=sharp,
        markers=tuple(x for x in dict.fromkeys(markers) if x.has(time)),
        modes=tuple(time_modes(sharp, time, structure.state)),
    )


def _second_differences(structure: Structure, cases: np.ndarray) -> np.ndarray:
    """The greatest of any sharp term, over its height. A case is (parameters, begin, span, dt)."""
    forcing, (begin, span, dt) = forcing_of(structure), cases[:, -3:].T

    def values(expressions: Equations, rows: np.ndarray, times: np.ndarray) -> np.ndarray:
        function = numeric((structure.time, *structure.symbols), expressions)
        parameters = np.repeat(cases[rows, :-3], times.shape[1], axis=0)
        return function(times.reshape(-1, 1), parameters).reshape(*times.shape, len(expressions))

    # Uneven, so as to be in step with no period, and short of the jump that may end the span.
    shares = np.arange(_SCANNED) + np.arange(_SCANNED) * GOLDEN_SECTION % 1
    scan = begin[:, None] + span[:, None] * shares / shares[-1] * (1 - 1e-9)
    above = values(forcing.markers, np.arange(len(cases)), scan) > 0
    changes = above[:, 1:] != above[:, :-1]
    rows, places, markers = np.nonzero(changes & (changes.cumsum(axis=1) <= _MAX_ROOTS))
    each, before, after = np.arange(len(rows)), scan[rows, places], scan[rows, places + 1]
    for _ in range(_ROUNDS if rows.size else 0):
        times = np.linspace(before, after, _SECTIONS + 1, axis=1)
        signs = values(forcing.markers, rows, times)[each, :, markers] > 0
        first = np.maximum((signs != signs[:, :1]).argmax(axis=1), 1)
        before, after = times[each, first - 1], times[each, first]
    # A pulse may also be centred on the beginning.
    rows, before, after = np.r_[rows, : len(cases)], np.r_[before, begin], np.r_[after, begin]

    # Three points about each root, and three to either side in case it is a switch.
    offsets = np.multiply.outer(_SPACINGS, [[-1, 0, 1], [-2, -1, 0], [0, 1, 2]]).ravel()
    centres = np.tile(np.repeat(np.column_stack([after, before, after]), 3, axis=1), len(_SPACINGS))
    times = centres + dt[rows, None] * offsets
    around = after[:, None] + dt[rows, None] * _SURROUNDINGS
    terms = values(forcing.sharp_terms, rows, np.hstack([times, around]))
    height = np.ptp(terms, axis=1) + _FLAT * np.abs(terms).max(axis=1)
    shape = len(rows), len(offsets) // 3, 3, -1
    triples = terms[:, : len(offsets)].reshape(shape)
    bends = np.nan_to_num(np.abs(np.diff(triples, n=2, axis=2)[:, :, 0]) / height[:, None])
    if forcing.modes:  # steps are split at switches, so only what lies between them counts
        modes = values(forcing.modes, rows, times).reshape(shape)
        bends *= (modes == modes[:, :, :1]).all(axis=(2, 3))[..., None]
    greatest = np.zeros(len(cases))
    np.maximum.at(greatest, rows, bends.max(axis=(1, 2)))
    return greatest
