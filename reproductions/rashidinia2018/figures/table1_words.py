"""Table 1: the kneading words, with their polynomials and entropies."""

import pandas as pd
import xarray as xr

from reproductions.audit import Table
from reproductions.rashidinia2018 import printed
from reproductions.rashidinia2018.experiments import return_map
from reproductions.rashidinia2018.model import INFERRED_ALPHA


def kneading_words(data: xr.Dataset) -> pd.DataFrame:
    example = printed.TableRow(
        polynomial=printed.EXAMPLE_POLYNOMIAL, entropy=printed.EXAMPLE_ENTROPY
    )
    row_of = printed.TABLE | {printed.CORRECTED_WORD: example}
    words = data["word"].values
    rows = [row_of[word] for word in words]
    return pd.DataFrame(
        {
            "word": words,
            "where": ["Table 1" if word in printed.TABLE else "Eqs. 20-22" for word in words],
            "printed polynomial": [f"p(t) = {row.polynomial}" for row in rows],
            "computed polynomial": [f"p(t) = {text}" for text in data["polynomial"].values],
            "printed entropy": [row.entropy for row in rows],
            "computed entropy": data["word_entropy"].values,
            "h": data["centre"].values,
        }
    )


TABLE = Table(
    name="table1",
    caption="Kneading words with their characteristic polynomials and entropies, printed and "
    "computed from each word's Markov matrix. The last row is the worked example, with its word "
    "corrected to match its matrix. The column h gives the step, in years, at which the model has "
    f"that cycle, with {INFERRED_ALPHA}.",
    experiment=return_map.return_map,
    tabulate=kneading_words,
    says="The kneading words of period up to 5 have the polynomials and entropies of Table 1. In "
    "the worked example the word RLLLC has period 6 and the entropy 0.675975.",
    claims=["short-words", "polynomial-*", "entropy-r*", "example-*", "entropy-example"],
)
