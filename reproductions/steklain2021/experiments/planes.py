"""The (R0, delta) planes of Figs. 1 and 2: SALI, and on the same cells what is true."""

from dataclasses import dataclass
from typing import Any

import xarray as xr

from reproductions.audit import Run, experiment
from reproductions.steklain2021.experiments.alignment import (
    CHOSEN_LENGTH,
    CHOSEN_TANGENTS,
    TANGENTS,
    called_chaotic,
    sali_after,
)
from reproductions.steklain2021.experiments.attractors import (
    THOROUGH,
    USUAL,
    Lengths,
    attractors,
    averaged_exponent,
    is_chaotic,
    is_stable,
)
from reproductions.steklain2021.experiments.cells import (
    CAREFUL,
    QUICK,
    Steps,
    axis,
    crowded_axes,
    plane_share,
    rounded,
)
from reproductions.steklain2021.model import SI, VACCINATION_RATES

# The plain average checks the Floquet exponents on every eighth row and column.
_CHECKED = slice(None, None, 8)


@dataclass(frozen=True)
class Plane:
    columns: int
    rows: int
    steps: Steps = QUICK
    lengths: Lengths = USUAL

    @property
    def cost(self) -> float:
        return self.columns * self.rows * self.steps.count(CHOSEN_LENGTH)


def judged(run: Run, plane: Plane, **given: Any) -> xr.Dataset:
    """Each cell's exponent and class, ready to store."""
    found = attractors(run.params(SI, **given), plane.steps, plane.lengths)
    return found.assign(
        exponent=rounded(found["exponent"], 16), chaotic=is_chaotic(found).astype("int8")
    )


def _both_ways(run: Run, plane: Plane, **given: Any) -> xr.Dataset:
    axes = crowded_axes(plane.columns, plane.rows)
    params = run.params(TANGENTS[CHOSEN_TANGENTS].flow, **given, **axes)
    index = sali_after(params, plane.steps, CHOSEN_TANGENTS, CHOSEN_LENGTH).map(rounded, bits=6)
    found, called = judged(run, plane, **given, **axes), called_chaotic(index["log_sali"])
    fewer = {name: values[_CHECKED] for name, values in axes.items()}
    averaged = averaged_exponent(run.params(SI, **given, **fewer), plane.steps, plane.lengths)
    called_share = plane_share(called)
    return found.assign(index.data_vars).assign(
        floquet=found["exponent"].where(is_stable(found)),
        averaged=rounded(averaged, 16).reindex_like(found),
        called_share=called_share,
        chaotic_share=plane_share(found["chaotic"]),
        stable_among_called=plane_share(called & is_stable(found)) / called_share,
    )


@experiment(
    draft=Plane(79, 21),
    standard=Plane(721, 161),
    paper=Plane(1441, 641, CAREFUL, THOROUGH),
    steps=lambda plane: plane.cost,
)
def unvaccinated(run: Run, plane: Plane) -> xr.Dataset:
    return _both_ways(run, plane)


@experiment(
    draft=Plane(79, 21),
    standard=Plane(441, 121),
    paper=Plane(1041, 641, CAREFUL, THOROUGH),
    steps=lambda plane: len(VACCINATION_RATES) * plane.cost,
)
def vaccinated(run: Run, plane: Plane) -> xr.Dataset:
    return _both_ways(run, plane, p=axis("p", VACCINATION_RATES))
