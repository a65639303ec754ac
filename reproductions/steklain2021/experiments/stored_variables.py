"""What the stored variables are. Time is dimensionless: it counts infectious periods."""

from reproductions.audit import Noise, Quantity

QUANTITIES = {
    "R0": Quantity("basic reproduction number"),
    "delta": Quantity("seasonality, delta"),
    "p": Quantity("share of newborns vaccinated, p"),
    "exponent": Quantity("largest Lyapunov exponent per infectious period"),
    "period": Quantity("period of the stable orbit in seasons, or 0"),
    "log_sali": Quantity("log10 of SALI"),
    "underflow": Quantity(
        "whether i has underflowed and would have returned, so that SALI has no value"
    ),
    "transient": Quantity("time discarded, in infectious periods"),
    "mu": Quantity("death rate per infectious period, mu"),
    "indicator": Quantity("how SALI is formed"),
    "shown": Quantity("how SALI is formed, in the planes that are drawn"),
    "length": Quantity("length of the run in infectious periods"),
    "best_fit": Quantity(
        "most features of a description that any reading shows; the paper's first"
    ),
    "feature": Quantity("feature that the text describes"),
    "seen": Quantity("whether the feature is seen"),
    "first": Quantity("log10 of i at the first peak"),
    "later": Quantity("log10 of i at the highest later peak"),
    "threshold": Quantity("p above which infection cannot return"),
    "shift_with_delta": Quantity("move in R0 of the first wave's line i = 0.8, across delta"),
    "shift_with_p": Quantity("move in R0 of that line, across p"),
}

# How far other rounding may move the results that chaos decides (see docs/methods.md).
NOISE = {
    # Chaotic orbits part ways, and below 1e-10 the differences between orbits are mostly rounding.
    "log_sali": Noise(within=4, strays=0.04, mean_within=0.05),
    # Twice the 3% that move without FMA; the inferred setting shows all its features either way.
    "seen": Noise(strays=0.06),
    "best_fit": Noise(share=0.5, within=1),
    "fig02_death_rates/exponent": Noise(share=0.03, within=0.002, strays=0.001),
    "fig02_death_rates/period": Noise(strays=5e-4),
    # Rounding decides how long a chaotic transient lasts, and where it ends.
    "exponent": Noise(within=0.002, strays=0.18, mean_within=1e-4),
    "fig01_lyapunov/period": Noise(strays=0.02),
    "period": Noise(strays=0.22),
    "later": Noise(share=0.1, within=0.05, strays=0.005),
}
