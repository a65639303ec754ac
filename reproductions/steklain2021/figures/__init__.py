"""The four numbered figures and their companions."""

from reproductions.steklain2021.figures import (
    death_rates,
    readings,
    sali,
    search,
    stability,
    troughs,
    true_chaos,
    waves,
)

FIGURES = [
    sali.FIG01,
    stability.FIG01_LYAPUNOV,
    readings.FIG01_READINGS,
    search.FIG01_SEARCH,
    readings.FIG01_PER_YEAR,
    sali.FIG02,
    stability.FIG02_LYAPUNOV,
    readings.FIG02_READINGS,
    true_chaos.FIG02_TRUE_CHAOS,
    death_rates.FIG02_DEATH_RATES,
    death_rates.FIG02_TRANSIENTS,
    waves.FIG03,
    waves.FIG04,
    troughs.FIG04_TROUGHS,
]
