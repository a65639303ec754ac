"""The form in which analyses see a system: without its neutral directions, and in logarithms.

A conserved total fixes one variable, which is eliminated. A counter is dropped. What is left has
isolated cycles and no exponent that is always 0, so that no solver needs to know of either. The
totals' values become further parameters, and results are lifted back to the user's variables.
"""

import functools
import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import sympy

from sircore import portable
from sircore.core.errors import InputError
from sircore.core.groups import equal_rows
from sircore.core.precision import GOLDEN_SECTION
from sircore.symbolic.terms import Symbols
from sircore.symbolic.traversal import symbols_of
from sircore.systems.base import System, parameter_position
from sircore.systems.conservation import Totals
from sircore.systems.rewriting import Weights, in_logs_of, without_variables

# Shares of a parameter's range at which totals are tried. At round ones, weights agree by chance.
_TRIAL_SHARES = (0.3719, 0.8713)


@dataclass(frozen=True, kw_only=True)
class Reduction:
    """What an analysis wants taken out of a system. The default only takes its logarithms.

    Attributes:
        totals: whether to eliminate a variable for each conserved total. By default only a system
            with a `log` needs that, since RK4 keeps no total of exponentials.
        counters: whether to drop those. One that a total fixes is eliminated by it.
        constants: whether a variable that never changes at all counts as a total.
        boundary: whether to hold what is conserved while the start's absent variables stay at 0,
            as the susceptibles are in an epidemic without births or infection.
        logarithms: whether to integrate the variables in the system's `log` as logarithms.
        limit_set: whether the answer is about where an orbit ends. A logarithm that falls for
            ever has no such end.
        generic: whether a linear model's totals must hold at any parameter values. One that holds
            at special values marks a threshold, whose exponent of 0 is the answer.
        needed: counters that must stay, since a surface holds them.
        small: variables that are eliminated last, since their small values matter.
        varying: the range of each parameter that will change, or None for one about its value.
        least: the fewest variables that the analysis can work with.
    """

    totals: bool | None = None
    counters: bool = False
    constants: bool = False
    boundary: bool = False
    logarithms: bool = True
    limit_set: bool = False
    generic: bool = False
    needed: tuple[str, ...] = ()
    small: tuple[str, ...] = ()
    varying: Mapping[str, tuple[float, float] | None] = field(default_factory=dict)
    least: int = 1


# For an analysis that reduces the system itself, once it has found the point to reduce it at.
AS_WRITTEN = Reduction(totals=False, logarithms=False)


def without_neutral(**options: Any) -> Reduction:
    """The reduction that takes out every direction that is always neutral."""
    return replace(Reduction(totals=True, counters=True, boundary=True, limit_set=True), **options)


class Reduced(NamedTuple):
    """Those `rows` of some cells that share one reduced system, in its variables and parameters."""

    system: System
    starts: np.ndarray
    parameters: np.ndarray
    rows: np.ndarray

    def of_cells(self, chosen: np.ndarray) -> "Reduced":
        return Reduced(self.system, self.starts[chosen], self.parameters[chosen], self.rows[chosen])


def reduced(
    system: System, starts: np.ndarray, parameters: np.ndarray, wanted: Reduction
) -> Iterator[Reduced]:
    """The cells in groups of one structure. Logarithms are left to `logarithmic`."""
    whole = Reduced(system, starts, parameters, np.arange(len(starts)))
    wanted = replace(wanted, totals=bool(system.log)) if wanted.totals is None else wanted
    for part in (
        _eliminated(whole, wanted, absent=()) if wanted.totals or wanted.counters else [whole]
    ):
        rest = _without_counters(part, wanted) if wanted.counters else part
        yield from _on_boundary(rest, wanted) if wanted.boundary else [rest]


