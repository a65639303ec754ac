"""Turn a plain function into SymPy equations by calling it with symbols.

`paths` calls it once for each way through its branches. Meanwhile `operators` gives Python's
operators their usual meaning on symbols, and `stand_ins` does so for NumPy and `math`. Then
`purity` refuses a function with a memory, and `probes` compares it with the equations on numbers.
All that depends on the version of Python is in `bytecode`.
"""

import functools
import itertools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import sympy

from sircore.core.errors import InputError
from sircore.symbolic.array_layout import ArrayLayout
from sircore.symbolic.tables import undefined_off_tables
from sircore.symbolic.tracing.advice import (
    explain,
    require_no_shift_of_time,
    warn_unless_time_first,
)
from sircore.symbolic.tracing.arrays import fillable
from sircore.symbolic.tracing.equations import as_equations, require_supported
from sircore.symbolic.tracing.operators import Untraceable, python_operators
from sircore.symbolic.tracing.paths import explore
from sircore.symbolic.tracing.probes import call_on_numbers, require_agreement
from sircore.symbolic.tracing.purity import Impure, MutationMonitor, repeatable
from sircore.symbolic.tracing.signature import Model, Signature, function_of
from sircore.symbolic.tracing.stand_ins import with_stand_ins
from sircore.symbolic.tracing.surroundings import Surroundings


class Traced(NamedTuple):
    time: sympy.Symbol
    state: tuple[sympy.Symbol, ...]
    parameters: tuple[sympy.Symbol, ...]
    defaults: dict[str, float | None]
    layout: ArrayLayout
    equations: tuple[sympy.Expr, ...]


def trace(model: Model, layout: ArrayLayout | None = None) -> Traced:
    """The equations of `function(time, *state, **parameters)`, or an InputError with advice."""
    signature, function = Signature.of(model, layout or ArrayLayout()), function_of(model)
    refusals = []
    for symbolic in _versions(function):
        try:
            equations = _checked_equations(function, symbolic, signature)
        except Impure:
            raise
        except InputError as refusal:
            refusals.append(refusal)
            continue
        warn_unless_time_first(signature)
        symbols = signature.time, signature.state, signature.parameters
        return Traced(*symbols, signature.defaults, signature.layout, equations)
    raise refusals[0]


def _versions(function: Callable[..., Any]) -> Iterator[Callable[..., Any]]:
    yield with_stand_ins(function)
    # Code that inspects the types of its own objects may be put off by their stand-ins.
    yield function
    # Last, since sums over arrays of objects round otherwise.
    yield with_stand_ins(function, arrays=True)


def _checked_equations(
    function: Callable[..., Any], symbolic: Callable[..., Any], signature: Signature
) -> tuple[sympy.Expr, ...]:
    runs, mutations = itertools.count(), MutationMonitor(Surroundings(symbolic))

    def convert(returned: Any) -> tuple[sympy.Expr, ...]:
        mutations.note()
        return as_equations(returned, signature)

    def run() -> tuple[sympy.Expr, ...]:
        """Trace the model once, between two plain calls so that each run meets the same state."""
        if earlier := next(runs):
            call_on_numbers(function, signature, seed=earlier)
        try:
            with np.errstate(all="ignore"):
                call = functools.partial(signature.call, symbolic, signature.symbols, fillable)
                return explore(call, convert, arguments=signature.symbols)
        except (Exception, Untraceable) as error:
            raise InputError(explain(error, function, signature)) from None
        finally:
            call_on_numbers(function, signature, seed=0)

    surroundings = Surroundings(function)
    with python_operators():
        equations = repeatable(run, surroundings)
    mutations.require_none()
    if "subs" in surroundings.names:
        require_no_shift_of_time(function, signature)
    require_supported(equations, signature.symbols)
    require_agreement(function, signature, equations, surroundings)
    return tuple(map(undefined_off_tables, equations))
