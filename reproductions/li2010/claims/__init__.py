"""The model, the steps of the proofs, the theorems and the simulations."""

from reproductions.li2010.claims import chaos, proofs, setup, simulations, theorems, windows

CLAIMS = [
    *setup.CLAIMS,
    *theorems.CLAIMS,
    *proofs.CLAIMS,
    *simulations.CLAIMS,
    *windows.CLAIMS,
    *chaos.CLAIMS,
]
