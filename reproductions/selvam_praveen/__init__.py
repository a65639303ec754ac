"""Selvam and Praveen: equilibria and bifurcations of a discrete SIR model."""

from pathlib import Path

from reproductions.audit import Paper, Quantity
from reproductions.selvam_praveen.claims import CLAIMS
from reproductions.selvam_praveen.claims.causes import CAUSES
from reproductions.selvam_praveen.conclusions import CONCLUSIONS
from reproductions.selvam_praveen.experiments import ASSUMPTIONS
from reproductions.selvam_praveen.experiments.stored_variables import NOISE, QUANTITIES
from reproductions.selvam_praveen.figures import FIGURES
from reproductions.selvam_praveen.model import CORRECTIONS, REDUCED, SIR

PAPER = Paper(
    folder=Path(__file__).parent,
    label="Selvam and Praveen",
    citation=(
        "A. George Maria Selvam and D. Jerald Praveen, Qualitative Analysis of a Discrete SIR "
        "Epidemic Model (the text names no journal or year)"
    ),
    doi="",
    summary=(
        "The formula for R₀, its threshold for eradication and the complex dynamics hold. The "
        "formula for the endemic steady state needs two signs changed, and its Jacobian also has a "
        "wrong term. Example 1 needs a larger value of a parameter that it omits, or its contact "
        "rate has lost a zero, as one in Example 4 seems to have."
    ),
    transcribed=True,
    systems=[SIR, REDUCED],
    assumptions=ASSUMPTIONS,
    corrections=CORRECTIONS,
    causes=CAUSES,
    figures=FIGURES,
    claims=CLAIMS,
    conclusions=CONCLUSIONS,
    quantities=QUANTITIES,
    noise=NOISE,
    says=(
        "Formulas tell whether a disease dies out or persists in a discrete model, which can also "
        "behave in complex ways."
    ),
    finding="The threshold holds; the formulas at the endemic point have errors",
    picture="fig02_endemic_point",
    equations=[
        "S(n + 1) = r*S(n)*(1 - S(n)) - beta*S(n)*I(n)/(1 + alpha*S(n))",
        "I(n + 1) = beta*S(n)*I(n)/(1 + alpha*S(n)) + (1 - (mu + gamma))*I(n)",
        "R(n + 1) = gamma*I(n) + (1 - lambda)*R(n)",
    ],
    symbols={
        "S": Quantity("susceptibles"),
        "I": Quantity("infectives"),
        "R": Quantity("recovered"),
        "r": Quantity("growth rate of the susceptibles", units="per step"),
        "beta": Quantity("contact rate", units="per step"),
        "alpha": Quantity("how strongly many susceptibles inhibit transmission"),
        "gamma": Quantity("recovery rate", units="per step"),
        "mu": Quantity("death rate of the infectives", units="per step"),
        "lambda": Quantity("death rate of the recovered", units="per step"),
    },
    terms={
        "E₀": "the equilibrium without disease",
        "E₁": "the equilibrium with the disease present",
        "globally stable": "reached from every start",
        "hyperbolic": "with no multiplier of size exactly 1",
        "limit cycle": "a lasting oscillation on which nearby orbits settle",
        "modulus": "size, whatever the sign",
        "sink": "an equilibrium that attracts all nearby orbits",
        "SIR": "susceptible, infective and recovered",
        "source": "an equilibrium that repels all nearby orbits",
    },
)
