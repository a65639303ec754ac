"""How far other rounding may move the results that chaos decides (see docs/methods.md)."""

from reproductions.audit import Noise

NOISE = {
    "fig0[14]/[SI]": Noise(share=0.3, within=0.08, strays=0.005, mean_over="time"),
    "fig01_as_printed/compared_S": Noise(share=0.15, within=0.08, strays=0.003, mean_over="time"),
    "fig01_as_printed/compared_exponent": Noise(share=0.15, within=0.015, strays=0.005),
    "fig01_branches/S": Noise(share=0.3, within=0.02, strays=0.005, mean_over="time"),
    "fig02/[SI]": Noise(within=0.005, mean_over="time"),
    "fig02/peaks": Noise(share=0.4, within=0.08, strays=0.015, mean_over="peak"),
    "fig02/entropy": Noise(share=0.25, within=0.002, strays=0.005),
    "fig02/exponent": Noise(share=0.4, within=0.01, strays=0.005),
    "fig02/example_peaks": Noise(within=0.01, mean_over="return"),
    "fig02/example_maxima": Noise(within=0.01, mean_over="maximum"),
    "fig02_birth_rate/entropy": Noise(share=0.7, within=0.002, strays=0.01),
    "fig0[145]/exponent": Noise(share=0.3, within=0.015, strays=0.01, mean_within=3e-4),
    "fig06/mean": Noise(within=0.002),
    "fig06/slope": Noise(within=0.5),
    "fig06_threshold/exponent": Noise(share=0.3, within=0.015, strays=0.003, mean_within=3e-4),
    "fig06_threshold/threshold_by_*": Noise(share=0.5, within=0.002, strays=0.06),
    "fig07/exponent": Noise(share=0.05, within=0.015, strays=0.002),
    "table_evidence/largest_exponent": Noise(within=0.015),
}
