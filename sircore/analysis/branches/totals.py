"""Hold the totals that a model conserves, such as S + I + R, at the values that they start with.

Each total brings a neutral direction, along which no solution would be isolated. A pull towards
the start's totals removes it, and is 0 on the branch itself.
"""

import copy
import dataclasses

import numpy as np
import sympy

from sircore.analysis.continuation.family import Family
from sircore.analysis.continuation.residuals import slope_sizes
from sircore.analysis.equilibria.stability import fastest_rate
from sircore.core.errors import InputError
from sircore.systems import Map
from sircore.systems.conservation import Terms, Totals

# Shares of their ranges at which the free parameters are tried.
_TRIALS = np.array([[0.3719], [0.8713]])


def holding_totals(family: Family, unknowns: np.ndarray, anchor: np.ndarray) -> Family:
    """The family whose totals are those of the state `anchor`."""
    system, present = family.system, family.present
    trials = np.tile(family.parameters, (len(_TRIALS), 1))
    trials[:, list(family.free)] = family.limits[:, 0] + _TRIALS * np.ptp(family.limits, axis=1)
    jumps = system.equations if isinstance(system, Map) else system.pulse or ()
    changes = [] if isinstance(system, Map) else [system.equations]
    changes += [tuple(new - x for new, x in zip(jumps, system.state, strict=True))] if jumps else []
    weights = np.concatenate([_weights(family, change, trials) for change in changes], axis=2)
    weights = weights[:, present]
    shared = Totals.of(np.concatenate(list(weights), axis=1)[None])
    if Totals.of(weights).fixed.sum(axis=1).min() > shared.fixed.sum():
        raise InputError(
            f"a conserved total has weights that change with {' or '.join(family.names)}; use that "
            "total to remove one variable from the model"
        )
    if not shared.fixed.any():
        return family
    pull = np.zeros((len(present),) * 2)
    pull[np.ix_(present, present)] = shared.weights[0]
    if not family.cycles:
        # Faster than any other rate, so that it is never taken for the critical one.
        pull *= 2 * fastest_rate(slope_sizes(family, unknowns)) or 1
    return dataclasses.replace(family, pull=pull, anchor=anchor)


def _weights(family: Family, changes: tuple[sympy.Expr, ...], trials: np.ndarray) -> np.ndarray:
    """(trial, variable, term), with time counted among the variables that terms are made of."""
    system = copy.copy(family.system)
    absent = dict.fromkeys(np.array(system.state)[~family.present], sympy.S.Zero)
    system.equations = tuple(change.xreplace(absent) for change in changes)
    system.state = (*system.state, system.time)
    return Terms(system).weights(trials)
