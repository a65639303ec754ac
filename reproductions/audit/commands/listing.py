"""sir-repro list"""

import argparse

from reproductions.audit.catalog import select
from reproductions.audit.paper import Figure, Table


def run(options: argparse.Namespace) -> int:
    chosen = select(options.selectors)
    width = max(len(paper.id_of(item)) for paper, item in chosen)
    for paper, item in chosen:
        about = (
            item.caption.partition(". (")[0] if isinstance(item, Figure | Table) else item.statement
        )
        print(f"{paper.id_of(item):{width}}  {type(item).__name__.lower():10}  {about[:110]}")
    return 0
