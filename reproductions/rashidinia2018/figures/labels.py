"""The words on this paper's figures: axes, footnotes, and whether a statement holds."""

import json
from collections.abc import Sequence

import xarray as xr
from matplotlib.figure import Figure

from reproductions.audit import agrees, digits, fixed_parameter, style
from reproductions.rashidinia2018.experiments.exponents import RESOLVED_GROWTH
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, PRINTED_ALPHA
from reproductions.rashidinia2018.printed import THRESHOLD

STEP = "step $h$ (years)"
SUSCEPTIBLE = "susceptible density $S_n$"
INFECTED = "infected density $I_n$"
VACCINATED = "vaccinated share of newborns $v_0$"
EXPONENT = r"largest Lyapunov exponent $\lambda$ (per step)"
EXPONENT_ON_TWO_LINES = EXPONENT.replace(" exponent", "\nexponent")
ENTROPY = "entropy (per seven steps)"
DIVERGES = "orbit diverges"
NO_HUMP = "no map with one hump"

THRESHOLD_ROUNDING = digits(str(THRESHOLD)).value


def note_alpha(figure: Figure, data: xr.Dataset, more: str = "") -> None:
    alpha = fixed_parameter(data, "alpha")
    if alpha == PRINTED_ALPHA:
        said = f"Drawn with α = {alpha:g}, as printed."
    else:
        lead = "Corrected: drawn" if alpha == CORRECTED_ALPHA else "Drawn"
        said = f"{lead} with α = {alpha:g}, not the printed {PRINTED_ALPHA:g}."
    style.note(figure, f"{said} {more}")


def seasons_text(data: xr.Dataset) -> str:
    epsilon = fixed_parameter(data, "epsilon")
    if epsilon == 0:
        return "No seasons (ε = 0)."
    return (
        f"Seasons of strength ε = {epsilon:g} and period T = {fixed_parameter(data, 'T'):g} years."
    )


def period_text(data: xr.Dataset) -> str:
    return f"The seasons have a period of T = {fixed_parameter(data, 'T'):g} years."


def paper_says(statement: str, *, alpha: float, holds: bool, otherwise: str = "not so") -> str:
    """As `style.paper_says`, but what holds with the corrected alpha holds once corrected."""
    if holds and alpha == CORRECTED_ALPHA:
        return style.paper_says(statement, holds=False, otherwise="holds once corrected")
    return style.paper_says(statement, holds=holds, otherwise=otherwise)


def homeochaos_statement(ends: tuple[float, float]) -> str:
    return f"weak chaos from $h$ = {ends[0]:g} to {ends[1]:g}"


def has_weak_chaos(data: xr.Dataset, ends: tuple[float, float]) -> xr.DataArray:
    """Whether any exponent between two steps h is further above 0 than the run's error."""
    duration = json.loads(data.attrs["settings"])["duration"]
    return (data["exponent"].sel(h=slice(*ends)) > RESOLVED_GROWTH / duration).any("h")


def round_to_threshold(values: Sequence[float]) -> bool:
    """Whether they all round to the paper's vaccination threshold."""
    return all(agrees(float(value), THRESHOLD, THRESHOLD_ROUNDING) for value in values)
