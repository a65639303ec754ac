"""An experiment, and the run that gives it its quality and parameters."""

import dataclasses
import functools
import inspect
import json
from collections.abc import Callable, Hashable, Mapping
from typing import Any, Generic, NamedTuple, TypeVar, overload

import numpy as np
import xarray as xr

from reproductions.audit import cache
from reproductions.audit.cache import timing
from reproductions.audit.model import datasets
from reproductions.audit.values.fields import checked
from sircore.core.errors import InputError, unknown_name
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

    @property
    def sorted_overrides(self) -> tuple[tuple[str, float], ...]:
        """The `--set` values in the one form that keys and tasks hold."""
        return tuple(sorted(self.overrides.items()))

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
    return ResultKey(maker, run.quality, run.sorted_overrides, arguments)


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


@checked(compute="lambda run: ...", steps="lambda settings: 1e6")
@dataclasses.dataclass(frozen=True, eq=False)
class Experiment(Generic[Settings]):
    """A computation, with any settings for each quality. The decorator `experiment` makes one.

    Call it with a run to get its Dataset, with exactly the values that are stored in `data/`. The
    result is cached.

    Parameters
    ----------
    compute : callable
        Takes a `Run` and, if there are any, the settings of its quality. It returns an
        `xarray.Dataset`.
    settings : mapping, optional
        For "draft", "standard" and "paper", or some of them, as `experiment` describes.
    steps : callable, optional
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

    compute: Callable[..., xr.Dataset]
    settings: Mapping[str, Settings] = dataclasses.field(default_factory=dict)
    steps: Callable[[Settings], float] | None = None

    def __post_init__(self) -> None:
        for quality, settings in self.settings.items():
            _check_settings(quality, settings)
        given = {quality: x for quality, x in self.settings.items() if x is not None}
        # Claims are measured at standard quality, so that takes the finer of the other two.
        spare = given.get("standard", given.get("paper", given.get("draft")))
        object.__setattr__(self, "settings", dict.fromkeys(QUALITIES, spare) | given)
        try:
            inspect.signature(self.compute).bind(*self._arguments(Run()))
        except TypeError:
            raise InputError(
                "an experiment's function takes (run) under a bare @experiment, and "
                "(run, settings) under one with settings, such as @experiment(standard=100)"
            ) from None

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
        return [self.compute, self.settings[run.quality], run.quality, run.sorted_overrides]

    def steps_at(self, quality: str) -> float | None:
        """About how many steps it takes; None if it does not say."""
        return self.steps(self.settings[quality]) if self.steps else None

    def _arguments(self, run: Run) -> list[object]:
        settings = self.settings[run.quality]
        return [run] if settings is None else [run, settings]

    def _encode(self, run: Run) -> bytes:
        settings = self.settings[run.quality]
        with timing.timed(_result_key(self, run)):
            with run.used.noting_flagged_cells():
                dataset = self.compute(*self._arguments(run))
            if not isinstance(dataset, xr.Dataset):
                kind = type(dataset).__name__
                raise InputError(f"an experiment must return an xarray Dataset, not a {kind}")
            return datasets.encode(dataset, run.quality, settings, run.overrides, run.used)


def _check_settings(quality: str, settings: object) -> None:
    if quality not in QUALITIES:
        raise unknown_name("quality", quality, QUALITIES)
    try:
        json.dumps(datasets.recorded_settings(settings))
    except TypeError:
        raise InputError(
            f"the {quality} settings cannot be stored; give numbers, texts and lists, alone or in "
            f"a dict or dataclass, as in {quality}=100"
        ) from None


@overload
def experiment(compute: Callable[[Run], xr.Dataset]) -> Experiment[None]: ...


@overload
def experiment(
    *,
    draft: Settings | None = None,
    standard: Settings | None = None,
    paper: Settings | None = None,
    steps: Callable[[Settings], float] | None = None,
) -> Callable[[Callable[[Run, Settings], xr.Dataset]], Experiment[Settings]]: ...


@checked(compute="diagram, or standard=100 for settings", steps="lambda settings: 1e6")
def experiment(
    compute: Callable[..., xr.Dataset] | None = None,
    *,
    draft: Any = None,
    standard: Any = None,
    paper: Any = None,
    steps: Callable[[Any], float] | None = None,
) -> Any:
    """Make `compute(run)` an experiment or, given settings, `compute(run, settings)`.

    Settings are a number, a dict or a dataclass, which the data file records as JSON. A quality
    that is left out takes those of `standard`, else of `paper`, else of `draft`.

    Parameters
    ----------
    compute : callable, optional
        The function under a bare `@experiment`.
    draft : number, dict or dataclass, optional
        The settings for a quick look.
    standard : number, dict or dataclass, optional
        Those of the committed results, and of every claim that calls the experiment.
    paper : number, dict or dataclass, optional
        Those at the paper's own resolution and lengths of run.
    steps : callable, optional
        Takes the settings, and returns about how many steps the computation takes, summed over
        cells, for the cost estimate.

    Returns
    -------
    Experiment or callable
        Without `compute`, a decorator that makes one of a function that returns a Dataset.

    Examples
    --------
    >>> import numpy as np
    >>> import xarray as xr
    >>> from reproductions.audit import Run, experiment
    >>> @experiment(draft=2, standard=100)
    ... def fixed_points(run, cells):
    ...     r = np.linspace(1, 2, num=cells)
    ...     return xr.Dataset({"x": ("r", 1 - 1 / r)}, coords={"r": r})

    A paper calls `fixed_points(run)`, which goes through the cache. This computes it directly:

    >>> data = fixed_points.compute(Run(quality="draft"), cells=fixed_points.settings["draft"])
    >>> data["x"].values.tolist()
    [0.0, 0.5]
    """
    settings = dict(zip(QUALITIES, (draft, standard, paper), strict=True))
    decorate = functools.partial(Experiment, settings=settings, steps=steps)
    return decorate if compute is None else decorate(compute)
