"""Traced equations as a function of numbers, without compiling a kernel."""

import numpy as np
import sympy

from sircore.symbolic.tracing import trace


def traced_function(model):
    """Takes time and the state; parameters keep their defaults."""
    traced = trace(model)
    symbols = [traced.time, *traced.state, *traced.parameters]
    function = sympy.lambdify(symbols, list(traced.equations), "numpy")

    def evaluate(*point):
        with np.errstate(all="ignore"):
            return list(map(float, function(*np.array([*point, *traced.defaults.values()], float))))

    return evaluate
