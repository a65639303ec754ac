"""The thirteen bands of Sec. IV as the paper locates them, and the planes that hold them."""

import math
from dataclasses import dataclass

ASSUMPTIONS = [
    "Figs. 8-10: the exponent is averaged over the 1000 years after the paper's transient of 500; "
    "the paper gives no duration. The range of ω_v in Fig. 8, the window of Fig. 9(b) and all "
    "grids are ours. The grids are finer near the bands.",
    "Sec. IV: the quoted ω_v are slightly off resonance with the seasons, so no orbit repeats "
    "exactly. A section counts as periodic where it repeats apart from a steady drift, and a band "
    "is the longest stretch of ξ in which it does.",
    "Sec. IV: values are taken to be read off diagrams that the paper does not show. An onset is "
    "allowed 0.002 in ξ beyond its printed digits. A value of i is allowed 3%, about what it "
    "changes in one step of the paper's integrator.",
]

XI_MAX = 0.1
# The first and last year of the paper's sections, as `band_years.best_record` infers them.
RECORD = (1497, 1500)


@dataclass(frozen=True)
class Band:
    """`omega_v`, `months` and `onset` are as printed.

    At the nearest resonance, which is ours, `campaigns` cycles of vaccination take `years` years.
    """

    name: str
    omega_v: float
    months: float
    onset: float
    campaigns: int
    years: int
    changes: tuple[float, ...] = ()  # the other values of xi at which the text has a bifurcation
    end: float = XI_MAX  # where the text has chaos return
    corrected: float | None = None  # omega_v under one of the paper's corrections

    @property
    def resonance(self) -> float:
        return 2 * math.pi * self.campaigns / self.years

    @property
    def described_at(self) -> float:
        """The frequency at which the band does what the text describes."""
        return self.corrected or self.omega_v


@dataclass(frozen=True)
class Plane:
    """One of Figs. 8-10: its seasonality, its range of omega_v and its magnified ranges."""

    number: int
    beta1: float
    span: tuple[float, float]
    zooms: tuple[tuple[float, float], ...]
    bands: tuple[Band, ...]
    unnamed: tuple[float, ...] = ()  # resonances with bands that the paper does not describe


LOW = Plane(
    8, 0.15, (1.9, 4.0), ((2.0, 2.6), (3.05, 3.87)),
    (
        Band("I", 2.094, 36.00, 0.076, 1, 3),
        Band("II", 2.512, 30.01, 0.027, 2, 5, (0.042, 0.055, 0.06), end=0.064, corrected=2.513),
        Band("III", 3.139, 24.02, 0.056, 1, 2, (0.067,), corrected=3.138),
        Band("IV", 3.771, 20.00, 0.039, 3, 5),
    ),
)  # fmt: skip
MEDIUM = Plane(
    9, 0.5, (0.25, 1.75), ((0.3, 0.8), (1.05, 1.6)),
    (
        Band("I′", 0.349, 216.04, 0.07, 1, 18),
        Band("II′", 0.609, 123.80, 0.058, 3, 31, end=0.07),
        Band("III′", 0.698, 108.02, 0.01, 1, 9, (0.031, 0.053)),
        Band("IV′", 1.122, 67.19, 0.085, 5, 28, (0.0894,)),
        Band("V′", 1.254, 60.12, 0.09, 1, 5),
        Band("VI′", 1.398, 53.93, 0.05, 2, 9, (0.084,)),
        Band("VII′", 1.571, 48.0, 0.082, 1, 4, (0.083, 0.091)),
    ),
    unnamed=(2 * math.pi / 7, 2 * math.pi / 6),
)  # fmt: skip
HIGH = Plane(
    10, 0.95, (0.8, 2.0), (),
    (Band("I″", 0.9, 83.77, 0.02, 1, 7), Band("II″", 1.796, 41.98, 0.07, 2, 7)),
)  # fmt: skip

PLANES = (LOW, MEDIUM, HIGH)
BANDS = {band.name: band for plane in PLANES for band in plane.bands}
PLANE_OF = {band.name: plane for plane in PLANES for band in plane.bands}


@dataclass(frozen=True)
class Point:
    """A point of a band's section. `i` is the text as printed, for the sake of its digits."""

    band: str
    xi: float
    i: str


# Every value of i that the text gives for a periodic branch at one stated xi.
QUOTED_POINTS = (
    Point("I", 0.1, "0.0056"),
    Point("III", 0.1, "0.006842"),
    Point("III", 0.1, "0.0016"),
    Point("III", 0.1, "0.000009"),
    Point("IV", 0.1, "0.006025"),
    Point("IV", 0.1, "0.000002"),
    Point("II′", 0.061, "0.008"),
    Point("II′", 0.065, "0.037"),
    Point("IV′", 0.0894, "0.023"),
    Point("IV′", 0.1, "0.027"),
    Point("I″", 0.025, "0.062"),
    Point("I″", 0.1, "0.001"),
    Point("II″", 0.071, "0.00004"),
    Point("II″", 0.1, "0.095"),
)
# About the share by which these points move in one step of the paper's integrator. The paper does
# not say on which step of the year its section lies.
ONE_STEP = 0.03


def in_months(omega_v: float) -> float:
    """T_v of a frequency. The relation is its own inverse."""
    return 24 * math.pi / omega_v
