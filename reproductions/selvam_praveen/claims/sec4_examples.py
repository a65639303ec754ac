"""Section 4: Examples 1-4, under each reading of what the paper omits."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    Expected,
    InWords,
    Measured,
    Run,
    Series,
    above,
    below,
    corrected,
    exact,
    reproduced,
    undetermined,
    unflagged,
)
from reproductions.selvam_praveen import algebra
from reproductions.selvam_praveen.claims.causes import OPEN_EXAMPLE_1, OPEN_STARTS
from reproductions.selvam_praveen.experiments import measures
from reproductions.selvam_praveen.model import (
    CHAOTIC,
    EXAMPLE_4_BETAS,
    EXAMPLES,
    EXTINCT,
    LARGE_ALPHA,
    REDUCED,
    RESTORED_BETA,
    SMALL_BETA,
    START,
)
from sircore import axis, orbit

STEPS = 20_000
THRESHOLD = exact("the threshold R0 = 1")
NEEDED = "The stated R0 needs"
R0_OF_EXAMPLES = Series(
    title="R0 in the examples",
    where="Section 4, Figs. 1, 2 and 4",
    statement=(
        "Examples 1 and 2 give no α, so we use Example 4's unless another is named. Example 4 "
        "gives every parameter."
    ),
)


def example_params(run: Run, *, number: int, **given: Any) -> dict[str, Any]:
    return run.params(REDUCED, **EXAMPLES[number], **given)


def threshold_alpha(run: Run, *, number: int) -> float:
    return measures.threshold(algebra.alpha, example_params(run, number=number))


def example_1_r0(run: Run) -> Measured:
    params = example_params(run, number=1)
    return Measured(
        readings={
            "with Example 4's α": measures.r0(params),
            f"with α = {LARGE_ALPHA:g}": measures.r0(params | {"alpha": LARGE_ALPHA}),
            f"with Example 4's α and β = {SMALL_BETA:g}": measures.r0(
                params | {"beta": SMALL_BETA}
            ),
        },
        columns={NEEDED: f"α above {threshold_alpha(run, number=1):.4f}"},
    )


def example_2_r0(run: Run) -> Measured:
    return Measured(
        measures.r0(example_params(run, number=2)),
        columns={NEEDED: f"α below {threshold_alpha(run, number=2):.4f}"},
    )


def shared_alpha(run: Run) -> Measured:
    """Whether some alpha gives Examples 1 and 2 their stated R0, which falls as alpha grows."""
    needed_above, needed_below = threshold_alpha(run, number=1), threshold_alpha(run, number=2)
    restored = example_params(run, number=1) | {"beta": SMALL_BETA}
    return Measured(
        readings={
            "with an α for each": needed_below > 0,
            "with one α for both": max(needed_above, 0) < needed_below,
            f"with one α, and β = {SMALL_BETA:g} in Example 1": (
                max(measures.threshold(algebra.alpha, restored), 0) < needed_below
            ),
        },
        detail=(
            f"As printed, Example 1 needs α above {needed_above:.4f}, and Example 2 needs α below "
            f"{needed_below:.4f}."
        ),
    )


def attracted_share(run: Run, *, number: int) -> Measured:
    """The share of starts that reach an example's equilibrium, at an alpha that gives its R0."""
    params = example_params(run, number=number, **({"alpha": LARGE_ALPHA} if number == 1 else {}))
    points = algebra.equilibria()
    target = [
        algebra.evaluated(x, params)
        for x in (points.disease_free if number == 1 else points.endemic)
    ]
    across, up = (axis(name, (np.arange(40) + 0.5) / 40) for name in ("across", "up"))

    start = across, 10 * up
    end = orbit(REDUCED, start, transient=STEPS, duration=0, params=params).isel(time=0, drop=True)
    # An orbit that diverges has NaN, and so neither arrives nor stays positive.
    arrives = np.hypot(end["S"] - target[0], end["I"] - target[1]) < 1e-6
    # An orbit that turned negative only later would count against the paper.
    positive = (orbit(REDUCED, start, duration=200, params=params)["S"] > 0).all("time")
    return Measured(
        readings={
            "starts whose orbit stays positive": arrives.where(positive).mean()
            if positive.any()
            else None,
            "all starts": arrives.mean(),
        },
        detail=f"Measured with α = {params['alpha']:g}, for S < 1 and I < 10.",
    )


def attractor(params: dict[str, Any]) -> str:
    tail = unflagged(orbit(REDUCED, START[:2], transient=STEPS, duration=100, params=params))
    if tail["S"].std() < 1e-9:
        return "fixed point"
    exponent = float(measures.reduced_exponent(params, transient=STEPS, duration=STEPS))
    if abs(exponent) < CHAOTIC:
        return "closed curve"
    return "chaos" if exponent > 0 else "cycle"


def limit_cycle(run: Run) -> Measured:
    params = example_params(run, number=3)
    ends = measures.neimark_sacker(
        params | {"alpha": xr.DataArray([0.2, 6.9], dims="end")}, along="alpha"
    )
    low, high = ends["critical"].values
    detail = (
        f"The endemic point is unstable, so that orbits oscillate, for α from {low:.3f} to "
        f"{high:.3f}; both ends are Neimark-Sacker points."
    )
    both_found = (ends["kind"] == "neimark-sacker").all() and low < params["alpha"] < high
    return Measured(attractor(params), detail=detail if both_found else "")


