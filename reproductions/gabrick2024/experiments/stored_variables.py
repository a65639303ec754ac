"""What the stored variables are. States are shares of the population."""

from reproductions.audit import Noise, Quantity
from reproductions.gabrick2024.printed import PLANE_PANELS

YEARS, PER_YEAR = "year", "year-1"
_PLACE = "the swept parameter, v0, the surviving period, and a v0 from which it coexists with chaos"
_SWEPT_UNITS = dict.fromkeys(("alpha", "gamma", "beta0", "delta"), PER_YEAR)
_SWEPT_UNITS |= {"omega": "rad year-1", "beta1": "1"}


def _listed(units: dict[str, str]) -> str:
    """The units of a variable whose rows or columns differ in them, by label."""
    return "; ".join(f"{label}: {unit}" for label, unit in units.items())


def _routes(name: str) -> dict[str, Quantity]:
    """The curves, doublings and crises in the plane of this parameter and v0."""
    units = _SWEPT_UNITS[name]
    columns = {"parameter": units, "v0": PER_YEAR, "period": "1"}
    return {
        f"curve_parameter_{name}": Quantity(
            "swept parameter where a curve bounds a stable cycle", units
        ),
        f"doubling_{name}": Quantity(
            "period doublings: the swept parameter, v0, the period before", _listed(columns)
        ),
        f"crisis_{name}": Quantity(
            f"boundary crises: {_PLACE}", _listed(columns | {"coexisting_from": PER_YEAR})
        ),
    }


