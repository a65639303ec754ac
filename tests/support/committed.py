"""The committed data, and ways to compare a recomputed sample with it."""

import functools
from pathlib import Path

import numpy as np
import xarray as xr

from reproductions.audit.model import datasets
from reproductions.audit.model.catalog import select
from sircore.core.fingerprints import is_litter

ROOT = Path(__file__).parents[2]


def files_in(pattern):
    """Without what a file manager leaves, such as .DS_Store."""
    return [file for file in ROOT.glob(pattern) if not is_litter(file.name)]


def stored(item_id):
    """The committed Dataset of a figure or table."""
    [(paper, item)] = select([item_id])
    return loaded(ROOT / paper.data_path(item))


def loaded(path):
    """A committed file, which is read only once. The caller may change its copy."""
    return _load(path).copy(deep=True)


_load = functools.cache(datasets.load)


def sample(data, count, *dims, seed=0):
    """Random cells along the new dimension "cell"; their coordinates can be passed as params."""
    random = np.random.default_rng(seed)
    picks = {dim: random.integers(data.sizes[dim], size=count) for dim in dims}
    return data.isel({dim: xr.DataArray(pick, dims="cell") for dim, pick in picks.items()})


def assert_exponents_agree(fresh, committed, *, regular_below, scatter, strays=0.05):
    """Regular cells must agree tightly and the others statistically.

    `scatter` is the finite-time noise of a chaotic cell's exponent. A share `strays` of the cells
    may differ more, since rounding decides how long a chaotic transient lasts and where it ends.
    """
    fresh, committed = np.ravel(fresh), np.ravel(committed)
    regular = committed < regular_below
    gap = np.where(np.isnan(fresh) & np.isnan(committed), 0, fresh - committed)
    close = np.abs(gap) <= np.where(regular, 1e-5 + 1e-4 * np.abs(committed), 4 * scatter)
    assert np.isfinite(committed).any(), "the sample holds no value"
    assert close.mean() >= 1 - strays, f"{(~close).sum()} of {close.size} cells differ"
    if (noisy := close & ~regular).any():
        assert abs(gap[noisy].mean()) <= 4 * scatter / np.sqrt(noisy.sum())


def assert_same_data(fresh, committed, *, rtol=1e-5, atol=0.0):
    """For a whole experiment without chaos in it."""
    assert set(fresh.variables) == set(committed.variables)
    for name, values in committed.variables.items():
        if values.dtype.kind == "f":
            np.testing.assert_allclose(fresh[name], values, rtol=rtol, atol=atol, err_msg=name)
        else:
            np.testing.assert_array_equal(fresh[name], values, err_msg=name)
