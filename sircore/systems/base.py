"""What maps and flows share: the equations traced from a function, and their names."""

import copy
import functools
import itertools
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self

import sympy

from sircore.core.checks import positive_number
from sircore.core.errors import InputError, unknown_name
from sircore.symbolic.array_layout import ArrayLayout, Coords, Dims, whole_names
from sircore.symbolic.tracing import trace
from sircore.symbolic.tracing.signature import Model, function_of, read_arguments
from sircore.symbolic.traversal import expression_digest
from sircore.systems.structure import Equations, Structure, shared_structure

_LONGEST_TEXT = 8000  # characters; every result carries the equations as an attribute
_ALWAYS_WHOLE = 32  # variables without arrays, since stored results are matched by this text


class Coordinates(NamedTuple):
    """How the variables of a reduced system stand to those of the user's."""

    user: "System"
    values: Equations  # of the user's variables
    on_boundary: bool = False  # whether it holds only while some variables stay at 0
    logged: tuple[str, ...] = ()  # the variables that are logarithms
    plain: "System | None" = None  # the same system without those


class System:
    """What maps and flows share: named variables, parameters and SymPy equations.

    Build a `Map` or a `Flow`, and use this class in annotations and with `isinstance`. Printing a
    system shows its equations, or the first of them if it is large.

    Parameters
    ----------
    function : callable
        The model, as ``function(time, *state, **parameters)``. It returns one value for each
        variable. Its parameters follow the variables, with their defaults.
    dims : dict, optional
        The dimension, or tuple of dimensions, of each variable that is an array, as in
        ``{"S": "age"}``; by default none. It may also name those of an array parameter.
    coords : dict, optional
        The labels along each dimension, as in ``{"age": range(16)}``; by default none. An array
        variable reaches the function as an array, and keeps these labels in results.
    angles : dict, optional
        The full turn of each variable that lives on a circle, in that variable's unit, as in
        ``{"theta": 2 * np.pi}``; by default none. Analyses compare these on the circle, while
        `orbit` and `hysteresis` keep their whole turns.
    log : sequence of str, default ()
        Positive variables to integrate as logarithms, so that no trough is deep enough to
        underflow. The model, the starts and the results stay in the variables themselves.

    Attributes
    ----------
    name : str
        The function's name.
    variables : tuple of str
        The names of the state variables, in order. An array gives one for each entry, such as
        "S[3]", here and in all that follows.
    defaults : dict
        Each parameter's default, or None where the function gives none.
    time : sympy.Symbol
        The real symbol of the function's first argument.
    state : tuple of sympy.Symbol
        The real symbols of the variables.
    parameters : tuple of sympy.Symbol
        The real symbols of the parameters, in the order of `defaults`.
    equations : tuple of sympy.Expr
        For each variable, its next value in a map or its rate in a flow.
    jacobian : sympy.ImmutableMatrix
        The derivative of each equation (rows) by each variable (columns).
    angles : dict
        The full turn of each variable that was declared to be an angle.
    log : tuple of str
        The variables that are integrated as logarithms.
    dt : float
        A flow's step, or 1 for a map.
    t0 : float
        The time at which a flow's runs begin, or 0 for a map.
    period : sympy.Expr or None
        A flow's forcing period, as an expression in the parameters.
    pulse : tuple of sympy.Expr or None
        Each variable after a flow's pulse.
    identity : str
        A text that differs between any two systems that need different compiled code.
    declarations : dict
        The declared angles, logarithms, dimensions and forcing period, as text.

    Notes
    -----
    The function is turned into equations when the system is built, and is never called afterwards.
    It may use NumPy, `math`, SymPy and branches, and have up to 256 variables. Random numbers,
    hidden state and code that takes only floats raise `InputError`.

    Examples
    --------
    >>> from sircore import Map, System
    >>> henon = Map(lambda n, x, y, *, a=1.4, b=0.3: (1 - a * x**2 + y, b * x))
    >>> isinstance(henon, System), henon.variables, henon.defaults
    (True, ('x', 'y'), {'a': 1.4, 'b': 0.3})
    """

    dt: float = 1
    t0: float = 0.0
    period: sympy.Expr | None = None
    pulse: Equations | None = None
    origin: Coordinates | None = None  # of a system that the engine has made from the user's
    _continuous = False  # whether the equations give rates, and not the next state

    def __init__(
        self,
        function: Model,
        *,
        dims: Dims | None = None,
        coords: Coords | None = None,
        angles: Mapping[str, float] | None = None,
        log: Sequence[str] = (),
    ) -> None:
        declared = ArrayLayout().declaring(dims, coords)
        for name in declared.dims.keys() - (names := argument_names(function)):
            raise unknown_name("variable or parameter in dims", name, names)
        traced = trace(function, declared)
        self.name: str = getattr(function_of(function), "__name__", "model")
        self.layout = traced.layout  # internal, and may change
        self.time = traced.time
        self.state = traced.state
        self.parameters = traced.parameters
        self.equations = traced.equations
        self.defaults = traced.defaults
        self.variables: tuple[str, ...] = tuple(symbol.name for symbol in self.state)
        self.angles = self._checked_angles(angles)
        self.log = self._checked_log(log)
        self._describe()

    def _checked_log(self, log: Sequence[str]) -> tuple[str, ...]:
        if not isinstance(log, Iterable):
            raise InputError(f'log must list variables by name, as in log=["i"], not {log!r}')
        names = tuple(self.names(log))
        for name in sorted(self.angles.keys() & names):
            raise InputError(f"{name} is an angle, so it cannot be in log")
        return names

    def _checked_angles(self, angles: Mapping[str, float] | None) -> dict[str, float]:
        if not isinstance(angles, Mapping | None):
            raise InputError(f'angles must be a dict such as {{"theta": 2 * pi}}, not {angles!r}')
        turns = {
            entry: positive_number(f"the full turn of {name}", as_float(turn))
            for name, turn in (angles or {}).items()
            for entry in self.names([name])
        }
        return {name: turns[name] for name in self.names(turns)}

    def _describe(self) -> None:
        parts = (self.time,), self.state, self.parameters, self.equations, self.pulse or ()
        # Differs between any two systems that need different kernels.
        self.identity = f"{type(self).__name__} {[len(x) for x in parts]} " + expression_digest(
            *itertools.chain(*parts)
        )
        self.identity += f"from {self.t0!r}" if self.t0 else ""

    def _lines(self) -> Iterator[str]:
        forms = {"d{}/dt" if self._continuous else "next {}": self.equations}
        for left, equations in (forms | {"{} after a pulse": self.pulse or ()}).items():
            for name, right in zip(self.variables, equations, strict=False):
                yield f"{left.format(name)} = {sympy.sstr(right, full_prec=False)}"

    @property
    def structure(self) -> Structure:
        """What the analyses know of the equations. It is internal, and may change."""
        return shared_structure(
            time=self.time,
            t0=self.t0,
            state=self.state,
            symbols=self.parameters,
            equations=self.equations,
            continuous=self._continuous,
            pulse=self.pulse or (),
            period=self.period,
            declared_turns=tuple(self.angles.get(name, 0.0) for name in self.variables),
        )

    @property
    def coordinates(self) -> Coordinates:
        """How to get back to the user's variables. It is internal, and may change."""
        return self.origin or Coordinates(self, self.state)

    @property
    def jacobian(self) -> sympy.ImmutableMatrix:
        """The derivative of each equation (rows) by each variable (columns)."""
        size = len(self.state)
        return sympy.ImmutableMatrix(size, size, self.structure.jacobian)

    @property
    def declarations(self) -> dict[str, str]:
        """The declared angles, logarithms, dimensions and period as text, for every result."""
        found = {"angles": json.dumps(self.angles)} if self.angles else {}
        if self.log:
            found["system_log"] = json.dumps(self.log)
        if arrays := [x for x in whole_names(self.variables) if x in self.layout.dims]:
            labels = {x: self.layout.coords[x].tolist() for x in self.layout.dimensions(arrays)}
            found["system_dims"] = json.dumps({x: self.layout.dims[x] for x in arrays})
            found["system_coords"] = json.dumps(labels, default=str)
        if self.period is not None:
            found["forcing_period"] = sympy.sstr(self.period, full_prec=False)
        return found

    def positions(self, names: str | Iterable[str] | None) -> tuple[int, ...]:
        """Where the named variables, or with None all, stand in the state: sorted, each once.

        The name of an array stands for all of its entries.
        """
        if names is None:
            names = self.variables
        names = [names] if isinstance(names, str) else names
        for name in (entries := self.layout.entries(*names)):
            if name not in self.variables:
                raise self.layout.unknown("variable", name, self.variables)
        return tuple(sorted({self.variables.index(name) for name in entries}))

    def names(self, chosen: str | Iterable[str] | None) -> list[str]:
        """The chosen variables' names, or with None all: checked, and in the order of the state."""
        return [self.variables[k] for k in self.positions(chosen)]

    def _rewritten(
        self,
        rewrite: Callable[[sympy.Expr], sympy.Expr],
        added: Iterable[sympy.Symbol],
        kept: Sequence[int] | None = None,
    ) -> Self:
        """A copy with rewritten equations for the `kept` variables, and further parameters."""
        system, kept = copy.copy(self), range(len(self.state)) if kept is None else kept
        system.state = tuple(self.state[k] for k in kept)
        system.variables = tuple(self.variables[k] for k in kept)
        system.angles = {x: turn for x, turn in self.angles.items() if x in system.variables}
        system.equations = tuple(rewrite(self.equations[k]) for k in kept)
        system.pulse = self.pulse and tuple(rewrite(self.pulse[k]) for k in kept)
        system.parameters = (*self.parameters, *added)
        system.defaults = {x.name: self.defaults.get(x.name) for x in system.parameters}
        system._describe()
        return system

    def __str__(self) -> str:
        return _text(self)


@functools.lru_cache(maxsize=64)
def _text(system: System) -> str:
    """The equations. Those of a large model are cut short, and told apart by its identity."""
    text, is_large = "", bool(system.layout.dims) or len(system.state) > _ALWAYS_WHOLE
    for line in system._lines():
        text += f"{line}\n"
        if is_large and len(text) > _LONGEST_TEXT:
            kept = text[:_LONGEST_TEXT].rpartition("\n")[0] or text[:_LONGEST_TEXT]
            return f"{kept}\n... ({len(system.state)} variables in all; {system.identity})"
    return text.removesuffix("\n")


def argument_names(model: Model) -> list[str]:
    """The names of a model's variables and parameters."""
    (_, *variables), defaults = read_arguments(model)
    return [*variables, *defaults]


def as_float(value: Any) -> Any:
    """A SymPy number, such as 2 * pi, as a float; anything else as it is."""
    return float(value) if isinstance(value, sympy.Expr) and value.is_comparable else value


def parameter_position(system: System, name: str) -> int:
    """Where a parameter stands among the system's, once it is known to be one of them."""
    if not isinstance(name, str) or name not in system.defaults:
        raise system.layout.unknown("parameter", name, system.defaults)
    return list(system.defaults).index(name)
