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
    crowded_axes,
    plane_share,
    rounded,
)
from reproductions.steklain2021.model import SI
from reproductions.steklain2021.printed import VACCINATION_RATES
from sircore import axis

# The plain average checks the Floquet exponents on every eighth row and column.
_CHECKED = slice(None, None, 8)


@dataclass(frozen=True, kw_only=True)
class PlaneGrid:
    columns: int
    rows: int
    steps: Steps = QUICK
    lengths: Lengths = USUAL

    @property
    def cost(self) -> float:
        return self.columns * self.rows * self.steps.count(CHOSEN_LENGTH)


def classified_cells(run: Run, plane: PlaneGrid, **given: Any) -> xr.Dataset:
    """Each cell's exponent and class, ready to store."""
    found = attractors(run.params(SI, **given), plane.steps, plane.lengths)
    return found.assign(
        exponent=rounded(found["exponent"], bits=16), chaotic=is_chaotic(found).astype("int8")
    )


def _sali_and_attractors(run: Run, plane: PlaneGrid, **given: Any) -> xr.Dataset:
    axes = crowded_axes(columns=plane.columns, rows=plane.rows)
    params = run.params(TANGENTS[CHOSEN_TANGENTS].flow, **given, **axes)
    index = sali_after(params, plane.steps, tangents=CHOSEN_TANGENTS, length=CHOSEN_LENGTH)
    index = index.map(rounded, bits=6)
    found, called = classified_cells(run, plane, **given, **axes), called_chaotic(index["log_sali"])
    fewer = {name: values[_CHECKED] for name, values in axes.items()}
    averaged = averaged_exponent(run.params(SI, **given, **fewer), plane.steps, plane.lengths)
    called_share = plane_share(called)
    return found.assign(index.data_vars).assign(
        floquet=found["exponent"].where(is_stable(found)),
        averaged=rounded(averaged, bits=16).reindex_like(found),
        called_share=called_share,
        chaotic_share=plane_share(found["chaotic"]),
        stable_among_called=plane_share(called & is_stable(found)) / called_share,
    )


@experiment(
    draft=PlaneGrid(columns=79, rows=21),
    standard=PlaneGrid(columns=721, rows=161),
    paper=PlaneGrid(columns=1441, rows=641, steps=CAREFUL, lengths=THOROUGH),
    steps=lambda plane: plane.cost,
)
def unvaccinated(run: Run, plane: PlaneGrid) -> xr.Dataset:
    return _sali_and_attractors(run, plane)


@experiment(
    draft=PlaneGrid(columns=79, rows=21),
    standard=PlaneGrid(columns=441, rows=121),
    paper=PlaneGrid(columns=1041, rows=641, steps=CAREFUL, lengths=THOROUGH),
    steps=lambda plane: len(VACCINATION_RATES) * plane.cost,
)
def vaccinated(run: Run, plane: PlaneGrid) -> xr.Dataset:
    return _sali_and_attractors(run, plane, p=axis("p", VACCINATION_RATES))
