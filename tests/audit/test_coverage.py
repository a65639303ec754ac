"""Nothing is left untested, and the committed files are those of the papers."""

import importlib
import re

import numpy as np
import pandas as pd
import pytest

from reproductions.audit.model import datasets
from reproductions.audit.model.catalog import papers
from reproductions.audit.model.quantities import look_up
from tests.support.committed import ROOT, files_in, loaded
from tests.support.images import DRAFTS

EACH_PAPER = pytest.mark.parametrize("paper", papers(), ids=lambda paper: paper.id)


def marked(folder, marker):
    """The ids that a marker names, on the tests of a folder or on their parameters."""
    marks = []
    for file in (ROOT / "tests" / folder).glob("test_*.py"):
        for test in vars(importlib.import_module(f"tests.{folder}.{file.stem}")).values():
            marks += (
                vars(test).get("pytestmark", [])
                if callable(test) and hasattr(test, "__dict__")
                else []
            )
    for mark in [mark for mark in marks if mark.name == "parametrize"]:
        marks += [inner for case in mark.args[1] for inner in getattr(case, "marks", ())]
    return {name for mark in marks if mark.name == marker for name in mark.args}


def test_every_figure_and_table_is_recomputed():
    everything = {paper.id_of(item) for paper in papers() for item in paper.outputs}
    assert marked("recompute", "recomputes") == everything


def test_every_erratum_is_rechecked_without_the_kernels():
    verdicts = {p.id_of(claim): claim.expected.verdict for p in papers() for claim in p.claims}
    errata = {name for name, v in verdicts.items() if v in ("corrected", "contradicted")}
    assert errata <= marked("rechecks", "rechecks") <= set(verdicts)


@EACH_PAPER
def test_every_claim_that_upholds_a_conclusion_has_a_null_case(paper):
    """One that misses in substance has shown that it can fail."""
    deciding = [claim for x in paper.conclusions for claim in paper.deciding(x)]
    upholding = {paper.id_of(x) for x in deciding if x.expected.miss != "substantive"}
    covered = {name for name in marked("nulls", "nulls") if name.startswith(f"{paper.id}/")}
    assert upholding <= covered <= set(map(paper.id_of, paper.claims))


def test_the_committed_files_are_those_of_the_items():
    items = [(paper, item) for paper in papers() for item in paper.outputs]
    paths = {path for p, item in items for path in (p.output_path(item), p.data_path(item))}
    found = files_in("figures/*/*.*") + files_in("data/*/*")
    retired = {(paper.id, name) for paper in papers() for name in paper.retired}
    found = [x for x in found if (x.parent.name, x.stem) not in retired]  # a user may ask for one
    assert {file.relative_to(ROOT) for file in found} == paths
    baselines = {f"{paper.id}-{figure.name}" for paper in papers() for figure in paper.figures}
    images, drafts = files_in("tests/images/baseline/*"), files_in("tests/images/data/*/*")
    assert {file.stem for file in images} == baselines
    assert set(drafts) == {DRAFTS / p.data_path(figure) for p in papers() for figure in p.figures}
    assert sum(file.stat().st_size for file in found + images + drafts) < 40e6


def test_the_committed_claims_are_the_expected_ones():
    table = pd.read_csv(ROOT / "data" / "claims.csv")
    expected = [[p.id_of(c), c.statement, c.expected.verdict] for p in papers() for c in p.claims]
    assert table[["id", "statement", "verdict"]].values.tolist() == expected


def test_the_committed_conclusions_are_the_expected_ones():
    table = pd.read_csv(ROOT / "data" / "conclusions.csv", keep_default_na=False)
    pairs = [(paper, conclusion) for paper in papers() for conclusion in paper.conclusions]
    expected = [[p.id_of(c), c.statement, c.expected, c.reason] for p, c in pairs]
    assert table[["id", "statement", "standing", "reason"]].values.tolist() == expected


@EACH_PAPER
def test_a_paper_has_two_to_twelve_conclusions(paper):
    assert 2 <= len(paper.conclusions) <= 12


@EACH_PAPER
def test_every_inferred_setting_has_claims_that_infer_it_and_others_that_test_it(paper):
    for name in paper.inferred:
        served = {claim.served_to_infer for claim in paper.claims if claim.under == name}
        assert served == {True, False}, name


@EACH_PAPER
def test_the_committed_data_is_plain_and_standard(paper):
    for path in {paper.data_path(item) for item in paper.outputs}:
        data = loaded(ROOT / path)
        assert (data.attrs["quality"], datasets.overrides_of(data)) == ("standard", {}), path
        assert datasets.Provenance.of(data).equations, path


@EACH_PAPER
def test_each_unit_is_a_real_one_or_is_given_for_each_label(paper):
    for path in {paper.data_path(item) for item in paper.outputs}:
        data = loaded(ROOT / path)
        for name, variable in data.variables.items():
            listed = [part.rpartition(": ") for part in variable.attrs["units"].split("; ")]
            labels, _, each = zip(*listed, strict=True)
            if len(listed) > 1:
                assert set(labels) in [set(data[x].values) for x in variable.dims], (path, name)
            assert set(each) <= {"1", "year", "year-1", "rad year-1"}, (path, name)


@EACH_PAPER
def test_every_stored_variable_is_described_for_other_tools(paper):
    for path in {paper.data_path(item) for item in paper.outputs}:
        data = loaded(ROOT / path)
        values = list(data.attrs.values())
        for name, variable in data.variables.items():
            assert {"long_name", "units"} <= set(variable.attrs), (path, name)
            values += [variable.values, *variable.attrs.values()]
        assert all(np.asarray(value).dtype != np.int64 for value in values), path


@EACH_PAPER
def test_every_stated_noise_is_that_of_a_stored_variable(paper):
    used = {
        id(look_up(paper.noise, path.stem, name))
        for path in {paper.data_path(item) for item in paper.outputs}
        for name in loaded(ROOT / path).variables
    }
    assert [key for key, noise in paper.noise.items() if id(noise) not in used] == []


@EACH_PAPER
def test_ids_are_distinct(paper):
    names = [item.name for item in paper.items]
    assert len(set(names)) == len(names)
    assert all(re.fullmatch(r"[a-z0-9][a-z0-9._-]*", name) for name in names)
