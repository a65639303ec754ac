"""A differential equation, with its step, its forcing period and its pulse."""

import contextlib
import copy
import numbers
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import sympy

from sircore.core.checks import positive_number
from sircore.core.errors import InputError, warn
from sircore.symbolic.array_layout import ArrayLayout, Coords, Dims, whole_names
from sircore.symbolic.expressions import parse
from sircore.symbolic.switches import instants
from sircore.symbolic.tracing import trace
from sircore.symbolic.tracing.signature import Model
from sircore.symbolic.traversal import distinct_nodes
from sircore.systems.base import System, argument_names, as_float
from sircore.systems.scipy_models import one_array, require_no_solver_options, scipy_form

# In steps. There the rounding of time is a thousandth of a step, and soon hides a switch within it.
_FARTHEST_T0 = 1e13


def _checked_t0(t0: float, dt: float) -> float:
    if not (isinstance(t0, numbers.Real) and abs(t0) < _FARTHEST_T0 * dt):
        raise InputError(
            f"t0 must be a number in the model's unit of time, within {_FARTHEST_T0:g} steps of 0, "
            f"not {t0!r}"
        )
    return float(t0)


class Flow(System):
    """A differential equation, integrated by classical Runge-Kutta (RK4) with a fixed step [1]_.

    Parameters
    ----------
    function : callable
        The model, as ``function(t, *state, **parameters)``. It returns each variable's rate of
        change. Its parameters follow the variables, with their defaults.
    dt : float
        The step, in the model's unit of time. With a `period`, it is the largest step.
    t0 : float, default 0
        The time at which each run begins. The model and the pulse see times from there on, and
        results give them. Periods and pulses count from it; `transient` and `duration` are lengths.
    period : float or str, optional
        The period of the forcing, in the same unit; by default there is none. It is a number, or an
        expression in the parameters such as "2*pi/omega". Each run takes the largest step up to
        `dt` that divides its own period. Analyses then round `transient` and `duration` up to whole
        periods, and sample once a period by default.
    pulse : callable, optional
        A function like the model that returns the new state; by default there is none. It needs a
        `period`, and acts at the end of each, on tangent vectors too, before any sample at that
        time. It may bring parameters of its own.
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

    Notes
    -----
    The function is turned into equations here, and is never called afterwards; docs/models.md says
    what it may hold. `System` lists the attributes.

    The step does not adapt. One that is unstable gives the status STEP_TOO_LARGE, and one that errs
    by over 1% in a sample of the cells gives an `AccuracyWarning`. In both cases the warning names
    a step that would do. To check more digits, halve the step with `with_step`.

    The rates may switch with time, as at the end of a school term: a step that holds such a switch
    is split there. A step across a jump that depends on the state is not split, and is only of
    first order.

    References
    ----------
    .. [1] T. S. Parker and L. O. Chua, Practical Numerical Algorithms for Chaotic Systems, Springer
       (1989).

    Examples
    --------
    An undamped spring follows cos t.

    >>> from sircore import Flow, orbit
    >>> spring = Flow(lambda t, x, v, *, damping=0.0: (v, -x - damping * v), dt=0.01)
    >>> orbit(spring, (1, 0), duration=2, every=1)["x"].values.round(4).tolist()
    [1.0, 0.5403, -0.4161]

    A pulse halves a constant at the end of each period.

    >>> halved = Flow(lambda t, x: 0 * x, dt=0.1, period=1, pulse=lambda t, x: x / 2)
    >>> orbit(halved, 8, duration=3)["x"].values.tolist()
    [8.0, 4.0, 2.0, 1.0]
    """

    _continuous = True

    def __init__(
        self,
        function: Model,
        dt: float,
        *,
        t0: float = 0,
        period: float | str | None = None,
        pulse: Callable[..., Any] | None = None,
        dims: Dims | None = None,
        coords: Coords | None = None,
        angles: Mapping[str, float] | None = None,
        log: Sequence[str] = (),
    ) -> None:
        self.dt = positive_number("the step dt", dt)
        self.t0 = _checked_t0(as_float(t0), self.dt)
        declared = ArrayLayout().declaring(dims).dims
        with _about_the_pulse():
            of_pulse = set(argument_names(pulse)) if pulse is not None else set()
        later = of_pulse.difference(argument_names(function))
        own = {name: x for name, x in declared.items() if name not in later}
        super().__init__(function, dims=own, coords=coords, angles=angles, log=log)
        if pulse is not None:
            self._add_pulse(pulse, self.layout.declaring(declared))
        self._set_period(period)
        tests = [node for node in distinct_nodes(*self.equations) if node.is_Relational]
        for condition in instants(tests, self.time, self.state):
            warn(
                f"the rates of a flow are not affected by {condition}, which differs only for an "
                "instant; for a jump of the state, give the Flow a period and a pulse"
            )

    @classmethod
    def from_scipy(
        cls,
        function: Callable[..., Any],
        variables: Sequence[str] | int,
        params: Mapping[str, Any] | None = None,
        *,
        dt: float,
        tfirst: bool = True,
        **options: Any,
    ) -> "Flow":
        """A flow from a function that was written for SciPy's `solve_ivp` or `odeint`.

        Parameters
        ----------
        function : callable
            The model, as ``function(t, y, *parameters)``. It takes the whole state as one array,
            and returns all the rates in the same order.
        variables : sequence of str, or int
            A name for each entry of the state. A count gives one array variable, "y", along the
            dimension "component".
        params : dict, optional
            The name and default of each further argument, a number or an array, in the order of
            SciPy's `args`; by default none. If the function's own arguments have these names, the
            order does not matter. What it takes from globals is constant.
        dt : float
            The step, in the model's unit of time. With a `period`, it is the largest step.
        tfirst : bool, default True
            False for odeint's order, ``function(y, t, *parameters)``.
        **options : optional
            Those of `Flow`. With `dims`, the state holds each variable's entries in turn. A `pulse`
            takes the variables by name, as it does there.

        Returns
        -------
        Flow
            The same equations, with time named "t".

        Raises
        ------
        InputError
            For an option of SciPy's solvers, such as `method` or `rtol`: the step is RK4's, and
            fixed.

        Examples
        --------
        >>> from sircore import Flow
        >>> def sis(t, y, beta, gamma):
        ...     new = beta * y[0] * y[1] - gamma * y[1]
        ...     return [-new, new]
        >>> print(Flow.from_scipy(sis, ["S", "I"], {"beta": 3.0, "gamma": 1.0}, dt=0.01))
        dS/dt = -I*S*beta + I*gamma
        dI/dt = I*S*beta - I*gamma
        """
        require_no_solver_options(options)
        if isinstance(variables, numbers.Integral):
            options |= one_array(int(variables), options)
            variables = ["y"]
        return cls(scipy_form(function, variables, params, tfirst=tfirst), dt, **options)

    def with_step(self, dt: float) -> "Flow":
        """The same flow with another step. Nothing is compiled again.

        Halving the step checks its accuracy, since RK4's error then falls about 16-fold.

        Parameters
        ----------
        dt : float
            The new step, in the model's unit of time. With a `period`, it is the largest step.

        Returns
        -------
        Flow
            A copy. This flow is unchanged.

        Examples
        --------
        >>> from sircore import Flow
        >>> spring = Flow(lambda t, x, v, *, damping=0.0: (v, -x - damping * v), dt=0.01)
        >>> spring.with_step(0.005).dt, spring.dt
        (0.005, 0.01)
        """
        flow = copy.copy(self)
        flow.dt = positive_number("the step dt", dt)
        return flow

    def with_period(self, period: float | str | None) -> "Flow":
        """The same flow with another forcing period. Nothing is compiled again.

        Parameters
        ----------
        period : float, str or None
            The new period, in the model's unit of time: a number, or an expression in the
            parameters such as "2*pi/omega". None removes it, which a flow with a pulse refuses.

        Returns
        -------
        Flow
            A copy. This flow is unchanged.

        Examples
        --------
        >>> from sircore import Flow, orbit
        >>> spring = Flow(lambda t, x, v, *, damping=0.0: (v, -x - damping * v), dt=0.01)
        >>> orbit(spring.with_period(2), (1, 0), duration=5)["time"].values.tolist()
        [0.0, 2.0, 4.0, 6.0]
        """
        flow = copy.copy(self)
        flow._set_period(period)
        return flow

    def _set_period(self, period: float | str | None) -> None:
        if period is None:
            if self.pulse:
                raise InputError("a pulse acts at the end of each period, so give `period` too")
            self.period = None
            return
        if isinstance(period, str | sympy.Expr):
            self.period = parse(
                "the period", str(period), self.parameters, "parameter", self.layout
            )
            if self.period.free_symbols:
                # With 17 digits, so that its text tells any two periods apart.
                floats = self.period.atoms(sympy.Float)
                self.period = self.period.xreplace({x: sympy.Float(x, 17) for x in floats})
                return
            period = self.period if isinstance(period, str) else period
        self.period = sympy.Float(positive_number("the period", as_float(period)), 17)

    def _add_pulse(self, function: Callable[..., Any], layout: ArrayLayout) -> None:
        with _about_the_pulse():
            pulse = trace(function, layout)
        if pulse.state != self.state:
            taken, own = (", ".join(whole_names(map(str, x))) for x in (pulse.state, self.state))
            raise InputError(
                f"the pulse takes ({taken}) after time; it must take the model's variables ({own})"
            )
        for name in (pulse.layout.dims.keys() - layout.dims.keys()) & self.defaults.keys():
            raise InputError(f"{name} is one number in the model, but an array in the pulse")
        self.layout, used = pulse.layout, set(distinct_nodes(*pulse.equations))
        for symbol, (name, default) in zip(pulse.parameters, pulse.defaults.items(), strict=True):
            known = self.defaults.get(name)
            if symbol == self.time:
                raise InputError(f"{name} is time in the model, but a parameter of the pulse")
            if symbol in used and None not in (known, default) and known != default:
                raise InputError(
                    f"the default of {name} is {known} in the model but {default} in the pulse"
                )
            self.defaults[name] = default if known is None else known
        self.parameters = tuple(dict.fromkeys((*self.parameters, *pulse.parameters)))
        self.pulse = tuple(image.xreplace({pulse.time: self.time}) for image in pulse.equations)
        self._describe()

    def __repr__(self) -> str:
        period = self.declarations.get("forcing_period")
        start = f", t0={self.t0!r}" if self.t0 else ""
        return f"Flow({self.name}, dt={self.dt!r}{start}{f', period={period}' if period else ''})"


@contextlib.contextmanager
def _about_the_pulse() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"in the pulse: {error}") from None
