"""The discrete SIR model with logistic growth and saturating incidence, Eqs. 1 and 2.

The paper gives no one set of parameters. The defaults are Example 3's, with the alpha and lambda
of Example 4, the only place where those two have values.
"""

from typing import Any

from sircore import Map

START = (0.5, 0.1, 0.0)

EXAMPLES: dict[int, dict[str, Any]] = {
    1: {"r": 2.95, "beta": 0.8, "gamma": 0.15, "mu": 0.00999},
    2: {"r": 2.7, "beta": 0.35, "gamma": 0.059, "mu": 0.00999},
    3: {"r": 2.95, "beta": 1.7, "gamma": 0.15, "mu": 0.00999},
    4: {"r": 2.95, "gamma": 0.05, "mu": 0.009},
}
EXAMPLE_4_BETAS = [0.097, 0.068, 0.19]
# The last of those, with the zero that the other two have.
RESTORED_BETA = 0.019
# Two ways to give Example 1 the R0 < 1 of its caption: the least whole alpha that does so, and a
# zero restored to beta, with Example 4's alpha.
LARGE_ALPHA, SMALL_BETA = 4.0, 0.08
EXAMPLE_1_READINGS: list[dict[str, Any]] = [{"alpha": LARGE_ALPHA}, {"beta": SMALL_BETA}]

# An exponent above this is chaos. On an invariant circle it is 0 to about 1 / steps.
CHAOTIC = 0.001
# An infection below this has died out.
EXTINCT = 1e-12


def reduced(
    n: Any, S: Any, I: Any, *,
    r: float = 2.95, beta: float = 1.7, alpha: float = 0.8, gamma: float = 0.15,
    mu: float = 0.00999,
) -> tuple[Any, ...]:  # fmt: skip
    infections = beta * S * I / (1 + alpha * S)
    return r * S * (1 - S) - infections, infections + (1 - (mu + gamma)) * I


def sir(
    n: Any, S: Any, I: Any, R: Any, *,
    r: float = 2.95, beta: float = 1.7, alpha: float = 0.8, gamma: float = 0.15,
    mu: float = 0.00999, lambda_: float = 0.0099,
) -> tuple[Any, ...]:  # fmt: skip
    first_two = reduced(n, S, I, r=r, beta=beta, alpha=alpha, gamma=gamma, mu=mu)
    return *first_two, gamma * I + (1 - lambda_) * R


SIR = Map(sir)
REDUCED = Map(reduced)

CORRECTIONS = {
    "signs at E1": (
        "Two signs change in the endemic equilibrium E1 and its Jacobian. The abbreviation A must "
        "be β − α(μ + γ), where the paper defines its negative, and r − 1 replaces 1 + r. The last "
        "entry of the Jacobian also lacks a plus sign, which may be the transcription's slip."
    ),
    "either inequality": (
        "Proposition 2 asks the death rate μ to be below one bound and above a higher one at once. "
        "E0 is a source when the growth rate r exceeds 3 and either inequality holds."
    ),
    f"beta = {RESTORED_BETA}": (
        "Example 4 says that the contact rates β = 0.097, 0.068 and 0.19 all give R0 < 1, but the "
        "last does not. With a zero restored, it does, and it continues the falling sequence. The "
        "slip may be the transcription's."
    ),
}
