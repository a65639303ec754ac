"""Examples 1-4 and the bifurcations, under each reading of what the paper omits."""

import functools
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    Measured,
    Run,
    above,
    below,
    contradicted,
    exact,
    reproduced,
    undetermined,
)
from reproductions.audit.pins import Expected
from reproductions.selvam_praveen import algebra
from reproductions.selvam_praveen.experiments import (
    axis,
    endemic_point,
    largest_exponent,
    neimark_sacker,
    r0,
)
from reproductions.selvam_praveen.model import (
    EXAMPLE_4_BETAS,
    EXAMPLES,
    LARGE_ALPHA,
    REDUCED,
    START,
)
from sircore import orbit

STEPS = 20_000
# Well above the exponent's error on an invariant circle, which is about 1 / STEPS.
NOISE = 0.001
THRESHOLD = exact("the threshold R0 = 1")


def example(run: Run, number: int, **given: Any) -> dict[str, Any]:
    return run.params(REDUCED, **EXAMPLES[number], **given)


def threshold_alpha(run: Run, number: int) -> float:
    return algebra.evaluated(algebra.threshold(algebra.alpha), example(run, number))


def reproduction_number(number: int, run: Run) -> Measured:
    params = example(run, number)
    return Measured(
        readings={
            "with Example 4's α": r0(params),
            f"with α = {LARGE_ALPHA:g}": r0(params | {"alpha": LARGE_ALPHA}),
        },
        detail=f"R0 is below 1 just when α exceeds {threshold_alpha(run, number):.4f}.",
    )


def common_alpha(run: Run) -> Measured:
    least, most = threshold_alpha(run, 1), threshold_alpha(run, 2)
    return Measured(
        most - least,
        detail=(
            f"Example 1 needs α above {least:.4f}, and Example 2 needs α below {most:.4f}. Each "
            "example can hold with an α of its own."
        ),
    )


def attracted_share(number: int, run: Run) -> Measured:
    """With an alpha that gives the example its stated R0."""
    if number == 1:
        params = example(run, 1, alpha=LARGE_ALPHA)
        target = [algebra.evaluated(x, params) for x in algebra.equilibria()[0]]
    else:
        params = example(run, 2)
        target = [float(endemic_point(params)[name]) for name in "SI"]
    across, up = (axis(name, (np.arange(40) + 0.5) / 40) for name in ("across", "up"))

    def share(I: xr.DataArray) -> float:
        end = orbit(REDUCED, (across, I), transient=STEPS, duration=0, params=params)
        return float((np.hypot(end["S"] - target[0], end["I"] - target[1]) < 1e-6).mean())

    return Measured(
        readings={
            "starts with S + I < 1": share(up * (1 - across)),
            "starts with S < 1 and I < 10": share(10 * up),
        },
        detail=(
            f"Measured with α = {params['alpha']:g}. The paper does not say which starts are "
            "allowed. Whatever α is, a large enough I makes the next S negative."
        ),
    )


def attractor(params: dict[str, Any]) -> str:
    exponent = float(largest_exponent(params, STEPS, STEPS))
    if np.isnan(exponent):
        return "none"
    if abs(exponent) < NOISE:
        return "closed curve"
    if exponent > 0:
        return "chaos"
    tail = orbit(REDUCED, START[:2], transient=STEPS, duration=100, params=params)["S"]
    return "fixed point" if tail.std() < 1e-9 else "cycle"


def limit_cycle(run: Run) -> Measured:
    params = example(run, 3)
    ends = neimark_sacker(params | {"alpha": xr.DataArray([0.2, 6.9], dims="end")}, "alpha")
    low, high = ends["critical"].values
    return Measured(
        readings={
            "with Example 4's α": attractor(params),
            **{f"with α = {x:g}": attractor(params | {"alpha": x}) for x in (LARGE_ALPHA, 8)},
        },
        detail=(
            f"The endemic point is unstable, so that orbits oscillate, for α from {low:.3f} to "
            f"{high:.3f}; both ends are Neimark-Sacker points."
        ),
    )


