"""Newton's method, shooting, monodromy matrices, scaling and Poincaré sections."""
