"""Finished datasets, findings and images, keyed on all the code and settings behind them."""

from reproductions.audit.cache.store import recall, remember
from reproductions.audit.cache.survey import one_survey

__all__ = ["one_survey", "recall", "remember"]
