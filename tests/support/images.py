"""How figures are compared with their baselines."""

import json

import matplotlib
import matplotlib.ft2font

from reproductions.audit.report.comparison import SAME_PICTURE
from reproductions.audit.style import STYLE
from tests.support.committed import ROOT, loaded

DRAFTS = ROOT / "tests" / "images"


def draft(paper, figure):
    """The Dataset that a figure's baseline was drawn from."""
    return loaded(DRAFTS / paper.data_path(figure))


def comparison(paper_id, name):
    return {
        "filename": f"{paper_id}-{name}.png",
        "baseline_dir": str(DRAFTS / "baseline"),
        "style": STYLE,
        "tolerance": SAME_PICTURE,
        "savefig_kwargs": {"dpi": 80},
        "deterministic": True,
    }


def other_matplotlib(data):
    """Why the picture that was made with this data cannot be matched here; empty if it can."""
    then, now = json.loads(data.attrs["versions"])["matplotlib"], matplotlib.__version__
    if matplotlib.ft2font.__freetype_build_type__ != "local":
        now += " with the system's FreeType"
    if then == now:
        return ""
    return (
        f"pixels are not compared: matplotlib {then} drew the image, and {now} sets text "
        "differently; `make install` gives the locked version"
    )


def with_finding(data, claim, **changes):
    """The data with one claim's stored finding changed, or without `changes` left unmeasured."""
    findings = json.loads(data.attrs["findings"])
    findings[claim] |= changes or dict.fromkeys(findings[claim])
    return data.assign_attrs(findings=json.dumps(findings))