def example_4_r0(run: Run, *, beta: float) -> Measured:
    params = example_params(run, number=4, beta=beta)
    end = orbit(REDUCED, START[:2], transient=STEPS, duration=0, params=params)["I"].item()
    fate = "dies out" if end < EXTINCT else f"persists, at I = {end:.2f}"
    fate = "diverges" if np.isnan(end) else fate
    limit = measures.threshold(algebra.beta, params)
    return Measured(
        measures.r0(params),
        columns={NEEDED: f"β below {limit:.4f}", "As printed, the infection": fate},
    )


def dropped_zero(run: Run, *, beta: float) -> Measured:
    as_printed = example_4_r0(run, beta=beta)
    restored = measures.r0(example_params(run, number=4, beta=RESTORED_BETA))
    return Measured(
        as_printed.value,
        corrected=(f"beta = {RESTORED_BETA}", restored),
        columns=as_printed.columns,
    )


def global_stability_claim(
    name: str, *, number: int, equilibrium: str, expected: Expected
) -> Claim:
    return Claim(
        name=name,
        where=f"Example {number}",
        statement=(
            f"The {equilibrium} equilibrium is globally stable. Compared: the share of positive "
            "starts that reach it."
        ),
        printed=InWords("globally stable", test=1.0),
        tolerance=exact("a global statement allows no exception"),
        measure=functools.partial(attracted_share, number=number),
        expected=expected,
        cause=OPEN_STARTS,
    )


def example_4_claim(
    name: str, *, beta: float, measure: Callable[..., Measured], expected: Expected
) -> Claim:
    return Claim(
        name=name,
        where="Example 4, Fig. 4",
        statement=f"R0 is below 1 in Example 4 with β = {beta}.",
        printed=below(1, strict=True),
        tolerance=THRESHOLD,
        measure=functools.partial(measure, beta=beta),
        expected=expected,
        series=R0_OF_EXAMPLES,
        row={"Example": "4", "β": f"{beta:g}"},
    )


CLAIMS = [
    Claim(
        name="example-1-r0",
        where="Example 1, Fig. 1",
        statement="R0 is below 1 in Example 1, which gives no α.",
        printed=below(1, strict=True),
        tolerance=THRESHOLD,
        measure=example_1_r0,
        expected=undetermined(2.1620, 0.9070, 0.2162, within=1e-4),
        cause=OPEN_EXAMPLE_1,
        series=R0_OF_EXAMPLES,
        row={"Example": "1", "β": f"{EXAMPLES[1]['beta']:g}"},
    ),
    Claim(
        name="example-2-r0",
        where="Example 2, Fig. 2",
        statement="R0 is above 1 in Example 2. It gives no α, so we use the paper's only one.",
        printed=above(1, strict=True),
        tolerance=THRESHOLD,
        measure=example_2_r0,
        expected=reproduced(2.1242, within=1e-4),
        series=R0_OF_EXAMPLES,
        row={"Example": "2", "β": f"{EXAMPLES[2]['beta']:g}"},
    ),
    Claim(
        name="examples-common-alpha",
        where="Examples 1 and 2",
        statement=(
            "Example 1 has R0 < 1 and Example 2 has R0 > 1; the paper does not say whether they "
            "share their α. Compared: whether positive values of α give both."
        ),
        printed=InWords("both examples are as stated", test=True),
        tolerance=exact(),
        measure=shared_alpha,
        expected=undetermined(True, False, True),
        cause=OPEN_EXAMPLE_1,
    ),
    global_stability_claim(
        "example-1-global-stability",
        number=1,
        equilibrium="disease-free",
        expected=undetermined(1.0, 0.525, within=0.002),
    ),
    global_stability_claim(
        "example-2-global-stability",
        number=2,
        equilibrium="endemic",
        expected=undetermined(1.0, 0.603, within=0.002),
    ),
    Claim(
        name="example-3-limit-cycle",
        where="Example 3, Fig. 3",
        statement=(
            "Example 3 oscillates on a limit cycle. It gives no α, so we use the paper's only one. "
            "Compared: the kind of attractor, from its largest Lyapunov exponent."
        ),
        printed=InWords("a limit cycle", test="closed curve"),
        tolerance=exact(),
        measure=limit_cycle,
        expected=reproduced(),
    ),
    example_4_claim(
        "example-4-r0-0.097",
        beta=EXAMPLE_4_BETAS[0],
        measure=example_4_r0,
        expected=reproduced(0.7109, within=1e-4),
    ),
    example_4_claim(
        "example-4-r0-0.068",
        beta=EXAMPLE_4_BETAS[1],
        measure=example_4_r0,
        expected=reproduced(0.4983, within=1e-4),
    ),
    example_4_claim(
        "example-4-r0-0.19",
        beta=EXAMPLE_4_BETAS[2],
        measure=dropped_zero,
        expected=corrected(as_printed=1.3924, value=0.1392, within=1e-4),
    ),
]
