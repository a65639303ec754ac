"""How far other rounding may move the results that chaos decides (see docs/methods.md).

A chaotic transient can end in another basin, so a few cells of any plane move a long way.
"""

from reproductions.audit import Noise

NOISE = {
    "exponent_*": Noise(share=0.45, within=0.15, strays=0.015, mean_within=0.002),
    "curve_*": Noise(found_list=True),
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
    "fig08_drift/i": Noise(within=1e-4, mean_over="time"),
    "fig08_sections/i": Noise(share=0.7, within=0.01, strays=0.02, mean_over="time"),
    "fig08_years/seen": Noise(strays=0.002),
    "fig08_years/points_shown": Noise(share=0.04, within=1, strays=0.001),
    "fig08_years/trials": Noise(share=0.5, within=600),
    "table_band_settings/exponents": Noise(within=0.15, strays=0.01, mean_within=0.005),
    "exponents": Noise(within=0.15, strays=0.01, mean_within=0.002),
    # Of the chaotic attractors, two in fifteen entries.
    "fig11/lowest": Noise(share=0.14, within=1e-6),
    "fig11/highest": Noise(share=0.14, within=0.015),
    "fig11/point": Noise(strays=0.14),
    "fig12/sigma": Noise(share=0.2, within=0.15, strays=0.002, mean_within=0.003),
    "fig12/error": Noise(share=0.2, within=0.02, strays=0.002),
    "fig12/check_sigma": Noise(share=0.5, within=0.03),
    "fig12/resonant_sigma": Noise(share=0.2, within=0.2),
    "fig12_transients/sigma": Noise(share=0.08, within=0.3, strays=0.002, mean_within=0.003),
    "fig12_transients/long_sigma": Noise(share=0.7, within=0.3, strays=0.01, mean_within=0.015),
    "fig12_transients/rival_sigma": Noise(share=0.01, within=0.15),
    "fig12_transients/greatest_sigma": Noise(share=0.4, within=0.04),
    "fig12_transients/resonant_sigma": Noise(share=0.25, within=0.13),
    # Half of Table I is on cycles, and does not move.
    "fig13/horizon*": Noise(share=0.5, within=0.06),
    "fig13/*below_visible*": Noise(share=0.5, within=1),
    "fig13/*above*": Noise(share=0.5, within=0.1),
    "fig13/below": Noise(share=0.5, within=0.1),
    "fig13/years_below": Noise(share=0.5, within=1),
    "fig13/mean_i": Noise(share=0.5, within=3e-6),
    "fig13/top_*": Noise(share=0.5, within=1e-4),
    "fig13/count": Noise(share=0.2, within=30, strays=0.001),
    "fig13/log_count": Noise(share=0.35, within=400),
    "fig13/least_*": Noise(share=0.5, within=1e-8),
    "fig13/hidden_share": Noise(share=0.5, within=0.005),
    "table_basin_settings/classes": Noise(strays=0.03),
    "table_plane_settings/*_exponent": Noise(share=0.45, within=0.15, strays=0.025),
    "table_plane_settings/standard": Noise(strays=0.02),
    "table_plane_settings/paper": Noise(strays=0.02),
    "table_plane_settings/control": Noise(strays=0.02),
}
