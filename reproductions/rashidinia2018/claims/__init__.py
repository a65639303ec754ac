"""Every checkable statement of the paper, by section."""

from reproductions.rashidinia2018.claims import (
    sec1_rates,
    sec2_entropy,
    sec2_equilibria,
    sec2_homeochaos,
    sec2_kneading_words,
    sec2_return_map,
    sec2_route_to_chaos,
    sec2_small_steps,
    sec3_seasons,
    sec4_vaccination,
)

CLAIMS = [
    *sec1_rates.CLAIMS,
    *sec2_small_steps.CLAIMS,
    *sec2_equilibria.CLAIMS,
    *sec2_route_to_chaos.CLAIMS,
    *sec2_homeochaos.CLAIMS,
    *sec2_return_map.CLAIMS,
    *sec2_entropy.CLAIMS,
    *sec2_kneading_words.CLAIMS,
    *sec3_seasons.CLAIMS,
    *sec4_vaccination.CLAIMS,
]
