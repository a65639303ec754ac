"""What a reader of the report needs before the details."""

from reproductions.audit import Quantity

SAYS = (
    "Steady vaccination may leave a seasonal epidemic chaotic. Vaccinating in waves can make it "
    "regular, or choose between two long-run behaviours."
)
FINDING = "The computations hold; two interpretations hold only in part"

EQUATIONS = [
    "ds/dt = b*(1 - p) - beta*s*i + delta*(1 - s - e - i) - mu*s - kappa*v*s",
    "de/dt = beta*s*i - (alpha + mu)*e",
    "di/dt = alpha*e - (gamma + mu)*i",
    "beta = beta0*(1 + beta1*cos(omega*t))",
    "v = v0 + xi*cos(omega_v*t)",
]

SYMBOLS = {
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
}

TERMS = {
    "band": "a narrow range of parameters with one kind of motion",
    "boundary crisis": "the sudden end of chaos where it touches the edge of its basin",
    "campaign": "a vaccination rate that rises and falls",
    "floor": "a prevalence of 10⁻⁶, below which the paper appears to count no infection",
    "horizon": "the inverse of the largest Lyapunov exponent; about how far one can forecast",
    "interior crisis": "a sudden change in the size of a chaotic attractor",
    "onset": "the least amplitude of the campaign at which a band is regular",
    "prevalence": "the infectious share of the people, i",
    "resonance": "a frequency at which whole numbers of campaigns and of years coincide",
    "yearly section": "the state sampled once a year, at the peak of transmission",
    "σ": "the share of the starts that reach the cycle which the paper calls period 1",
}
