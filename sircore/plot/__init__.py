"""Draw the results of the analyses with Matplotlib, in colours safe for colour-blind readers.

Each function takes a result and an optional `ax`, labels the axes and the key, and returns the
axes. None changes Matplotlib's settings.
"""

from sircore.plot.basin_plots import basins
from sircore.plot.branch_plots import branches, curves
from sircore.plot.exponent_plots import exponents
from sircore.plot.orbit_plots import orbit_diagram

__all__ = ["basins", "branches", "curves", "exponents", "orbit_diagram"]
