"""Turn vector operations and Numba's loops into machine code, and keep that on disk."""
