"""Beside Fig. 1: the table of the search for a misprint behind its landmarks."""

import pandas as pd
import xarray as xr

from reproductions.audit import Table
from reproductions.li2010.experiments import misprints
from reproductions.li2010.figures import common


def misprint_table(data: xr.Dataset) -> pd.DataFrame:
    met = data["met"].astype(int)
    score = met.sum("landmark")
    best = score.idxmax("reading").where(score.max("reading") > 0, "")
    columns = {
        "change to Eq. 1.3": data["change"].values,
        "readings of a, b and c": data.sizes["reading"],
        "orbits": int(data["orbits"]),
        "bounded orbits": data["bounded"].values,
        **{
            str(name): met.sel(landmark=name).sum("reading").values
            for name in met["landmark"].values
        },
        "most landmarks in one reading": score.max("reading").values,
        "first such reading": best.values,
    }
    return pd.DataFrame(columns)


TABLES = [
    Table(
        name="misprint_search",
        caption="A search for a misprint behind the four landmarks of Fig. 1: its three periods "
        "and its return to stability. Each row changes one sign, exponent or term of Eq. 1.3, and "
        "is tried with every order of the three parameters and with b and c each as printed, ten "
        "times larger and ten times smaller. A landmark's column counts the readings in which "
        "some start meets it. Two changes at once were not tried.",
        experiment=misprints.misprint_search,
        tabulate=misprint_table,
        says=common.LANDMARKS,
        claims=common.LANDMARK_CLAIMS,
    ),
]
