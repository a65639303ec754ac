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
# How a caption names the correction.
INFERRED_ALPHA = "α = 1.2 (birth or contact rate, our inference)"
CORRECTIONS = {
    ALPHA_CORRECTION: (
        "By our inference the birth or contact rate is misprinted: the printed rates give only a "
        "steady state, at every time step h in the paper's range. We raise the birth rate α from "
        "0.72 to 1.2. Raising the contact rate instead, from 0.445 to β₀ = 0.7417, fits just as "
        "well, because it gives the same motion in other units of the susceptibles S and the "
        "infectious I. It also keeps all rates below 1, as Section 1 says they are."
    ),
    PEAK_CORRECTION: (
        "The return map is made of every second local maximum of S, where the paper's text takes "
        "every one. The entry for both corrections says why."
    ),
    ALPHA_AND_PEAK_CORRECTION: (
        "The return map needs two separate corrections, both our inference. Without the higher "
        "birth or contact rate, the density of susceptibles S has no maxima. With it, we count "
        "only every second maximum. At the time steps h of Fig. 2, S rises and falls twice in "
        "every seven steps, so its maxima alternate between two ranges of height, or bands. "
        "Together they give no single hump; we keep the band that reaches higher."
    ),
    WORD_CORRECTION: (
        "The paper's worked example derives an entropy from a kneading word, printed as RLLLC. Its "
        "period, ordering, matrix and entropy all require RLLLLC, with a fourth L. The missing "
        "letter may be a slip of the transcription."
    ),
    NUMBER_CORRECTION: (
        "Eq. 6 gives the reproduction number, the infections that one case causes. We multiply it "
        "by alpha / mu, the birth rate over the death rate, which is the density of susceptibles "
        "without disease. As printed it holds only where alpha = mu. The paper's conditions for "
        "the steady states with and without disease rest on it."
    ),
}

RATE_INFERENCE = "the birth or contact rate"
PEAK_INFERENCE = f"{RATE_INFERENCE}, and which maxima count"
INFERRED = {
    RATE_INFERENCE: (
        "Only the product of the birth rate alpha and the contact rate beta0 affects the motion. "
        "We fitted it to the landmarks of Section 2, the time steps h at which the motion changes. "
        "Our table of evidence compares it with nearby values, and with changes to the other "
        "rates. The results on seasons and vaccination were not used in the fit, and so test it. "
        "We change alpha because it then has a round value: the model has the entropy of the "
        "paper's worked example within 0.00001 of alpha = 1.2, as a companion of Fig. 2 shows. By "
        "chance, one fitted value in 500 lies that near a number with two decimals, or one in 25 "
        "if any of the four rates may be fitted to any of the five landmarks. That match is at the "
        "time step of Fig. 2, though the paper does not say that its example belongs there. This "
        "is our inference, not proof of what the authors ran."
    ),
    PEAK_INFERENCE: (
        "With the rate inferred as above, we tried every maximum and every second one. Only the "
        "second reading gives a thin curve with one hump and the kneading words that the paper "
        "lists. We chose it for that reason, so those results are no evidence for it. The return "
        "maps at the other time steps, and how their entropy varies, were not used, and so test "
        "it."
    ),
}
SHORT_RUN = "a finite run on a closed curve"
CAUSES = {
    SHORT_RUN: (
        "Without seasons, at time steps between those of the steady state and of period 7, the "
        "model oscillates regularly: S and I go round a closed curve. The largest Lyapunov "
        "exponent is then 0. A run of finite length gives a small positive or negative value "
        "instead, which shrinks in proportion as the run grows. The paper omits the length of its "
        "runs, which also decides where the positive values seem to begin and end."
    )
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
