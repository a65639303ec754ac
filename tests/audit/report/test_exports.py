"""Figures for a manuscript, and their numbers."""

import dataclasses
import io
import re
import struct
import subprocess
from pathlib import Path

import matplotlib.image
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from reproductions.audit import Figure, experiment, style
from reproductions.audit.report import csv_files, outputs, pictures
from tests.support.committed import ROOT, loaded

DRAFT = ("--quality", "DRAFT")
FIGURE = ("figures", "example/fig01", *DRAFT)
BEGINNINGS = {"pdf": b"%PDF", "svg": b"<?xml", "png": b"\x89PNG", "csv": b"rows over,r,"}
PLAIN = xr.Dataset(attrs={"overrides": "{}"})


def files():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*.*") if path.is_file()}


def pixels_across(png):
    return struct.unpack(">I", png[16:20])[0]


def picture(fill, form="svg", data=PLAIN, **look):
    def draw(_):
        figure, [ax] = style.panels(height=2, width=3)
        fill(ax)
        return figure

    figure = Figure("fig01", "", experiment(lambda run: None), draw)
    return outputs.render(figure, data, form=form, look=pictures.PictureOptions(**look))


def table(dataset):
    return pd.read_csv(io.BytesIO(csv_files.from_dataset(dataset)), low_memory=False)


def test_exports_go_apart_and_leave_plain_results_alone(cli):
    cli("figures")
    before = files()
    status, out, _ = cli("figures", *DRAFT, "--format", "PDF,.svg", "--format", "png", "--csv")
    new = {name: content for name, content in files().items() if before.get(name) != content}
    assert new.pop("exports/example/table1.csv").startswith(b"r,highest x")
    for form, beginning in BEGINNINGS.items():
        assert new.pop(f"exports/example/fig01.{form}").startswith(beginning)
    assert (status, new) == (0, {})
    assert "Exports go to exports" in out


def test_with_the_report_only_the_plain_results_are_compared(cli):
    cli("figures", *DRAFT, "--report")
    for command in (["init", "--quiet"], ["add", "."]):
        subprocess.run(["git", *command], check=True)
    out = cli("figures", *DRAFT, "--report", "--dpi", "100").out
    assert "figures and tables: 2 identical" in out
    assert "DIFFERS" not in out
    assert pixels_across(files()["figures/example/fig01.png"]) == 1400
    assert pixels_across(files()["exports/example/fig01.png"]) == 700


def test_the_cache_tells_options_and_drawings_apart(cli, example, change_paper):
    def noted(data):
        figure = example.figures[0].draw(data)
        style.note(figure, "A footnote.")
        return figure

    def made(*options):
        assert cli(*FIGURE, "--out", "a.svg", *options).status == 0
        return Path("a.svg").read_bytes()

    bare = made()
    change_paper(figures=[dataclasses.replace(example.figures[0], draw=noted)])
    whole, unnoted, coarse = made(), made("--no-footnotes"), made("--dpi", "72dpi")
    assert [b"A footnote." in x for x in (bare, whole, unnoted)] == [False, True, False]
    assert len(coarse) < len(whole)
    assert made() == whole


def test_what_if_exports_stay_apart_and_say_what_they_are(cli):
    cli(*FIGURE, "--format", "svg", "--out", "mine")
    before = files()
    options = "--format", "svg", "--csv", "--no-footnotes", "--set", "capacity=2"
    assert "changed: 100% of x" in cli(*FIGURE, "--out", "mine", *options).out
    assert before.items() <= files().items()
    stem = "mine/what-if/capacity=2.0/exports/example/fig01"
    assert b"What if capacity = 2" in files()[f"{stem}.svg"]
    assert set(pd.read_csv(f"{stem}.csv")["what if capacity"]) == {2}


@pytest.mark.parametrize(
    ("attrs", "banner"),
    [
        ({"overrides": '{"r": 2}'}, b"What if r = 2"),
        ({"overrides": "{}", "quality": "draft"}, b"Draft quality"),
    ],
)
def test_a_picture_that_is_not_the_audits_says_so_above_its_own_area(attrs, banner):
    def fill(ax):
        ax.plot([0, 1], label="a line")
        ax.figure.legend(loc="outside upper center")

    data = xr.Dataset(attrs=attrs)
    assert banner in picture(fill, data=data, footnotes=False)
    marked, plain = (
        matplotlib.image.imread(io.BytesIO(picture(fill, form="png", data=x)))
        for x in (data, PLAIN)
    )
    strip = len(marked) - len(plain)
    assert marked[:strip].min() < 0.5
    assert marked[:strip, [0, -1]].min() == 1  # not cut off at the sides
    below, alone = (np.flatnonzero(x.min(axis=(1, 2)) < 0.5) for x in (marked[strip:], plain))
    assert below[0] == pytest.approx(alone[0], abs=2)  # the legend has stayed in its place


@pytest.mark.parametrize("name", ["fig1.pdf", "new/Fig 1.SVG", "v1.2.png", "fig1.csv"])
def test_out_may_name_one_file(cli, name):
    assert cli(*FIGURE, "--out", name).status == 0
    [(written, content)] = files().items()
    assert written == name
    assert content.startswith(BEGINNINGS[name[-3:].lower()])


def test_one_file_may_be_a_table_or_have_its_numbers_beside_it(cli):
    cli("figures", "example/table1", *DRAFT, "--out", "t.csv")
    cli(*FIGURE, "--out", "f.pdf", "--format", "pdf", "--csv")
    assert set(files()) == {"t.csv", "f.pdf", "f.csv"}


