"""A canvas that typesets each formula once, for all the figures that a process draws."""

import functools
import os
import threading
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

# It bounds the memory, at several times as many as all the papers' figures have.
_FORMULAS_KEPT = 4096


class SharedFormulaCanvas(FigureCanvasAgg):
    """Matplotlib's own canvas keeps 50 formulas for one figure, and each tick's number is one."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        settings = repr(matplotlib.rcParams.find_all("^(font|mathtext|text)[.]"))
        # A typeset formula holds open fonts, which neither processes nor threads can share.
        self._parser: Any = _parser_for(settings, os.getpid(), threading.get_ident())

    def get_renderer(self) -> RendererAgg:
        renderer = super().get_renderer()
        renderer.mathtext_parser = self._parser
        return renderer


class _RememberingParser:
    def __init__(self) -> None:
        parser = RendererAgg(1, 1, dpi=1).mathtext_parser  # its kind depends on the release
        self._parse = functools.lru_cache(_FORMULAS_KEPT)(parser.parse)

    def parse(
        self, formula: str, dpi: float, font: FontProperties, *, antialiased: bool | None = None
    ) -> Any:
        smooth = matplotlib.rcParams["text.antialiased"] if antialiased is None else antialiased
        return self._parse(formula, dpi, font.copy(), antialiased=bool(smooth))


@functools.lru_cache(maxsize=1)
def _parser_for(*surroundings: object) -> _RememberingParser:
    return _RememberingParser()
