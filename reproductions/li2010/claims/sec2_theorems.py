"""Section 2: the theorems by normal forms and by iteration, and their exceptions by algebra."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sympy
import xarray as xr
from sympy import sqrt

from reproductions.audit import (
    IDENTITY,
    Claim,
    InWords,
    Measured,
    Run,
    Series,
    below,
    corrected,
    exact,
    factorised,
    formula_in_prose,
    reproduced,
    unflagged,
)
from reproductions.li2010 import algebra
from reproductions.li2010.algebra import E2, a, b, c
from reproductions.li2010.experiments import equilibria
from reproductions.li2010.model import EPIDEMIC
from sircore import lyapunov, normal_form, orbit, portable

# Orbits are run where the critical multiplier's modulus is 1 + GROWTH. The terms that the normal
# form leaves out are then of the relative size sqrt(GROWTH) at most.
GROWTH = 1e-4
# The search for a bifurcation ends within rounding of it, which is far less than this share.
SAME_PLACE = 1e-6

BIFURCATIONS = Series(
    title="The bifurcations of the theorems",
    where="Theorems 2.1-2.5",
    statement=(
        "Compared: the kind of bifurcation at typical parameters, from its normal form. As a "
        "check, the map is run just past it in several cases, and the attractor must have the size "
        "that the normal form predicts."
    ),
)
CONDITIONS = Series(
    title="The conditions of the theorems",
    where="Theorems 2.3-2.5",
    statement=(
        "Each theorem's conditions are said to suffice. Compared: how many values of a meet them, "
        "but give a degenerate or resonant point in place of its bifurcation."
    ),
)


def cases(*values: float) -> xr.DataArray:
    return xr.DataArray(list(values), dims="case")


def normal_form_at(params: dict[str, Any], *, point: str, along: str) -> xr.Dataset:
    centre = equilibria.both_points(params).sel(point=point, drop=True)
    return normal_form(EPIDEMIC, (centre["S"], centre["I"]), along=along, params=params)


def confirmed_kind(params: dict[str, Any], *, point: str, along: str) -> Measured:
    """The kind of bifurcation, if every case has it there and iteration finds its attractor."""
    form = unflagged(normal_form_at(params, point=point, along=along)).reset_coords(drop=True)
    kind = " or ".join(np.unique(form["kind"]))
    if (abs(form["critical"] / params[along] - 1) > SAME_PLACE).any():
        return Measured(f"{kind}, but not where the theorem puts it")
    if kind == "transcritical":
        name, size = "I", GROWTH / abs(form["coefficient"])
    else:
        name, size = "S", (GROWTH / -form["coefficient"]) ** 0.5
    if not np.isfinite(size).all():
        return Measured(kind, detail="The normal form predicts no small attractor in some case.")
    past = params | {along: form["critical"] + GROWTH / form["slope"]}
    start = form["S"] + size / 4, form["I"] + size / 4
    late = orbit(EPIDEMIC, start, transient=round(20 / GROWTH), duration=3_999, params=past)
    states = unflagged(late)[name]
    found = states.mean("time") if kind == "transcritical" else states.std("time")
    share = abs(form["eigenvector"].sel(variable=name)) * (2**0.5 if "neimark" in kind else 1)
    error = float(abs(found / (size * share) - 1).max())
    return Measured(
        kind if error < GROWTH**0.5 else f"{kind}, but not confirmed by iteration",
        columns={
            "Cases run": str(form.sizes["case"]),
            "Size as predicted, to within": f"{np.ceil(1e4 * error) / 1e4:.2%}",
        },
    )


def exchange_at_e1(run: Run) -> Measured:
    params = run.params(EPIDEMIC, a=cases(0.25, 0.5, 1, 1.5, 1.75))
    return confirmed_kind(params | {"b": (params["c"] / params["a"]) ** 2}, point="E1", along="b")


def flip_at_e1(run: Run) -> Measured:
    params = run.params(EPIDEMIC) | {"a": 2.0}
    return confirmed_kind(
        params | {"b": cases(0.1, 0.5, 0.9) * params["c"] ** 2 / 4}, point="E1", along="a"
    )


def exchange_at_e2(run: Run) -> Measured:
    params = run.params(EPIDEMIC, a=cases(0.25, 0.5, 1, 1.5, 1.75))
    return confirmed_kind(params | {"c": params["a"] * params["b"] ** 0.5}, point="E2", along="c")


def flip_at_e2(run: Run) -> Measured:
    params = run.params(EPIDEMIC, a=cases(2.25, 2.5, 3, 3.5))
    return confirmed_kind(params | {"c": 2 * params["b"] ** 0.5}, point="E2", along="c")


def closed_curve_at_e2(run: Run) -> Measured:
    params = run.params(EPIDEMIC, a=cases(0.25, 0.5, 1.5, 2.5, 3.5))
    return confirmed_kind(
        params | {"c": params["a"] * params["b"] ** 0.5 / 2}, point="E2", along="a"
    )


def two_cycle_exponent(run: Run) -> Measured:
    params = run.params(EPIDEMIC) | {"a": 2.01}
    boundary = params["c"] ** 2 / 4
    params["b"] = cases(params["b"], *(boundary * np.array([0.1, 0.5, 0.9, 1.1, 2])))
    # The cycle lies on the invariant line I = 0, so an orbit finds it even where it is a saddle.
    start = 1.01 * params["a"] / params["c"], 0
    spectrum = lyapunov(EPIDEMIC, start, transient=5_000, duration=2_000, count=2, params=params)
    largest = unflagged(spectrum)["exponents"].sel(index=0)
    return Measured(
        largest.max(),
        corrected=("4b < c²", largest.where(params["b"] < boundary).max()),
        detail=(
            f"At the b and c of Fig. 1 a small infection grows "
            f"{portable.exp(float(largest[0])):.0f}-fold at each step of the cycle."
        ),
    )


def exceptions(
    run: Run, found: Sequence[Any], *, critical_c: Any, along: str, omitted: int
) -> Measured:
    """Describe the values of a, `found`, at which a theorem's bifurcation does not occur."""
    multipliers, kinds = [], []
    for value in found:
        params = run.params(EPIDEMIC) | {"a": float(value)}
        params["c"] = float(critical_c.subs({a: value, b: params["b"]}))
        matrix = algebra.jacobian(E2).xreplace({c: critical_c}).xreplace({a: value})
        multipliers.append(" and ".join(sorted(map(formula_in_prose, matrix.eigenvals()))))
        kinds.append(normal_form_at(params, point="E2", along=along)["kind"].item())
    columns = {
        "Exception": "; ".join(f"a = {value}" for value in found),
        "Its multipliers": "; ".join(multipliers),
        "Kind of point": "; ".join(kinds),
    }
    remaining = sum(value != omitted for value in found)
    return Measured(len(found), corrected=(f"a ≠ {omitted}", remaining), columns=columns)


