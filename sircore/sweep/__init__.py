"""Run an analysis on a grid of cells, tile by tile on threads or Dask, and label the result."""

from sircore.sweep.backends import Arrays
from sircore.sweep.grid import Grid, Params
from sircore.sweep.run import Analysis, sweep
from sircore.sweep.schedule import Schedule, checked_time

__all__ = ["Analysis", "Arrays", "Grid", "Params", "Schedule", "checked_time", "sweep"]
