"""The model, the steps of the proofs, the theorems and the simulations."""

from reproductions.li2010.claims import chaos, hopf, proofs, setup, simulations, theorems, windows

CLAIMS = [
    *setup.CLAIMS,
    *theorems.CLAIMS,
    *proofs.CLAIMS,
    *hopf.CLAIMS,
    *simulations.CLAIMS,
    *windows.CLAIMS,
    *chaos.CLAIMS,
]
