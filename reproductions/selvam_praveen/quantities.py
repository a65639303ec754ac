"""What the stored variables are. The model is dimensionless, and time counts its steps."""

from reproductions.audit import Quantity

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
