"""The claims behind Li's conclusions fail for a changed map, or where nothing oscillates."""

import functools

import pytest
import sympy

from reproductions.audit import Run
from reproductions.audit.model.claims import NotMeasuredError
from reproductions.li2010 import algebra, printed
from reproductions.li2010.claims import (
    sec1_derivation,
    sec2_hopf_proof,
    sec2_theorems,
    sec3_cascades,
    sec3_chaos,
    sec3_landmarks,
)
from reproductions.li2010.experiments import branches, equilibria, windows
from sircore import Map
from tests.support.nulls import (
    assert_fails,
    assert_fails_with,
    each_claim,
)

each = functools.partial(each_claim, "li2010")

# A fixed point is stable up to a = 0.63, beyond all that the claims scan.
CALM = {"c": 0.7}


@Map
def changed(n, S, I, *, a=0.3, b=5.0, c=0.5):
    """It has the same kinds of bifurcation, each a few per cent away."""
    infections = b * S**2 * I
    return (1.03 * a + 1) * S - 1.01 * c * S**2 - infections, infections


@each(*(f"theorem-2.{n}" for n in range(1, 6)), "euler-step", "hopf-multipliers")
def test_a_changed_map(claim_id, monkeypatch):
    for module in (algebra, equilibria, sec1_derivation, sec2_theorems):
        monkeypatch.setattr(module, "EPIDEMIC", changed)
    monkeypatch.setattr(algebra, "fixed_points", algebra.fixed_points.__wrapped__)
    assert_fails(claim_id)


@pytest.mark.nulls("li2010/hopf-theta-negative")
def test_a_cubic_term_that_repels(monkeypatch):
    u, v = algebra.u, algebra.v
    rotation = sympy.Matrix(
        [[1 - algebra.a / 2, -algebra.omega], [algebra.omega, 1 - algebra.a / 2]]
    )
    parts = list((rotation * sympy.Matrix([u, v]) * (u**2 + v**2)).expand())
    monkeypatch.setattr(sec2_hopf_proof, "nonlinear_parts", lambda: parts)
    assert sec2_hopf_proof.true_theta(Run()) == 1
    assert_fails("li2010/hopf-theta-negative")


@pytest.mark.nulls("li2010/continuous-model-has-no-cycle")
def test_a_flow_with_a_limit_cycle(monkeypatch):
    """A saturating incidence makes it the Rosenzweig-MacArthur model."""
    flow = {name: x.replace("b*S**2*I", "b*S*I/(1 + S)") for name, x in printed.EQ_1_2.items()}
    monkeypatch.setattr(printed, "EQ_1_2", flow)
    assert_fails("li2010/continuous-model-has-no-cycle")


@pytest.mark.nulls("li2010/chaos")
def test_no_chaos():
    assert_fails_with("li2010/chaos", **CALM)


@pytest.mark.nulls("li2010/period-doubling", "li2010/tangent-bifurcation")
def test_no_cycles(monkeypatch):
    """On every fifth a of the scan, which still finds both at the printed c, and past the cache."""
    coarser = functools.partial(windows.periodic_windows, a=windows.SCANNED[::5])
    monkeypatch.setattr(branches, "periodic_windows", coarser)
    scan = branches.branches
    data = scan.compute(Run(overrides=CALM), scan.settings["draft"])
    monkeypatch.setattr(sec3_cascades, "branch_data", lambda run: data)
    assert_fails("li2010/period-doubling")
    assert_fails("li2010/tangent-bifurcation")


@pytest.mark.parametrize("claim", [sec3_chaos.CLAIMS[0], sec3_landmarks.CLAIMS[0]])
def test_no_verdict_if_all_of_the_figure_diverges(claim):
    with pytest.raises(NotMeasuredError, match="DIVERGED"):
        claim.measure(Run(overrides={"b": 50}))
