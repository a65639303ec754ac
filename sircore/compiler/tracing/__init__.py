"""Turn a plain function into SymPy equations by calling it with symbols.

`paths` calls it once for each way through its branches. Meanwhile `operators` gives Python's
operators their usual meaning on symbols, and `stand_ins` does so for NumPy and `math`. Then
`purity` refuses a function with a memory, and `probes` compares it with the equations on numbers.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import sympy

from sircore.compiler.tracing.advice import explain, require_time_first
from sircore.compiler.tracing.equations import as_equations, require_supported
from sircore.compiler.tracing.paths import Untraceable, explore
from sircore.compiler.tracing.probes import call_on_numbers, require_agreement
from sircore.compiler.tracing.purity import repeatable
from sircore.compiler.tracing.signature import Signature
from sircore.compiler.tracing.stand_ins import with_stand_ins
from sircore.compiler.tracing.surroundings import Surroundings
from sircore.errors import InputError


class Traced(NamedTuple):
    time: sympy.Symbol
    state: tuple[sympy.Symbol, ...]
    parameters: tuple[sympy.Symbol, ...]
    defaults: dict[str, float | None]
    equations: tuple[sympy.Expr, ...]


def trace(function: Callable[..., Any]) -> Traced:
    """The equations of `function(time, *state, **parameters)`, or an InputError with advice."""
    signature = Signature.of(function)
    try:
        equations = _checked_equations(function, with_stand_ins(function), signature)
    except InputError as refusal:
        # Code that inspects the types of its own objects may be put off by their stand-ins.
        try:
            equations = _checked_equations(function, function, signature)
        except InputError:
            raise refusal from None
    require_time_first(signature)
    return Traced(
        signature.time, signature.state, signature.parameters, signature.defaults, equations
    )


def _checked_equations(
    function: Callable[..., Any], symbolic: Callable[..., Any], signature: Signature
) -> tuple[sympy.Expr, ...]:
    def run() -> tuple[sympy.Expr, ...]:
        call_on_numbers(function, signature)
        try:
            return explore(
                call=lambda: signature.call(symbolic, signature.symbols),
                convert=lambda returned: as_equations(returned, signature),
                arguments=signature.symbols,
            )
        except (Exception, Untraceable) as error:
            raise InputError(explain(error, function, signature)) from None

    surroundings = Surroundings(function)
    equations = repeatable(run, surroundings)
    for equation in equations:
        require_supported(equation, signature.symbols)
    require_agreement(function, signature, equations, surroundings)
    return equations
