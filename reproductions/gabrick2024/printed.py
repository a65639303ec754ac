"""The paper's tables, and those of its numbers and formulas that more than one file needs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from reproductions.audit import InWords, below, exact
from sircore import portable

# Secs. II and III, and Fig. 7.
FIG2_PARAMETERS = {"v0": 0.2, "beta0": 800.0, "beta1": 0.2, "alpha": 40.0}
FIG2_PERIOD = math.tau
SHRIMP_PERIOD = 5
TOTALS_ALIKE = InWords("practically the same", test=below(0.05))
TOTALS_TOLERANCE = exact("the paper gives no figure; we take totals within 5% as alike")

# The figure that sets each parameter against v0.
PLANE_PANELS = {
    "alpha": "3(a)", "gamma": "3(b)", "beta0": "5(a)", "delta": "5(b)", "omega": "6(a)",
    "beta1": "6(b)",
}  # fmt: skip
PLANE_SYMBOLS = {"alpha": "α", "gamma": "γ", "beta0": "β0", "delta": "δ", "beta1": "β1"}

# Sec. III fits the v0 that ends transmission as a * term(x, b) + c, where x is the parameter and b
# the birth rate. The fit in beta1 is `threshold_in_beta1`.
BASE_THRESHOLD = 0.44
THRESHOLD_TERMS: dict[str, Callable[[Any, Any], Any]] = {
    "alpha": lambda x, b: 1 / (1 + b / x),
    "gamma": lambda x, b: 1 / (x + b),
    "beta0": lambda x, b: x,
    "delta": lambda x, b: x,
    "omega": lambda x, b: x,
}
THRESHOLD_FITS = {
    "alpha": {"a": 0.7089, "c": 0.2702},
    "gamma": {"a": 70.47, "c": 0.2699},
    "beta0": {"a": 0.002, "c": -0.2701},
    "delta": {"a": 1.6724, "c": 0.1848},
    "omega": {"a": 0.0, "c": BASE_THRESHOLD},
    "beta1": {"a": 0.4398, "c": 0.7103, "d": -0.8114, "e": 1.108},
}
# The β0 at which the threshold reaches v0 = 1.
THRESHOLD_BETA0_LIMIT = 488.5
# The slope that this implies, and the intercept that the threshold at δ = 0.25 implies.
THRESHOLD_IMPLIED_BETA0_A = (1 - THRESHOLD_FITS["beta0"]["c"]) / THRESHOLD_BETA0_LIMIT
THRESHOLD_IMPLIED_DELTA_C = BASE_THRESHOLD - THRESHOLD_FITS["delta"]["a"] * 0.25


def threshold_in_beta1(x: Any, a: float, c: float, d: float, e: float) -> Any:
    return a + c * x + d * portable.power(x, e)


class ChaosLimit(NamedTuple):
    """In the plane of a parameter, no chaos lies beyond this value. Omega is in units of π."""

    plane: str
    along: str
    value: float
    upper: bool


CHAOS_LIMITS = {
    "greatest beta0": ChaosLimit(plane="beta0", along="beta0", value=604, upper=True),
    "greatest delta": ChaosLimit(plane="delta", along="delta", value=0.624, upper=True),
    "least omega": ChaosLimit(plane="omega", along="omega", value=0.48, upper=False),
    "greatest omega": ChaosLimit(plane="omega", along="omega", value=3.26, upper=True),
    "least beta1": ChaosLimit(plane="beta1", along="beta1", value=0.12, upper=False),
    "greatest v0": ChaosLimit(plane="beta1", along="v0", value=0.38, upper=True),
}
# Fig. 5(a) is said to hold chaos above this v0, in this range of β0.
CHAOS_HIGH_V0, CHAOS_BETA0_RANGE = 0.95, (560, 614)

# The bistable ranges of β1 in Fig. 7, with the digits that Sec. V gives them, and the β1 at which
# it and Figs. 11-13 look into each. The last two hold chaos beside a cycle.
FIG7_RANGES = (("0.06", "0.09"), ("0.17", "0.20"), ("0.35", "0.365"))
FIG7_SAMPLES = (0.07, 0.18, 0.36)

# Sec. IV: the planes of Figs. 8-10, their thirteen bands, and the values quoted in them.
BAND_XI_MAX = 0.1


@dataclass(frozen=True, kw_only=True)
class BandPlane:
    """One of Figs. 8-10: its seasonality, its range of omega_v and its magnified ranges."""

    number: int
    where: str
    beta1: float
    span: tuple[float, float]
    zooms: tuple[tuple[float, float], ...] = ()

    @property
    def bands(self) -> list["Band"]:
        return [band for band in BANDS.values() if band.plane == self]


@dataclass(frozen=True, kw_only=True)
class BandPoint:
    """A point of a band's section. `i` is the text as printed, for the sake of its digits."""

    band: str
    xi: float
    i: str


