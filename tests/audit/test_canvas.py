import io

import matplotlib
from matplotlib._mathtext import Parser
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from reproductions.audit.style.canvas import SharedFormulaCanvas


def png(canvas):
    figure, content = Figure(figsize=(1, 0.5)), io.BytesIO()
    for size in (8, 12):
        figure.text(size / 20, 0.4, "$x^{17}$", size=size)
    canvas(figure).print_png(content)
    return content.getvalue()


def test_a_second_figure_typesets_nothing_and_gets_the_same_picture(monkeypatch):
    expected = png(FigureCanvasAgg)
    assert png(SharedFormulaCanvas) == expected
    monkeypatch.delattr(Parser, "parse")
    assert png(SharedFormulaCanvas) == expected


def test_formulas_are_not_kept_across_a_change_of_settings():
    italic = png(SharedFormulaCanvas)
    with matplotlib.rc_context({"mathtext.default": "rm"}):
        assert png(SharedFormulaCanvas) == png(FigureCanvasAgg) != italic
