"""Sec. IV A-C: how many bands Figs. 8-10 hold, and how large they are."""

import numpy as np

from reproductions.audit import (
    Claim,
    Expected,
    InWords,
    Measured,
    Run,
    Series,
    above,
    below,
    exact,
    reproduced,
    undetermined,
)
from reproductions.gabrick2024 import printed
from reproductions.gabrick2024.claims.sec4_band_planes import exponents_of
from reproductions.gabrick2024.experiments import band_detection

# How far to either side of its quoted frequency a band is measured: beyond the widest one's edge.
_HALF_WIDTH = 0.042

_COUNTS = Series(
    title="Numbers of bands",
    where="Sec. IV",
    statement="A band is where the Lyapunov exponent is negative.",
)
RATIOS = Series(
    title="Comparisons",
    where="Sec. IV",
    statement="A band's width in ω_v and length in ξ are those of its negative exponents.",
)


def _count(run: Run, plane: printed.BandPlane) -> Measured:
    found = band_detection.found_bands(exponents_of(run, plane), plane)
    named, unnamed = [x for x in found if x.name], [x for x in found if not x.name]
    least = min((x.size for x in named), default=0)
    others = sorted(x.omega_v for x in unnamed if x.size >= least)
    columns = {}
    if unnamed:
        places = others or [unnamed[0].omega_v]
        size = "at least 100%" if others else f"{unnamed[0].size / least:.0%}"
        columns = {
            "Largest unnamed bands, at ω_v": ", ".join(f"{omega_v:.2f}" for omega_v in places),
            "Their size against the least named": size,
        }
    return Measured(
        readings={
            "at the quoted frequencies": len(named),
            "with all others as large as the least of those": len(named) + len(others),
        },
        columns=columns,
    )


def _count_claim(name: str, *, plane: printed.BandPlane, expected: Expected) -> Claim:
    return Claim(
        name=name, where=plane.where, printed=len(plane.bands), tolerance=exact(),
        statement=f"The number of bands with a negative Lyapunov exponent at β1 = {plane.beta1}, "
        f"for ω_v from {plane.span[0]} to {plane.span[1]}.",
        measure=lambda run: _count(run, plane), expected=expected, series=_COUNTS,
        row={"β1": str(plane.beta1), "ω_v": f"{plane.span[0]}-{plane.span[1]}"},
    )  # fmt: skip


def _extents(run: Run, plane: printed.BandPlane) -> np.ndarray:
    """For each band, the most of omega_v that is regular at one xi, and then how much of xi is."""
    regular, found = band_detection.regular_cells(exponents_of(run, plane)), []
    for band in plane.bands:
        near = regular.sel(omega_v=slice(band.omega_v - _HALF_WIDTH, band.omega_v + _HALF_WIDTH))
        width = near.sum("omega_v").max() * band_detection.STEP
        found.append([float(width), float(near.any("omega_v").mean()) * printed.BAND_XI_MAX])
    return np.transpose(found)


def _ratio(first: float, second: float) -> float | None:
    return first / second if second else None


def _narrower(run: Run) -> Measured:
    widths = _extents(run, printed.FIG9)[0]
    each = ", ".join(f"{b.name} {w:.3f}" for b, w in zip(printed.FIG9.bands, widths, strict=True))
    return Measured(_ratio(widths[3:].mean(), widths[:3].mean()), detail=f"Widths in ω_v: {each}.")


def _wider_and_longer(run: Run) -> Measured:
    widths, lengths = _extents(run, printed.FIG10)
    return Measured(
        [_ratio(*widths), _ratio(*lengths)],
        detail=f"They span {widths[0]:.3f} and {widths[1]:.3f} in ω_v, and {lengths[0]:.3f} and "
        f"{lengths[1]:.3f} in ξ.",
    )


CLAIMS = [
    _count_claim("band-8-count", plane=printed.FIG8, expected=reproduced()),
    _count_claim("band-9-count", plane=printed.FIG9, expected=undetermined(7, 10, relative=0.3)),
    _count_claim("band-10-count", plane=printed.FIG10, expected=reproduced()),
    Claim(
        name="band-9-widths", where=printed.FIG9.where,
        statement="Bands IV′ to VII′ are narrower in ω_v than I′ to III′. Compared: the ratio of "
        "their mean widths, a band being where the Lyapunov exponent is negative.",
        printed=InWords("narrower", test=below(1, strict=True)),
        tolerance=exact("an inequality"), measure=_narrower,
        expected=reproduced(0.26, relative=0.4),
        series=RATIOS, row={"Ratio": "mean width of IV′-VII′ to that of I′-III′"},
    ),
    Claim(
        name="band-10-extents", where=printed.FIG10.where,
        statement="Band I″ is wider in ω_v and longer in ξ than II″. Compared: the ratios of "
        "their widths and of their lengths, a band being where the Lyapunov exponent is negative.",
        printed=InWords("wider and longer", test=above(1, strict=True)),
        tolerance=exact("an inequality"), measure=_wider_and_longer,
        expected=reproduced([1.63, 1.71], relative=0.35), labels=["width", "length"],
        series=RATIOS, row={"Ratio": "I″ to II″"},
    ),
]  # fmt: skip
