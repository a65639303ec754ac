"""What follows from Eqs. 1-5 without a run: the rates, the disease-free state and T_v."""

import functools
from collections.abc import Callable
from typing import Any

import sympy

from reproductions.gabrick2024.model import CAMPAIGN, SEIRS, Params

[_OMEGA_V] = [symbol for symbol in CAMPAIGN.parameters if symbol.name == "omega_v"]


def arrow_rates(params: Params) -> dict[str, sympy.Expr]:
    """The rate on each arrow of Fig. 1, read off the equations."""
    s, e, i = SEIRS.state
    unforced = {**params, "beta1": 0}
    values = {symbol: unforced[symbol.name] for symbol in SEIRS.parameters}
    ds, de, di = (equation.subs(values) for equation in SEIRS.equations)
    death, waning = -(de + di).diff(e), -ds.diff(e)
    susceptible_births = ds.subs({s: 0, e: 0, i: 0}) - waning
    return {
        "susceptible_births": susceptible_births,
        "vaccinated_births": death - susceptible_births,
        "contact": de.diff(s, i),
        "onset": di.diff(e),
        "recovery": -di.diff(i) - death,
        "waning": waning,
        "vaccination": -ds.diff(s).subs(i, 0) - waning - death,
        "death": death,
    }


@functools.cache
def _disease_free_formulas() -> Callable[..., Any]:
    s, e, i = SEIRS.state
    rate = SEIRS.equations[0].subs({e: 0, i: 0})
    return sympy.lambdify(SEIRS.parameters, (sympy.solve(rate, s)[0], rate.diff(s)))


def disease_free(params: Params) -> tuple[Any, Any]:
    """The susceptible share without infection, and the (negative) rate at which it is neared."""
    return _disease_free_formulas()(*(params[name] for name in SEIRS.defaults))


def campaign_period() -> sympy.Expr:
    """T_v in years, from the model's own vaccination term."""
    [wave] = [term for term in CAMPAIGN.equations[0].atoms(sympy.cos) if term.has(_OMEGA_V)]
    return 2 * sympy.pi / wave.args[0].diff(CAMPAIGN.time)


def campaign_months(omega_v: float) -> float:
    return float(12 * campaign_period().subs(_OMEGA_V, omega_v))
