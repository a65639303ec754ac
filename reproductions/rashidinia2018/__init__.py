"""Rashidinia et al. (2018): chaos and entropy in the Euler map of a seasonal SIR model."""

from pathlib import Path

from reproductions.audit import Paper, Quantity
from reproductions.rashidinia2018.claims import CLAIMS
from reproductions.rashidinia2018.conclusions import CONCLUSIONS
from reproductions.rashidinia2018.experiments import ASSUMPTIONS
from reproductions.rashidinia2018.experiments.stored_variables import NOISE, QUANTITIES
from reproductions.rashidinia2018.figures import FIGURES, TABLES
from reproductions.rashidinia2018.model import CAUSES, CORRECTIONS, INFERRED, SIR

PAPER = Paper(
    folder=Path(__file__).parent,
    label="Rashidinia et al. 2018",
    citation=(
        "J. Rashidinia, M. Sajjadian, J. Duarte, C. Januário and N. Martins, On the dynamical "
        "complexity of a seasonally forced discrete SIR epidemic model with a constant "
        "vaccination strategy, Complexity 2018, 7191487 (2018)"
    ),
    doi="10.1155/2018/7191487",
    summary=(
        "The model advances in time steps of about three years, and with the printed rates it only "
        "settles to a steady state. By our inference one rate is misprinted. A birth rate of α = "
        "1.2, or equally a contact rate of β₀ = 0.7417, restores the chaos and, for the paper's "
        "range of steps, the vaccination threshold. The results on successive maxima and their "
        "entropy hold if only every second maximum is counted. Two statements fail even then: "
        "seasons widen the chaos but do not cause most of it, and the weak chaos that is reported "
        "without seasons is regular motion."
    ),
    transcribed=True,
    systems=[SIR],
    assumptions=ASSUMPTIONS,
    corrections=CORRECTIONS,
    inferred=INFERRED,
    causes=CAUSES,
    figures=FIGURES,
    tables=TABLES,
    retired={"fig01_branches": "fig01"},
    claims=CLAIMS,
    conclusions=CONCLUSIONS,
    quantities=QUANTITIES,
    noise=NOISE,
    says=(
        "An epidemic model turns chaotic when its time step is long. Seasons bring on chaos, and "
        "vaccinating newborns removes it."
    ),
    finding="Most results hold once the birth or contact rate is corrected, but most of the chaos "
    "needs no seasons",
    picture="fig01_as_printed",
    key_values={
        "Topological entropy of its worked example": "entropy-example",
        "Vaccination threshold: the share of newborns that ends chaos": "vaccination-threshold",
    },
    equations=[
        "S[n + 1] = S[n] + h*((1 - v0)*alpha - mu*S[n] - beta(n*h)*S[n]*I[n])",
        "I[n + 1] = I[n] + h*(beta(n*h)*S[n]*I[n] - (gamma + mu)*I[n])",
        "beta(t) = beta0*(1 + epsilon*phi(t))",
        "phi(t) = -1 if mod(t, T) < T/2 else 1",
    ],
    symbols={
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
    },
    terms={
        "entropy": "a measure of complexity: how fast the possible histories multiply",
        "homeochaos": "the paper's word for weak chaos",
        "kneading word": "a code for a cycle: L, C or R for each peak left of, at or right of the "
        "return map's top",
        "Markov matrix": "a table of which ranges of peak heights can follow which",
        "periodic window": "a range of h in which the motion repeats",
        "range M": "the time steps h from 3.255 to 3.31097, where the paper studies the peaks",
        "return map": "the curve that gives each peak's height from that of the one before",
    },
)
