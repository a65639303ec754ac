"""A model that moves in whole steps."""

from sircore.systems.base import System


class Map(System):
    """A discrete system: `function(n, *state, **parameters)` returns the next state.

    `angles` gives the full turn of each variable that lives on a circle, as for a `Flow`. A
    variable whose equation ends in `% m` is such an angle without being declared.
    """

    def __repr__(self) -> str:
        return f"Map({self.name})"