def fourth_example(beta: float, run: Run) -> Measured:
    params = example(run, 4, beta=beta)
    end = orbit(REDUCED, START[:2], transient=STEPS, duration=0, params=params)["I"].item()
    fate = "The infection dies out" if end < 1e-12 else f"The infection persists, at I = {end:.4f}"
    limit = algebra.evaluated(algebra.threshold(algebra.beta), params)
    return Measured(
        r0(params),
        detail=f"{fate}. Every parameter is given, and R0 < 1 needs β below {limit:.4f}.",
    )


def oscillation_onset(run: Run) -> Measured:
    form = neimark_sacker(example(run, 3) | {"r": 2.5}, "r")
    return Measured(
        form["kind"].item(),
        detail=(
            f"It lies at r = {form['critical']:.4f}, with the cubic coefficient "
            f"{form['coefficient']:.3f}; a negative one means that the closed curve attracts."
        ),
    )


def complex_dynamics(run: Run) -> Measured:
    exponents = largest_exponent(
        run.params(REDUCED, r=axis("r", np.arange(201, 400) / 100)), STEPS, STEPS
    )
    return Measured(exponents.max(), detail=f"It is reached at r = {exponents.idxmax():.2f}.")


def global_stability(number: int, which: str, expected: Expected) -> Claim:
    return Claim(
        f"example-{number}-global-stability",
        f"Example {number}",
        f"The {which} equilibrium is globally stable. Compared: the share of positive starts that "
        "reach it.",
        1.0,
        exact("a global statement allows no exception"),
        functools.partial(attracted_share, number),
        expected,
    )


CLAIMS = [
    Claim(
        "example-1-r0",
        "Example 1, Fig. 1",
        "R0 is below 1 in Example 1, which gives no α.",
        below(1),
        THRESHOLD,
        functools.partial(reproduction_number, 1),
        undetermined(2.1620, 0.9070, within=1e-4),
    ),
    Claim(
        "example-2-r0",
        "Example 2, Fig. 2",
        "R0 is above 1 in Example 2, which gives no α.",
        above(1),
        THRESHOLD,
        functools.partial(reproduction_number, 2),
        undetermined(2.1242, 0.9078, within=1e-4),
    ),
    Claim(
        "examples-common-alpha",
        "Examples 1 and 2",
        "Example 1 has R0 < 1 and Example 2 has R0 > 1, read as sharing the α that neither gives. "
        "Compared: the width of the range of α that serves both.",
        above(0),
        THRESHOLD,
        common_alpha,
        contradicted(-0.002528, within=1e-6),
    ),
    global_stability(1, "disease-free", undetermined(1.0, 0.525, within=0.002)),
    global_stability(2, "endemic", undetermined(1.0, 0.603, within=0.002)),
    Claim(
        "example-3-limit-cycle",
        "Example 3, Fig. 3",
        "Example 3, which gives no α, oscillates on a limit cycle. Compared: the kind of "
        "attractor, from its largest Lyapunov exponent.",
        "closed curve",
        exact(),
        limit_cycle,
        undetermined("closed curve", "closed curve", "fixed point"),
    ),
    *(
        Claim(
            f"example-4-r0-{beta}",
            "Example 4, Fig. 4",
            f"R0 is below 1 in Example 4 with β = {beta}.",
            below(1),
            THRESHOLD,
            functools.partial(fourth_example, beta),
            expected,
            headline=beta == max(EXAMPLE_4_BETAS),
        )
        for beta, expected in zip(
            EXAMPLE_4_BETAS,
            (reproduced(), reproduced(), contradicted(1.3924, within=1e-4)),
            strict=True,
        )
    ),
    Claim(
        "neimark-sacker",
        "Section 5, Fig. 5",
        "The model has a Neimark-Sacker bifurcation. Compared: the kind of bifurcation at which "
        "the endemic point loses its stability along r, with our parameters for Fig. 5.",
        "neimark-sacker",
        exact(),
        oscillation_onset,
        reproduced(),
    ),
    Claim(
        "complex-dynamics",
        "Abstract, Figs. 5 and 6",
        "The dynamics is complex for some parameters. Compared: the greatest Lyapunov exponent "
        "along r, with our parameters for Fig. 5.",
        above(NOISE),
        exact("a positive exponent, well clear of its numerical error"),
        complex_dynamics,
        reproduced(),
    ),
]