def logarithmic(part: Reduced, names: tuple[str, ...], wanted: Reduction) -> Iterator[Reduced]:
    """The cells with those of the named variables that can be positive as logarithms."""
    system = part.system
    for group, absent in _by_absent(part, wanted):
        logged = tuple(x for x in system.state if x.name in names and x not in absent)
        if not logged:
            yield group
            continue
        # An inflow whose rate is 0 must go, since it would be multiplied by 1 / x.
        zero = np.all([table == 0 for table in _trials(group, wanted)], axis=0)
        for alike, case in _grouped(group, zero & _feeding(system, logged)):
            starts = np.where(
                np.isin(system.state, logged), portable.log(alike.starts), alike.starts
            )
            vanishing = tuple(itertools.compress(system.parameters, case))
            yield alike._replace(system=in_logs_of(system, logged, vanishing), starts=starts)


def _grouped(part: Reduced, keys: np.ndarray) -> Iterator[tuple[Reduced, np.ndarray]]:
    """The cells in groups with the same entry of `keys`."""
    for alike, key in equal_rows(keys):
        yield part if len(alike) == len(keys) else part.of_cells(alike), key


def _trials(part: Reduced, wanted: Reduction) -> list[np.ndarray]:
    """The cells' parameters, with a few generic values for those that vary."""
    if not wanted.varying:
        return [part.parameters]
    tables = [part.parameters.copy() for _ in _TRIAL_SHARES]
    for k, (name, span) in enumerate(wanted.varying.items()):
        column = parameter_position(part.system, name)
        value = part.parameters[:, column]
        low, high = span or (value, value + np.where(value == 0, 1, value / 10))
        for table, share in zip(tables, _TRIAL_SHARES, strict=True):
            table[:, column] = low + share * GOLDEN_SECTION**k * (high - low)
    return tables


def _eliminated(part: Reduced, wanted: Reduction, absent: Symbols) -> Iterator[Reduced]:
    """The cells without one variable for each total that is conserved while `absent` are 0."""
    system, size = part.system, len(part.system.state)
    signs = zip(system.defaults, part.parameters.T, strict=True)
    positive = tuple(name not in wanted.varying and x.min() > 0 for name, x in signs)
    if size <= wanted.least or not system.structure.may_conserve(absent, positive):
        yield part
        return
    weights = _total_weights(part, wanted, absent)
    whole = np.round(weights)
    # Whole weights go into the equations, where s + i + r then cancels. The others are parameters.
    shapes = np.where(Totals.agree(weights, whole), whole, np.inf)
    for group, shape in _grouped(part._replace(rows=np.arange(len(weights))), shapes):
        fixed = shape.any(axis=1)
        if not 0 < fixed.sum() <= size - wanted.least:
            yield group._replace(rows=part.rows[group.rows])
            continue
        own = np.where(np.isinf(shape), weights[group.rows], shape)
        totals = (own * group.starts[:, None]).sum(axis=2)[:, fixed]
        rows: Weights = tuple(tuple(None if np.isinf(x) else int(x) for x in row) for row in shape)
        yield Reduced(
            without_variables(system, rows, on_boundary=bool(absent)),
            group.starts[:, ~fixed],
            np.hstack([group.parameters, totals, own[:, np.isinf(shape)]]),
            part.rows[group.rows],
        )