@dataclass(frozen=True, kw_only=True)
class Band:
    """A periodic band. At the nearest resonance, which is ours, `campaigns` take `years` years."""

    name: str
    plane: BandPlane
    omega_v: float
    months: float
    campaigns: int
    years: int
    onset: float
    # The other values of xi at which the text has a bifurcation, in order.
    changes: dict[str, float] = field(default_factory=dict, hash=False)
    end: float = BAND_XI_MAX  # where the text has chaos return
    route: str = ""  # what the text calls the onset, if anything
    corrected: float | None = None  # omega_v under one of the paper's corrections

    @property
    def label(self) -> str:
        return f"Band {self.name} (ω_v = {self.omega_v})"

    @property
    def edges(self) -> dict[str, float]:
        return {"onset": self.onset, **self.changes, "end": self.end}

    @property
    def points(self) -> list[BandPoint]:
        return [point for point in BAND_POINTS if point.band == self.name]

    @property
    def resonance(self) -> float:
        return 2 * math.pi * self.campaigns / self.years

    @property
    def described(self) -> "Band":
        """The band at the frequency at which it does what the text describes."""
        return replace(self, omega_v=self.corrected or self.omega_v)


FIG8, FIG9, FIG10 = BAND_PLANES = (
    BandPlane(number=8, where="Sec. IV A, Fig. 8", beta1=0.15, span=(1.9, 4.0),
              zooms=((2.0, 2.6), (3.05, 3.87))),
    BandPlane(number=9, where="Sec. IV B, Fig. 9", beta1=0.5, span=(0.25, 1.75),
              zooms=((0.3, 0.8), (1.05, 1.6))),
    BandPlane(number=10, where="Sec. IV C, Fig. 10", beta1=0.95, span=(0.8, 2.0)),
)  # fmt: skip

_BANDS = (
    Band(name="I", plane=FIG8, omega_v=2.094, months=36.00, campaigns=1, years=3, onset=0.076,
         route="crisis"),
    Band(name="II", plane=FIG8, omega_v=2.512, months=30.01, campaigns=2, years=5, onset=0.027,
         route="crisis", end=0.064, corrected=2.513,
         changes={"first doubling": 0.042, "second doubling": 0.055, "third doubling": 0.06}),
    Band(name="III", plane=FIG8, omega_v=3.139, months=24.02, campaigns=1, years=2, onset=0.056,
         route="crisis", changes={"halving": 0.067}, corrected=3.138),
    Band(name="IV", plane=FIG8, omega_v=3.771, months=20.00, campaigns=3, years=5, onset=0.039,
         route="crisis"),
    Band(name="I′", plane=FIG9, omega_v=0.349, months=216.04, campaigns=1, years=18, onset=0.07,
         route="crisis"),
    Band(name="II′", plane=FIG9, omega_v=0.609, months=123.80, campaigns=3, years=31, onset=0.058,
         end=0.07),
    Band(name="III′", plane=FIG9, omega_v=0.698, months=108.02, campaigns=1, years=9, onset=0.01,
         route="crisis", changes={"bubble opens": 0.031, "bubble closes": 0.053}),
    Band(name="IV′", plane=FIG9, omega_v=1.122, months=67.19, campaigns=5, years=28, onset=0.085,
         route="crisis", changes={"jump": 0.0894}),
    Band(name="V′", plane=FIG9, omega_v=1.254, months=60.12, campaigns=1, years=5, onset=0.09),
    Band(name="VI′", plane=FIG9, omega_v=1.398, months=53.93, campaigns=2, years=9, onset=0.05,
         route="bifurcation", changes={"doubling": 0.084}),
    Band(name="VII′", plane=FIG9, omega_v=1.571, months=48.0, campaigns=1, years=4, onset=0.082,
         route="period doubling", changes={"first halving": 0.083, "second halving": 0.091}),
    Band(name="I″", plane=FIG10, omega_v=0.9, months=83.77, campaigns=1, years=7, onset=0.02),
    Band(name="II″", plane=FIG10, omega_v=1.796, months=41.98, campaigns=2, years=7, onset=0.07),
)  # fmt: skip
BANDS = {band.name: band for band in _BANDS}

