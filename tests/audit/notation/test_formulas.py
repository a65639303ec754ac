"""Formulas are typeset in their written order, and compared with those of the model."""

import dataclasses
import html
import re

import numpy as np
import pytest
import sympy
from sympy.abc import a, b, x

from reproductions.audit import Formula
from reproductions.audit.model.catalog import papers
from reproductions.audit.notation import tree
from reproductions.audit.notation.formulas import compare, equation, equations_of
from reproductions.audit.report.writers import HtmlWriter, MarkdownWriter
from sircore import Flow, InputError, Map

EACH_PAPER = pytest.mark.parametrize("paper", papers(), ids=lambda paper: paper.id)


def read(markup):
    """What a reader sees from left to right; a fraction is its top and then its bottom."""
    return html.unescape(re.sub("<.*?>| ", "", str(markup)))


def shown(system):
    return ["".join(read(HtmlWriter().equation(x)).split()) for x in equations_of(system)]


def marked_parts(node):
    if node.marked:
        return [read(HtmlWriter().maths(dataclasses.replace(node, marked=False)))]
    return [text for part in node.parts for text in marked_parts(part)]


@pytest.mark.parametrize(
    ("written", "seen"),
    [
        ("z*b - a*(1 - (y + x))", "zb−a(1−(y+x))"),
        ("-beta0*S*I + (a + b)^2", "−β0SI+(a+b)2"),
        ("a - -b + c*(-d)", "a−(−b)+c(−d)"),
        ("2*3*x*4 + 1e-6", "2·3x·4+10−6"),
        ("lambda*omega_v*S_star[n + 1]", "λωvS∗n+1"),
        ("(a*b)**2 + (-a)**2", "(ab)2+(−a)2"),
    ],
)
def test_order_signs_and_brackets_are_kept(written, seen):
    assert read(HtmlWriter().maths(tree.parse(written))) == seen


def test_markdown_has_the_same_formula_in_latex():
    latex = MarkdownWriter().equation(equation("dx/dt = -a/sqrt(b) + abs(x)"))
    assert (
        re.sub(r"[ {}]", "", latex) == r"$`\dfracdxdt`$$`=-\dfraca\sqrtb+\left\vertx\right\vert`$"
    )


@pytest.mark.parametrize("text", ["a b", "x.y", "'<b>'", "f(x=1)", "", "(" * 500 + ")" * 500])
def test_what_is_no_formula_is_refused(text):
    with pytest.raises(InputError, match="cannot read the formula"):
        tree.parse(text)


@pytest.mark.parametrize(
    ("printed", "right", "in_printed", "in_derived"),
    [
        ("(1 + x)/a - b", "(1 - x)/a - b", ["x"], ["−x"]),
        ("a*x + b*x**2", "x*a + b*x**3", ["2"], ["3"]),
        ("a + b*(1 + a)", "a + b*(1 + a)*x", [], ["x"]),
        ("a + b + x", "a + x", ["b"], []),
        ("a*b", "a/b", ["ab"], ["ab"]),
    ],
)
def test_only_the_parts_that_differ_are_marked(printed, right, in_printed, in_derived):
    formula = Formula(of="y", printed=printed, rewritten=right, derive=lambda: sympy.sympify(right))
    [compared] = compare([formula])
    assert not compared.equal
    assert marked_parts(compared.printed) == in_printed
    assert marked_parts(compared.derived) == in_derived


def test_a_formula_in_another_form_is_not_called_different():
    formula = Formula(
        of="y",
        printed="sqrt(K**2)/a + x",
        where={"K": "a + b"},
        derive=lambda: (a + b + a * x) / a,
    )
    assert compare([formula])[0].equal


def test_a_wrong_rewriting_is_never_shown_as_derived():
    formula = Formula(of="y", printed="a + x", rewritten="a - x", derive=lambda: a + 2 * x)
    assert read(HtmlWriter().maths(compare([formula])[0].derived)) == "a+2x"


