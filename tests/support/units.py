"""Models in other units. The units are parameters, so that one trace serves them all."""

import inspect

import numpy as np
import xarray as xr


def in_units(function):
    """The map or flow of k * x for each variable x, and of k * d for its parameter d, if any.

    The factors are the parameters unit0, unit1 and so on, and unit_d.
    """
    signature = inspect.signature(function)
    size = sum(p.kind != p.KEYWORD_ONLY for p in signature.parameters.values()) - 1
    names = [f"unit{k}" for k in range(size)]

    def rescaled(t, *state, unit_d, **params):
        units = [params.pop(name) for name in names]
        params = {name: value / unit_d for name, value in params.items()}
        values = function(t, *(x / k for x, k in zip(state, units, strict=True)), **params)
        return [k * value for k, value in zip(units, np.ravel(values), strict=True)]

    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=1.0)
        for name in [*names, "unit_d"]
    ]
    rescaled.__signature__ = signature.replace(parameters=[*signature.parameters.values(), *added])
    return rescaled


def random_units(start, *, count, seed=0):
    """Units from 1e-9 to 1e9 along "case", as params, and the start in those units."""
    names = [*(f"unit{k}" for k in range(len(start))), "unit_d"]
    powers = np.random.default_rng(seed).uniform(-9, 9, (len(names), count))
    powers[:, 0] = 0
    powers[:, 1] = 9 * (-1) ** np.arange(len(names))
    powers[:, 2:5] = np.column_stack([-powers[:, 1], 0 * powers[:, 1] + 9, 0 * powers[:, 1] - 9])
    units = {
        name: xr.DataArray(10**row, dims="case") for name, row in zip(names, powers, strict=True)
    }
    return tuple(x * units[f"unit{k}"] for k, x in enumerate(start)), units
