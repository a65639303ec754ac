"""A seasonal SIR model in age classes, and its equations for SciPy."""

import numpy as np

from sircore import Flow

AGES = ["child", "adult"]
CONTACTS = np.array([[6.0, 1.0], [2.0, 4.0]])  # not symmetric, so a transposition shows
START = {"S": 0.4, "I": [0.1, 0.05]}


def sir(t, S, I, *, contacts=CONTACTS, recovery=(2.0, 1.5), seasons=0.2):
    new = (1 + seasons * np.cos(2 * np.pi * t)) * S * (contacts @ I)
    return 0.5 * (1 - S) - new, new - recovery * I


def by_age(function=sir, **options):
    layout = {"dims": dict.fromkeys("SI", "age"), "coords": {"age": AGES}}
    return Flow(function, dt=0.01, **(layout | options))
