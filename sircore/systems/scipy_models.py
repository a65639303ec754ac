"""Check the arguments of `Flow.from_scipy`."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Set
from typing import Any

from sircore.core.checks import whole_number
from sircore.core.errors import InputError
from sircore.symbolic.array_layout import ArrayLayout, require_few_variables
from sircore.symbolic.tracing.signature import ScipyForm, declared_arguments

_FIXED_STEP = (
    "the engine has no stiff or adaptive solver, only RK4 with the fixed step dt; choose dt below "
    "the model's fastest time scale, and halve it with `with_step` to check the accuracy"
)
_ADVICE = {
    **dict.fromkeys(("method", "rtol", "atol", "first_step", "max_step", "min_step"), _FIXED_STEP),
    **dict.fromkeys(("h0", "hmax", "hmin", "mxstep", "lband", "uband", "ml", "mu"), _FIXED_STEP),
    **dict.fromkeys(("jac", "jac_sparsity", "Dfun"), f"the Jacobian is derived, and {_FIXED_STEP}"),
    **dict.fromkeys(("y0", "t", "t_span", "t_eval"), "give the start and the times to `orbit`"),
    **dict.fromkeys(("delay", "delays", "lags", "history"), "the engine has no delays"),
    **dict.fromkeys(("noise", "diffusion", "seed"), "the engine has no noise"),
    "args": 'name those values in their order, as in params={"beta": 520.0, "gamma": 52.0}',
    "events": "`poincare` finds crossings, and a `pulse` changes the state once a period",
}
_NAMES_OF_TIME = ("t", "time")


def require_no_solver_options(options: Mapping[str, Any]) -> None:
    for name in options.keys() & _ADVICE.keys():
        raise InputError(f"from_scipy takes no `{name}`: {_ADVICE[name]}")


def one_array(count: int, options: Mapping[str, Any]) -> dict[str, Any]:
    """The `dims` and `coords` that make "y" an array of so many variables."""
    require_few_variables(whole_number("the count of variables", count))
    layout = ArrayLayout().declaring({"y": "component"}, {"component": range(count)})
    layout = layout.declaring(options.get("dims"), options.get("coords"))
    if (size := layout.size("y")) != count:
        raise InputError(f"variables = {count}, but dims and coords give y {size} entries")
    return {"dims": layout.dims, "coords": layout.coords}


def scipy_form(
    function: Callable[..., Any], variables: Any, params: Any, *, tfirst: bool
) -> ScipyForm:
    if not callable(function):
        raise InputError(f"from_scipy takes a function such as f(t, y), not {function!r}")
    if isinstance(variables, str | Set) or not isinstance(variables, Iterable):
        raise InputError(
            f'variables must be a count, or names in order as in ["S", "I"], not {variables!r}'
        )
    if not isinstance(params, Mapping | None):
        raise InputError(f"params must be a dict: {_ADVICE['args']}")
    variables, defaults = tuple(variables), dict(params or {})
    require_few_variables(whole_number("the count of variables", len(variables)))
    taken = {"t"}
    for name in (*variables, *defaults):
        if not (isinstance(name, str) and name.isidentifier()):
            raise InputError(f"a variable or parameter needs a name such as 'I1', not {name!r}")
        if name in taken:
            raise InputError(f"the name {name} is used twice, among time, variables and params")
        taken.add(name)
    by_keyword = _takes_by_keyword(function, list(defaults), tfirst=tfirst)
    return ScipyForm(function, tuple(map(str, variables)), defaults, bool(tfirst), by_keyword)


def _takes_by_keyword(function: Callable[..., Any], names: list[str], *, tfirst: bool) -> bool:
    """Whether the parameters go by name. Refuse an order that the function's own names belie."""
    arguments = declared_arguments(function)
    own, signature = list(arguments), inspect.Signature(list(arguments.values()))
    time, state = (*own, "", "")[:2][:: 1 if tfirst else -1]
    if state in _NAMES_OF_TIME and time not in _NAMES_OF_TIME:
        raise InputError(f"the function takes ({', '.join(own)}), so give tfirst={not tfirst}")
    named = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
    by_keyword = all(name in own[2:] and arguments[name].kind in named for name in names)
    for place, name in enumerate(names, 2):
        if not by_keyword and name in own[2:] and own.index(name) != place:
            raise InputError(
                f"params has ({', '.join(names)}), but the function takes ({', '.join(own[2:])}); "
                "give them in its order, or by its names"
            )
    try:
        signature.bind(0, 0, *(() if by_keyword else names), **dict.fromkeys(names * by_keyword))
    except TypeError as error:
        raise InputError(
            f"the function takes ({', '.join(own)}), but would get time, the state and "
            f"{len(names)} from params ({error})"
        ) from None
    return by_keyword
