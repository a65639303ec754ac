"""What the stored variables are. The model is dimensionless, and time counts its steps."""

from reproductions.audit import Noise, Quantity

QUANTITIES = {
    "S": Quantity("susceptibles"),
    "I": Quantity("infectives"),
    "a": Quantity("growth parameter a"),
    "c": Quantity("crowding parameter c"),
    "k": Quantity("c / sqrt(b)"),
    "printed_a": Quantity("the paper's a"),
    "printed_k": Quantity("the paper's c / sqrt(b)"),
    "time": Quantity("step"),
    "step": Quantity("step"),
    "status": Quantity("outcome of the run"),
    "exponents": Quantity("Lyapunov exponents per step"),
    "index": Quantity("rank of the exponent, largest first"),
    "*exponent": Quantity("largest Lyapunov exponent per step"),
    "point": Quantity("fixed point"),
    "fixed_S": Quantity("susceptibles at the fixed point"),
    "fixed_stable": Quantity("whether the fixed point is stable"),
    "neimark_sacker": Quantity("swept parameter at the Neimark-Sacker bifurcation"),
    "portrait": Quantity("a in the phase portrait"),
    "portrait_S": Quantity("susceptibles in the phase portrait"),
    "portrait_I": Quantity("infectives in the phase portrait"),
    "portrait_period": Quantity("period in steps, or 0"),
    "method": Quantity("how the orbits are started"),
    "*_case": Quantity("cascade or tangent bifurcation to which the entry belongs"),
    "curve_a": Quantity("a along a branch of cycles; a gap ends each curve"),
    "curve_S": Quantity("susceptibles at one point of the cycle"),
    "curve_stable": Quantity("whether the cycle is stable"),
    "curve_period": Quantity("period of the cycle in steps"),
    "critical_a": Quantity("a at the bifurcation"),
    "critical_S": Quantity("susceptibles at that point, at the bifurcation"),
    "critical_kind": Quantity("kind of bifurcation"),
    "critical_period": Quantity("period of the cycle that bifurcates, in steps"),
    "reported": Quantity("what the paper reads off a figure"),
    "stable_above": Quantity("c / sqrt(b) above which a fixed point is stable"),
    "turn": Quantity("steps in one turn around the endemic point, as it loses its stability"),
    "short_cycles": Quantity("orbits that settle on a period from 2 to 6"),
    "orbits": Quantity("orbits run for each row"),
}

# How far other rounding may move the results that chaos decides (see docs/methods.md).
NOISE = {
    # A chaotic transient decides where in its window a cycle is picked up, and so the steps taken.
    "fig01_branches/curve_*": Noise(found_list=True),
    "fig01_branches/S": Noise(share=0.7, within=0.2, strays=0.02, mean_over="time"),
    "*_route/exponents": Noise(share=0.3, within=0.02, strays=0.02),
    "*_route/S": Noise(share=0.3, within=0.2, strays=0.01, mean_over="time"),
    # One portrait in four is chaotic.
    "portrait_S": Noise(share=0.25, within=0.05, mean_over="step"),
    "portrait_I": Noise(share=0.25, within=0.015, mean_over="step"),
    "portrait_exponent": Noise(share=0.25, within=0.01),
    "fig03/status": Noise(strays=0.005),
    "fig03/exponents": Noise(share=0.2, within=0.02, strays=0.015),
    "fig03/S": Noise(share=0.2, within=0.2, strays=0.01, mean_over="time"),
    "fig01/exponents": Noise(share=0.04, within=0.02, strays=0.005),
    "fig01/S": Noise(share=0.04, within=0.2, strays=0.002, mean_over="time"),
    "fig01_theorems/exponent": Noise(share=0.06, within=0.1, strays=0.003),
}
