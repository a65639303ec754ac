"""The table of evidence for the corrected birth rate of Fig. 1."""

import pandas as pd
import xarray as xr

from reproductions.audit import Table
from reproductions.rashidinia2018 import printed
from reproductions.rashidinia2018.experiments import landmarks
from reproductions.rashidinia2018.model import INFERRED_ALPHA

_HEADINGS = {
    "neimark_sacker": "Neimark-Sacker at h",
    "period_7": "period 7 from h",
    "period_14": "period 14 from h",
    "band_merging": "seven bands merge at h",
    "entropy": "entropy at the h of Fig. 2",
    "largest_exponent": "largest exponent in the range",
    "diverged": "share of the range that diverges",
}
_DECIMALS = {
    "neimark_sacker": 5,
    "period_7": 5,
    "period_14": 5,
    "band_merging": 5,
    "entropy": 3,
    "largest_exponent": 3,
    "diverged": 3,
}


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
    table.loc[1:] = table.loc[1:].round(_DECIMALS)
    return table.rename(columns=_HEADINGS)


TABLE = Table(
    name="table_evidence",
    caption=f"The evidence for {INFERRED_ALPHA}: the steps h at which the motion changes, under "
    "the printed rates, the correction and its nearest rivals. The first row holds the paper's own "
    "landmarks: the ends of its weak chaos and of its range M, and its example's entropy. A fitted "
    "rate brings the Neimark-Sacker point, where the steady state turns unstable, as near as it "
    "can to the printed onset of weak chaos. Period 7 begins at a fold, and period 14 at a flip. A "
    "blank means that there is no such landmark. Raising β₀ by the same factor only rescales S and "
    "I, so no landmark can tell it from the correction.",
    experiment=landmarks.evidence,
    tabulate=evidence,
    says="With the printed rates, steps h from 2.92 to 3.4 show a Hopf bifurcation, period 7, a "
    "flip and chaos, and the return map has one hump up to h = 3.31097.",
    claims=["hopf-bifurcation", "period-7", "flip-bifurcation", "chaos", "unimodal-range"],
)
