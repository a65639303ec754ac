"""The reproduction number and the equilibria: Section 2.1, Eqs. 6-8."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy

from reproductions.audit import (
    Claim,
    Formula,
    InWords,
    Measured,
    Run,
    Slip,
    above,
    below,
    contradicted,
    corrected,
    exact,
    reproduced,
)
from reproductions.rashidinia2018 import algebra
from reproductions.rashidinia2018.claims.measures import BOUND, ROUNDING, number_text
from reproductions.rashidinia2018.model import NUMBER_CORRECTION, RATES, SIR, Params
from sircore import portable

EQ_6 = "beta0/(mu + gamma)"
MENDED_EQ_6 = f"{EQ_6}*(alpha/mu)"
PRINTED_NUMBER, MENDED_NUMBER = algebra.parse(EQ_6), algebra.parse(MENDED_EQ_6)
UNVACCINATED = {algebra.SYMBOLS["v0"]: 0}
NO_EXCEPTION = exact("a theorem allows no exception")


def _spectral_radius(point: Any, params: Params) -> float:
    jacobian = algebra.evaluate(algebra.jacobian_at(point), params)
    multipliers = portable.eigenvalues(jacobian)
    return float(portable.hypot(multipliers.real, multipliers.imag).max())


def _all_rates(run: Run) -> Params:
    """Every combination of ten values of each rate. None has a reproduction number of just 1."""
    values = np.arange(1, 20, 2) / 20
    grids = np.meshgrid(*[values] * len(RATES))
    return run.params(SIR, h=1.0, **dict(zip(RATES, map(np.ravel, grids), strict=True)))


def printed_over_true_number(run: Run) -> Measured:
    params = run.params(SIR)
    formulas = algebra.reproduction_number(), PRINTED_NUMBER, MENDED_NUMBER
    true, printed, mended = algebra.evaluate(formulas, params)
    return Measured(
        printed / true,
        corrected=(NUMBER_CORRECTION, mended / true),
        detail=f"At the printed rates Eq. 6 gives {number_text(printed, digits=4)}, and one "
        f"infective causes {number_text(true, digits=4)} infections. The disease persists where "
        "the second is above 1.",
    )


def disease_free_stability(run: Run) -> Measured:
    params = _all_rates(run)
    jacobian = algebra.jacobian_at(algebra.disease_free_point())
    # The matrix is triangular, so its multipliers are on the diagonal.
    stable = np.abs(algebra.evaluate((jacobian[0, 0], jacobian[1, 1]), params)).max(axis=0) < 1
    printed, mended = algebra.evaluate((PRINTED_NUMBER, MENDED_NUMBER), params)
    own = run.params(SIR)
    own_number = algebra.evaluate(PRINTED_NUMBER, own)
    own_radius = _spectral_radius(algebra.disease_free_point(), own)
    return Measured(
        stable[printed < 1].mean(),
        corrected=(NUMBER_CORRECTION, stable[mended < 1].mean()),
        detail=f"At the paper's own rates Eq. 6 gives {number_text(own_number)}, and at "
        f"h = {own['h']:g} the largest multiplier is {number_text(own_radius)}. Steps longer than "
        "a year can unsettle this point whatever the reproduction number, as they do the endemic "
        "one.",
    )


def endemic_existence(run: Run) -> Measured:
    formulas = algebra.endemic_point()[1], PRINTED_NUMBER, MENDED_NUMBER
    infected, printed, mended = algebra.evaluate(formulas, _all_rates(run))
    exists = infected > 0
    return Measured(
        exists[printed > 1].mean(), corrected=(NUMBER_CORRECTION, exists[mended > 1].mean())
    )


def endemic_stability(run: Run) -> Measured:
    params = run.params(SIR, beta0=0.75)
    true, printed = algebra.evaluate((algebra.reproduction_number(), PRINTED_NUMBER), params)
    return Measured(
        _spectral_radius(algebra.endemic_point(), params),
        detail=f"Eq. 6 gives {number_text(printed)} there and the true number is "
        f"{number_text(true)}, yet the point is stable only for h below "
        f"{number_text(algebra.neimark_sacker_step(params), digits=4)}.",
    )


def _equilibrium_claim(
    name: str, *, where: str, statement: str, point: Callable[[], Any], S: str, I: str
) -> Claim:
    """The claim that the printed S and I are those of the model's `point`, without vaccination."""

    def derived(index: int) -> sympy.Expr:
        return point()[index].subs(UNVACCINATED)

    def same_point(run: Run) -> bool:
        gaps = derived(0) - algebra.parse(S), derived(1) - algebra.parse(I)
        return all(sympy.simplify(gap) == 0 for gap in gaps)

    return Claim(
        name=name,
        where=where,
        statement=statement,
        printed=True,
        tolerance=exact("an identity, checked symbolically"),
        measure=same_point,
        expected=reproduced(),
        formulas=[
            Formula(of="S_star", printed=S, derive=lambda: derived(0)),
            Formula(of="I_star", printed=I, derive=lambda: derived(1)),
        ],
    )


