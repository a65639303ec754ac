"""Finished datasets, findings and images, keyed on all the code and settings behind them."""

from reproductions.audit.cache.store import NotCached, only_recalling, recall, remember, share

__all__ = ["NotCached", "only_recalling", "recall", "remember", "share"]