def second_critical_multiplier(run: Run, *, critical_c: Any, multiplier: int) -> Measured:
    matrix = algebra.jacobian(E2).xreplace({c: critical_c})
    other = factorised(matrix.trace() - multiplier)
    # The theorems ask for distinct real multipliers.
    found = [x for x in sympy.solve(other**2 - 1, a) if other.subs(a, x) != multiplier]
    return exceptions(run, found, critical_c=critical_c, along="c", omitted=2)


def strong_resonances(run: Run) -> Measured:
    critical_c = a * sqrt(b) / 2
    trace = algebra.jacobian(E2).xreplace({c: critical_c}).trace()
    # The orders 1 and 2 have real multipliers, and the theorem excludes those and a = 2.
    found = [x for m in (3, 4) for x in sympy.solve(trace - 2 * sympy.cos(2 * sympy.pi / m), a)]
    return exceptions(
        run, [x for x in found if x != 2], critical_c=critical_c, along="a", omitted=3
    )


def bifurcation_claim(
    name: str,
    *,
    where: str,
    statement: str,
    kind: str | InWords,
    measure: Callable[[Run], Measured],
) -> Claim:
    return Claim(
        name=name,
        where=where,
        statement=(
            f"{statement} Compared: the kind of bifurcation at typical parameters, from the normal "
            "form and by iteration."
        ),
        printed=kind,
        tolerance=exact(),
        measure=measure,
        expected=reproduced(),
        series=BIFURCATIONS,
        row={"Where": where, "Statement": statement},
    )


def conditions_claim(name: str, *, where: str, measure: Callable[[Run], Measured]) -> Claim:
    return Claim(
        name=name,
        where=where,
        statement=(
            "The stated conditions suffice. Compared: the number of values of a that meet them, "
            "but give a degenerate or resonant point in place of the theorem's bifurcation."
        ),
        printed=InWords("no exception", test=0),
        tolerance=IDENTITY,
        measure=measure,
        expected=corrected(as_printed=1, value=0),
        series=CONDITIONS,
        row={"Where": where},
    )


CLAIMS = [
    bifurcation_claim(
        "theorem-2.1",
        where="Theorem 2.1",
        statement="E1 exchanges stability where b a² = c².",
        kind="transcritical",
        measure=exchange_at_e1,
    ),
    bifurcation_claim(
        "theorem-2.2",
        where="Theorem 2.2",
        statement="E1 doubles its period at a = 2.",
        kind="flip",
        measure=flip_at_e1,
    ),
    Claim(
        name="theorem-2.2-stable-cycle",
        where="Theorem 2.2",
        statement=(
            "The period-2 orbit is stable whenever 4b ≠ c². Compared: its largest Lyapunov "
            "exponent at a = 2.01, in the worst of six values of b that include the paper's own."
        ),
        printed=InWords("stable", test=below(0, strict=True)),
        tolerance=exact("the sign of an exponent"),
        measure=two_cycle_exponent,
        expected=corrected(as_printed=4.3845, value=-0.0205, within=1e-4),
        unit="per step",
    ),
    bifurcation_claim(
        "theorem-2.3",
        where="Theorem 2.3",
        statement="E2 exchanges stability where a√b = c.",
        kind="transcritical",
        measure=exchange_at_e2,
    ),
    conditions_claim(
        "theorem-2.3-conditions",
        where="Theorem 2.3",
        measure=functools.partial(second_critical_multiplier, critical_c=a * sqrt(b), multiplier=1),
    ),
    bifurcation_claim(
        "theorem-2.4",
        where="Theorem 2.4",
        statement="E2 doubles its period where 2√b = c.",
        kind="flip",
        measure=flip_at_e2,
    ),
    conditions_claim(
        "theorem-2.4-conditions",
        where="Theorem 2.4",
        measure=functools.partial(
            second_critical_multiplier, critical_c=2 * sqrt(b), multiplier=-1
        ),
    ),
    bifurcation_claim(
        "theorem-2.5",
        where="Theorem 2.5",
        statement="An attracting closed curve grows from E2 as a passes 2c / √b.",
        kind=InWords("a Hopf bifurcation", test="neimark-sacker"),
        measure=closed_curve_at_e2,
    ),
    conditions_claim("theorem-2.5-conditions", where="Theorem 2.5", measure=strong_resonances),
]