def test_a_pulse_is_shown_with_the_equations():
    flow = Flow(lambda t, s: 1 - s, dt=0.1, period=1, pulse=lambda t, s, *, p=0.5: p * s)
    assert shown(flow) == ["dsdt=1−s", "spulsed=ps"]


@pytest.mark.parametrize(
    ("factor", "written"),
    [
        (2 * np.pi, "2*pi*x"),
        (2 * np.pi / 365, "2*pi*x/365"),
        (1 / (2 * np.pi), "x/(2*pi)"),
        (1 / 3, "x/3"),
        (2.0, "2*x"),
        (0.25, "0.25*x"),
        (6.2832, "6.2832*x"),
        (2 * np.pi + 1e-12, "6.28318530718059*x"),
    ],
)
def test_a_constant_is_shown_as_it_was_written(factor, written):
    [step] = equations_of(Map(lambda n, x: factor * x))
    assert step.right == tree.parse(written)


def test_a_parameter_named_pi_is_not_mixed_up_with_the_number():
    [step] = equations_of(Map(lambda n, x, *, pi=0.1: pi + np.pi * x))
    assert step.right == tree.parse("pi + 3.14159265358979*x")


def test_a_switch_gets_an_equation_of_its_own():
    def tent(n, x, *, lambda_=0.5):
        return 0.25 * (x if (x > 0) & (x < lambda_) else 1 - x)

    step, switch = shown(Map(tent))
    assert step.startswith("xnext=")
    assert re.fullmatch(r"φ1=.*if\(.*\)∧\(.*\),else.*", switch)


@EACH_PAPER
def test_a_papers_formulas_bear_out_their_claims(paper):
    for claim in (claim for claim in paper.claims if claim.formulas):
        wrong = [formula for formula in claim.formulas if not compare([formula])[0].equal]
        assert bool(wrong) == (claim.expected.verdict != "reproduced"), claim.name
        for formula in wrong:
            mended = dataclasses.replace(formula, printed=formula.rewritten)
            assert compare([mended])[0].equal, (claim.name, formula.of)


def right_hand_sides(paper, values):
    """Those of the state's equations, evaluated by Python with no help from the report's code."""
    names = {"cos": np.cos, "sin": np.sin, "pi": np.pi, "mod": np.mod} | values
    names |= {alias: values[name] for alias, name in paper.aliases.items()}
    sides = []
    for text in reversed(paper.equations):  # a definition follows its use
        left, right = re.sub(r"[\[(]n[\])]", "", text).replace("lambda", "lambda_").split(" = ")
        if left.isidentifier():
            names[left] = eval(right, names)
        elif left.endswith("(t)"):
            names[left.removesuffix("(t)")] = eval(f"lambda t: {right}", names)
        else:
            sides.insert(0, eval(right, names))
    return sides


@EACH_PAPER
def test_a_papers_equations_are_those_that_are_computed(paper):
    system = max(paper.systems, key=lambda system: (len(system.state), len(system.parameters)))
    symbols = sorted(sympy.Tuple(*system.equations).free_symbols, key=str)
    for numbers in np.random.default_rng(0).uniform(0.1, 2, size=(8, len(symbols))):
        point = dict(zip(symbols, numbers, strict=True))
        computed = [float(side.subs(point)) for side in system.equations]
        values = {symbol.name: number for symbol, number in point.items()}
        assert right_hand_sides(paper, values) == pytest.approx(computed, rel=1e-12)


@pytest.mark.usefixtures("private_cache")
def test_a_cached_comparison_follows_the_derivation():
    def formulas(factor):
        return [Formula(of="y", printed="2*x", derive=lambda: factor * sympy.Symbol("x"))]

    for factor in (2, 3, 2, 3):
        [compared] = compare(formulas(factor))
        assert (compared.equal, compared.derived_text) == (factor == 2, f"{factor}*x")
