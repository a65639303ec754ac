"""The map with seasons: Section 3 and Figs. 3-5."""

import numpy as np
import xarray as xr

from reproductions.audit import (
    Claim,
    InWords,
    Measured,
    Run,
    Tolerance,
    above,
    contradicted,
    corrected,
    reproduced,
)
from reproductions.rashidinia2018.algebra import contact_rate
from reproductions.rashidinia2018.claims.measures import (
    BOUND,
    CHAOS,
    POSITIVE,
    ROUNDING,
    ZERO_EXPONENT,
    bounded,
    exponent_along_h,
    number_text,
    or_none,
    with_both_alphas,
)
from reproductions.rashidinia2018.experiments.exponents import CHAOTIC_ABOVE
from reproductions.rashidinia2018.experiments.parameters import without_override
from reproductions.rashidinia2018.experiments.scans import forced_diagram, seasonality_plane
from reproductions.rashidinia2018.model import RATE_INFERENCE, SIR
from reproductions.rashidinia2018.printed import EXAMPLE_EPSILON


def season_levels(run: Run) -> Measured:
    params = run.params(SIR, epsilon=EXAMPLE_EPSILON)
    rate = contact_rate(params, params["T"] * (np.arange(100) + 0.5) / 100) / params["beta0"]
    return Measured(
        [rate[:50].mean(), rate[50:].mean(), rate.mean()],
        detail="This shows only that the definition is consistent, and tests no result. "
        f"A step of h = {params['h']:g} spans "
        f"{number_text(params['h'] / params['T'], digits=2)} periods, so the map samples the "
        "seasons but cannot follow them.",
    )


def _chaotic_without_seasons(run: Run) -> xr.DataArray:
    return exponent_along_h(without_override(run, "epsilon")) > CHAOTIC_ABOVE


def _chaotic_with_seasons(run: Run) -> xr.DataArray:
    return bounded(forced_diagram(run)["exponent"]) > CHAOTIC_ABOVE


def least_peak(run: Run) -> xr.DataArray:
    return bounded(seasonality_plane(run)["exponent"]).max("h").min()


def added_complexity(run: Run) -> Measured:
    def ratio(run: Run) -> float | None:
        unforced = int(_chaotic_without_seasons(run).sum())
        return int(_chaotic_with_seasons(run).sum()) / unforced if unforced else None

    return with_both_alphas(
        run,
        ratio,
        detail=f"Once corrected, chaos fills {_chaotic_without_seasons(run).mean():.1%} of the "
        f"range without seasons and {_chaotic_with_seasons(run).mean():.1%} with them.",
    )


def chaos_owed_to_seasons(run: Run) -> Measured:
    def owed(run: Run, chaotic: xr.DataArray) -> xr.DataArray:
        before = _chaotic_without_seasons(run).sel(h=chaotic["h"].values, method="nearest")
        new = chaotic & ~before.drop_vars("h")
        return new.sum("h") / chaotic.sum("h").where(chaotic.any("h"))

    plane = bounded(seasonality_plane(run)["exponent"]) > CHAOTIC_ABOVE
    return with_both_alphas(
        run,
        lambda run: or_none(owed(run, _chaotic_with_seasons(run))),
        detail="Once corrected, the share is at most "
        f"{number_text(owed(run, plane).max(), digits=2)} at any strength of the seasons in Fig. "
        "5. The rest of the chaos comes from the long step, and the paper's Fig. 1 shows it "
        "without seasons.",
    )


CLAIMS = [
    Claim(
        name="season-levels",
        where="Eqs. 2 and 3",
        statement="Eqs. 2 and 3 make beta0 the mean of a low and a high season. Compared: the "
        "contact rate divided by beta0, at epsilon = 0.002.",
        printed=InWords("a low and a high season of equal length", test=[0.998, 1.002, 1]),
        tolerance=ROUNDING,
        measure=season_levels,
        expected=reproduced(),
        labels=["first half-period", "second", "mean"],
    ),
    Claim(
        name="seasonal-chaos",
        where="Section 3, Figs. 4(c) and 5",
        statement="With seasons some steps h are chaotic. Compared: the greatest Lyapunov exponent "
        "over h, at whichever epsilon up to 0.0075 makes it least.",
        printed=POSITIVE,
        unit="per step",
        tolerance=ZERO_EXPONENT,
        measure=lambda run: with_both_alphas(
            run, least_peak, detail="This does not show that the seasons cause the chaos."
        ),
        expected=corrected(as_printed=-1.219, value=0.158, within=0.005),
        under=RATE_INFERENCE,
        series=CHAOS,
        row={
            "case": "Figs. 4(c) and 5: seasons, at whichever epsilon up to 0.0075 gives the least "
            "value",
        },
    ),
    Claim(
        name="seasons-add-complexity",
        where="Sections 3 and 5, Fig. 4",
        statement="Seasons make the dynamics more complex. Compared: how many time steps h give "
        "chaos with seasons of strength epsilon = 0.002, divided by how many do without.",
        printed=InWords("more complex with seasons", test=above(1, strict=True)),
        tolerance=Tolerance(0.05, "a few exponents lie near the level that defines chaos"),
        measure=added_complexity,
        expected=corrected(as_printed=None, value=1.33, within=0.05),
        under=RATE_INFERENCE,
    ),
    Claim(
        name="seasons-cause-chaos",
        where="Section 5",
        statement="The chaos that vaccination suppresses arises from the seasons. Compared: of the "
        "time steps h that give chaos at epsilon = 0.002, the share that give none without "
        "seasons.",
        printed=InWords(
            "it is a result of the seasons, at least for the most part", test=above(0.5)
        ),
        tolerance=BOUND,
        measure=chaos_owed_to_seasons,
        expected=contradicted(None, 0.25, within=0.03, miss="substantive"),
        headline=True,
        under=RATE_INFERENCE,
    ),
]
