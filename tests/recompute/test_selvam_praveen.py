"""Selvam and Praveen's committed data follow from Eq. 1."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from reproductions.audit import Run
from reproductions.selvam_praveen import experiments
from tests.support.committed import assert_exponents_agree, assert_same_data, stored

EXAMPLES = {f"selvam_praveen/fig0{k}": getattr(experiments, f"example_{k}") for k in (1, 2, 3, 4)}


@pytest.mark.recomputes(*EXAMPLES)
@pytest.mark.parametrize("figure", EXAMPLES)
def test_examples(figure):
    assert_same_data(EXAMPLES[figure](Run()), stored(figure))


@pytest.mark.recomputes("selvam_praveen/fig01_alpha")
def test_alpha_scan():
    assert_same_data(experiments.alpha_scan(Run()), stored("selvam_praveen/fig01_alpha"), rtol=1e-4)


@pytest.mark.recomputes("selvam_praveen/fig05")
def test_bifurcation_diagram():
    fresh, committed = experiments.growth_scan(Run()), stored("selvam_praveen/fig05")
    assert_exponents_agree(
        fresh["exponent"], committed["exponent"], regular_below=1e-3, scatter=0.002, strays=0.02
    )
    close = np.isclose(fresh["S"].max("time"), committed["S"].max("time"), rtol=1e-5)
    assert close[committed["exponent"] < 1e-3].mean() > 0.95
    for name in ("invasion", "neimark_sacker"):
        assert_allclose(fresh[name], committed[name])


@pytest.mark.recomputes("selvam_praveen/fig06")
def test_regimes():
    fresh, committed = experiments.regimes(Run()), stored("selvam_praveen/fig06")
    # The series are too short for chaos to magnify rounding errors much.
    late = ["exponent", "portrait_S", "portrait_I"]
    assert_same_data(fresh.drop_vars(late), committed.drop_vars(late))
    for name in late[1:]:
        assert_allclose(
            fresh[name].mean("step"), committed[name].mean("step"), rtol=0.02, atol=1e-9
        )
    assert_exponents_agree(
        fresh["exponent"], committed["exponent"], regular_below=1e-3, scatter=0.002, strays=0
    )
