"""An experiment, and the run that gives it its quality and parameters."""

import dataclasses
import functools
from collections.abc import Callable, Hashable, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
import xarray as xr

from reproductions.audit import cache
from reproductions.audit.cache import timing
from reproductions.audit.model import datasets
from sircore.systems import System

QUALITIES = ("draft", "standard", "paper")

Settings = TypeVar("Settings")
Result = TypeVar("Result")


def spelt(parameter: str) -> str:
    """A parameter's name as users type it: Python needs lambda_ for lambda."""
    return parameter.rstrip("_")


@dataclasses.dataclass(frozen=True)
class Run:
    """The quality and the `--set` values in force.

    The commands make one, and hand it to each experiment and to each claim's `measure`.

    Parameters
    ----------
    quality : {"draft", "standard", "paper"}, default "standard"
        Which of an experiment's settings are used. Claims always run at `standard`.
    overrides : mapping of str to float, optional
        The `--set` values, by the parameter's name without a trailing underscore: "lambda" for
        `lambda_`.
    used : Provenance, optional
        The equations and parameters that `params` has given out, which a data file records. It
        starts empty.
    memory : dict, optional
        The results of `shared` functions. It starts empty.

    Examples
    --------
    >>> from reproductions.audit import Run
    >>> run = Run(quality="draft", overrides={"r": 3.5})
    >>> run.quality, run.overrides
    ('draft', {'r': 3.5})
    """

    quality: str = "standard"
    overrides: Mapping[str, float] = dataclasses.field(default_factory=dict)
    used: datasets.Provenance = dataclasses.field(default_factory=datasets.Provenance)
    memory: dict[Hashable, Any] = dataclasses.field(default_factory=dict)

    def params(self, system: System, **given: Any) -> dict[str, Any]:
        """Every parameter of the system: its defaults, then those given, then `--set` values.

        A `--set` value replaces a number, never a swept axis. The equations and the values are
        recorded in `used`.

        Parameters
        ----------
        system : Map or Flow
            The model.
        **given : float or array_like
            Values in place of its defaults: a number, or an axis to sweep.

        Returns
        -------
        dict
            For the `params` of any of `sircore`'s analyses.

        Examples
        --------
        >>> from reproductions.audit import Run
        >>> from sircore import Map
        >>> def logistic(n, x, *, r=3.2, capacity=1.0):
        ...     return r * x * (1 - x / capacity)
        >>> Run().params(Map(logistic), r=3.5)
        {'r': 3.5, 'capacity': 1.0}
        >>> what_if = Run(overrides={"r": 4.0, "capacity": 2.0})
        >>> what_if.params(Map(logistic), r=[3.0, 3.5])
        {'r': [3.0, 3.5], 'capacity': 2.0}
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


class ResultKey(NamedTuple):
    """What tells one result of an experiment or a shared function from all others in a process."""

    maker: Any
    quality: str
    overrides: tuple[tuple[str, float], ...]
    arguments: tuple[Hashable, ...]


def _result_key(maker: object, run: Run, *arguments: Hashable) -> ResultKey:
    return ResultKey(maker, run.quality, tuple(sorted(run.overrides.items())), arguments)


def shared(function: Callable[..., Result]) -> Callable[..., Result]:
    """Compute `function(run, *hashable)` once in a run, however many claims ask for it.

    Parameters
    ----------
    function : callable
        Takes a `Run`, and then any hashable arguments, by position or by keyword.

    Returns
    -------
    callable
        The same function, which keeps a result for each quality, set of `--set` values and way of
        writing the arguments. Every caller gets the same object, so none may change it.
        A command's other processes get a copy, or compute their own if it cannot be pickled.

    Examples
    --------
    >>> from reproductions.audit import Run, shared
    >>> @shared
    ... def fixed_point(run, r):
    ...     print("computing")
    ...     return 1 - 1 / r
    >>> run = Run()
    >>> fixed_point(run, r=2)
    computing
    0.5
    >>> fixed_point(run, r=2)
    0.5
    """

    @functools.wraps(function)
    def remembered(run: Run, *arguments: Hashable, **named: Hashable) -> Result:
        key = _result_key(function, run, arguments, *named.items())

        def compute() -> tuple[Result, datasets.Provenance]:
            child = run.child()
            with timing.timed(key), child.used.noting_flagged_cells():
                return function(child, *arguments, **named), child.used

        timing.note_need(key)
        if key not in run.memory:
            run.memory[key] = cache.share([key], compute)
        result, used = run.memory[key]
        run.used.merge(used)
        return result

    return remembered


@dataclasses.dataclass(frozen=True, eq=False)
class Experiment(Generic[Settings]):
    """A computation with settings for each quality. The decorator `experiment` makes one.

    Call it with a run to get its Dataset, with exactly the values that are stored in `data/`. The
    result is cached.

    Parameters
    ----------
    compute : callable
        Takes a `Run` and the settings of its quality, and returns an `xarray.Dataset`.
    settings : mapping of str to dataclass
        For "draft", "standard" and "paper". The data file records those that were used.
    steps : callable
        Takes the settings, and returns about how many steps the computation takes, summed over
        cells, for the cost estimate.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> import xarray as xr
    >>> from reproductions.audit import Experiment
    >>> @dataclass(frozen=True)
    ... class Resolution:
    ...     cells: int
    >>> ramp = Experiment(
    ...     compute=lambda run, settings: xr.Dataset({"x": ("cell", range(settings.cells))}),
    ...     settings=dict.fromkeys(["draft", "standard", "paper"], Resolution(cells=3)),
    ...     steps=lambda settings: 600 * settings.cells,
    ... )
    >>> ramp.steps(ramp.settings["paper"])
    1800
    """

    compute: Callable[[Run, Settings], xr.Dataset]
    settings: Mapping[str, Settings]
    steps: Callable[[Settings], float]

    def __call__(self, run: Run) -> xr.Dataset:
        dataset = datasets.decode(self.encoded(run))
        run.used.merge(datasets.Provenance.of(dataset))
        return dataset

    def encoded(self, run: Run) -> bytes:
        """The netCDF file's bytes, from the cache if they are there."""
        timing.note_need(_result_key(self, run))
        return cache.remember(self.ingredients(run), lambda: self._encode(run.child()))

    def ingredients(self, run: Run) -> list[object]:
        """All that the result depends on."""
        overrides = sorted(run.overrides.items())
        return [self.compute, self.settings[run.quality], run.quality, overrides]

    def _encode(self, run: Run) -> bytes:
        settings = self.settings[run.quality]
        with timing.timed(_result_key(self, run)):
            with run.used.noting_flagged_cells():
                dataset = self.compute(run, settings)
            return datasets.encode(dataset, run.quality, settings, run.overrides, run.used)