@pytest.mark.parametrize("name", ["run-0.5", "v1.2", "results.old", "there.pdf", "new.jpg/", "pdf"])
def test_other_names_are_folders(cli, name):
    Path("there.pdf").mkdir()
    assert cli(*FIGURE, "--format", "png", "--out", name).status == 0
    assert Path(name, "figures/example/fig01.png").is_file()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("figures --out a.pdf", "2 figures and tables are selected"),
        ("figures example/table1 --out a.pdf", "is a table"),
        ("figures example/fig01 --out a.pdf --format svg", "conflicts with --format svg"),
        ("figures example/fig01 --out a.pdf --report", "--report needs a folder"),
        ("figures example/fig01 --out figures/example/fig01.png --dpi 600", "a plain result"),
        ("figures example/fig01 --out data/example/table1.csv", "a plain result"),
        *((f"figures --out a.{x}", "cannot write .") for x in ("jpg", "EPS", "tiff", "html")),
        *((f"report --out a.{x}", "give a folder") for x in ("html", "pdf", "md")),
        *((f"figures --dpi={x}", "from 50 to 1200") for x in (0, -3, 1e9, "nan", "high", 72.5, "")),
        ("figures --format jpg", "choose from png, pdf, svg, csv"),
        ("figures --format csv --dpi 300", "are for pictures"),
    ],
)
def test_what_cannot_be_done_is_refused_before_any_work(cli, arguments, message):
    status, out, err = cli(*arguments.split())
    assert (status, out, list(Path().iterdir())) == (2, "", [])
    assert message in err


MANY = np.random.default_rng(0).random(6000)


@pytest.mark.parametrize(
    ("fill", "dense"),
    [
        (lambda ax: ax.plot(MANY), True),
        (lambda ax: ax.plot(MANY[:2000], "."), True),
        (lambda ax: ax.scatter(MANY, MANY), True),
        (lambda ax: ax.fill_between(np.arange(6000), np.sort(MANY)), True),
        (lambda ax: ax.pcolormesh(MANY[:16].reshape(4, 4)), True),
        (lambda ax: ax.inset_axes([0, 0, 0.5, 0.5]).plot(MANY[:2000], "."), True),
        (lambda ax: ax.plot(np.tile(np.sort(MANY)[:500, None], 50)), True),
        (lambda ax: (ax.plot(MANY[:500]), ax.scatter(MANY[:50], MANY[:50])), False),
    ],
)
def test_only_dense_layers_become_pixels(fill, dense):
    svg = picture(fill, dpi=50)
    assert (b"<image" in svg) == dense
    assert b"<text" in svg
    assert len(svg) < 100_000


@pytest.mark.parametrize("form", ["pdf", "svg", "png"])
def test_files_are_the_same_on_any_day(form, monkeypatch):
    def on(day):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", str(day * 86400))
        return picture(lambda ax: (ax.plot(MANY[:9], "o"), ax.set_title(r"$\beta_1$ β₁")), form)

    assert on(10_000) == on(20_000)


def test_a_pdf_has_its_text_in_truetype_even_with_a_halo():
    def label(ax):
        ax.axis("off")
        ax.annotate("β", (0.2, 0.2), (0.5, 0.5), arrowprops={}, path_effects=style.HALO)

    pdf = picture(label, "pdf")
    assert b"/FontFile2" in pdf
    assert not re.search(rb"/Type3|CreationDate", pdf)


def test_numbers_come_back_exactly_with_their_units():
    single, double = np.float32([0.1, 1 / 3, 1e-30]), np.array([0.1 + 0.2, np.nan, -np.inf])
    data = xr.Dataset(
        {"a": ("t", single, {"units": "per year"}), "b": ("t", double, {"units": "1"})},
        {"t": ("t", [0, 1, 2], {"units": "years"})},
    )
    assert csv_files.from_dataset(data).startswith(
        b"t (years),a (per year),b\n0,0.1,0.30000000000000004\n"
    )
    np.testing.assert_array_equal(table(data)["a (per year)"].astype(np.float32), single)
    assert csv_files.from_dataset(data).endswith(b",\n2,1e-30,-inf\n")


def test_unrelated_arrays_get_rows_of_their_own():
    plane = np.arange(6).reshape(2, 3)
    data = xr.Dataset(
        {
            "plane": (("x", "y"), plane),
            "turned": (("y", "x"), plane.T),
            "words": ("k", ["=1+1", 'β, "b"']),
            "none": ("empty", np.zeros(0)),
            "one": 7.5,
        },
        {"x": [10, 20], "tag": ("x", ["p", "q"]), "unused": [1, 2, 3]},
    )
    rows = dict(list(table(data).groupby("rows over")))
    counts = {over: len(part) for over, part in rows.items()}
    assert counts == {"x by y": 6, "k": 2, "single values": 1, "unused": 3}
    last = rows["x by y"].iloc[-2]
    assert list(last[["x", "y", "tag", "plane", "turned"]]) == [20, 1, "q", 4, 4]
    assert list(rows["k"]["words"]) == ["'=1+1", 'β, "b"']
    assert list(rows["single values"]["one"]) == [7.5]


@pytest.mark.parametrize("name", ["gabrick2024/fig13", "li2010/fig04", "rashidinia2018/fig02"])
def test_committed_data_is_written_whole_and_once(name):
    data = loaded(ROOT / "data" / f"{name}.nc")
    columns = table(data).rename(columns=lambda heading: heading.partition(" (")[0])
    for name, variable in data.data_vars.items():
        if variable.dtype.kind == "f":
            stored = variable.values[~np.isnan(variable.values)]
            written = columns[name].dropna().to_numpy(variable.dtype)
            # pandas itself may misread the last digits of a double.
            np.testing.assert_allclose(np.sort(written), np.sort(stored), rtol=1e-12)
