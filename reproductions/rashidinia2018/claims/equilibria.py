"""The reproduction number and the equilibria: Eqs. 6-8."""

import numpy as np
import sympy

from reproductions.audit import (
    Claim,
    Formula,
    InWords,
    Measured,
    Run,
    Slip,
    Tolerance,
    above,
    below,
    contradicted,
    corrected,
    exact,
    reproduced,
)
from reproductions.rashidinia2018.claims.common import BOUND, told
from reproductions.rashidinia2018.experiments.algebra import (
    SYMBOLS,
    equilibria,
    evaluate,
    jacobian_at,
    neimark_sacker_step,
    spectral_radius,
)
from reproductions.rashidinia2018.experiments.exponents import Params
from reproductions.rashidinia2018.experiments.landmarks import RATES
from reproductions.rashidinia2018.model import NUMBER_CORRECTION, SIR

alpha, mu, gamma, beta0 = (SYMBOLS[name] for name in RATES)
PRINTED_NUMBER = beta0 / (mu + gamma)
MENDED_NUMBER = PRINTED_NUMBER * alpha / mu
UNVACCINATED = {SYMBOLS["v0"]: 0}
IDENTITY = exact("an identity, checked symbolically")
NO_EXCEPTION = exact("a theorem allows no exception")
ROUNDING = Tolerance(1e-12, "rounding error")


def _same_point(found: tuple[sympy.Expr, ...], printed: tuple[sympy.Expr, ...]) -> bool:
    gaps = (a.subs(UNVACCINATED) - b for a, b in zip(found, printed, strict=True))
    return all(sympy.simplify(gap) == 0 for gap in gaps)


def _point_formulas(*, endemic: bool, S: str, I: str) -> list[Formula]:
    def derived(index: int) -> sympy.Expr:
        free, with_disease = equilibria()
        return (with_disease if endemic else free)[index].subs(UNVACCINATED)

    return [
        Formula(of="S_star", printed=S, derive=lambda: derived(0)),
        Formula(of="I_star", printed=I, derive=lambda: derived(1)),
    ]


def _true_number() -> sympy.Expr:
    """New infections over removals, from the growth of I at the disease-free point."""
    growth = jacobian_at(equilibria()[0])[1, 1] - 1
    removals = -growth.subs(beta0, 0)
    return (growth + removals) / removals


def _all_rates(run: Run) -> Params:
    """Every combination of ten values of each rate. None has a reproduction number of just 1."""
    values = np.arange(1, 20, 2) / 20
    grids = np.meshgrid(*[values] * len(RATES))
    return run.params(SIR, h=1.0, **dict(zip(RATES, map(np.ravel, grids), strict=True)))


def reproduction_number(run: Run) -> Measured:
    params = run.params(SIR)
    formulas = _true_number(), PRINTED_NUMBER, MENDED_NUMBER
    true, printed, mended = evaluate(formulas, params)
    return Measured(
        printed / true,
        (NUMBER_CORRECTION, mended / true),
        detail=f"At the printed rates Eq. 6 gives {told(printed, 4)}, and one infective causes "
        f"{told(true, 4)} infections. The disease persists where the second is above 1.",
    )


def disease_free_stability(run: Run) -> Measured:
    params = _all_rates(run)
    jacobian = jacobian_at(equilibria()[0])
    # The matrix is triangular, so its multipliers are on the diagonal.
    stable = np.abs(evaluate((jacobian[0, 0], jacobian[1, 1]), params)).max(axis=0) < 1
    printed, mended = evaluate((PRINTED_NUMBER, MENDED_NUMBER), params)
    own = run.params(SIR)
    return Measured(
        stable[printed < 1].mean(),
        (NUMBER_CORRECTION, stable[mended < 1].mean()),
        detail=f"At the paper's own rates Eq. 6 gives {told(evaluate(PRINTED_NUMBER, own))}, and "
        f"at h = {own['h']:g} the largest multiplier is "
        f"{told(spectral_radius(equilibria()[0], own))}. Steps longer than a year can unsettle "
        "this point whatever the reproduction number, as they do the endemic one.",
    )


def endemic_existence(run: Run) -> Measured:
    formulas = equilibria()[1][1], PRINTED_NUMBER, MENDED_NUMBER
    infected, printed, mended = evaluate(formulas, _all_rates(run))
    exists = infected > 0
    return Measured(exists[printed > 1].mean(), (NUMBER_CORRECTION, exists[mended > 1].mean()))


def endemic_stability(run: Run) -> Measured:
    params = run.params(SIR, beta0=0.75)
    true, printed = evaluate((_true_number(), PRINTED_NUMBER), params)
    return Measured(
        spectral_radius(equilibria()[1], params),
        detail=f"Eq. 6 gives {told(printed)} there and the true number is {told(true)}, yet the "
        f"point is stable only for h below {told(neimark_sacker_step(params), 4)}.",
    )


CLAIMS = [
    Claim(
        name="reproduction-number",
        where="Eq. 6",
        statement="The reproduction number of Eq. 6 counts the infections that one infective "
        "causes where all others are susceptible: its ratio to that count.",
        printed=InWords("the number of secondary infections", test=1),
        tolerance=ROUNDING,
        measure=reproduction_number,
        expected=corrected(0.555556, 1, within=1e-6),
        formulas=[
            Formula(
                of="R_p",
                printed="beta0/(mu + gamma)",
                derive=lambda: _true_number().subs(UNVACCINATED),
                rewritten="beta0/(mu + gamma)*(alpha/mu)",
            )
        ],
    ),
    Claim(
        name="disease-free-point",
        where="Eq. 7",
        statement="Eq. 7 gives the disease-free equilibrium, the steady state without infectives.",
        printed=True,
        tolerance=IDENTITY,
        measure=lambda run: _same_point(equilibria()[0], (alpha / mu, 0)),
        expected=reproduced(),
        formulas=_point_formulas(endemic=False, S="alpha/mu", I="0"),
    ),
    Claim(
        name="disease-free-stability",
        where="Section 2.1 (i)",
        statement="The disease-free point is stable where Eq. 6 is below 1: the share of such "
        "rates, on a grid from 0 to 1, for which it is so with a step of one year.",
        printed=InWords("locally stable", test=1),
        tolerance=NO_EXCEPTION,
        measure=disease_free_stability,
        expected=corrected(0.8178, 1, within=1e-4),
    ),
    Claim(
        name="endemic-point",
        where="Eq. 8",
        statement="Eq. 8 gives the endemic equilibrium, the steady state with the disease present.",
        printed=True,
        tolerance=IDENTITY,
        measure=lambda run: _same_point(
            equilibria()[1], ((gamma + mu) / beta0, alpha / (gamma + mu) - mu / beta0)
        ),
        expected=reproduced(),
        formulas=_point_formulas(
            endemic=True, S="(gamma + mu)/beta0", I="-mu/beta0 + alpha/(gamma + mu)"
        ),
    ),
    Claim(
        name="endemic-existence",
        where="Section 2.1 (ii)",
        statement="An endemic point exists wherever Eq. 6 is above 1: the share of such rates, on "
        "a grid from 0 to 1, for which its I is positive.",
        printed=InWords("it exists for all such rates", test=1),
        tolerance=NO_EXCEPTION,
        measure=endemic_existence,
        expected=corrected(0.8255, 1, within=1e-4),
    ),
    Claim(
        name="endemic-stability",
        where="Section 2.1 (ii)",
        statement="The endemic point is stable wherever Eq. 6 is above 1: its largest multiplier, "
        "the factor by which a small disturbance grows in a step, at our test case "
        "beta0 = 0.75, h = 3.31075.",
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
