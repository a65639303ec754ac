"""`--set`, as people type it."""

import json
from math import pi
from pathlib import Path

import pytest

from reproductions.audit.cli.assignments import read, rejoined
from reproductions.audit.cli.options import build_parser
from sircore import InputError

KNOWN = ["R0", "T", "beta0", "epsilon", "lambda", "mu", "omega", "omega_v", "r0", "t", "v0", "κ"]


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("beta0", ["β0", "β₀", "Beta0", "BETA_0", "beta_0", "β_0", r"$\beta_{0}$", "𝛽0", "beta 0"]),
        ("omega_v", ["ω_v", "ωᵥ", "omegav", "Omega_V"]),
        ("mu", ["μ", "\N{MICRO SIGN}"]),
        ("lambda", ["λ", "lambda_", "Lambda"]),
        ("epsilon", ["ε", "ϵ"]),
        ("κ", ["kappa"]),
        ("T", ["T"]),
        ("t", ["t"]),
        ("R0", ["R0", "R₀", "R_0"]),
        ("r0", ["r0", "r₀"]),
    ],
)
def test_names(name, spellings):
    assert {read(f"{typed}=1", KNOWN)[0] for typed in spellings} == {name}


def test_a_name_that_fits_two_parameters_names_both():
    with pytest.raises(InputError, match="BETA may mean Beta or beta"):
        read("BETA=1", ["Beta", "beta", "mu"])
    with pytest.raises(InputError, match="'β₂'; did you mean 'beta0'"):
        read("β₂=1", KNOWN)


@pytest.mark.parametrize(
    ("value", "texts"),
    [
        (2 * pi, ["2*pi", "2pi", "2π", "2 PI", "2·π", "2 × π", "pi*2", "(1+1)pi", "4pi/2"]),
        (0.001, ["1e-3", "1E-3", "10^-3", "10**-3", "10^(-3)", "10⁻³", "1e−3", ".001", "1/1_000"]),
        (0.02, ["1/50", "2×10⁻²", "2*10^-2", "1 ÷ 50", "+0.02", "1/5/10"]),
        (-100, ["-100", "−100", "-10^2", "-(100.)", "1 - 101", "10*-10", "１-101"]),
        (7, ["1+2*3", "10-2-1", "2^3-1", "(-1)^2*7"]),
        (pi / 2, ["pi/2", "1/2*pi", "(1/2)pi"]),
        (1 / (2 * pi), ["1/(2pi)"]),
        (2 * pi**2, ["2pi^2", "2π²"]),
        (0, ["0", "0e5", "0*3", "0/3", "1-1", "0^2"]),
    ],
)
def test_values(value, texts):
    for text in texts:
        assert read(f"mu={text}", KNOWN)[1] == pytest.approx(value, rel=1e-15), text


@pytest.mark.parametrize(
    ("message", "texts"),
    [
        ("ambiguous", ["1/2pi", "1/2π", "1/2 pi", "1/2(3)", "2^2pi", "9**9**9", "2^3^2"]),
        ("divides by zero", ["1/0", "1/(1-1)", "0^-1"]),
        ("too large", ["1e999", "9^(9^9)", "1e200*1e200", "1/1e999", "1e308+1e308"]),
        ("too small", ["1e-999", "10^-999", "1e-200*1e-200"]),
        ("not a real number", ["(-8)^0.5"]),
        ("only numbers", ["nan", "inf", "5%", "0x10", "abs(1)", "2e", "1½", "beta0", "3 years"]),
        ("out of place", ["1 000", "1.2.3", "pi2", "1)", "*2", "1//2", "--1"]),
        ("ends early", ["2*", "-", "10^"]),
        ("not closed", ["(1"]),
        ("uncertainty", ["0.25(3)"]),
        ("too long", ["(" * 5000]),
        ("finite number", [""]),
        ("decimal comma; write mu=0.5", ["0,5", "0,5*pi", "0,5e-3"]),
        ("repeat --set", ["1,omega=2"]),
    ],
)
def test_values_that_are_refused(message, texts):
    for text in texts:
        with pytest.raises(InputError, match=message):
            read(f"mu={text}", KNOWN)


@pytest.mark.parametrize(
    ("words", "values", "selectors"),
    [
        ("--set beta0 = 300", {"beta0": 300}, []),
        ("--set beta0= 300 li2010", {"beta0": 300}, ["li2010"]),
        ("li2010 --set beta0 =300 --json", {"beta0": 300}, ["li2010"]),
        ("--set=beta0 = -1e-3 a b/c", {"beta0": -1e-3}, ["a", "b/c"]),
        ("--set omega = 2 * pi */fig01", {"omega": 2 * pi}, ["*/fig01"]),
        ("--set omega = 2 π --set mu = - 1 / 50", {"omega": 2 * pi, "mu": -0.02}, []),
        ("--set mu=1 omega = 2 v0=3 li2010", {"mu": 1, "omega": 2, "v0": 3}, ["li2010"]),
        ("--set mu=2 *", {"mu": 2}, ["*"]),
        ("--set mu=2 * li2010", {"mu": 2}, ["*", "li2010"]),
        ("--set mu=2 *2010* */*", {"mu": 2}, ["*2010*", "*/*"]),
    ],
)
def test_words_that_the_shell_split(words, values, selectors):
    options, extra = build_parser().parse_known_args(rejoined(["claims", *words.split()]))
    assert dict(read(text, KNOWN) for text in options.set) == values
    assert options.selectors + extra == selectors


def test_a_word_that_may_be_a_factor_or_a_selector_is_refused():
    with pytest.raises(InputError, match="a factor or a selector"):
        rejoined(["claims", "--set", "mu=2", "*2010"])


def test_a_star_that_the_shell_expanded(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("mine", "2024", ".hidden"):
        Path(name).touch()
    assert rejoined(["--set", "mu", "=", "2", "2024", "mine", "pi"]) == ["--set=mu = 2 * pi"]
    Path("2024").unlink()
    assert rejoined(["--set", "mu=2", "mine"]) == ["--set=mu=2", "mine"]


def test_from_the_command_line(cli):
    _, out, err = cli("claims", "--set", "R", "=", "7", "/", "2", "example/period", "--json")
    assert [entry["verdict"] for entry in json.loads(out)] == ["reproduced"]
    assert "example: r = 3.5 wherever" in err
    assert "two values" in cli("claims", "--set", "r=3", "--set", "R=4").err
