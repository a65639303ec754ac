"""What the claims on the simulations share. Divergence is a result, if some orbits are bounded."""

import xarray as xr

from reproductions.audit import Run, shared, unflagged
from reproductions.li2010.experiments import scans
from sircore import Status

DIAGRAM_STEP = "most of the paper's values of a are multiples of 1/465, taken as its diagram's step"


def bounded_or_diverged(result: xr.Dataset) -> xr.Dataset:
    """The result, in which NaN then stands for divergence alone."""
    unflagged(xr.Dataset({"status": result["status"].where(lambda x: x != Status.DIVERGED, 0)}))
    return result


@shared
def route(run: Run) -> xr.Dataset:
    """The close-up of Fig. 1, from before the circle is born to past its quoted end."""
    data = bounded_or_diverged(scans.growth_route(run))
    if data["status"].all():
        unflagged(data)
    return data.assign(largest=data["exponents"].sel(index=0, drop=True))


def require_bounded_orbits(run: Run) -> None:
    """The control for a finding of absence: the close-up of Fig. 1 has a bounded orbit."""
    route(run)