QUANTITIES = {
    # Figs. 1 and 2
    "susceptible_births": Quantity("rate of births into s", PER_YEAR),
    "vaccinated_births": Quantity("rate of births into r", PER_YEAR),
    "contact": Quantity("mean contact rate", PER_YEAR),
    "onset": Quantity("rate from e to i", PER_YEAR),
    "recovery": Quantity("rate from i to r", PER_YEAR),
    "waning": Quantity("rate from r to s", PER_YEAR),
    "vaccination": Quantity("rate from s to r", PER_YEAR),
    "death": Quantity("death rate", PER_YEAR),
    # Figs. 3-6
    "exponent_*": Quantity("largest Lyapunov exponent", PER_YEAR),
    "threshold_*": Quantity("vaccination rate that ends transmission", PER_YEAR),
    "curve_number_*": Quantity("which fold or flip curve a point belongs to"),
    **{key: quantity for name in _SWEPT_UNITS for key, quantity in _routes(name).items()},
    "curve_v0_*": Quantity("vaccination rate where a curve bounds a stable cycle", PER_YEAR),
    "curve_reached_*": Quantity("whether the paper's start reaches that cycle beside the curve"),
    "curve_kind_*": Quantity("bifurcation along the curve"),
    "curve_period_*": Quantity("period of the cycle, in seasons"),
    "curve_lost_*": Quantity("whether the curve was lost before it ended"),
    "endemic_*": Quantity("whether infection can invade"),
    "flip": Quantity("column of the lists of period doublings"),
    "lost_*": Quantity("cycles that continuation could not follow"),
    "place": Quantity("column of the lists of crises"),
    "above_floor": Quantity("points of the yearly section with i above 1e-6"),
    "searched": Quantity("period of the yearly section in the searched plane, or 0", YEARS),
    "islands": Quantity(
        "periodic islands, largest first, with one fact in each column",
        _listed(
            {"cells": "1", "alpha": PER_YEAR, "v0": PER_YEAR, "period": YEARS, "above_floor": "1"}
        ),
    ),
    "fact": Quantity("column of the list of islands"),
    "table_plane_settings/value": Quantity(
        "value of the panel's swept parameter",
        _listed(
            {label: _SWEPT_UNITS[name] for name, label in PLANE_PANELS.items()} | {"4": PER_YEAR}
        ),
    ),
    "value": Quantity("value of the varied parameter", _listed(_SWEPT_UNITS)),
    "varied": Quantity("parameter that is varied"),
    "floquet": Quantity("disease-free threshold in v0, by Floquet theory", PER_YEAR),
    "finite_time": Quantity("disease-free threshold in v0, by the paper's rule", PER_YEAR),
    "slow_season": Quantity("disease-free threshold in v0, for slow seasons", PER_YEAR),
    "unforced": Quantity("disease-free threshold in v0, without seasons", PER_YEAR),
    # Figs. 7-10
    "bistable": Quantity("whether the two passes stay on different attractors"),
    "direction": Quantity("direction of the pass through beta1"),
    "last_state": Quantity("state at the end of each run"),
    "table_bistable_ranges/cycles": Quantity("period of the branch, in seasons"),
    "table_bistable_ranges/critical": Quantity("beta1 at the bifurcation"),
    "table_bistable_ranges/*_branch": Quantity("position of the branch concerned"),
    "table_bistable_ranges/at_point": Quantity("position of the bifurcation along its branch"),
    "table_bistable_ranges/bifurcation_kind": Quantity("kind of bifurcation"),
    "table_bistable_ranges/branch_state": Quantity("state of the cycle in each of its seasons"),
    "table_bistable_ranges/branch_stable": Quantity("whether the cycle is stable"),
    "table_bistable_ranges/*_beta1": Quantity("seasonality on a branch, or at an end of a range"),
    "table_bistable_ranges/end": Quantity("end of the bistable range"),
    "table_bistable_ranges/cause": Quantity("what ends the bistable range"),
    "table_bistable_ranges/other_period": Quantity(
        "period of the coexisting attractor in seasons, or 0"
    ),
    "table_bistable_ranges/other_exponent": Quantity(
        "exponent of the coexisting attractor", PER_YEAR
    ),
    "band": Quantity("name of the periodic band"),
    "line_band": Quantity("name of the periodic band"),
    "section_delay": Quantity("time from the end of the record to the section", YEARS),
    "fig08_sections/year": Quantity("last year of the record", YEARS),
    "line_onset": Quantity("xi at which the band begins at the quoted frequency", PER_YEAR),
    "chaos_ends": Quantity("xi at which chaos ends at the resonance, if in the scan", PER_YEAR),
    "chaos_narrows": Quantity("xi at which chaos narrows suddenly, if it does", PER_YEAR),
    "fig08_branches/route": Quantity("how chaos gives way to the cycle"),
    "fig08_branches/*_system": Quantity("position along system that the entry belongs to"),
    "fig08_branches/*_i": Quantity("infectious share at a whole common cycle"),
    "fig08_branches/event_s": Quantity("susceptible share at a whole common cycle"),
    "fig08_branches/event_e": Quantity("exposed share at a whole common cycle"),
    "fig08_branches/event_kind": Quantity("kind of bifurcation"),
    "fig08_branches/event_years": Quantity("period of the cycle that bifurcates", YEARS),
    "fig08_branches/vertex_stable": Quantity("whether the cycle is stable"),
    "fig08_years/seen": Quantity("whether the year's section shows the quoted value"),
    "fig08_years/points_shown": Quantity("quoted values shown by the record that ends in the year"),
    "fig08_years/score": Quantity("quoted values shown by the best record of any length tried"),
    "fig08_years/trials": Quantity("random trials whose best record shows so many values"),
    "fig08_years/record": Quantity("shortest record that shows the most values", YEARS),
    "fig08_years/protocol": Quantity("way of taking the section"),
    "fig08_years/quoted": Quantity("band, and the value of i that the paper quotes"),
    "fig08_years/year": Quantity("time", YEARS),
    "fig08_years/best": Quantity("quoted values shown by the best record"),
    "fig08_years/end": Quantity("end of the record"),
    # Figs. 11 and 12
    "fig11/share": Quantity("share of the starts"),
    "counted": Quantity("points of the yearly section with i above 1e-6"),
    "lowest": Quantity("least i on the yearly section"),
    "highest": Quantity("greatest i on the yearly section"),
    "point": Quantity("one state on the attractor"),
    "fate": Quantity("kind of attractor reached, as a position along kind"),
    "kind": Quantity("kind of attractor"),
    "e0": Quantity("exposed share at the start"),
    "i0": Quantity("infectious share at the start"),
    "sigma": Quantity("share of the starts with period 1 in the yearly section"),
    "sigma_tried": Quantity("sigma with each tolerance"),
    "fig12/spread": Quantity("how far apart the yearly values of i may be at period 1"),
    "fig12/delta": Quantity("share of the starts with period 2 in the yearly section"),
    "fig12/regular": Quantity("share of the starts whose yearly section lies on smooth curves"),
    "fig12/chaotic": Quantity("share of the starts whose yearly section lies on none"),
    # Fig. 13 and Table I
    "above": Quantity("mean time with e and i above their thresholds", YEARS),
    "below": Quantity("mean time with e and i below their thresholds", YEARS),
    "below_visible": Quantity("mean time below the thresholds with i above 1e-6", YEARS),
    "scan_above": Quantity("mean time above one level for both thresholds", YEARS),
    "scan_below_visible": Quantity("mean time below that level with i above 1e-6", YEARS),
    "years_below": Quantity("mean time with i below the prevalence", YEARS),
    "prevalence": Quantity("level of i, common to both attractors"),
    "mean_i": Quantity("mean infectious share"),
    "horizon": Quantity("mean inverse of the largest Lyapunov exponent", YEARS),
    "*_spread": Quantity("standard deviation, between starts, of the variable so named", YEARS),
    "count": Quantity("maxima of i above 1e-6 in each bin"),
    "peak": Quantity("lower edge of the bin, in i"),
    "least_peak": Quantity("least maximum of i"),
    "least_visible_peak": Quantity("least maximum of i above 1e-6"),
    "hidden_count": Quantity("maxima of i below 1e-6"),
    "top_e": Quantity("greatest e on the attractor"),
    "top_i": Quantity("greatest i on the attractor"),
    "starts": Quantity("number of starts followed"),
    "years": Quantity("time for which each start is followed", YEARS),
    "attractor": Quantity("kind of attractor"),
    "level": Quantity("common level, relative to the greatest i"),
    "share": Quantity("threshold, as a share of the maximum"),
    # Checks of the settings
    "figure": Quantity("figure whose cells are checked"),
    "panel": Quantity("panel whose cells are checked"),
    "settings": Quantity("step and run lengths used"),
    "classes": Quantity("fate (Fig. 11) or 1 for period 1 (Fig. 12); -1 if failed"),
    "sigma_class": Quantity("the class that counts towards sigma"),
    "rate": Quantity("vaccination rate v0", PER_YEAR),
    "standard_exponent": Quantity("largest Lyapunov exponent at standard settings", PER_YEAR),
    "paper_exponent": Quantity("largest Lyapunov exponent at the paper's settings", PER_YEAR),
    "standard": Quantity("class at standard settings: 0 disease-free, 1 periodic, 2 chaotic"),
    "paper": Quantity("class at the paper's settings"),
    "control": Quantity("class at the paper's settings, with v0 moved by 1e-13"),
    # Throughout
    "s": Quantity("susceptible share"),
    "e": Quantity("exposed share"),
    "i": Quantity("infectious share"),
    "r": Quantity("recovered or vaccinated share"),
    "variable": Quantity("state variable"),
    "time": Quantity("time", YEARS),
    "status": Quantity("outcome of the run"),
    "period": Quantity("period of the yearly section, or 0", YEARS),
    "exponent": Quantity("largest Lyapunov exponent", PER_YEAR),
    "exponents": Quantity("largest Lyapunov exponent", PER_YEAR),
    "*v0*": Quantity("vaccination rate, v0", PER_YEAR),
    "*alpha": Quantity("rate of leaving latency, alpha", PER_YEAR),
    "gamma": Quantity("recovery rate, gamma", PER_YEAR),
    "delta": Quantity("rate of losing immunity, delta", PER_YEAR),
    "beta0": Quantity("mean contact rate, beta0", PER_YEAR),
    "beta1": Quantity("seasonality, beta1"),
    "omega": Quantity("angular frequency of the seasons, omega", "rad year-1"),
    "*omega_v": Quantity("angular frequency of the campaign, omega_v", "rad year-1"),
    "*xi": Quantity("amplitude of the campaign, xi", PER_YEAR),
}

