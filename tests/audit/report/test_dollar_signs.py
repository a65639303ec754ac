"""In a figure, dollar signs enclose maths or are drawn as they are."""

import dataclasses
import re

import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from reproductions.audit import style
from reproductions.audit.report import pictures
from reproductions.audit.style.layout import with_literal_dollars
from tests.support.seeded import seeded

PRICES = st.sampled_from(["$5", "$6.50", "US$ 7", "8$", "9 $", "$HOME", "$5-$6", "($5/$6)"])
MATHS = st.sampled_from(["$r$", "$r = 3.5$", r"$\beta_1$", "$10^{-3}$", "$0 < x$"])


@seeded(examples=200)
@given(parts=st.lists(PRICES, max_size=4) | st.lists(MATHS, max_size=4))
def test_prices_are_escaped_and_maths_is_not(parts):
    is_maths = all(re.fullmatch(r"\$.+\$", part) for part in parts)
    text = " and ".join(parts)
    # "$5 and 8$" has the very form of maths.
    if not is_maths and re.search(r"\$\S[^$]*\S\$(?!\d)", text):
        return
    escaped = with_literal_dollars(text)
    assert escaped == (text if is_maths else text.replace("$", r"\$"))
    assert with_literal_dollars(escaped) == escaped


@pytest.mark.parametrize(
    ("text", "escaped"),
    [(r"$5 at $\beta$ = 2", r"\$5 at $\beta$ = 2"), ("$r = $3 costs $5", r"$r = $3 costs \$5")],
)
def test_a_price_may_stand_beside_maths(text, escaped):
    assert with_literal_dollars(text) == escaped


def test_a_note_with_prices_wraps():
    figure, _ = style.panels(height=2)
    style.note(figure, "costs $5 and $6 " * 20)
    assert figure.get_supxlabel().startswith(r"costs \$5 and \$6")
    assert "\n" in figure.get_supxlabel()


def test_every_text_of_a_figure_keeps_its_prices(example):
    places = ["note", "letter", "legend", "axis", "text", "tick", "category", "title"]
    prices = {place: f"{place} $5 and $6" for place in places}

    def draw(data):
        figure, [ax] = style.panels(height=3)
        style.note(figure, prices["note"])
        style.letter([ax], prices["letter"])
        ax.plot([prices["category"]], [0])
        style.mark_printed(ax, 0, label=prices["legend"], across=True)
        ax.legend()
        ax.set_xlabel(prices["axis"])
        ax.text(0, 0, prices["text"])
        ax.set_yticks([0], labels=[prices["tick"]])
        figure.suptitle(prices["title"])
        return figure

    item = dataclasses.replace(example.figures[0], draw=draw)
    data = xr.Dataset(attrs={"overrides": "{}"})
    svg = pictures.picture(item, data, form="svg", look=pictures.PLAIN).decode()
    drawn = "".join(re.findall(r">([^<]*)</(?:text|tspan)>", svg))
    assert drawn.count("$") == 2 * len(places)
