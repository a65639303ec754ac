"""Finished datasets, findings and images, keyed on all the code and settings behind them."""

from reproductions.audit.cache.store import recall, remember

__all__ = ["recall", "remember"]
