"""A user's `np.seterr` changes no result: the engine tells of overflow by a status."""

import inspect

import numpy as np
import pytest
import xarray as xr

import sircore
from sircore import Map
from tests.support.systems import henon, logistic

DECAY = Map(lambda n, x, y, *, a=1e-3: (a * x, y / 2))
RUN = {"transient": 100, "duration": 200}
# Each has an orbit that underflows or overflows.
CALLS = {
    "periods": lambda: sircore.periods(DECAY, (1, 1), **RUN, params={"a": [1e-3, 0.5, 1e9]}),
    "basins": lambda: sircore.basins(henon, [(0, 0), (1e-200, 0), (9, 9)], **RUN),
    "lyapunov": lambda: sircore.lyapunov(logistic, 0.3, **RUN, params={"r": [0, 1e-3, 5]}),
    "sali": lambda: sircore.sali(DECAY, (1, 1), duration=2000),
    "floquet": lambda: sircore.floquet(DECAY, (1e-300, 1), period=4),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_result_is_the_same_where_numpy_would_raise(name):
    with np.errstate(all="raise"):
        strict = CALLS[name]()
        assert set(np.geterr().values()) == {"raise"}
    xr.testing.assert_identical(strict, CALLS[name]())


def test_every_analysis_is_shielded():
    functions = filter(inspect.isfunction, (getattr(sircore, name) for name in sircore.__all__))
    analyses = [x for x in functions if x.__module__.startswith("sircore.analysis")]
    assert {x.__code__ for x in analyses} == {sircore.periods.__code__}