def _total_weights(part: Reduced, wanted: Reduction, absent: Symbols) -> np.ndarray:
    """Each cell's totals, as in `Totals`, with the variables that are best eliminated as fixed."""
    system, structure = part.system, part.system.structure
    size, tables = len(system.state), _trials(part, wanted)
    present = np.flatnonzero(~np.isin(system.state, absent))
    changes = [structure.changes(absent).directions(table)[:, present] for table in tables]
    weights, joint = np.zeros((len(part.starts), size, size)), np.concatenate(changes, axis=2)
    counts = Totals.of(joint).fixed.sum(axis=1)
    if wanted.varying and wanted.boundary:
        felt = ~structure.counters[present]  # a counter can be dropped, whatever its total
        least = np.min([Totals.of(each[:, felt]).fixed.sum(axis=1) for each in changes], axis=0)
        if (least > Totals.of(joint[:, felt]).fixed.sum(axis=1)).any():
            raise InputError(
                f"a conserved total has weights that change with {' or '.join(wanted.varying)}; "
                "use that total to remove one variable from the model"
            )
    if not counts.any():
        return weights
    order = np.argsort(_rank(system, wanted.small, wanted.needed)[present], kind="stable")
    weights[:, present[order, None], present[order]] = Totals.of(joint[:, order]).weights
    if wanted.generic and structure.is_linear:
        moved = 1.1 * part.parameters + GOLDEN_SECTION ** np.arange(1, part.parameters.shape[1] + 1)
        always = Totals.of(structure.changes(absent).directions(moved)[:, present])
        weights[always.fixed.sum(axis=1) < counts] = 0
    if not wanted.constants:  # a variable that never changes at all is then marginal
        weights[~np.any(list(map(structure.changes().directions, tables)), axis=(0, 3))] = 0
    if not wanted.totals:
        weights[:, ~structure.counters] = 0
    # A turn of any angle must move the variable that is fixed by whole turns of its own.
    turns = structure.turns(part.parameters)
    moves = np.where(weights * turns[:, None] == 0, 0, weights * turns[:, None] / turns[..., None])
    allowed = Totals.agree(moves, np.round(moves)) if wanted.counters else moves == 0
    weights[~allowed.all(axis=2)] = 0
    return weights


@functools.lru_cache(maxsize=64)
def _rank(system: System, small: tuple[str, ...], needed: tuple[str, ...]) -> np.ndarray:
    """How well each variable can be given as a total less the others, which loses small values."""
    defaults = [GOLDEN_SECTION if x is None else x for x in system.defaults.values()]
    structure, names = system.structure, system.variables
    merits = (
        structure.counters & ~np.isin(names, needed),
        np.isin(names, list(system.angles)),
        ~np.isin(names, (*small, *system.log)),
        1 - structure.rarity(np.array(defaults, float)),
    )
    return np.asarray(2 ** np.arange(len(merits))[::-1] @ np.array(merits))


def _without_counters(part: Reduced, wanted: Reduction) -> Reduced:
    """The cells with each counter held at its start."""
    system, size = part.system, len(part.system.state)
    dropped = system.structure.counters_except(wanted.needed)
    if not 0 < dropped.sum() <= size - wanted.least:
        return part
    rows = tuple(map(tuple, np.diag(dropped).astype(int).tolist()))
    parameters = np.hstack([part.parameters, part.starts[:, dropped]])
    return Reduced(without_variables(system, rows), part.starts[:, ~dropped], parameters, part.rows)


def _on_boundary(part: Reduced, wanted: Reduction) -> Iterator[Reduced]:
    """The cells without the totals that hold as long as their absent variables stay so."""
    unchanged = np.ones(len(part.rows), bool)
    for group, absent in _by_absent(part._replace(rows=np.arange(len(part.rows))), wanted):
        absent = part.system.structure.active(absent)
        for found in _eliminated(group, wanted, absent) if absent else ():
            if found.system is not part.system:
                unchanged[found.rows] = False
                yield found._replace(rows=part.rows[found.rows])
    if unchanged.any():
        yield part if unchanged.all() else part.of_cells(unchanged)


def _by_absent(part: Reduced, wanted: Reduction) -> Iterator[tuple[Reduced, Symbols]]:
    """The cells in groups with the same variables at 0 for ever."""
    stays = part.system.structure.invariant_zeros(
        part.starts == 0, part.parameters, [*wanted.varying]
    )
    for group, absent in _grouped(part, stays):
        yield group, tuple(itertools.compress(part.system.state, absent))


@functools.lru_cache(maxsize=64)
def _feeding(system: System, logged: Symbols) -> np.ndarray:
    """Which parameters are in the terms that feed a logged variable without being a share of it."""
    changes, feeding = system.structure.changes(), set[sympy.Symbol]()
    for row, column, weight in zip(changes.rows, changes.columns, changes.weights, strict=True):
        x, term = system.state[row], changes.terms[column]
        if x in logged and x not in sympy.Mul.make_args(term):
            feeding |= symbols_of(weight) | symbols_of(term)
    return np.array([x in feeding for x in system.parameters], bool)
