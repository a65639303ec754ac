"""sir-repro list"""

import argparse

from reproductions.audit.model import Figure, Item, Paper, Table
from reproductions.audit.model.catalog import select


def run(options: argparse.Namespace) -> int:
    chosen = select(options.selectors, with_retired=True)
    width = max(len(paper.id_of(item)) for paper, item in chosen)
    for paper, item in chosen:
        kind = type(item).__name__.lower()
        print(f"{paper.id_of(item):{width}}  {kind:10}  {_about(paper, item)}")
    return 0


def _about(paper: Paper, item: Item) -> str:
    if item.name in paper.retired:
        return f"retired; its successor is {paper.id}/{paper.retired[item.name]}"
    text = item.caption.partition(". (")[0] if isinstance(item, Figure | Table) else item.statement
    return text[:110]
