"""Table 1, and the evidence for the corrected birth rate."""

import pandas as pd
import xarray as xr

from reproductions.audit import Table
from reproductions.rashidinia2018 import printed
from reproductions.rashidinia2018.experiments import landmarks, return_map

_HEADINGS = {
    "neimark_sacker": "Neimark-Sacker at h",
    "period_7": "period 7 from h",
    "period_14": "period 14 from h",
    "band_merging": "seven bands merge at h",
    "entropy": "entropy at the h of Fig. 2",
    "largest_exponent": "largest exponent in the range",
    "diverged": "share of the range that diverges",
}


def kneading_words(data: xr.Dataset) -> pd.DataFrame:
    example = {printed.CORRECTED_WORD: (printed.EXAMPLE_POLYNOMIAL, printed.EXAMPLE_ENTROPY)}
    words = data["word"].values
    polynomials, entropies = zip(*((printed.TABLE | example)[word] for word in words), strict=True)
    return pd.DataFrame(
        {
            "word": words,
            "where": ["Table 1" if word in printed.TABLE else "Eqs. 20-22" for word in words],
            "printed polynomial": [f"p(t) = {text}" for text in polynomials],
            "computed polynomial": [f"p(t) = {text}" for text in data["polynomial"].values],
            "printed entropy": entropies,
            "computed entropy": data["word_entropy"].values,
            "h": data["centre"].values,
        }
    )


def evidence(data: xr.Dataset) -> pd.DataFrame:
    nearest_printed = {
        "reading": "the paper's nearest landmarks",
        "neimark_sacker": printed.HOMEOCHAOS[0],
        "period_7": printed.HOMEOCHAOS[1],
        "period_14": printed.M_RANGE[0],
        "band_merging": printed.M_RANGE[1],
        "entropy": printed.EXAMPLE_ENTROPY,
    }
    measured = data.to_dataframe().reset_index()
    table = pd.DataFrame([nearest_printed, *measured.to_dict("records")], columns=measured.columns)
    digits = dict.fromkeys(_HEADINGS, 3) | dict.fromkeys(list(_HEADINGS)[:5], 5)
    table.loc[1:] = table.loc[1:].round(digits | {"entropy": 4})
    return table.rename(columns=_HEADINGS)


WORDS = Table(
    name="table1",
    caption="Kneading words, which code the cycles through the top of the return map, with their "
    "characteristic polynomials and entropies, printed and computed from each word's Markov "
    "matrix. The last row is the worked example, under the word that its matrix belongs to. The "
    "column h gives the step, in years, at which the model has that cycle, with the corrected "
    "birth rate α = 1.2.",
    experiment=return_map.return_map,
    tabulate=kneading_words,
    says="The kneading words of period up to 5 have the polynomials and entropies of Table 1. In "
    "the worked example the word RLLLC has period 6 and the entropy 0.675975.",
    claims=["short-words", "polynomial-*", "entropy-r*", "example-*", "entropy-example"],
)

EVIDENCE = Table(
    name="table_evidence",
    caption="The evidence for α = 1.2: landmarks along h under the printed parameters, the "
    "correction and its nearest rivals. The first row holds the ends of the paper's weak chaos and "
    "of its range M, and its example's entropy. A fitted rate is the one that brings the "
    "Neimark-Sacker point, where the steady state turns unstable, as near as it can come to the "
    "printed onset. Periods 7 and 14 begin at a fold and a flip. An empty cell means that there is "
    "no such landmark. Raising β₀ by the same factor only rescales S and I, so no landmark can "
    "tell it from the correction.",
    experiment=landmarks.evidence,
    tabulate=evidence,
    says="With the printed rates, steps h from 2.92 to 3.4 show a Hopf bifurcation, period 7, a "
    "flip and chaos, and the return map has one hump up to h = 3.31097.",
    claims=["hopf-bifurcation", "period-7", "flip-bifurcation", "chaos", "unimodal-range"],
)
