"""A model that moves in whole steps."""

from sircore.systems.base import System


class Map(System):
    """A discrete system, whose function returns the next state.

    Parameters
    ----------
    function : callable
        The model, as ``function(n, *state, **parameters)``, where n is the number of the step, from
        0. It returns each variable's next value. Its parameters follow the variables, with their
        defaults.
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
    what it may hold. `System` lists the attributes. Times given to an analysis count steps.

    A variable whose equation ends in ``% m`` is an angle without being declared, in every analysis
    but `maxima`.

    References
    ----------
    .. [1] R. M. May, "Simple mathematical models with very complicated dynamics", Nature 261,
       459-467 (1976). doi:10.1038/261459a0

    Examples
    --------
    >>> from sircore import Map, orbit
    >>> logistic = Map(lambda n, x, *, r=4.0: r * x * (1 - x))
    >>> print(logistic)
    next x = r*x*(1 - x)
    >>> orbit(logistic, 0.25, duration=2)["x"].values.tolist()
    [0.25, 0.75, 0.75]
    """

    def __repr__(self) -> str:
        return f"Map({self.name})"
