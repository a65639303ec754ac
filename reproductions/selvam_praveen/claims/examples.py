"""Examples 1-4, under each reading of what the paper omits."""

import functools
from typing import Any

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    Expected,
    InWords,
    Measured,
    Run,
    above,
    below,
    corrected,
    exact,
    reproduced,
    undetermined,
)
from reproductions.selvam_praveen import algebra
from reproductions.selvam_praveen.experiments import (
    axis,
    endemic_point,
    largest_exponent,
    neimark_sacker,
    r0,
)
from reproductions.selvam_praveen.model import (
    CHAOTIC,
    EXAMPLES,
    EXTINCT,
    LARGE_ALPHA,
    REDUCED,
    RESTORED_BETA,
    START,
)
from sircore import orbit

STEPS = 20_000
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


def attainable_examples(run: Run) -> Measured:
    least, most = threshold_alpha(run, 1), threshold_alpha(run, 2)
    # R0 falls as alpha grows, so the two ends of a wide range are enough to try.
    first, second = (r0(example(run, n) | {"alpha": np.array([1e-3, 1e3])}) for n in (1, 2))
    shared = "One α can serve both" if least < most else "No one α serves both"
    return Measured(
        [(first < 1).any(), (second > 1).any()],
        detail=(
            f"Example 1 needs α above {least:.4f}, and Example 2 needs α below {most:.4f}. "
            f"{shared}; the paper does not say that they share one."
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

    start = across, 10 * up
    end = orbit(REDUCED, start, transient=STEPS, duration=0, params=params).isel(time=0, drop=True)
    arrives = np.hypot(end["S"] - target[0], end["I"] - target[1]) < 1e-6
    # An orbit that turned negative only later would count against the paper.
    positive = (orbit(REDUCED, start, duration=200, params=params)["S"] > 0).all("time")
    return Measured(
        readings={
            "starts whose orbit stays positive": arrives.where(positive).mean(),
            "all starts": arrives.mean(),
        },
        detail=(
            f"Measured with α = {params['alpha']:g}, for S < 1 and I < 10. The paper does not say "
            "which starts are allowed. Whatever α is, a large enough I makes the next S negative."
        ),
    )


def attractor(params: dict[str, Any]) -> str:
    exponent = float(largest_exponent(params, STEPS, STEPS))
    if np.isnan(exponent):
        return "none"
    if abs(exponent) < CHAOTIC:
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
    fate = (
        "The infection dies out" if end < EXTINCT else f"The infection persists, at I = {end:.2f}"
    )
    limit = algebra.evaluated(algebra.threshold(algebra.beta), params)
    return Measured(
        r0(params),
        detail=f"{fate}. Every parameter is given, and R0 < 1 needs β below {limit:.4f}.",
    )


def dropped_zero(run: Run) -> Measured:
    printed = fourth_example(0.19, run)
    restored = r0(example(run, 4, beta=RESTORED_BETA))
    return Measured(
        printed.value,
        corrected=(f"beta = {RESTORED_BETA}", restored),
        detail=f"As printed: {printed.detail}",
    )


def global_stability(number: int, which: str, expected: Expected) -> Claim:
    return Claim(
        f"example-{number}-global-stability",
        f"Example {number}",
        f"The {which} equilibrium is globally stable. Compared: the share of positive starts that "
        "reach it.",
        InWords("globally stable", test=1.0),
        exact("a global statement allows no exception"),
        functools.partial(attracted_share, number),
        expected,
    )


CLAIMS = [
    Claim(
        "example-1-r0",
        "Example 1, Fig. 1",
        "R0 is below 1 in Example 1, which gives no α.",
        below(1, strict=True),
        THRESHOLD,
        functools.partial(reproduction_number, 1),
        undetermined(2.1620, 0.9070, within=1e-4),
    ),
    Claim(
        "example-2-r0",
        "Example 2, Fig. 2",
        "R0 is above 1 in Example 2, which gives no α.",
        above(1, strict=True),
        THRESHOLD,
        functools.partial(reproduction_number, 2),
        undetermined(2.1242, 0.9078, within=1e-4),
    ),
    Claim(
        "examples-common-alpha",
        "Examples 1 and 2",
        "Example 1 has R0 < 1 and Example 2 has R0 > 1, each with an α that it does not give. "
        "Compared: for each, whether some positive α gives that R0.",
        InWords("both examples are possible", test=[True, True]),
        exact(),
        attainable_examples,
        reproduced(),
    ),
    global_stability(1, "disease-free", undetermined(1.0, 0.525, within=0.002)),
    global_stability(2, "endemic", undetermined(1.0, 0.603, within=0.002)),
    Claim(
        "example-3-limit-cycle",
        "Example 3, Fig. 3",
        "Example 3, which gives no α, oscillates on a limit cycle. Compared: the kind of "
        "attractor, from its largest Lyapunov exponent.",
        InWords("a limit cycle", test="closed curve"),
        exact(),
        limit_cycle,
        undetermined("closed curve", "closed curve", "fixed point"),
    ),
    Claim(
        name="example-4-r0-0.097",
        where="Example 4, Fig. 4",
        statement="R0 is below 1 in Example 4 with β = 0.097.",
        printed=below(1, strict=True),
        tolerance=THRESHOLD,
        measure=functools.partial(fourth_example, 0.097),
        expected=reproduced(0.7109, within=1e-4),
    ),
    Claim(
        name="example-4-r0-0.068",
        where="Example 4, Fig. 4",
        statement="R0 is below 1 in Example 4 with β = 0.068.",
        printed=below(1, strict=True),
        tolerance=THRESHOLD,
        measure=functools.partial(fourth_example, 0.068),
        expected=reproduced(0.4983, within=1e-4),
    ),
    Claim(
        name="example-4-r0-0.19",
        where="Example 4, Fig. 4",
        statement="R0 is below 1 in Example 4 with β = 0.19.",
        printed=below(1, strict=True),
        tolerance=THRESHOLD,
        measure=dropped_zero,
        expected=corrected(1.3924, 0.1392, within=1e-4),
    ),
]
