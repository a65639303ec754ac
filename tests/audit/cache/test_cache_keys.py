"""Experiments that would give different results never share one, however they were made."""

import dataclasses
import functools
import threading

import numpy as np
import pytest
import xarray as xr

from reproductions.audit import Run, experiment
from sircore import Map, orbit
from sircore.core.storage import cache_folder


@dataclasses.dataclass(frozen=True)
class Settings:
    hidden: float = dataclasses.field(default=0.0, repr=False)


def experiment_of(compute, settings=None):
    each = dict.fromkeys(("draft", "standard", "paper"), settings or Settings())
    return experiment(**each, steps=lambda _: 0)(compute)


def holding(value):
    return xr.Dataset({"value": float(value)})


def with_keyword(run, settings, value):
    return holding(value)


class Holder:
    def __init__(self, value):
        self.value = value

    def __call__(self, run, settings):
        return holding(self.value)


def in_a_long_array(value):
    values = np.zeros(5000)
    values[2500] = value
    return lambda run, settings: holding(values.sum())


def in_a_data_array(value):
    values = xr.DataArray([value], {"x": [1]})
    return lambda run, settings: holding(values.sum())


def in_a_model(value):
    model = Map(lambda n, x, *, r=value: r * x)
    return lambda run, settings: holding(orbit(model, 1, duration=1)["x"][-1])


def in_a_cached_function(value):
    inner = functools.cache(lambda: value)
    return lambda run, settings: holding(inner())


def in_a_local_class(value):
    class Constants:
        level = value

    return lambda run, settings: holding(Constants.level)


def in_another_experiment(value):
    inner = experiment_of(Holder(value))
    return lambda run, settings: holding(inner(run)["value"])


def in_a_notebook(cell):
    def factory(value):
        namespace = {"holding": holding}
        exec(cell.format(value), namespace)
        return namespace["compute"]

    return factory


FACTORIES = {
    "closure": lambda value: lambda run, settings: holding(value),
    "default": lambda value: lambda run, settings, value=value: holding(value),
    "partial": lambda value: functools.partial(with_keyword, value=value),
    "object": Holder,
    "method": lambda value: Holder(value).__call__,
    "long array": in_a_long_array,
    "data array": in_a_data_array,
    "model": in_a_model,
    "cached function": in_a_cached_function,
    "local class": in_a_local_class,
    "another experiment": in_another_experiment,
    "notebook code": in_a_notebook("def compute(run, settings): return holding({})"),
    "notebook class": in_a_notebook("class C: r = {}\ncompute = lambda run, _: holding(C.r)"),
    "notebook global": in_a_notebook("R = {}\ndef compute(run, settings): return holding(R)"),
}


@pytest.fixture
def stored(tmp_path, monkeypatch):
    monkeypatch.setenv("SIRCORE_CACHE", str(tmp_path))
    return lambda: len(list(cache_folder().glob("results-*/*")))


@pytest.mark.parametrize("factory", FACTORIES.values(), ids=FACTORIES)
def test_one_factory_gives_each_value_a_result_of_its_own(factory, stored):
    def values():
        return [float(experiment_of(factory(x))(Run())["value"]) for x in (2.0, 3.0)]

    assert values() == [2, 3]
    count = stored()
    assert values() == [2, 3]
    assert stored() == count >= 2, "the same experiment was not found in the cache"


def test_settings_count_even_if_they_do_not_print(stored):
    def compute(run, settings):
        return holding(settings.hidden)

    assert [experiment_of(compute, Settings(x))(Run())["value"] for x in (2, 3)] == [2, 3]


def test_what_has_no_sound_key_is_computed_but_not_cached(stored):
    lock = threading.Lock()
    locked = experiment_of(lambda run, settings: holding(lock.locked()))
    with pytest.warns(UserWarning, match="not cached, since it depends on a lock object"):
        assert locked(Run())["value"] == 0
        lock.acquire()
        assert locked(Run())["value"] == 1
    assert stored() == 0
