"""What a reader of the report needs before the details."""

from reproductions.audit import Quantity

SAYS = (
    "An epidemic model turns chaotic when its time step is long. Seasons add to the chaos, and "
    "vaccinating newborns removes it."
)
FINDING = "Most results hold after two corrections, chiefly to the birth rate"

EQUATIONS = [
    "S[n + 1] = S[n] + h*((1 - v0)*alpha - mu*S[n] - beta(n*h)*S[n]*I[n])",
    "I[n + 1] = I[n] + h*(beta(n*h)*S[n]*I[n] - (gamma + mu)*I[n])",
    "beta(t) = beta0*(1 + epsilon*phi(t))",
    "phi(t) = -1 if mod(t, T) < T/2 else 1",
]

SYMBOLS = {
    "S": Quantity("density of susceptibles"),
    "I": Quantity("density of infectious people"),
    "alpha": Quantity("birth rate, as printed; see the corrections", units="per year"),
    "mu": Quantity("death rate", units="per year"),
    "gamma": Quantity("recovery rate", units="per year"),
    "beta0": Quantity("mean contact rate", units="per year"),
    "h": Quantity("time step", units="years"),
    "epsilon": Quantity("strength of the seasons"),
    "T": Quantity("period of the seasons", units="years"),
    "v0": Quantity("share of newborns who are vaccinated"),
}

TERMS = {
    "entropy": "the rate at which the number of distinct orbits grows",
    "homeochaos": "the paper's word for weak chaos",
    "kneading word": "the sides, left or right of the hump, that the orbit of its top visits",
    "return map": "each peak plotted against the one before",
}
