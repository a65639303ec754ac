"""The figures of Sec. V put each verdict beside its statement, and σ in the paper's classes."""

import matplotlib.text
import numpy as np
import pytest
import xarray as xr
from matplotlib.colors import to_hex

from reproductions.audit import style
from reproductions.audit.model.catalog import select
from reproductions.gabrick2024.figures.fig12_control import share_plane
from tests.support.committed import stored
from tests.support.images import with_finding

UNMEASURED = "could not be measured"


@pytest.mark.parametrize(
    ("name", "claim", "words"),
    [
        ("fig11", "chaotic-fraction-0.18", "0.75"),
        ("fig11", "basin-periods", "period 1"),
        ("fig12", "control-period-1-takes-over", "much purple"),
        ("fig12", "control-greatest-share-0.36", "cyan"),
        ("fig12_tests", "control-greatest-share-0.18", "purple in"),
        ("fig13", "peak-chaotic-0.36", "0.041"),
        ("fig13_levels", "time-below-50-chaotic-0.18", "147.28"),
    ],
)
def test_a_claim_decides_its_own_label_and_no_other(name, claim, words):
    [(_, item)] = select([f"gabrick2024/{name}"])
    data = stored(f"gabrick2024/{name}")
    texts = item.draw(with_finding(data, claim)).findobj(matplotlib.text.Text)
    labels = {part for text in texts for part in text.get_text().split("\n\n")}
    [label] = [label for label in labels if UNMEASURED in label]
    assert words in label


def test_each_class_of_sigma_includes_its_upper_edge():
    one_start = 1 / 5050
    edges = np.array([0.05, 0.45, 0.5, 0.55, 0.95])
    sigma = xr.DataArray([edges, edges + one_start], {"xi": [0, 0.1], "omega_v": range(5)})
    _, [ax] = style.panels(height=2)
    mesh = share_plane(ax, sigma)
    at, past = ([to_hex(colour) for colour in row] for row in mesh.to_rgba(mesh.get_array()))
    assert [at[0], past[1], at[2], past[2], at[3]] == [
        to_hex(x) for x in ("k", "w", "w", "cyan", "cyan")
    ]
    assert all(low != high for low, high in zip(at, past, strict=True))
