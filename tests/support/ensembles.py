"""An ensemble from starts and parameter values, for the tests of what lies beneath the analyses."""

import numpy as np

from sircore.integrate import Cells, Ensemble


def parameter_table(system, count=1, **values):
    """(cell, parameter), from the defaults and a number or a sequence for any parameter."""
    table = np.empty((count, len(system.defaults)))
    for k, (name, default) in enumerate(system.defaults.items()):
        table[:, k] = values.get(name, default)
    return table


def ensemble(system, starts, **values):
    cells = Cells(np.array(starts, float), parameter_table(system, len(starts), **values))
    return Ensemble.of(system, cells)
