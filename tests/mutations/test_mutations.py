"""Plain `pytest`, with no flag, notices a wrong model and a spoilt figure.

One run in a spoilt copy of the project serves all the tests here.
"""

import shutil
from xml.etree import ElementTree

import pytest

from reproductions.audit.model.catalog import paper_ids, select
from tests.support.caches import with_shared_kernels
from tests.support.committed import ROOT
from tests.support.images import draft, other_matplotlib
from tests.support.processes import start

# {paper: (text of its model, the same with a slip of 1%)}
SLIPS = {
    "gabrick2024": ("alpha * e - (gamma", "1.01 * alpha * e - (gamma"),
    "li2010": ("b * S**2 * I", "1.01 * b * S**2 * I"),
    "rashidinia2018": ("(gamma + mu) * I", "1.01 * (gamma + mu) * I"),
    "selvam_praveen": ("= beta * S * I", "= 1.01 * beta * S * I"),
    "steklain2021": ("(1 + mu) * i", "1.01 * (1 + mu) * i"),
}
CLAIMS = {
    "gabrick2024": "basin-fraction-0.07",
    "li2010": "fixed-points",
    "rashidinia2018": "endemic-point",
    "selvam_praveen": "example-4-r0-0.19",
    "steklain2021": "rescaled-equations",
}
# {paper: (a file in tests/recompute, a test in it)}
RECOMPUTATIONS = {
    "gabrick2024": ("test_gabrick2024_constant", "test_the_shrimp"),
    "li2010": ("test_li2010", "test_portraits"),
    "rashidinia2018": ("test_rashidinia2018", "test_the_window_of_period_seven"),
    "selvam_praveen": ("test_selvam_praveen", "test_the_model_takes_each_stored_state_to_the_next"),
    "steklain2021": ("test_steklain2021", "test_wave_peaks[fig03]"),
}
FIGURES = {
    "gabrick2024": "fig02",
    "li2010": "fig01",
    "rashidinia2018": "fig06",
    "selvam_praveen": "fig04",
    "steklain2021": "fig04",
}
SPOILT_FIGURES = """
import numpy as np

from reproductions.audit.report import outputs, pictures
from tests.images.test_baselines import test_figure
from tests.support.images import draft


def longest_curve(paper, figure):
    drawn = pictures.draw(figure, draft(paper, figure))
    curves = [line for ax in drawn.axes for line in ax.lines if line.get_linestyle() != "None"]
    return drawn, max(curves, key=lambda line: len(line.get_xdata()))


def test_missing(paper, figure):
    drawn, curve = longest_curve(paper, figure)
    curve.remove()
    return drawn


def test_shifted(paper, figure):
    drawn, curve = longest_curve(paper, figure)
    curve.set_xdata(np.asarray(curve.get_xdata()) + np.ptp(curve.axes.get_xlim()) / 200)
    return drawn


test_missing.pytestmark = test_shifted.pytestmark = test_figure.pytestmark
"""

pytestmark = pytest.mark.parametrize("paper", paper_ids())


@pytest.fixture(scope="module")
def spoilt_checkout(tmp_path_factory):
    checkout = tmp_path_factory.mktemp("checkout")
    half_written = shutil.ignore_patterns("*.pyc.*")  # by another process of the same test run
    for folder in ("sircore", "reproductions", "tests", "data"):
        shutil.copytree(ROOT / folder, checkout / folder, ignore=half_written)
    shutil.copy(ROOT / "pyproject.toml", checkout)
    for paper, (right, wrong) in SLIPS.items():
        model = checkout / "reproductions" / paper / "model.py"
        assert model.read_text("utf-8").count(right) == 1
        model.write_text(model.read_text("utf-8").replace(right, wrong), "utf-8")
    (checkout / "tests" / "images" / "test_spoilt.py").write_text(SPOILT_FIGURES, "utf-8")
    return checkout


@pytest.fixture(scope="module")
def failures(spoilt_checkout):
    """{test: why it failed, or "" if it passed}"""
    results = spoilt_checkout / "results.xml"
    tests = [f"tests/recompute/{file}.py::{test}" for file, test in RECOMPUTATIONS.values()]
    tests += ["tests/claims/test_claims.py", "tests/images/test_spoilt.py"]
    items = [f"{paper}/{name}" for names in (CLAIMS, FIGURES) for paper, name in names.items()]
    process = start(
        *("-m", "pytest", "--tb=line", f"--junitxml={results}", *tests),
        cwd=spoilt_checkout,
        ONLY=" ".join(items),
        SIRCORE_CACHE=with_shared_kernels(spoilt_checkout / "cache"),
    )
    output = "".join(process.communicate(timeout=900))
    assert process.returncode == 1, output
    cases = ElementTree.parse(results).iter("testcase")
    return {case.get("name"): "".join(part.get("message", "") for part in case) for case in cases}


def test_a_claim_notices_a_wrong_coefficient(paper, failures):
    failure = failures[f"test_claim[{paper}-{CLAIMS[paper]}]"]
    assert "is expected" in failure or "has moved" in failure


def test_a_recomputation_notices_it_too(paper, failures):
    assert "assert" in failures[RECOMPUTATIONS[paper][1]].lower()


def test_a_figure_fails_with_a_curve_missing_or_shifted_and_passes_whole(paper, failures):
    if reason := other_matplotlib(draft(*select([f"{paper}/{FIGURES[paper]}"])[0])):
        pytest.skip(reason)
    figure = f"{paper}-{FIGURES[paper]}"
    assert failures[f"test_figure[{figure}]"] == ""
    for fault in ("missing", "shifted"):
        assert "Image files did not match" in failures[f"test_{fault}[{figure}]"]
