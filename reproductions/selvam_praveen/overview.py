"""What a reader of the report needs before the details."""

from reproductions.audit import Quantity

SAYS = (
    "Formulas tell whether a disease dies out or persists in a discrete model, which can also "
    "behave in complex ways."
)
FINDING = "The threshold holds; several formulas need correcting"

EQUATIONS = [
    "S(n + 1) = r*S(n)*(1 - S(n)) - beta*S(n)*I(n)/(1 + alpha*S(n))",
    "I(n + 1) = beta*S(n)*I(n)/(1 + alpha*S(n)) + (1 - (mu + gamma))*I(n)",
    "R(n + 1) = gamma*I(n) + (1 - lambda)*R(n)",
]

SYMBOLS = {
    "S": Quantity("susceptibles"),
    "I": Quantity("infectives"),
    "R": Quantity("recovered"),
    "r": Quantity("growth rate of the susceptibles", units="per step"),
    "beta": Quantity("contact rate", units="per step"),
    "alpha": Quantity("how strongly many susceptibles inhibit transmission"),
    "gamma": Quantity("recovery rate", units="per step"),
    "mu": Quantity("death rate of the infectives", units="per step"),
    "lambda": Quantity("death rate of the recovered", units="per step"),
}

TERMS = {
    "E₀": "the equilibrium without disease",
    "E₁": "the equilibrium with the disease present",
    "hyperbolic": "with no multiplier of size exactly 1",
    "sink": "an equilibrium that attracts all nearby orbits",
    "source": "an equilibrium that repels all nearby orbits",
}