# Every value of i that the text gives for a periodic branch at one stated xi.
BAND_POINTS = (
    BandPoint(band="I", xi=0.1, i="0.0056"),
    BandPoint(band="III", xi=0.1, i="0.006842"),
    BandPoint(band="III", xi=0.1, i="0.0016"),
    BandPoint(band="III", xi=0.1, i="0.000009"),
    BandPoint(band="IV", xi=0.1, i="0.006025"),
    BandPoint(band="IV", xi=0.1, i="0.000002"),
    BandPoint(band="II′", xi=0.061, i="0.008"),
    BandPoint(band="II′", xi=0.065, i="0.037"),
    BandPoint(band="IV′", xi=0.0894, i="0.023"),
    BandPoint(band="IV′", xi=0.1, i="0.027"),
    BandPoint(band="I″", xi=0.025, i="0.062"),
    BandPoint(band="I″", xi=0.1, i="0.001"),
    BandPoint(band="II″", xi=0.071, i="0.00004"),
    BandPoint(band="II″", xi=0.1, i="0.095"),
)

# Fig. 11, by β₁: the shares of the starts that reach period 1 (σ), period 2 (Δ) and chaos (Γ).
BASIN_SHARES = {
    0.07: {"sigma": "0.23", "Delta": "0.77"},
    0.18: {"sigma": "0.25", "Gamma": "0.75"},
    0.36: {"sigma": "0.26", "Gamma": "0.74"},
}

# Fig. 12: the greatest σ of each colour class. Red and orange are tones of the second, and purple
# lies beyond the last.
SIGMA_BLACK, SIGMA_YELLOW, SIGMA_WHITE, SIGMA_CYAN, SIGMA_BLUE = 0.05, 0.45, 0.5, 0.55, 0.95
# Slow campaigns have a period T_v above the first, and fast ones below the second.
SLOW_CAMPAIGN_MONTHS, FAST_CAMPAIGN_MONTHS = 15.87, 7.93


# Fig. 13, by β₁: the highest maximum of i, with its printed digits.
HIGHEST_PEAKS = {
    0.18: {"chaotic": "0.017", "periodic": "0.025"},
    0.36: {"chaotic": "0.041", "periodic": "0.0484"},
}


class Years(NamedTuple):
    value: float
    error: float | None = None


# Table I, by β₁, attractor and threshold: the times below (t_B) and above (t_A) that threshold.
RESIDENCE_TIMES = {
    (0.18, "periodic", 0.5): {"t_B": Years(72.89), "t_A": Years(7.90)},
    (0.18, "periodic", 0.75): {"t_B": Years(76.11), "t_A": Years(4.69)},
    (0.18, "chaotic", 0.5): {"t_B": Years(147.28, error=1.99), "t_A": Years(6.55, error=0.28)},
    (0.18, "chaotic", 0.75): {"t_B": Years(151.78, error=2.20), "t_A": Years(2.43, error=0.15)},
    (0.36, "periodic", 0.5): {"t_B": Years(47.10), "t_A": Years(3.75)},
    (0.36, "periodic", 0.75): {"t_B": Years(48.75), "t_A": Years(2.10)},
    (0.36, "chaotic", 0.5): {"t_B": Years(72.90, error=2.67), "t_A": Years(2.61, error=0.13)},
    (0.36, "chaotic", 0.75): {"t_B": Years(75.54, error=2.62), "t_A": Years(0.51, error=0.08)},
}
# Table I, by β₁: 1/λ.
FORECAST_HORIZONS = {0.18: Years(3.51, error=0.15), 0.36: Years(3.02, error=0.13)}
