"""Each paper's items as pytest parameters."""

import os

import pytest

from reproductions.audit.model.catalog import select


def cases(kind):
    """ONLY, as in the Makefile, keeps the other papers from being imported."""
    chosen = select(os.environ.get("ONLY", "").split())
    # pytest-mpl makes folders of test ids, so they cannot hold a slash.
    named = [pytest.param(paper, item, id=f"{paper.id}-{item.name}") for paper, item in chosen]
    return [case for case in named if isinstance(case.values[1], kind)]