CLAIMS = [
    Claim(
        name="reproduction-number",
        where="Eq. 6",
        statement="The reproduction number of Eq. 6 counts the infections that one infective "
        "causes where all others are susceptible. Compared: its ratio to that count.",
        printed=InWords("the number of secondary infections", test=1),
        tolerance=ROUNDING,
        measure=printed_over_true_number,
        expected=corrected(as_printed=0.555556, value=1, within=1e-6),
        formulas=[
            Formula(
                of="R_p",
                printed=EQ_6,
                derive=lambda: algebra.reproduction_number().subs(UNVACCINATED),
                rewritten=MENDED_EQ_6,
            )
        ],
    ),
    _equilibrium_claim(
        "disease-free-point",
        where="Eq. 7",
        statement="Eq. 7 gives the disease-free equilibrium, the steady state without infectives.",
        point=algebra.disease_free_point,
        S="alpha/mu",
        I="0",
    ),
    Claim(
        name="disease-free-stability",
        where="Section 2.1 (i)",
        statement="The disease-free equilibrium is stable where the reproduction number of Eq. 6 "
        "is below 1. Compared: the share of such sets of rates, each from 0 to 1 on a grid, for "
        "which it is stable with a step of one year.",
        printed=InWords("locally stable", test=1),
        tolerance=NO_EXCEPTION,
        measure=disease_free_stability,
        expected=corrected(as_printed=0.8178, value=1, within=1e-4),
    ),
    _equilibrium_claim(
        "endemic-point",
        where="Eq. 8",
        statement="Eq. 8 gives the endemic equilibrium, the steady state with the disease present.",
        point=algebra.endemic_point,
        S="(gamma + mu)/beta0",
        I="-mu/beta0 + alpha/(gamma + mu)",
    ),
    Claim(
        name="endemic-existence",
        where="Section 2.1 (ii)",
        statement="An endemic equilibrium exists wherever the number of Eq. 6 is above 1. "
        "Compared: the share of such sets of rates, each from 0 to 1 on a grid, for which its I is "
        "positive.",
        printed=InWords("it exists for all such rates", test=1),
        tolerance=NO_EXCEPTION,
        measure=endemic_existence,
        expected=corrected(as_printed=0.8255, value=1, within=1e-4),
    ),
    Claim(
        name="endemic-stability",
        where="Section 2.1 (ii)",
        statement="The endemic equilibrium is stable wherever the number of Eq. 6 is above 1. "
        "Compared: its largest multiplier, the factor by which a small disturbance grows in a "
        "step, at our test case beta0 = 0.75, h = 3.31075.",
        printed=InWords("locally stable", test=below(1, strict=True)),
        tolerance=BOUND,
        measure=endemic_stability,
        expected=contradicted(1.148694, within=1e-6, miss="slip"),
        slip=Slip(
            value=above(1, strict=True),
            evidence="The sentence leaves out that h must be small: Sections 1 and 2.1 themselves "
            "report that the fixed point gives way, in a Hopf bifurcation, as h grows.",
        ),
    ),
]
