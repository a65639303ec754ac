"""Equations -> derivatives -> vector kernels, built with LLVM, and the loops that run them."""
