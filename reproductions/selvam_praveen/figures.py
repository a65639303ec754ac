"""Figs. 1-6, and the role of the alpha that Examples 1-3 omit."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure as Drawing

from reproductions.audit import Figure, style
from reproductions.audit.datasets import fixed_parameter
from reproductions.selvam_praveen import experiments
from reproductions.selvam_praveen.model import CHAOTIC, EXAMPLE_4_BETAS, LARGE_ALPHA, SIR, START

SIGNS = {"r": "r", "beta": "β", "alpha": "α", "gamma": "γ", "mu": "μ", "lambda_": "λ"}
STEP = "step $n$"


def held(data: xr.Dataset, *names: str) -> str:
    return ", ".join(f"{SIGNS[name]} = {fixed_parameter(data, name):g}" for name in names)


def example(data: xr.Dataset) -> Drawing:
    rows = data.sizes["case"]
    figure, axes = style.panels(rows, 3, height=0.4 + 2.1 * rows, width_ratios=[1.6, 1, 1])
    titles = []
    for case in range(rows):
        one = data.isel(case=case)
        series, recovered, portrait = axes[3 * case : 3 * case + 3]
        early = one.sel(time=slice(0, 200))
        series.plot(early["time"], early["S"], linewidth=0.8, label="$S$")
        series.plot(early["time"], early["I"], linewidth=0.8, label="$I$")
        series.set(xlabel=STEP, ylabel="$S(n)$, $I(n)$", xlim=(0, 200))
        series.set_ylim(0, 1.25 * series.get_ylim()[1])
        series.legend(loc="upper right", ncols=2)
        recovered.plot(one["time"], one["R"], color=style.GREEN)
        recovered.set(xlabel=STEP, ylabel="$R(n)$")
        portrait.plot(one["S"], one["I"], color=style.PALE, linewidth=0.4)
        portrait.plot(one["S"], one["I"], "o", color=style.INK, markersize=1.5, markeredgewidth=0)
        portrait.plot(one["S"][-1], one["I"][-1], "o", color=style.ORANGE, label="last step")
        portrait.set(xlabel="$S(n)$", ylabel="$I(n)$")
        portrait.set_ylim(top=1.25 * portrait.get_ylim()[1])
        portrait.legend(loc="upper right", handletextpad=0)
        outcome = ", diverges" if one["status"] else ""
        titles += [rf"$\alpha$ = {one['alpha']:g}, $R_0$ = {one['R0']:.3f}{outcome}", "", ""]
    style.letter(axes, *titles)
    style.note(
        figure,
        f"Given: {held(data, 'r', 'beta', 'gamma', 'mu')}. "
        f"Assumed: α, {held(data, 'lambda_')} and the start {START}.",
    )
    return figure


def omitted_alpha(data: xr.Dataset) -> Drawing:
    figure, axes = style.panels(1, 3, height=2.8)
    wide, close, diagram = axes
    for number, claimed in ((1, "$R_0 < 1$"), (2, "$R_0 > 1$")):
        one, colour = data.sel(example=number), (style.BLUE, style.VERMILION)[number - 1]
        for ax in (wide, close):
            label = f"Ex. {number} (paper: {claimed})"
            ax.plot(one["alpha"], one["R0"], ("-", "--")[number - 1], color=colour, label=label)
        close.plot(one["threshold"], 1, "o", color=colour)
    for ax in (wide, close):
        ax.axhline(1, color=style.GREY, linewidth=0.5)
        ax.set(xlabel=r"$\alpha$", ylabel="$R_0$")
    wide.plot([SIR.defaults["alpha"], LARGE_ALPHA], [0.1, 0.1], "k^", label="values that we use")
    wide.set(xlim=(0, 10), ylim=(0, 4))
    wide.legend(loc="upper right", handlelength=1.5)
    first, second = data["threshold"].sel(example=[1, 2]).values
    gap = abs(first - second)
    label = "neither holds" if second < first else "both hold"
    close.axvspan(first, second, color=style.PALE, linewidth=0)
    close.text((first + second) / 2, 1 + 0.55 * gap, label, ha="center", va="top", fontsize=7)
    close.set_xlim(min(first, second) - 1.5 * gap, max(first, second) + 1.5 * gap)
    close.set_ylim(1 - 0.6 * gap, 1 + 0.6 * gap)
    close.locator_params(nbins=4)
    style.orbit_diagram(diagram, data["S"], "alpha")
    diagram.set(xlabel=r"$\alpha$", ylabel="$S(n)$", xlim=(0, 10))
    style.letter(axes, "Examples 1 and 2", "magnified", "Example 3")
    style.note(figure, f"Each example's parameters are as given. Assumed: the start {START}.")
    return figure


def varied_beta(data: xr.Dataset) -> Drawing:
    figure, axes = style.panels(1, 2, height=3.0, sharex=True)
    for beta in data["beta"].values:
        one = data.sel(beta=beta)
        printed = beta in EXAMPLE_4_BETAS
        label = rf"$\beta$ = {beta:g}{'' if printed else ' (corrected)'}, $R_0$ = {one['R0']:.3f}"
        for ax in axes:
            ax.plot(one["time"], one["I"], "-" if printed else "k--", label=label)
            ax.set(xlabel=STEP, ylabel="$I(n)$", xlim=(0, 600))
    axes[1].set_yscale("log")
    axes[0].legend(loc="lower right", bbox_to_anchor=(1, 0.07), handlelength=1.5)
    style.letter(axes, "linear scale", "logarithmic scale")
    given = held(data, "alpha", "r", "mu", "gamma", "lambda_")
    style.note(figure, f"Given: {given}. Assumed: the start {START}.")
    return figure


def _assumed(data: xr.Dataset) -> str:
    values = held(data, "beta", "gamma", "mu", "alpha")
    return f"The paper gives no parameters here. Assumed: {values} and the start {START[:2]}."


def bifurcations(data: xr.Dataset) -> Drawing:
    figure, axes = style.panels(2, height=4.6, sharex=True, height_ratios=[2, 1])
    style.orbit_diagram(axes[0], data["S"], "r", markersize=0.7)
    axes[1].plot(data["r"], data["exponent"], linewidth=0.8)
    axes[1].axhline(0, color=style.GREY, linewidth=0.5)
    for ax in axes:
        ax.axvline(data["invasion"], color=style.GREEN, linestyle=":", label="$R_0 = 1$")
        ax.axvline(data["neimark_sacker"], color=style.ORANGE, zorder=1, label="Neimark-Sacker")
        style.shade(ax, data["r"], data["status"] != 0, "orbit diverges")
    axes[0].plot(
        experiments.REGIMES, np.full(len(experiments.REGIMES), 0.98), "v", color=style.BLUE,
        transform=axes[0].get_xaxis_transform(), label="values of Fig. 6",
    )  # fmt: skip
    axes[0].set(ylabel="$S(n)$", xlim=(1, 4))
    axes[0].legend(loc="upper left", bbox_to_anchor=(0.08, 0.92))
    axes[1].set(xlabel="$r$", ylabel="exponent (per step)")
    style.letter(axes)
    style.note(figure, _assumed(data))
    return figure


def _regime(one: xr.Dataset) -> str:
    if np.isnan(one["exponent"]):
        return "diverges"
    if one["period"] == 1:
        return "disease-free point" if one["R0"] < 1 else "endemic point"
    if one["period"] > 1:
        return f"period {one['period']:.0f}"
    return f"chaos, exponent {one['exponent']:.2f}" if one["exponent"] > CHAOTIC else "closed curve"


def regimes(data: xr.Dataset) -> Drawing:
    figure, axes = style.panels(3, 2, height=5.2, sharex=True)
    cases = [data.sel(r=r) for r in data["r"].values]
    for ax, one in zip(axes, cases, strict=True):
        ax.plot(one["time"], one["S"], linewidth=0.7)
        ax.set(ylabel="$S(n)$", xlim=(0, 200))
    for ax in axes[-2:]:
        ax.set_xlabel(STEP)
    style.letter(axes, *(f"$r$ = {one['r']:g}: {_regime(one)}" for one in cases))
    style.note(figure, _assumed(data))
    return figure


FIGURES = [
    Figure(
        "fig01",
        "Example 1, for which the paper states R0 < 1 but gives no α. Time plots and the phase "
        "portrait (a-c) with an α large enough for the infection to die out, and (d-f) with "
        "Example 4's α, under which it persists.",
        experiments.example_1,
        example,
    ),
    Figure(
        "fig01_alpha",
        "The role of the α that Examples 1-3 omit. (a) R0 along α: Example 1 is as stated for a "
        "large α, and Example 2 for a small one. (b) The two ranges just fail to meet, so each "
        "example needs its own α, which the paper allows. (c) The attractor of Example 3, which "
        "oscillates over a wide range of α.",
        experiments.alpha_scan,
        omitted_alpha,
    ),
    Figure(
        "fig02",
        "Example 2, for which the paper states R0 > 1 but gives no α. Time plots and the phase "
        "portrait (a-c) with Example 4's α, under which the infection persists, and (d-f) with an "
        "α that suits Example 1, under which it dies out.",
        experiments.example_2,
        example,
    ),
    Figure(
        "fig03",
        "Example 3, with Example 4's α. (a, b) The populations oscillate, and (c) the orbit "
        "settles on a closed curve around the endemic point.",
        experiments.example_3,
        example,
    ),
    Figure(
        "fig04",
        "Example 4: the infectives for each β, on (a) a linear and (b) a logarithmic scale. The "
        "paper states R0 < 1 for its three values. With 0.19 the infection persists; read as "
        "0.019 (dashed), it dies out as stated.",
        experiments.example_4,
        varied_beta,
    ),
    Figure(
        "fig05",
        "The bifurcation diagram of the susceptibles along r, with assumed parameters. (a) The "
        "values of S after the transient. (b) The largest Lyapunov exponent of Eq. 2.",
        experiments.growth_scan,
        bifurcations,
    ),
    Figure(
        "fig06",
        "The susceptibles at one r from each regime of Fig. 5. Each panel is named after the "
        "attractor that a long run reaches.",
        experiments.regimes,
        regimes,
    ),
]
