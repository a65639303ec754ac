"""How far other rounding may move the results that chaos decides (see docs/methods.md)."""

from reproductions.audit import Noise

NOISE = {
    "fig02_true_chaos/exponent": Noise(share=0.04, within=0.002, strays=0.002),
    "exponent": Noise(share=0.007, within=0.002, strays=5e-4),
    "floquet": Noise(strays=3e-4),
    "period": Noise(strays=3e-4),
    "chaotic": Noise(strays=6e-4),
    "chaotic_share": Noise(within=2e-4),
    "stable_among_called": Noise(within=5e-4),
    "area": Noise(within=1.5e-4),
    "area_error": Noise(within=5e-6),
    # Near 1e-16, SALI is itself rounding error.
    "log_sali": Noise(share=0.15, within=1, strays=0.003),
    # One unit of the last stored bit.
    "fig0[34]/later": Noise(share=2e-4, within=5e-4),
}