def experiment(
    *, draft: Settings, standard: Settings, paper: Settings, steps: Callable[[Settings], float]
) -> Callable[[Callable[[Run, Settings], xr.Dataset]], Experiment[Settings]]:
    """Make `compute(run, settings)` an experiment, with a dataclass of settings for each quality.

    Parameters
    ----------
    draft : dataclass
        The settings for a quick look. The data file records a dataclass's fields as JSON.
    standard : dataclass
        Those of the committed results, and of every claim that calls the experiment.
    paper : dataclass
        Those at the paper's own resolution and lengths of run.
    steps : callable
        Takes the settings, and returns about how many steps the computation takes, summed over
        cells, for the cost estimate.

    Returns
    -------
    callable
        A decorator, which turns a function that returns an `xarray.Dataset` into an `Experiment`.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> import numpy as np
    >>> import xarray as xr
    >>> from reproductions.audit import Run, experiment
    >>> @dataclass(frozen=True)
    ... class Resolution:
    ...     cells: int
    >>> @experiment(
    ...     draft=Resolution(cells=2),
    ...     standard=Resolution(cells=100),
    ...     paper=Resolution(cells=1000),
    ...     steps=lambda settings: settings.cells,
    ... )
    ... def fixed_points(run, settings):
    ...     r = np.linspace(1, 2, num=settings.cells)
    ...     return xr.Dataset({"x": ("r", 1 - 1 / r)}, coords={"r": r})

    A paper calls `fixed_points(run)`, which goes through the cache. This computes it directly:

    >>> data = fixed_points.compute(Run(quality="draft"), settings=fixed_points.settings["draft"])
    >>> data["x"].values.tolist()
    [0.0, 0.5]
    """
    settings = dict(zip(QUALITIES, (draft, standard, paper), strict=True))
    return lambda compute: Experiment(compute, settings, steps)
