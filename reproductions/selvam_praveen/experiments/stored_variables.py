"""What the stored variables are. The model is dimensionless, and time counts its steps."""

from reproductions.audit import Noise, Quantity

QUANTITIES = {
    "S": Quantity("susceptibles"),
    "I": Quantity("infectives"),
    "R": Quantity("recovered"),
    "portrait_S": Quantity("susceptibles on the attractor"),
    "portrait_I": Quantity("infectives on the attractor"),
    "time": Quantity("step"),
    "step": Quantity("step"),
    "status": Quantity("outcome of the run"),
    "r": Quantity("growth rate, r"),
    "alpha": Quantity("saturation of the incidence, alpha"),
    "beta": Quantity("contact rate, beta"),
    "example": Quantity("number of the paper's example"),
    "R0": Quantity("basic reproduction number"),
    "threshold": Quantity("alpha at which R0 = 1"),
    "invasion": Quantity("r at which R0 = 1"),
    "neimark_sacker": Quantity("r at the Neimark-Sacker bifurcation"),
    "exponent": Quantity("largest Lyapunov exponent per step"),
    "period": Quantity("period in steps, or 0"),
}

# How far other rounding may move the results that chaos decides (see docs/methods.md).
NOISE = {
    "fig05/S": Noise(share=0.06, within=0.01, strays=0.002, mean_over="time"),
    "fig05/exponent": Noise(share=0.06, within=0.005, strays=0.01),
    # One regime in six is chaotic.
    "fig06/exponent": Noise(share=0.17, within=0.003),
    "fig06/portrait_S": Noise(share=0.17, within=0.005, mean_over="step"),
    "fig06/portrait_I": Noise(share=0.17, within=0.02, mean_over="step"),
}
