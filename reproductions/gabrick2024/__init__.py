"""Gabrick et al. (2024): chaos and bistability in a seasonal SEIRS model with vaccination."""

from pathlib import Path

from reproductions.audit import Paper, Quantity
from reproductions.gabrick2024.claims import CAUSES, CLAIMS
from reproductions.gabrick2024.conclusions import CONCLUSIONS
from reproductions.gabrick2024.experiments import ASSUMPTIONS, INFERRED
from reproductions.gabrick2024.experiments.stored_variables import NOISE, QUANTITIES
from reproductions.gabrick2024.figures import FIGURES, TABLES
from reproductions.gabrick2024.model import CAMPAIGN, CORRECTIONS, SEIRS

PAPER = Paper(
    folder=Path(__file__).parent,
    label="Gabrick et al. 2024",
    citation=(
        "E. C. Gabrick, E. L. Brugnago, A. L. R. de Moraes, P. R. Protachevicz, S. T. da Silva, "
        "F. S. Borges, I. L. Caldas, A. M. Batista and J. Kurths, Control, bi-stability, and "
        "preference for chaos in time-dependent vaccination campaign, Chaos 34, 093118 (2024)"
    ),
    doi="10.1063/5.0221150",
    summary=(
        "The equations confirm where chaos occurs, which starts lead to it, and which vaccination "
        "campaigns make it regular, though the strength needed mostly depends on the year of "
        "recording. The paper appears to count no infection below one person in a million. With "
        "all of it counted, the extra time that chaos spends at low infection is under three years "
        "in 200, not decades; two cycles said to repeat yearly take three and four years; and "
        "outbreaks called biennial come every fourth year. Most campaigns destroy the cycle that "
        "rivals chaos only in that it stops repeating exactly. A little chaos also lies outside "
        "the stated range of the seasons' frequency."
    ),
    transcribed=True,
    systems=[SEIRS, CAMPAIGN],
    aliases={"mu": "b"},
    assumptions=ASSUMPTIONS,
    corrections=CORRECTIONS,
    figures=FIGURES,
    tables=TABLES,
    claims=CLAIMS,
    conclusions=CONCLUSIONS,
    quantities=QUANTITIES,
    noise=NOISE,
    inferred=INFERRED,
    causes=CAUSES,
    retired={
        "fig07_branches": "fig07",
        "fig07_log": "fig07",
        "fig08_drift": "fig08_sections",
        "fig12_resonances": "fig12_tests",
        "fig12_transients": "fig12_tests",
        "fig13_all_maxima": "fig13",
        "table_fig12_search": "table_basin_settings",
    },
    says=(
        "Steady vaccination may leave a seasonal epidemic chaotic. Vaccinating in waves can make "
        "it regular, or choose between two long-run behaviours."
    ),
    finding=(
        "The charts of chaos and cycles hold; two cycle lengths and the printed times at low "
        "infection do not"
    ),
    picture="fig05",
    key_values={
        f"Basin fraction of the cycle, at seasonality β₁ = {beta1}": f"basin-fraction-{beta1}"
        for beta1 in (0.07, 0.18, 0.36)
    },
    equations=[
        "ds/dt = b*(1 - p) - beta*s*i + delta*(1 - s - e - i) - mu*s - kappa*v*s",
        "de/dt = beta*s*i - (alpha + mu)*e",
        "di/dt = alpha*e - (gamma + mu)*i",
        "beta = beta0*(1 + beta1*cos(omega*t))",
        "v = v0 + xi*cos(omega_v*t)",
    ],
    symbols={
        "s": Quantity("susceptible share of the people"),
        "e": Quantity("exposed share"),
        "i": Quantity("infectious share, or prevalence"),
        "b": Quantity("birth rate", units="per year"),
        "mu": Quantity("death rate, equal to the birth rate", units="per year"),
        "p": Quantity("share of newborns who are vaccinated"),
        "kappa": Quantity("efficacy of the vaccine"),
        "v0": Quantity("mean vaccination rate", units="per year"),
        "alpha": Quantity("rate at which the exposed become infectious", units="per year"),
        "gamma": Quantity("recovery rate", units="per year"),
        "delta": Quantity("rate at which immunity is lost", units="per year"),
        "beta0": Quantity("mean contact rate", units="per year"),
        "beta1": Quantity("seasonality: how strongly the contact rate swings"),
        "omega": Quantity("frequency of the seasons", units="rad per year"),
        "xi": Quantity("amplitude of the campaign", units="per year"),
        "omega_v": Quantity("frequency of the campaign", units="rad per year"),
    },
    terms={
        "band": "a narrow range of parameters with one kind of motion",
        "boundary crisis": "the sudden end of chaos where it touches the edge of its basin",
        "campaign": "a vaccination rate that rises and falls",
        "floor": "an infectious share of 10⁻⁶, below which the paper appears to count no infection",
        "horizon": "the inverse of the largest Lyapunov exponent; about how far one can forecast",
        "interior crisis": "a sudden change in the size of a chaotic attractor",
        "onset": "the least amplitude of the campaign at which a band is regular",
        "prevalence": "the infectious share of the people, i",
        "resonance": "a frequency at which whole numbers of campaigns and of years coincide",
        "yearly section": "the state sampled once a year, at the peak of transmission",
        "σ": "the share of the starts that reach what the paper calls period 1",
    },
)
