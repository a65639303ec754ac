"""An experiment, and the run that gives it its quality and parameters."""

import dataclasses
import functools
from collections.abc import Callable, Hashable, Mapping
from typing import Any, Generic, TypeVar

import numpy as np
import xarray as xr

from reproductions.audit import cache, datasets
from sircore.systems import System

QUALITIES = ("draft", "standard", "paper")

Settings = TypeVar("Settings")
Result = TypeVar("Result")


def spelt(parameter: str) -> str:
    """A parameter's name as users type it: Python needs lambda_ for lambda."""
    return parameter.rstrip("_")


@dataclasses.dataclass(frozen=True)
class Run:
    """The quality and the `--set` values in force. Claims always run at `standard`."""

    quality: str = "standard"
    overrides: Mapping[str, float] = dataclasses.field(default_factory=dict)
    used: datasets.Provenance = dataclasses.field(default_factory=datasets.Provenance)
    memory: dict[Hashable, Any] = dataclasses.field(default_factory=dict)

    def params(self, system: System, **given: Any) -> dict[str, Any]:
        """Every parameter of the system: its defaults, then those given, then `--set` values.

        A `--set` value replaces a number, never a swept axis.
        """
        values: dict[str, Any] = system.defaults | given
        for name, value in values.items():
            if np.ndim(value) == 0:
                values[name] = self.overrides.get(spelt(name), value)
        self.used.add(system, values)
        return values

    def child(self) -> "Run":
        """The same run, with an empty record of the parameters used."""
        return dataclasses.replace(self, used=datasets.Provenance())


def shared(function: Callable[..., Result]) -> Callable[..., Result]:
    """Compute `function(run, *hashable)` once in a run, however many claims ask for it."""

    @functools.wraps(function)
    def remembered(run: Run, *arguments: Hashable, **named: Hashable) -> Result:
        key = (function, run.quality, *sorted(run.overrides.items()), arguments, *named.items())
        if key not in run.memory:
            child = run.child()
            run.memory[key] = function(child, *arguments, **named), child.used
        result, used = run.memory[key]
        run.used.merge(used)
        return result

    return remembered


@dataclasses.dataclass(frozen=True, eq=False)
class Experiment(Generic[Settings]):
    """Call it with a run to get its Dataset, with exactly the values that are stored in `data/`."""

    compute: Callable[[Run, Settings], xr.Dataset]
    settings: Mapping[str, Settings]
    steps: Callable[[Settings], float]

    def __call__(self, run: Run) -> xr.Dataset:
        dataset = datasets.decode(self.encoded(run))
        run.used.merge(datasets.Provenance.of(dataset))
        return dataset

    def encoded(self, run: Run) -> bytes:
        """The netCDF file's bytes, from the cache if they are there."""
        return cache.remember(self.ingredients(run), lambda: self._encode(run.child()))

    def ingredients(self, run: Run) -> list[object]:
        """All that the result depends on."""
        overrides = sorted(run.overrides.items())
        return [self.compute, self.settings[run.quality], run.quality, overrides]

    def _encode(self, run: Run) -> bytes:
        settings = self.settings[run.quality]
        dataset = self.compute(run, settings)
        return datasets.encode(dataset, run.quality, settings, run.overrides, run.used)


def experiment(
    *, draft: Settings, standard: Settings, paper: Settings, steps: Callable[[Settings], float]
) -> Callable[[Callable[[Run, Settings], xr.Dataset]], Experiment[Settings]]:
    """Make `compute(run, settings)` an experiment, with a dataclass of settings for each quality.

    `steps(settings)` is about how many steps it takes, summed over cells, for the cost estimate.
    """
    settings = dict(zip(QUALITIES, (draft, standard, paper), strict=True))
    return lambda compute: Experiment(compute, settings, steps)
