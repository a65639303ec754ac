"""How far other rounding may move the results that chaos decides (see docs/methods.md)."""

from reproductions.audit import Noise

NOISE = {
    # A chaotic transient decides where in its window a cycle is picked up, and so the steps taken.
    "fig01_branches/curve_*": Noise(found_list=True),
    "fig01_branches/S": Noise(share=0.7, within=0.2, strays=0.02, mean_over="time"),
    "fig01_branches/tangent_S": Noise(share=0.6, within=0.01, strays=0.05, mean_over="visit"),
    "fig01_branches/halving_S": Noise(share=0.6, within=0.01, strays=0.05, mean_over="visit"),
    "fig01_branches/*exponent*": Noise(within=0.02, strays=0.02),
    "*_route/exponents": Noise(share=0.3, within=0.02, strays=0.02),
    "*_route/S": Noise(share=0.3, within=0.2, strays=0.01, mean_over="time"),
    # One portrait in four is chaotic.
    "portrait_S": Noise(share=0.25, within=0.05, mean_over="step"),
    "portrait_I": Noise(share=0.25, within=0.015, mean_over="step"),
    "portrait_exponent": Noise(share=0.25, within=0.01),
    "fig03_route/status": Noise(strays=0.005),
    "exponents": Noise(share=0.04, within=0.02, strays=0.005),
    "fig0[13]/S": Noise(share=0.04, within=0.2, strays=0.002, mean_over="time"),
    # After a chaotic transient, whether a start has settled is a matter of chance. Two shares of
    # 128 starts then differ by a standard error of up to 0.0625, and this allows three.
    "fig01_starts/share_*": Noise(share=0.01, within=0.19),
    "fig01_theorems/exponent": Noise(share=0.06, within=0.1, strays=0.003),
    # The last values before an orbit overflows.
    "fig04/[SI]": Noise(strays=0.01),
    "misprint_search/bounded": Noise(share=0.4, within=15),
}
