"""Read the bifurcations off a result of `continuation`."""

import numpy as np


def kinds(found):
    return sorted(found["kind"].values.tolist())


def critical(found, kind):
    return np.sort(found["critical"].values[found["kind"].values == kind])
