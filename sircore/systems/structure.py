"""What follows from a system's equations alone. It is worked out once, and analyses ask for it."""

import functools
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import sympy

from sircore.core.groups import equal_rows
from sircore.core.precision import GOLDEN_SECTION
from sircore.symbolic.conditions import as_number
from sircore.symbolic.derivatives import derivative
from sircore.symbolic.numerics import Expressions, numeric
from sircore.symbolic.overflow import guarded
from sircore.symbolic.tables import has_table_with_ends
from sircore.symbolic.term_sizes import term_size
from sircore.symbolic.terms import Symbols, Weights, collected, substituted, weight_values
from sircore.symbolic.traversal import depends_on, distinct_nodes, symbols_of
from sircore.systems.angles import AngleRanges, range_ends, wrapped_by
from sircore.systems.changes import Changes
from sircore.systems.conservation import Totals
from sircore.systems.forcing import amplitudes, frequencies

Equations = tuple[sympy.Expr, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class Structure:
    """A model's derivatives, angles, autonomy, conservation laws, counters and invariant zeros.

    `parameters` in a method is a table (cell, parameter). `varying` names parameters for whose
    every value the answer must hold, as along a branch.
    """

    time: sympy.Symbol
    t0: float
    state: Symbols
    symbols: Symbols  # of the parameters
    equations: Equations
    continuous: bool  # whether the equations give rates, and not the next state
    pulse: Equations
    period: sympy.Expr | None
    declared_turns: tuple[float, ...]  # of each variable, or 0

    def values(
        self,
        expressions: Equations,
        states: np.ndarray,
        parameters: np.ndarray,
        times: np.ndarray | float | None = None,
    ) -> np.ndarray:
        """The expressions (cell, ..., expression) at states (cell, ..., variable).

        Like steps, `times` count from t0.
        """
        shape = states.shape[:-1]
        times = self.any_time if times is None else self.t0 + times
        values = numeric(self._arguments, expressions)(
            np.full(shape, times, float).reshape(-1, 1),
            states.reshape(-1, states.shape[-1]),
            parameters.repeat(math.prod(shape[1:]), axis=0),
        )
        return values.reshape(*shape, len(expressions))

    @functools.cached_property
    def _arguments(self) -> Symbols:
        return Expressions((self.time, *self.state, *self.symbols))

    @property
    def any_time(self) -> float:
        """A time for autonomous equations. At a round one, a vanishing forcing may be 0 / 0."""
        return self.t0 + 13 / 21 if self.continuous else 13

    @functools.cached_property
    def node_count(self) -> int:
        return len(set(distinct_nodes(*self.equations)))

    @functools.cached_property
    def has_table_with_ends(self) -> bool:
        """Whether a run can leave a table that the equations or the pulse look up."""
        return has_table_with_ends(*self.equations, *self.pulse)

    @functools.cached_property
    def guarded_equations(self) -> Equations:
        """The equations, rewritten so that steep terms do not overflow."""
        return tuple(guarded(equation, frozenset(self.state)) for equation in self.equations)

    @functools.cached_property
    def term_sizes(self) -> Equations:
        return tuple(map(term_size, self.equations))

    @functools.cached_property
    def jacobian(self) -> Equations:
        """The Jacobian's entries, row by row."""
        return Expressions(derivative(rate, x) for rate in self.equations for x in self.state)

    @functools.cached_property
    def rates_and_jacobian(self) -> Equations:
        """The guarded equations and then the Jacobian, to be evaluated in one call."""
        return Expressions((*self.guarded_equations, *self.jacobian))

    @functools.cached_property
    def diagonal(self) -> Equations:
        """The Jacobian's diagonal alone."""
        return tuple(map(derivative, self.equations, self.state))

    @functools.cached_property
    def jacobian_sizes(self) -> Equations:
        return Expressions(map(term_size, self.jacobian))

    def turns(self, parameters: np.ndarray) -> np.ndarray:
        """The full turn (cell, variable) of each angle, and 0 for any other variable."""
        if not any(self._turns):
            return np.zeros((len(parameters), len(self.state)))
        return numeric(self.symbols, self._turns)(parameters).astype(float)

    def angle_ranges(self, parameters: np.ndarray) -> AngleRanges:
        """The ranges in which angles are given: that of a map's own `%`, or else from 0."""
        turns = self.turns(parameters)
        if self.continuous or not turns.any():
            return AngleRanges(np.zeros_like(turns), turns)
        ends = numeric(self.symbols, self._range_ends)(parameters)
        return AngleRanges(ends.reshape(*turns.shape, 2).min(axis=2), turns)

    @functools.cached_property
    def _turns(self) -> Equations:
        """Each full turn. A map's variable that is taken modulo something needs no declaration."""
        return tuple(
            sympy.Float(turn) if turn or self.continuous else wrapped_by(equation, self._moving)
            for turn, equation in zip(self.declared_turns, self.equations, strict=True)
        )

    @functools.cached_property
    def _range_ends(self) -> Equations:
        return tuple(end for x in self.equations for end in range_ends(x, self._moving))

    @property
    def _moving(self) -> Symbols:
        return (*self.state, self.time)

    def is_autonomous(self, parameters: np.ndarray, varying: Sequence[str] = ()) -> np.ndarray:
        """Whether each cell has no pulse, and a forcing, if any, whose amplitude is 0."""
        if self.pulse or not any(equation.has(self.time) for equation in self.equations):
            return np.full(len(parameters), not self.pulse)
        free = tuple(x for x in self.symbols if x.name in varying)
        # Parameters that are 0, and tests of parameters alone, can switch a forcing off too.
        tests = sympy.ordered(sympy.Tuple(*self.equations).atoms(sympy.Rel))
        tests = [test for test in tests if not test.has(*self._moving, *free)]
        holds = numeric(self.symbols, tuple(map(as_number, tests)))(parameters) != 0
        cases = np.hstack([holds, parameters == 0])
        found = np.zeros(len(parameters), bool)
        for cells, row in equal_rows(cases):
            case = row.tolist()
            known = dict(zip(tests, map(sympy.sympify, case), strict=False))
            known |= self._zeros(case[len(tests) :], varying)
            sizes = self._amplitudes(tuple(known.items()), free)
            found[cells] = ~weight_values(self.symbols, sizes, parameters[cells]).any(axis=1)
        return found

    @functools.lru_cache(maxsize=256)  # noqa: B019 (structures are cached anyway)
    def _amplitudes(
        self, known: tuple[tuple[sympy.Basic, sympy.Basic], ...], free: Symbols
    ) -> Equations:
        equations = (substituted(equation, dict(known)) for equation in self.equations)
        found = (amplitudes(x, self.time, (*self._moving, *free)) for x in equations)
        return Expressions(set().union(*found))

    def _zeros(
        self, is_zero: Sequence[bool], varying: Sequence[str]
    ) -> dict[sympy.Basic, sympy.Basic]:
        """The substitution of 0 for those of the marked parameters that do not vary."""
        marked = itertools.compress(self.symbols, is_zero)
        return {x: sympy.S.Zero for x in marked if x.name not in varying}

    def forcing_frequencies(self, parameters: np.ndarray) -> np.ndarray | None:
        """The turns per unit time (cell, part) of the forcing, or None unless it is periodic."""
        if self._frequencies is None:
            return None
        return numeric(self.symbols, self._frequencies)(parameters).astype(float)

    @functools.cached_property
    def _frequencies(self) -> Equations | None:
        parts = frequencies(self.time, self.state, (*self.equations, *self.pulse), t0=self.t0)
        pulses = [1 / self.period] if self.pulse and self.period is not None else []
        return None if parts is None else (*parts, *pulses)

    def changes(self, absent: Symbols = ()) -> Changes:
        """The rates and jumps as weighted terms, with the variables in `absent` held at 0."""
        return self._changes(absent)

    @functools.lru_cache(maxsize=256)  # noqa: B019 (as above)
    def _changes(self, absent: Symbols) -> Changes:
        sums = [[self._collected(x, absent) for x in group] for group in self._rates_and_jumps]
        return Changes.of(sums, self.symbols)

    @functools.cached_property
    def _rates_and_jumps(self) -> tuple[Equations, Equations]:
        rates, images = (self.equations, self.pulse) if self.continuous else ((), self.equations)
        return rates, tuple(image - x for image, x in zip(images, self.state, strict=False))

    def _collected(self, change: sympy.Expr, absent: Symbols) -> Weights:
        return collected(substituted(change, dict.fromkeys(absent, sympy.S.Zero)), self._moving)

    @functools.lru_cache(maxsize=256)  # noqa: B019 (as above)
    def may_conserve(self, absent: Symbols, positive: tuple[bool, ...]) -> bool:
        """False if the signs of the parameters rule out any total, which spares a search."""
        signed = frozenset(itertools.compress(self.symbols, positive))
        return self.changes(absent).may_conserve(~np.isin(self.state, absent), signed)

    def totals(self, parameters: np.ndarray) -> Totals:
        """Each cell's conserved totals."""
        return Totals.of(self.changes().directions(parameters))

    @functools.cached_property
    def is_linear(self) -> bool:
        state = frozenset(self.state)
        slopes = (derivative(x, y) for x in self.changes().terms for y in symbols_of(x) & state)
        return not any(depends_on(slope, state) for slope in slopes)

    @property
    def counters(self) -> np.ndarray:
        """Which variables only accumulate, as cumulative cases do: none but counters feel them."""
        return self.counters_except(())

    @functools.lru_cache(maxsize=256)  # noqa: B019 (as above)
    def counters_except(self, needed: tuple[str, ...]) -> np.ndarray:
        """The counters that no `needed` variable feels. An angle or a constant is none."""
        changes, felt = self.changes(), [set[sympy.Symbol]() for _ in self.state]
        for row, column in zip(changes.rows, changes.columns, strict=True):
            felt[row] |= symbols_of(changes.terms[column])
        feels = np.array([[x in symbols for x in self.state] for symbols in felt])
        possible = np.array([turn.is_zero is True for turn in self._turns])
        possible &= changes.marked().any(axis=1)
        possible &= [x.name not in needed for x in self.state]
        # In a linear model, a drift that no variable feeds is the motion itself, not a tally.
        possible &= feels.any(axis=1) | (not self.is_linear)
        found = np.zeros(len(self.state), bool)
        for _ in self.state:
            found = possible & ~feels[~found].any(axis=0)
        return found

    def invariant_zeros(
        self, zero: np.ndarray, parameters: np.ndarray, varying: Sequence[str] = ()
    ) -> np.ndarray:
        """Which of the variables marked `zero` stay so for ever: in one cell, or in a table."""
        size, stays = len(self.state), np.zeros(zero.shape, bool)
        cases = np.atleast_2d(np.hstack([zero, parameters == 0]))
        for cells, case in equal_rows(cases) if zero.any() else ():
            vanishing = tuple(self._zeros(case[size:].tolist(), varying))
            if any(found := self._invariant_zeros(tuple(case[:size].tolist()), vanishing)):
                stays.reshape(-1, size)[cells] = found
        return stays

    @functools.lru_cache(maxsize=1024)  # noqa: B019 (as above)
    def _invariant_zeros(self, zero: tuple[bool, ...], vanishing: Symbols) -> tuple[bool, ...]:
        zeros = dict.fromkeys((*vanishing, *itertools.compress(self.state, zero)), sympy.S.Zero)
        rules = zip(zero, self.equations, self.pulse or self.equations, strict=True)
        stays = tuple(
            marked and all(substituted(x, zeros).is_zero for x in rule) for marked, *rule in rules
        )
        return zero if stays == zero else self._invariant_zeros(stays, vanishing)

    def active(self, absent: Symbols) -> Symbols:
        """Those of the absent variables that would move, or move another, if they were not 0."""

        def acts(variable: sympy.Symbol) -> bool:
            others = tuple(x for x in absent if x != variable)
            rows = map(self.state.index, (variable, *others))
            changes = (group[k] for k in rows for group in self._rates_and_jumps if group)
            sums = (self._collected(change, others) for change in changes)
            return any(not weight.is_zero for weights in sums for weight in weights.values())

        return tuple(filter(acts, absent))

    def rarity(self, parameters: np.ndarray) -> np.ndarray:
        """How likely each variable is to become very small, from 0 to 1.

        It is 0 outside the minimal siphons: the sets that stay empty, as the infected do. Within
        them it is less for a variable beside which many can be empty, as for susceptible vectors.
        """
        size = len(self.state)
        generic = 0.2 + np.arange(1, size + 1) * GOLDEN_SECTION % 1 / size
        # Without its denominator, a share such as i / (s + i) is 0 whenever its numerator is.
        numerators = tuple(
            x.replace(lambda part: part.is_Pow and part.exp.is_negative, lambda _: sympy.S.One)
            for x in self.equations
        )

        def largest_within(empty: np.ndarray) -> np.ndarray:
            """The largest siphon within each of these sets (set, variable)."""
            inflows = self.values(numerators, (~empty * generic)[None], parameters[None])[0]
            left = empty & (inflows == 0)
            return left if (left == empty).all() else largest_within(left)

        # Row k is whittled down to a least siphon that holds variable k.
        others = ~np.eye(size, dtype=bool)
        siphons = np.repeat(largest_within(np.ones((1, size), bool)), size, axis=0)
        for without in others[siphons[0]]:
            smaller = largest_within(siphons & without)
            siphons = np.where(smaller.diagonal()[:, None], smaller, siphons)
        minimal = siphons.diagonal() & ~largest_within(siphons & others).any(axis=1)
        return np.where(minimal, 1 - largest_within(others).mean(axis=1), 0)


# Equal systems, such as one flow with two steps, share what has been worked out.
shared_structure = functools.lru_cache(maxsize=64)(Structure)
