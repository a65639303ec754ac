"""The Euler map of an SIR model with two seasons and vaccinated newborns, Eqs. 2, 3, 5 and 23."""

from typing import Any, cast

from sympy import Mod, Piecewise

from sircore import Map

Params = dict[str, Any]

RATES = ("alpha", "mu", "gamma", "beta0")
START = (1.2, 0.4)
CORRECTED_ALPHA = 1.2
ALPHA_CORRECTION = "alpha = 1.2"
PEAK_CORRECTION = "every second maximum"
ALPHA_AND_PEAK_CORRECTION = f"{ALPHA_CORRECTION} and {PEAK_CORRECTION}"
WORD_CORRECTION = "the word RLLLLC"
NUMBER_CORRECTION = "the factor alpha / mu"
CORRECTIONS = {
    ALPHA_CORRECTION: (
        "The birth rate is 1.2, not 0.72, which gives a stable fixed point at every step h in the "
        "paper's range. The dynamics fixes only the product of alpha and beta0, up to the units of "
        "S and I. We change alpha because it then has a round value, although Section 1 has all "
        "rates below 1. The table of evidence compares the alternatives. With this value the "
        "model also gives, at the h of Fig. 2, nearly the entropy of the paper's worked example, "
        "as a companion of that figure shows."
    ),
    PEAK_CORRECTION: (
        "The return map is made of every second local maximum of S, the series that reaches "
        "higher, where the text takes every one. In the range M seven steps hold two maxima, and "
        "only this choice gives one hump and the listed kneading words."
    ),
    ALPHA_AND_PEAK_CORRECTION: (
        "The results on the return map need these two separate corrections together: without the "
        "first S has no maxima, and without the second their map is not one hump."
    ),
    WORD_CORRECTION: (
        "The worked example's word has four letters L, not three, as its period, ordering, matrix "
        "and entropy all require. The missing letter may be a slip of the transcription."
    ),
    NUMBER_CORRECTION: (
        "Eq. 6 is multiplied by alpha / mu, the density of susceptibles without disease. As "
        "printed it holds only where alpha = mu. The conditions for the two equilibria rest on it."
    ),
}

# With a decimal h, the time n h often falls exactly on a change of season. This lead, far above
# rounding error, puts it in the season that begins there, as exact arithmetic does.
_LEAD = 1e-8


def euler_sir(
    n: Any, S: Any, I: Any, *,
    alpha: float = 0.72, mu: float = 0.4, gamma: float = 0.24, beta0: float = 0.445,
    h: float = 3.31075, epsilon: float = 0.0, T: float = 0.5, v0: float = 0.0,
) -> tuple[Any, Any]:  # fmt: skip
    season = Piecewise((-1, Mod(n * h + _LEAD, T) < T / 2), (1, True))
    infections = beta0 * (1 + epsilon * season) * S * I
    return (
        S + h * ((1 - v0) * alpha - mu * S - infections),
        I + h * (infections - (gamma + mu) * I),
    )


SIR = Map(euler_sir)
PRINTED_ALPHA = cast(float, SIR.defaults["alpha"])
