"""Figs. 3, 5 and 6: whether chaos ends in a boundary crisis beside a stable cycle, and where."""

import itertools
from typing import NamedTuple

import numpy as np

from reproductions.gabrick2024.experiments.settling import CLEARLY_CHAOTIC, settled, with_cells
from reproductions.gabrick2024.model import Params

PROBES, RATES_ACROSS_AN_EDGE = 16, 16
_NEARLY_ALL, _LIFETIME = 0.85, 2000
# The rates across an edge are tried in so many groups. Each group costs a sweep's overhead.
_SEARCH_ROUNDS = 3


class Crisis(NamedTuple):
    v0: float
    period: int  # in seasons, of the cycle that outlives the chaos
    coexisting_from: float  # that cycle is stable from here, on the chaotic side, to the crisis


class AbruptEdge(NamedTuple):
    """Where a stable cycle's stretch of a line meets chaos, perhaps in a crisis."""

    value: float  # of the plane's other parameter
    period: int
    stable_to: float
    across: np.ndarray  # rates, from the chaotic side to the cycle's
    probes: np.ndarray  # (probe, variable), in the chaos


def crises_at(
    edges: list[AbruptEdge], params: Params, name: str, dt: float
) -> list[tuple[float, Crisis]]:
    """Locate boundary crises, by carrying the chaos across all edges at once.

    Only the outermost and the innermost rate at which it lasts matter, so the rates between them,
    whose runs never end early, are left out where they can be.
    """
    shape = len(edges), RATES_ACROSS_AN_EDGE
    places = np.arange(shape[1])

    def shares(chosen: np.ndarray, years: float) -> np.ndarray:
        """The shares (2, edge, rate) of probes still chaotic after `years`, and on the cycle."""
        found, pairs = np.zeros((2, *shape)), [(edges[k], j) for k, j in np.argwhere(chosen)]
        if pairs:
            cells = np.repeat([(x.value, x.across[j], x.period) for x, j in pairs], PROBES, axis=0)
            own = with_cells(params, {name: cells[:, 0], "v0": cells[:, 1]})
            fates = settled(np.vstack([x.probes for x, _ in pairs]), own, dt, transient=years)
            kinds = fates["exponents"] > CLEARLY_CHAOTIC, fates["period"] == cells[:, 2]
            found[:, chosen] = np.reshape(kinds, (2, -1, PROBES)).mean(axis=2)
        return found

    ends = np.broadcast_to(np.isin(places, places[[0, -1]]), shape)
    chaotic, captured = shares(ends, _LIFETIME)
    possible = captured[:, -1:] >= _NEARLY_ALL
    lasting, at_outermost = possible & (chaotic >= 0.5), chaotic[:, :1] >= 0.5
    lasting |= shares(possible & ~at_outermost & ~ends, _LIFETIME)[0] >= 0.5
    # Inside a window that opens at a fold, chaos is a transient, though it may be a long one.
    outermost = lasting & (lasting.cumsum(axis=1) == 1)
    confirmed = (shares(outermost, 10 * _LIFETIME)[0] >= _NEARLY_ALL).any(axis=1)
    sought = confirmed[:, None] & at_outermost
    for group in np.array_split(places[-2:0:-1], _SEARCH_ROUNDS):
        lasting |= shares(sought & np.isin(places, group), _LIFETIME)[0] >= 0.5
        sought = sought & ~lasting[:, 1:].any(axis=1, keepdims=True)
    innermost = (lasting * places).max(axis=1)
    return [
        (edge.value, Crisis(float(edge.across[k : k + 2].mean()), edge.period, edge.stable_to))
        for edge, k in itertools.compress(zip(edges, innermost, strict=True), confirmed)
    ]
