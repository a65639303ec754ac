"""A seasonal SEIR model in age classes, with its variational equations for other integrators."""

import numpy as np

from sircore import Flow

BIRTHS, ONSET, RECOVERY, BETA0 = 0.02, 36.0, 73.0, 1200.0


def contact_matrix(classes):
    """Contacts that fall off with the difference in age, with some scatter and a mean of 1."""
    gaps = np.abs(np.subtract.outer(*2 * [np.linspace(0, 1, classes)]))
    contacts = np.exp(-3 * gaps) * np.random.default_rng(0).uniform(0.5, 1.5, gaps.shape)
    return contacts / contacts.mean()


def start(classes):
    return {"S": 0.08 / classes, "E": 5e-4 / classes, "I": 2e-4 / classes}


def rates(beta, s, e, i, contacts):
    infections = beta * s * (contacts @ i)
    births = BIRTHS / len(s)
    return births - BIRTHS * s - infections, infections - ONSET * e, ONSET * e - RECOVERY * i


def tangent_rates(beta, s, i, ds, de, di, contacts):
    infections = beta * (ds * (contacts @ i) + s * (contacts @ di))
    return -BIRTHS * ds - infections, infections - ONSET * de, ONSET * de - RECOVERY * di


def with_tangents(t, y, beta1, contacts):
    """SciPy's form, for a table (variable, 1 + vector) laid flat."""
    table = y.reshape(3, len(contacts), -1)
    (s, e, i), beta = table[..., :1], BETA0 * (1 + beta1 * np.cos(2 * np.pi * t))
    parts = rates(beta, s, e, i, contacts), tangent_rates(beta, s, i, *table[..., 1:], contacts)
    return np.concatenate(parts, axis=2).ravel()


def flow(matrix, dt=0.002):
    def seir(t, S, E, I, *, contacts=matrix, beta0=BETA0, beta1=0.02):
        return rates(beta0 * (1 + beta1 * np.cos(2 * np.pi * t)), S, E, I, contacts)

    ages = {"dims": dict.fromkeys("SEI", "age"), "coords": {"age": range(len(matrix))}}
    return Flow(seir, dt=dt, period=1, **ages)
