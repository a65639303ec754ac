"""The route to chaos without seasons: Section 2.1 and Fig. 1."""

import numpy as np

from reproductions.audit import (
    Between,
    Claim,
    InWords,
    Measured,
    Run,
    Series,
    Tolerance,
    below,
    corrected,
    exact,
    reproduced,
    unflagged,
)
from reproductions.rashidinia2018.algebra import neimark_sacker_step
from reproductions.rashidinia2018.claims.measures import (
    BOUND,
    CHAOS,
    LONG_RUN,
    POSITIVE,
    ZERO_EXPONENT,
    exponent_along_h,
    number_text,
    or_none,
    window_edge,
    with_both_alphas,
)
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC_ABOVE, exponent_from_start
from reproductions.rashidinia2018.experiments.parameters import as_printed, corrected_params
from reproductions.rashidinia2018.experiments.periodic_window import period_along
from reproductions.rashidinia2018.experiments.scans import unforced_diagram
from reproductions.rashidinia2018.model import RATE_INFERENCE
from reproductions.rashidinia2018.printed import H_RANGE, M_RANGE

SETTLING_STEPS = 100_000

ROUTE = Series(
    title="The route to chaos",
    where="Sections 1, 2.1 and 5",
    statement="The paper reports that, as h grows from 2.92 to 3.4, the steady state gives way to "
    "oscillation, to period 7, and by period doubling to chaos. The largest Lyapunov exponent is "
    "negative in periodic windows and 0 at bifurcations.",
)


def _onset(run: Run) -> float | None:
    return or_none(neimark_sacker_step(corrected_params(run, h=H_RANGE)))


def _first_flip(run: Run) -> float | None:
    return window_edge(run, kind="flip")


def _period(run: Run, h: float) -> int:
    found = period_along(corrected_params(run, h=[h]), np.array([h]), transient=SETTLING_STEPS)
    return int(unflagged(found)["period"].item())


def chaos(run: Run) -> Measured:
    printed, mended = (exponent_along_h(x) > CHAOTIC_ABOVE for x in (as_printed(run), run))
    return with_both_alphas(
        run,
        lambda run: exponent_along_h(run).max(),
        detail=f"Chaos fills {printed.mean():.1%} of the range as printed, where the steady state "
        f"stays stable up to h = {number_text(_onset(as_printed(run)))}, and {mended.mean():.1%} "
        "once corrected.",
    )


def first_period(run: Run) -> Measured:
    printed, mended = (_period(x, H_RANGE[0]) for x in (as_printed(run), run))
    return Measured(printed, detail=f"With the corrected alpha it is {mended}.")


def period_seven(run: Run) -> Measured:
    return with_both_alphas(
        run,
        lambda run: _period(run, M_RANGE[0]),
        detail="Once corrected, that cycle is stable from its birth (a fold) at h = "
        f"{number_text(window_edge(run, kind='fold'), digits=6)} to its doubling (a flip) at "
        f"{number_text(_first_flip(run), digits=6)}.",
    )


def doubling_cascade(run: Run) -> Measured:
    def flips(run: Run) -> np.ndarray:
        return np.array([window_edge(run, kind="flip", period=k) for k in (7, 14, 28)], float)

    gaps = np.diff(flips(run))
    return with_both_alphas(
        run,
        lambda run: (np.diff(flips(run)) > 0).all(),
        detail="Once corrected, they double in turn at h = "
        f"{', '.join(number_text(h, digits=6) for h in flips(run))}; the second gap is "
        f"{number_text(gaps[0] / gaps[1], digits=2)} times smaller than the first.",
    )


def exponent_in_window(run: Run) -> float | None:
    """The greatest exponent between the window's fold and its first flip.

    Continuation gives the ends, as picking the orbits that settle would pick negative values.
    """
    fold, flip = window_edge(run, kind="fold"), _first_flip(run)
    if fold is None:
        return None
    return float(exponent_along_h(run).sel(h=slice(fold, flip)).max())


def exponent_at_bifurcations(run: Run) -> float | None:
    h = [_onset(run), _first_flip(run)]
    if None in h:
        return None
    params = corrected_params(run, h=h)
    exponent = exponent_from_start(params, transient=SETTLING_STEPS, duration=LONG_RUN)
    return np.abs(exponent.values).max()


def least_density_in_chaos(run: Run) -> float | None:
    chaotic = exponent_along_h(run).values > CHAOTIC_ABOVE
    states = unforced_diagram(run)[["S", "I"]].isel(h=chaotic)
    return float(states.to_dataarray().min()) if chaotic.any() else None


