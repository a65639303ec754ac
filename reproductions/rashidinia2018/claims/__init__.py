"""Every checkable statement of the paper, by subject."""

from reproductions.rashidinia2018.claims import (
    entropy,
    equations,
    equilibria,
    homeochaos,
    return_map,
    route,
    seasons,
    vaccination,
    words,
)

CLAIMS = [
    claim
    for subject in (
        equations,
        equilibria,
        route,
        homeochaos,
        return_map,
        entropy,
        words,
        seasons,
        vaccination,
    )
    for claim in subject.CLAIMS
]
