"""What the stored variables are. The paper gives S and I no unit."""

from reproductions.audit import Quantity

YEARS, PER_YEAR = "year", "year-1"

QUANTITIES = {
    "S": Quantity("susceptibles"),
    "I": Quantity("infectives"),
    "h": Quantity("step size h", YEARS),
    "fig03/time": Quantity("time", YEARS),
    "time": Quantity("step"),
    "alpha": Quantity("birth rate, alpha", PER_YEAR),
    "mu": Quantity("death rate, mu", PER_YEAR),
    "gamma": Quantity("recovery rate, gamma", PER_YEAR),
    "beta0": Quantity("mean contact rate, beta0", PER_YEAR),
    "beta": Quantity("contact rate", PER_YEAR),
    "epsilon": Quantity("seasonality, epsilon"),
    "v0": Quantity("share of newborns vaccinated, v0"),
    "exponent": Quantity("largest Lyapunov exponent per step"),
    "neimark_sacker": Quantity("h at the Neimark-Sacker bifurcation", YEARS),
    "peaks": Quantity("last peaks of S"),
    "entropy": Quantity("topological entropy per seven steps"),
    "example_h": Quantity("h of the worked example", YEARS),
    "example_peaks": Quantity("every seventh S of the worked example, in the highest band"),
    "example_maxima": Quantity("every local maximum of S in the worked example"),
    "word": Quantity("kneading word"),
    "centre": Quantity("h of the word's superstable cycle", YEARS),
    "word_entropy": Quantity("topological entropy of the word"),
    "polynomial": Quantity("characteristic polynomial of the word's Markov matrix"),
    "mean": Quantity("mean over h of the positive Lyapunov exponents, per step"),
    "slope": Quantity("derivative of that mean by v0, per step"),
    "threshold": Quantity("least v0 from which there is no chaos"),
    "level": Quantity("mean positive exponent below which chaos counts as gone, per step"),
    "top": Quantity("upper end of the range of h", YEARS),
    "threshold_by_level": Quantity("least v0 from which the mean stays below the level"),
    "threshold_by_top": Quantity("least v0 from which there is no chaos up to that h"),
    "reading": Quantity("reading of the parameters"),
    "period_7": Quantity("h at which period 7 begins", YEARS),
    "period_14": Quantity("h at which period 14 begins", YEARS),
    "band_merging": Quantity("h at which the seven bands merge", YEARS),
    "largest_exponent": Quantity("greatest Lyapunov exponent over h, per step"),
    "diverged": Quantity("share of the values of h at which the orbit diverges"),
}
