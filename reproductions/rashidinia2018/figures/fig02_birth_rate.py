"""The entropy of the return map of Fig. 2 along the birth rate."""

import matplotlib.figure
import xarray as xr

from reproductions.audit import Figure, fixed_parameter, style
from reproductions.rashidinia2018.experiments import birth_rate
from reproductions.rashidinia2018.figures import common, labels
from reproductions.rashidinia2018.model import CORRECTED_ALPHA, INFERRED_ALPHA, PRINTED_ALPHA
from reproductions.rashidinia2018.printed import EXAMPLE_ENTROPY


def entropy_along_alpha(data: xr.Dataset) -> matplotlib.figure.Figure:
    figure, axes = style.panels(rows=1, columns=2, height=3.2)
    said = _example_label(data["entropy"])
    for ax, ends in zip(axes, (birth_rate.WIDE_ALPHAS, birth_rate.CLOSE_ALPHAS), strict=True):
        entropy = data["entropy"].sel(alpha=slice(*ends))
        ax.plot(entropy["alpha"], entropy, color=style.INK, label="the model")
        style.shade(ax, entropy["alpha"], entropy.isnull(), labels.NO_HUMP)
        style.mark_printed(ax, EXAMPLE_ENTROPY, label=said, across=True)
        ax.axvline(CORRECTED_ALPHA, color=style.INK, linestyle=":", label=INFERRED_ALPHA)
        ax.set(xlim=ends, xlabel=r"birth rate $\alpha$ (per year)", ylabel=labels.ENTROPY)
        ax.locator_params(axis="x", nbins=4)
    common.legend_above(figure, data, common.handles_of(axes[1]), columns=2)
    style.letter(axes, "Entropy of the return map", "The same, enlarged")
    style.note(
        figure,
        f"The step is h = {fixed_parameter(data, 'h'):g} years, and the map is that of every "
        f"second maximum. The printed α = {PRINTED_ALPHA:g} lies far to the left.",
    )
    return figure


def _example_label(entropy: xr.DataArray) -> str:
    reached = entropy["alpha"].values[entropy.values >= EXAMPLE_ENTROPY]
    where = rf"reached at $\alpha$ = {reached[0]:.5f}" if reached.size else "not reached"
    return f"the paper's example, {EXAMPLE_ENTROPY} ({where})"


FIGURE = Figure(
    name="fig02_birth_rate",
    caption=f"The paper's own entropy points to {INFERRED_ALPHA}. (a) The topological entropy of "
    "the map of every second maximum at h = 3.31075, the step of Fig. 2(c), as α varies, and (b) "
    "the same enlarged. It equals the entropy of the paper's worked example at an α within 0.00001 "
    "of that round number. The paper does not say that its example belongs to this step, so the "
    "match is evidence, not a claim.",
    experiment=birth_rate.entropy_along_alpha,
    draw=entropy_along_alpha,
    says="With α = 0.72 the series at h = 3.31075 is chaotic. A worked example of a return map "
    "has the entropy 0.675975.",
    claims=["chaos-at-3.31075", "entropy-example"],
)