# How far other rounding may move the results that chaos decides (see docs/methods.md).
NOISE = {
    "exponent_*": Noise(share=0.45, within=0.15, strays=0.015, mean_within=0.002),
    "curve_*": Noise(found_list=True),
    "doubling_*": Noise(found_list=True),
    "crisis_*": Noise(found_list=True),
    "fig04/exponent": Noise(within=0.3, strays=0.02, mean_within=0.005),
    "fig04/period": Noise(strays=0.03),
    "fig04/above_floor": Noise(strays=0.03),
    "fig04/searched": Noise(strays=0.03),
    "fig04/islands": Noise(found_list=True),
    "fig07/i": Noise(share=0.8, within=0.005, strays=0.01, mean_over="time", mean_within=2e-4),
    "fig07/period": Noise(strays=0.03),
    "fig07/bistable": Noise(strays=0.01),
    "fig07/last_state": Noise(strays=0.8),
    "table_bistable_ranges/range_beta1": Noise(share=0.2, within=2e-5),
    "table_bistable_ranges/other_exponent": Noise(share=0.5, within=0.06),
    "fig08_branches/event_*": Noise(found_list=True),
    "fig08_branches/run_*": Noise(found_list=True),
    "fig08_branches/vertex_*": Noise(found_list=True),
    "fig08_branches/section_delay": Noise(strays=0.2),
    "fig08_branches/route": Noise(strays=0.2),
    "fig08_branches/*": Noise(within=0.003, strays=0.2),
    "fig08_sections/line_onset": Noise(within=0.003, strays=0.2),
    "fig08_sections/i": Noise(share=0.7, within=0.01, strays=0.02, mean_over="time"),
    "fig08_years/seen": Noise(strays=0.002),
    "fig08_years/points_shown": Noise(share=0.04, within=1, strays=0.001),
    "fig08_years/score": Noise(share=0.5, within=1),
    "fig08_years/trials": Noise(share=0.5, within=600),
    "table_band_settings/exponents": Noise(within=0.15, strays=0.01, mean_within=0.005),
    "exponents": Noise(within=0.15, strays=0.01, mean_within=0.002),
    # Of the chaotic attractors, two in fifteen entries.
    "fig11/lowest": Noise(share=0.14, within=1e-6),
    "fig11/highest": Noise(share=0.14, within=0.015),
    "fig11/point": Noise(strays=0.14),
    "fig12/sigma*": Noise(share=0.2, within=0.15, strays=0.002, mean_within=0.003),
    "fig12/delta": Noise(share=0.2, within=0.15, strays=0.002, mean_within=0.003),
    "fig12/regular": Noise(share=0.3, within=0.15, strays=0.01, mean_within=0.003),
    "fig12/chaotic": Noise(share=0.3, within=0.15, strays=0.01, mean_within=0.003),
    "fig12/starts": Noise(strays=0.002),
    # Half of Table I is on cycles, and does not move.
    "fig13/horizon*": Noise(share=0.5, within=0.06),
    "fig13/*below_visible*": Noise(share=0.5, within=1),
    "fig13/*above*": Noise(share=0.5, within=0.1),
    "fig13/below*": Noise(share=0.5, within=0.1),
    "fig13/years_below": Noise(share=0.5, within=1),
    "fig13/mean_i": Noise(share=0.5, within=3e-6),
    "fig13/top_*": Noise(share=0.5, within=1e-4),
    "fig13/count": Noise(share=0.2, within=30, strays=0.001),
    "fig13/least_*": Noise(share=0.5, within=1e-8),
    "fig13/hidden_count": Noise(share=0.5, within=400),
    "table_basin_settings/classes": Noise(strays=0.03),
    "table_plane_settings/*_exponent": Noise(share=0.45, within=0.15, strays=0.025),
    "table_plane_settings/standard": Noise(strays=0.02),
    "table_plane_settings/paper": Noise(strays=0.02),
    "table_plane_settings/control": Noise(strays=0.02),
}
