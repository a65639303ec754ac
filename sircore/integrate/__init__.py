"""Run kernels: an ensemble of orbits with tangent vectors, its events and its health."""

from sircore.codegen.block_layout import Tangents
from sircore.integrate.clock import Clock, Count, of_cells
from sircore.integrate.ensemble import Ensemble, batches, run_outcome
from sircore.integrate.stepper import Cells

__all__ = ["Cells", "Clock", "Count", "Ensemble", "Tangents", "batches", "of_cells", "run_outcome"]
