"""Numbers and symbols as the report and the command line show them."""

import math

import pytest

from reproductions.audit import Between, Claim, InWords, Tolerance, above, below, reproduced
from reproductions.audit.model.catalog import load_paper
from reproductions.audit.model.judgement import judge
from reproductions.audit.notation.prose import tidy
from reproductions.audit.report import numbers
from reproductions.audit.results.records import ClaimRecord


def entry(*, printed, measured, tolerance, inward=None, **fields):
    claim = Claim(
        name="claim",
        where="",
        statement="",
        printed=printed,
        tolerance=Tolerance(tolerance, reason="", inward=inward),
        measure=lambda run: measured,
        expected=reproduced(),
        **fields,
    )
    return ClaimRecord.of(load_paper("selvam_praveen"), claim, judge(claim, measured))


@pytest.mark.parametrize(
    ("printed", "measured", "tolerance", "text"),
    [
        (0.23, 0.226139, 0.005, "0.226"),
        (56.56, 55.79318, 0.005, "55.793"),
        (0.675975, 0.67597549, 1e-6, "0.6759755"),
        (2e-6, 1.85462e-6, 5e-7, "1.9 × 10⁻⁶"),
        (0.02, 0.0215, 0.005, "0.0215"),
        (3803, 3803, 0, "3803"),
        (0.25, 0.25 + 1e-16, 1e-9, "0.25"),
        (InWords("periodic", test=below(0)), -0.227052, 0.02, "−0.227"),
        (InWords("small", test=below(0.05)), 0.00415615, 0, "0.00416"),
        ([0.06, 0.09], [0.0620454, 0.0852284], 0.005, "0.062, 0.0852"),  # 0.085 is the limit
        ([2], [1], 0, "1"),
        (above(3.31097), 3.310881, 5e-6, "3.31088"),
        (37.699, 12 * math.pi, 0.0005, "37.6991"),
        (6, None, 0, "none"),
        (above(0), math.inf, 0, "∞"),
    ],
)
def test_a_computed_value_has_the_digits_that_mean_something(printed, measured, tolerance, text):
    found = entry(printed=printed, measured=measured, tolerance=tolerance)
    assert numbers.computed(found) == {"as printed": text}


@pytest.mark.parametrize(
    ("printed", "measured", "tolerance", "text"),
    [
        (0.23, 0.235004, 0.005, "0.235004"),
        (InWords("most", test=above(0.5)), 0.49996, 0, "0.49996"),
        (Between(1, 2), 2.0000003, 0, "2.0000003"),
    ],
)
def test_rounding_never_makes_a_miss_look_like_a_hit(printed, measured, tolerance, text):
    found = entry(printed=printed, measured=measured, tolerance=tolerance)
    assert (found.verdict, *numbers.computed(found).values()) == ("contradicted", text)


def test_units_follow_numbers_but_not_words():
    period = entry(printed=math.tau, measured=1.0, tolerance=1e-9, unit="years")
    assert numbers.printed(period) == "2π years"
    assert numbers.computed(period) == {"as printed": "1 year"}
    assert numbers.tolerance(period) == "±10⁻⁹ years"
    assert numbers.size_of_miss(period) == "off by 84%"
    words = entry(
        printed=InWords("rare", test=below(1 / 465)), measured=None, tolerance=0, unit="%"
    )
    assert (numbers.printed(words), numbers.our_test(words)) == ("rare", "at most 0.00215%")
    assert numbers.computed(words) == {"as printed": "none"}


@pytest.mark.parametrize(
    ("printed", "tolerance", "inward", "text"),
    [
        (0.23, 0.005, None, "±0.005"),
        (0.23, 0.01, 0.005, "+0.01/−0.005"),
        (-0.23, 0.01, 0.005, "+0.005/−0.01"),
        ([0.23, -0.23], 0.01, 0.005, "0.005 towards 0, or else 0.01"),
        (3, 0, None, "exact"),
        (InWords("alike", test=1), 0.09, None, "must be 1, ±0.09"),
        (InWords("alike", test=[1, 1]), 0, None, "must be 1 in each"),
        (InWords("most", test=above(0.5)), 0, None, "must be at least 0.5"),
        (
            InWords("chaos", test=above(0, strict=True)),
            0.02,
            None,
            "must be above 0, by over 0.02",
        ),
    ],
)
def test_the_test_says_on_which_side_a_value_may_lie(printed, tolerance, inward, text):
    found = entry(printed=printed, measured=0.2, tolerance=tolerance, inward=inward)
    assert numbers.test(found) == text


def test_the_entries_of_a_list_are_named():
    point = entry(printed=[0.5, 2], measured=[0.51, 2], tolerance=0.1, labels=["S", "I"])
    assert numbers.printed(point) == "S: 0.5; I: 2"
    assert numbers.computed(point) == {"as printed": "S: 0.51; I: 2"}


def test_a_printed_value_keeps_all_its_digits():
    assert numbers.printed(entry(printed=0.55653763, measured=1, tolerance=0.1)) == "0.55653763"


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("beta1, β1 and β₁; R0 > 1", "β₁, β₁ and β₁; R₀ > 1"),
        ("alpha/mu below 1e-06 or 2.5e-3, not -0.3", "α/μ below 10⁻⁶ or 2.5 × 10⁻³, not −0.3"),
        ("fig01_alpha and threshold-beta1-fit", "fig01_alpha and threshold-beta1-fit"),
        ("the delta variant, Figs. 3-6, Table S1", "the delta variant, Figs. 3-6, Table S1"),
        ("1 - t^2 + beta1^e, but 2^0.5", "1 − t² + β₁ᵉ, but 2^0.5"),
        ("RK4 and H1N1", "RK4 and H1N1"),
    ],
)
def test_symbols_have_one_spelling_and_other_words_are_left_alone(written, shown):
    assert tidy(written, parameters={"alpha", "mu", "beta1"}) == shown
