"""How far other rounding may move the results that chaos decides (see docs/methods.md)."""

from reproductions.audit import Noise

NOISE = {
    "fig05/S": Noise(share=0.06, within=0.01, strays=0.002, mean_over="time"),
    "fig05/exponent": Noise(share=0.06, within=0.005, strays=0.01),
    # One regime in six is chaotic.
    "fig06/exponent": Noise(share=0.17, within=0.003),
    "fig06/portrait_S": Noise(share=0.17, within=0.005, mean_over="step"),
    "fig06/portrait_I": Noise(share=0.17, within=0.02, mean_over="step"),
}
