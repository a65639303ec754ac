"""The look that all figures share, and the pieces that several papers draw.

The colours, planes, orbit diagrams and branches are the pieces of which `sircore.plot` is made.
A colour means one thing in every figure (docs/report.md#colours), so papers name the meaning:

CHAOTIC, REGULAR, DISEASE_FREE
    What an orbit does. REGULAR is a stable point, cycle or torus, with the disease present.
FALSE_CHAOS, NO_VALUE
    A regular orbit that an indicator calls chaotic; one that diverges or could not be measured.
PRINTED, PAPER_BOX
    The colour of whatever the paper states, and the `bbox` of a text that does.
INK, GREY, PALE, SKY
    Other curves and areas.
BACKDROP, STABLE, UNSTABLE
    The colour of the orbits behind a branch, and the options of `plot` for its two kinds of line.
BIFURCATIONS, MARKERS
    {kind: (colour, marker)}, and {kind: marker} for a fold and a flip.
HALO
    The `path_effects` that keep a line or a label legible over any colour.
PAGE_WIDTH
    A figure's usual width, in inches.
"""

# `__all__` is what papers use. The other names are the plain hues and the audit's own settings.
# ruff: noqa: F401

from reproductions.audit.style.layout import FOOTNOTE, PAGE_WIDTH, STYLE, letter, note, panels
from reproductions.audit.style.shading import shade
from reproductions.audit.style.statements import PAPER_BOX, PRINTED, mark_printed, paper_says
from reproductions.audit.values.stretches import ranges
from sircore.plot.branch_diagrams import (
    BACKDROP,
    BIFURCATIONS,
    MARKERS,
    STABLE,
    UNSTABLE,
    bifurcation_mark,
    branch,
    branch_legend,
)
from sircore.plot.palette import (
    BLUE,
    CHAOTIC,
    DISEASE_FREE,
    FALSE_CHAOS,
    GREEN,
    GREY,
    HALO,
    INK,
    NO_VALUE,
    ORANGE,
    PALE,
    PINK,
    REGULAR,
    SKY,
    VERMILION,
    YELLOW,
    shades,
    tint,
)
from sircore.plot.scans import dots, exponent_plane, plane
from sircore.plot.scans import orbit_dots as orbit_diagram

__all__ = [
    "BACKDROP",
    "BIFURCATIONS",
    "CHAOTIC",
    "DISEASE_FREE",
    "FALSE_CHAOS",
    "GREY",
    "HALO",
    "INK",
    "MARKERS",
    "NO_VALUE",
    "PAGE_WIDTH",
    "PALE",
    "PAPER_BOX",
    "PRINTED",
    "REGULAR",
    "SKY",
    "STABLE",
    "UNSTABLE",
    "bifurcation_mark",
    "branch",
    "branch_legend",
    "dots",
    "exponent_plane",
    "letter",
    "mark_printed",
    "note",
    "orbit_diagram",
    "panels",
    "paper_says",
    "plane",
    "ranges",
    "shade",
    "shades",
    "tint",
]
