"""Run kernels: an ensemble of orbits with tangent vectors, its events and its health."""
