"""What the paper says of each panel of Fig. 12, beside what the stored plane shows."""

import xarray as xr

from reproductions.audit import Between, agrees, style
from reproductions.gabrick2024.experiments.control import LONG_TRANSIENT
from reproductions.gabrick2024.printed_planes import (
    BLACK,
    BLUE,
    CYAN,
    MOST,
    SIZEABLE,
    SLOW,
    WHITE,
    YELLOW,
    below_half,
    black,
    campaigns,
    mean_when_fast,
    purple_when_slow,
    red_or_orange,
)


def _judged(statement: str, share: xr.DataArray, *, test: Between, of: str) -> str:
    otherwise = "not so for most" if test is MOST and share > 0 else "not so"
    said = style.paper_says(statement, holds=agrees(float(share), test, 0), otherwise=otherwise)
    return f"{said}\nhere: {float(share):.0%} of {of}"


def _two_cycles(panel: xr.Dataset) -> list[str]:
    sigma = panel["sigma"]
    return [
        _judged(
            f"σ > {BLUE} for a large range\nof slow campaigns",
            purple_when_slow(sigma),
            test=SIZEABLE,
            of="them",
        ),
        _judged(
            "fast campaigns mostly lead\nto period 2",
            mean_when_fast(panel["delta"]),
            test=MOST,
            of="the starts",
        ),
        _judged(
            "σ is mostly near 0.2",
            red_or_orange(sigma),
            test=MOST,
            of=f"cells in {BLACK}-{YELLOW}",
        ),
    ]


def _cycle_and_chaos(panel: xr.Dataset) -> list[str]:
    sigma = panel["sigma"]
    return [
        _judged(f"mostly σ < {WHITE}", below_half(sigma), test=MOST, of="the cells"),
        _judged(
            "campaigns all but destroy\nthe cycle's basin",
            black(sigma),
            test=MOST,
            of=f"cells have σ ≤ {BLACK}",
        ),
    ]


def small_structures(panel: xr.Dataset, statement: str) -> str:
    """The verdict on the patches of panel (b), which the long runs at resonance also bear on."""
    in_long_runs = panel["resonant_sigma"].max() > BLUE
    return style.paper_says(
        statement,
        holds=bool(purple_when_slow(panel["sigma"]) > 0),
        otherwise="only in long runs" if in_long_runs else "not so",
    )


def _patches(panel: xr.Dataset) -> str:
    said = small_structures(panel, f"σ > {BLUE} for a few slow\ncampaigns")
    greatest = float(campaigns(panel["sigma"]).sel(omega_v=slice(SLOW)).max())
    resonant = float(panel["resonant_sigma"].fillna(0).max())
    return (
        f"{said}\nhere: at most {greatest:.2f}, but {resonant:.2f} at\n"
        f"resonance after {LONG_TRANSIENT} years"
    )


def _ceiling(panel: xr.Dataset) -> str:
    greatest = float(panel["sigma"].max())
    margin = 2 * float(panel["error"].where(panel["sigma"] == greatest).max())
    said = style.paper_says(
        f"σ peaks at {WHITE}-{CYAN}", holds=WHITE - margin < greatest <= CYAN + margin
    )
    here = f"here: {greatest:.2f} ± {margin:.2f}; the length of\nthe runs was inferred from this"
    return f"{said}\n{here}"


def accounts(data: xr.Dataset) -> list[str]:
    """One text for each panel."""
    a, b, c = (data.isel(beta1=k) for k in range(3))
    parts = [
        _two_cycles(a),
        [*_cycle_and_chaos(b), _patches(b)],
        [*_cycle_and_chaos(c), _ceiling(c)],
    ]
    return ["\n\n".join(part).replace("σ", r"$\sigma$") for part in parts]
