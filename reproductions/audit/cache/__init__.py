"""Finished datasets, findings and images, keyed on all the code and settings behind them."""

from reproductions.audit.cache.store import NotCached, only_recalling, recall, remember, share
from reproductions.audit.cache.survey import one_survey

__all__ = ["NotCached", "one_survey", "only_recalling", "recall", "remember", "share"]
