"""The four numbered figures and their companions."""

from reproductions.steklain2021.figures import (
    fig01_02_lyapunov,
    fig01_02_readings,
    fig01_02_sali,
    fig01_search,
    fig02_death_rates,
    fig02_true_chaos,
    fig03_04_waves,
    fig04_troughs,
)

FIGURES = [
    fig01_02_sali.FIG01,
    fig01_02_lyapunov.FIG01_LYAPUNOV,
    fig01_02_readings.FIG01_READINGS,
    fig01_search.FIG01_SEARCH,
    fig01_02_readings.FIG01_PER_YEAR,
    fig01_02_sali.FIG02,
    fig01_02_lyapunov.FIG02_LYAPUNOV,
    fig01_02_readings.FIG02_READINGS,
    fig02_true_chaos.FIG02_TRUE_CHAOS,
    fig02_death_rates.FIG02_DEATH_RATES,
    fig02_death_rates.FIG02_TRANSIENTS,
    fig03_04_waves.FIG03,
    fig03_04_waves.FIG04,
    fig04_troughs.FIG04_TROUGHS,
]
