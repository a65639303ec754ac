"""The markup for each piece of a formula: MathML for browsers, and LaTeX for Markdown."""

import html
import re
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Notation:
    """A markup language: but for `escape` and `sign`, templates in which %s is a part."""

    escape: Callable[[str], str]
    sign: Callable[[str], str]
    number: str
    letter: str
    word: str
    operator: str
    times: str
    row: str
    brackets: str
    tall_brackets: str
    bars: str
    fraction: str
    root: str
    raised: str
    lowered: str
    cases: str
    mark: str


MATHML = Notation(
    escape=html.escape,
    sign=html.escape,
    number="<mn>%s</mn>",
    letter="<mi>%s</mi>",
    word='<mi mathvariant="normal">%s</mi>',
    operator="<mo>%s</mo>",
    times='<mspace width="0.12em"></mspace>',
    row="<mrow>%s</mrow>",
    brackets='<mrow><mo stretchy="false">(</mo>%s<mo stretchy="false">)</mo></mrow>',
    tall_brackets="<mrow><mo>(</mo>%s<mo>)</mo></mrow>",
    bars="<mrow><mo>|</mo>%s<mo>|</mo></mrow>",
    fraction="<mfrac>%s%s</mfrac>",
    root="<msqrt>%s</msqrt>",
    raised="<msup>%s%s</msup>",
    lowered="<msub>%s%s</msub>",
    cases="<mrow>%s<mtext>&nbsp;if&nbsp;</mtext>%s<mtext>, else&nbsp;</mtext>%s</mrow>",
    mark='<mrow class="differs">%s</mrow>',
)

LATEX = Notation(
    escape=lambda text: re.sub(r"[\\{}$%&#_^~`<>|]", " ", text),
    sign=lambda sign: {"<": r"\lt", ">": r"\gt", "\N{MINUS SIGN}": "-"}.get(sign, sign),
    number="%s",
    letter="%s ",
    word=r"\mathrm{%s}",
    operator=" %s ",
    times="",
    row="{%s}",
    brackets="(%s)",
    tall_brackets=r"\left(%s\right)",
    bars=r"\left\vert %s\right\vert ",
    fraction=r"\dfrac{%s}{%s}",
    root=r"\sqrt{%s}",
    raised="{%s}^{%s}",
    lowered="{%s}_{%s}",
    cases=r"%s \text{ if } %s \text{, else } %s",
    mark=r"\boxed{%s}",
)
