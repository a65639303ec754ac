"""Stored results: the same bytes each time, never stale, and readable or refused."""

import codecs

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from reproductions.audit.model import datasets
from reproductions.audit.report import csv_files
from sircore import InputError
from sircore.sweep.schedule import Schedule
from tests.support.caches import with_shared_kernels
from tests.support.committed import ROOT
from tests.support.docs import write_example_paper
from tests.support.processes import finish, run_script, start_script


def generate(papers, out, cache, run=run_script):
    code = f"""
        import reproductions
        from reproductions.audit.cli import main
        reproductions.__path__ = [{str(papers)!r}]
        for command in ("figures", "report"):
            assert main([command, "--out", {str(out)!r}]) == 0
    """
    run(code, SIRCORE_CACHE=cache)
    return {file.relative_to(out): file.read_bytes() for file in out.rglob("*") if file.is_file()}


def with_other_hashes(code, **environment):
    return finish(start_script(code, PYTHONHASHSEED="random", **environment))


def test_two_runs_give_the_same_bytes_until_the_model_is_edited(tmp_path):
    papers = write_example_paper(tmp_path)
    cache, other_cache = (with_shared_kernels(tmp_path / name) for name in ("cache", "other"))
    first = generate(papers, tmp_path / "first", cache)
    assert generate(papers, tmp_path / "second", other_cache, run=with_other_hashes) == first

    model = papers / "example" / "model.py"
    model.write_text(model.read_text("utf-8").replace("capacity=1.0", "capacity=1.25"), "utf-8")
    edited = generate(papers, tmp_path / "third", cache)
    changed = {path.suffix for path in first if edited[path] != first[path]}
    assert {".nc", ".png", ".csv", ".html"} <= changed


def stored(values):
    data = xr.Dataset({"i": ("cell", values)})
    return datasets.encode(
        data, "draft", Schedule(0, 1, 1, samples=2, steps=1), {}, datasets.Provenance()
    )


def test_a_deep_trough_is_not_rounded_to_zero():
    values = np.geomspace(1e-300, 1, 2000)
    np.testing.assert_array_equal(datasets.decode(stored(values))["i"], values)


def test_a_later_format_and_a_damaged_file_are_refused_by_name(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(datasets, "FORMAT_VERSION", 99)
        (tmp_path / "later.nc").write_bytes(stored([1.0]))
    (tmp_path / "cut.nc").write_bytes(stored([1.0])[:500])
    with pytest.raises(InputError, match=r"later\.nc: its format version is 99"):
        datasets.load(tmp_path / "later.nc")
    with pytest.raises(InputError, match=r"cannot read .*cut\.nc"):
        datasets.load(tmp_path / "cut.nc")


def test_excel_is_told_of_text_that_is_not_ascii():
    assert csv_files.from_table(pd.DataFrame({"β": [1]})) == codecs.BOM_UTF8 + "β\n1\n".encode()
    assert (ROOT / "data" / "claims.csv").read_bytes().startswith(codecs.BOM_UTF8 + b"id,")


def test_whole_numbers_are_narrowed_only_if_they_fit():
    assert datasets.decode(stored(np.array([7])))["i"].dtype == np.int32
    assert datasets.decode(stored(np.array([2**40])))["i"][0] == 2**40


def test_text_in_a_csv_stays_text():
    table = pd.DataFrame({"@head": ["=1+1", "-cmd", "-0.5", 'a,"b"']})
    lines = csv_files.from_table(table).decode().splitlines()
    assert lines == ["'@head", "'=1+1", "'-cmd", "-0.5", '"a,""b"""']
