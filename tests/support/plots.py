"""What a plot shows."""

import numpy as np


def key(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def points(ax, **look):
    """The finite points (x, y) of the lines with these properties, such as linestyle="--"."""
    lines = [x for x in ax.lines if all(getattr(x, f"get_{k}")() == v for k, v in look.items())]
    table = np.concatenate([np.empty((0, 2)), *(line.get_xydata() for line in lines)])
    return table[np.isfinite(table).all(axis=1)]