CLAIMS = [
    Claim(
        name="chaos",
        where="Sections 1 and 2.1, Fig. 1",
        statement="With the printed rates the map is chaotic for some steps h between 2.92 and "
        "3.4. Compared: the greatest Lyapunov exponent in that range.",
        printed=InWords("there is chaos in this range", test=POSITIVE),
        unit="per step",
        tolerance=ZERO_EXPONENT,
        measure=chaos,
        expected=corrected(as_printed=-1.219, value=0.182, within=0.005),
        headline=True,
        under=RATE_INFERENCE,
        served_to_infer=True,
        series=CHAOS,
        row={"case": "Fig. 1: no seasons, h from 2.92 to 3.4"},
    ),
    Claim(
        name="period-1",
        where="Section 1",
        statement="The paper's range of steps begins with a steady state. Compared: the period at "
        "h = 2.92.",
        printed=1,
        tolerance=exact(),
        measure=first_period,
        expected=reproduced(),
    ),
    Claim(
        name="hopf-bifurcation",
        where="Section 1",
        statement="A Hopf (Neimark-Sacker) bifurcation, where the steady state gives way to "
        "oscillation, lies in the paper's range of steps. Compared: its h.",
        printed=Between(*H_RANGE),
        unit="years",
        tolerance=BOUND,
        measure=lambda run: with_both_alphas(run, _onset),
        expected=corrected(as_printed=7.77368, value=3.00135, within=1e-5),
        under=RATE_INFERENCE,
        served_to_infer=True,
        series=ROUTE,
        row={"quantity": "the h of the Hopf (Neimark-Sacker) bifurcation"},
    ),
    Claim(
        name="flip-bifurcation",
        where="Section 1",
        statement="A flip bifurcation, where a period doubles, lies in the paper's range of steps. "
        "Compared: the h at which the cycle of period 7 flips.",
        printed=Between(*H_RANGE),
        unit="years",
        tolerance=BOUND,
        measure=lambda run: with_both_alphas(run, _first_flip),
        expected=corrected(as_printed=None, value=3.2590365, within=1e-7),
        under=RATE_INFERENCE,
        served_to_infer=True,
        series=ROUTE,
        row={"quantity": "the h of the flip, where period 7 doubles"},
    ),
    Claim(
        name="period-7",
        where="Section 5",
        statement="The map has orbits of period 7. Compared: the period at h = 3.255, where the "
        "range M begins.",
        printed=7,
        tolerance=exact(),
        measure=period_seven,
        expected=corrected(as_printed=1, value=7),
        under=RATE_INFERENCE,
        served_to_infer=True,
        series=ROUTE,
        row={"quantity": "the period at h = 3.255, where the range M begins"},
    ),
    Claim(
        name="doubling-cascade",
        where="Sections 2.1 and 5",
        statement="Chaos is reached by period doubling: periods 7, 14 and 28 follow each other "
        "along h.",
        printed=True,
        tolerance=exact(),
        measure=doubling_cascade,
        expected=corrected(as_printed=False, value=True),
        under=RATE_INFERENCE,
        served_to_infer=True,
        series=ROUTE,
        row={"quantity": "whether periods 7, 14 and 28 follow each other"},
    ),
    Claim(
        name="exponent-in-windows",
        where="Section 2.1",
        statement="The largest Lyapunov exponent is negative in periodic windows. Compared: its "
        "greatest value in the window of period 7, from that cycle's birth to its doubling.",
        printed=below(0, strict=True),
        unit="per step",
        tolerance=Tolerance(5e-5, "twice the error of a run of 100,000 steps on a regular orbit"),
        measure=lambda run: with_both_alphas(run, exponent_in_window),
        expected=corrected(as_printed=None, value=-0.000122, relative=0.1),
        under=RATE_INFERENCE,
        series=ROUTE,
        row={"quantity": "the greatest exponent while period 7 is stable"},
    ),
    Claim(
        name="exponent-at-bifurcations",
        where="Section 2.1",
        statement="The largest Lyapunov exponent is 0 at bifurcations. Compared: its distance from "
        "0 at the Hopf bifurcation or at the first doubling, whichever is greater.",
        printed=0,
        unit="per step",
        tolerance=Tolerance(
            1e-4, "a tenth of what counts as chaos; at a bifurcation a finite run nears 0 slowly"
        ),
        measure=lambda run: with_both_alphas(run, exponent_at_bifurcations),
        expected=corrected(as_printed=None, value=0),
        under=RATE_INFERENCE,
        series=ROUTE,
        row={
            "quantity": "the exponent's size at the Hopf bifurcation or the flip, whichever is "
            "greater",
        },
    ),
    Claim(
        name="coexistence",
        where="Section 5",
        statement="Susceptibles and infectives coexist in the chaos. Compared: the least density "
        "of either at the chaotic steps of Fig. 1.",
        printed=InWords("both persist", test=POSITIVE),
        tolerance=Tolerance(
            1e-9, "a density that is dying out falls far below this during the transient"
        ),
        measure=lambda run: with_both_alphas(run, least_density_in_chaos),
        expected=corrected(as_printed=None, value=0.098, relative=0.05),
        under=RATE_INFERENCE,
        series=ROUTE,
        row={"quantity": "the least density of susceptibles or infectives in the chaos of Fig. 1"},
    ),
]
