"""A seasonal SEIR model in age classes, on which large models are timed."""

import numpy as np

BIRTHS, ONSET, RECOVERY, BETA0 = 0.02, 36.0, 73.0, 1200.0


def contact_matrix(classes):
    """Contacts that fall off with the difference in age, with some scatter and a mean of 1."""
    gaps = np.abs(np.subtract.outer(*2 * [np.linspace(0, 1, classes)]))
    contacts = np.exp(-3 * gaps) * np.random.default_rng(0).uniform(0.5, 1.5, gaps.shape)
    return contacts / contacts.mean()


def rates(season, s, e, i, contacts):
    infections = BETA0 * season * s * (contacts @ i)
    births = BIRTHS / len(s)
    return births - BIRTHS * s - infections, infections - ONSET * e, ONSET * e - RECOVERY * i


def tangent_rates(season, s, i, ds, de, di, contacts):
    infections = BETA0 * season * (ds * (contacts @ i) + s * (contacts @ di))
    return -BIRTHS * ds - infections, infections - ONSET * de, ONSET * de - RECOVERY * di
