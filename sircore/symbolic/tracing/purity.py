"""Refuse a model that draws random numbers or remembers its earlier calls.

Tracing would freeze either into a constant. Two calls need not show it, as with
`random() < 0.01`, so the generators and variables within the model's reach are watched too.
"""

import collections
import operator
import pickle
import random
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np

from sircore.core.errors import InputError
from sircore.symbolic.tracing import bytecode
from sircore.symbolic.tracing.surroundings import CONTAINERS, Surroundings, numbers_in

Result = TypeVar("Result")

_GENERATORS = (np.random.Generator, np.random.RandomState, random.Random)
_SEEDED_BY_THE_SYSTEM = {"default_rng", "RandomState", "Random", "SystemRandom"}
_SHARED_GENERATORS = ("np.random", "random")
_CONFIRMATIONS = 3  # a name must change in each of these runs; one change may be another thread's


class Impure(InputError):
    """A model that depends on more than its arguments."""


class MutationMonitor:
    """Watches for a number that some path through the model sets, such as a thermostat's flag."""

    def __init__(self, surroundings: Surroundings) -> None:
        self._surroundings, self._changed = surroundings, set[str]()
        self._first = _numbers(surroundings)

    def note(self) -> None:
        """Note the numbers that have changed. Call it after each path."""
        for name, now in _numbers(self._surroundings).items():
            first = self._first.get(name, [])
            # A cache grows, and a work array takes symbols in place of its numbers.
            if len(first) == len(now) and first != now:
                self._changed.add(name)

    def require_none(self) -> None:
        if self._changed:
            raise _memory(min(self._changed))


def repeatable(run: Callable[[], Result], surroundings: Surroundings) -> Result:
    """The result of `run`, which calls the model, once it is known to be the same each time."""
    _require_seeds(surroundings)

    def outcome() -> Any:
        """The result of `run`, or its refusal as text, since a random draw may be the cause."""
        try:
            return run()
        except InputError as refusal:
            return str(refusal)

    first = outcome()  # may fill a cache or a work array, which is harmless
    changing: set[str] | None = None
    for _ in range(_CONFIRMATIONS):
        before, began = _snapshot(surroundings), time.perf_counter()
        same = outcome() == first
        spent, after = time.perf_counter() - began, _snapshot(surroundings)
        changed = {name for name in before if before[name] != after.get(name)}
        changing = changed if changing is None else changing & changed
        if changing:
            # What also changes while the model rests is another thread's doing.
            time.sleep(spent)
            resting = _snapshot(surroundings)
            changing = {name for name in changing if after.get(name) == resting.get(name)}
        if not (same and changing):
            break
    generators = {name for name, value in surroundings.values() if isinstance(value, _GENERATORS)}
    for name in sorted(changing or ()):
        raise _noise(name) if name in {*generators, *_SHARED_GENERATORS} else _memory(name)
    if isinstance(first, str):
        raise InputError(first)
    if not same:
        raise Impure(
            "the model gives other equations each time it is called, so it draws random numbers "
            "or keeps hidden state; make it depend on its arguments alone"
        )
    return first


def _noise(source: str) -> Impure:
    return Impure(
        f"the model draws random numbers from {source}, and the engine has no noise; draw them "
        "outside the model and pass them as parameters"
    )


def _memory(name: str) -> Impure:
    return Impure(
        f"the model keeps hidden state in {name}, which it changes as it runs; use its first "
        "argument for the time or step, and a variable for anything else that it must remember, "
        "as the engine has no delays"
    )


def _require_seeds(surroundings: Surroundings) -> None:
    """Refuse a generator made without a seed, which leaves no trace in the surroundings."""
    if not (makers := _SEEDED_BY_THE_SYSTEM & (surroundings.names | surroundings.consulted)):
        return
    if not bytecode.is_tried():
        raise Impure(
            f"the model uses {min(makers)}, whose seed cannot be checked on "
            f"{bytecode.untried_python()}; draw the numbers outside the model"
        )
    if unseeded := makers.intersection(bytecode.called_without_arguments(surroundings.steps)):
        raise _noise(f"{min(unseeded)}()")


def _snapshot(surroundings: Surroundings) -> dict[str, list[Any]]:
    states: dict[str, list[Any]] = _numbers(surroundings)
    states["np.random"] = [pickle.dumps(np.random.get_state(legacy=False))]  # noqa: NPY002
    states["random"] = [random.getstate()]
    for name, value in surroundings.values():
        if isinstance(value, random.SystemRandom):
            raise _noise(name)
        if isinstance(value, (*_GENERATORS, Iterator)):
            states[name].append(_position(value))
        elif isinstance(value, CONTAINERS) and name in surroundings.consulted:
            states[name].append(len(value))
    return states


def _numbers(surroundings: Surroundings) -> dict[str, list[Any]]:
    """The numbers under each name, as text so that NaN equals itself."""
    found = collections.defaultdict[str, list[Any]](list)
    for name, value in surroundings.values():
        if name in surroundings.consulted:
            found[name] += map(repr, numbers_in(value))
    return found


def _position(source: Any) -> Any:
    """How far a generator or an iterator has come."""
    if isinstance(source, _GENERATORS):
        return pickle.dumps(source)
    if frame := getattr(source, "gi_frame", None):
        return frame.f_lasti, repr(list(numbers_in(dict(frame.f_locals))))
    return repr(source), operator.length_hint(source)
