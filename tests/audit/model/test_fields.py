"""What may be left out of a paper's parts, and the message for what may not."""

import dataclasses
import inspect
import json
import re

import numpy as np
import pytest
import xarray as xr

from reproductions import audit
from reproductions.audit import Claim, Conclusion, Figure, Paper, Run, digits, exact, experiment
from sircore import InputError

CLAIM = Claim("one", "Sec. 1", "It is 1.", 1, exact(), lambda run: 1)
CHECKED = [
    *("Between", "Claim", "Conclusion", "Experiment", "Figure", "Formula", "InWords", "Measured"),
    *("Noise", "Paper", "Quantity", "Series", "Slip", "Table", "Tolerance", "digits", "experiment"),
]


@pytest.mark.parametrize("name", CHECKED)
def test_every_required_field_is_named_at_once_and_every_other_is_checked(name):
    maker = getattr(audit, name)
    fields = inspect.signature(maker).parameters.values()
    with pytest.raises(InputError, match=f"in {name}.* unknown field 'zzz'") as caught:
        maker(zzz=1)
    assert all(f" {x.name}=" in str(caught.value) for x in fields if x.default is x.empty)
    untyped = ("printed", "value", "test", "draft", "standard", "paper")
    for field in (x.name for x in fields if x.name not in untyped):
        with pytest.raises(InputError, match=f"{field} cannot be <object .* {field}="):
            maker(**{field: object()})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Claim(tolerence=1), "did you mean 'tolerance'? Also, name and where and"),
        (lambda: dataclasses.replace(CLAIM, tolerance=0.1), 'tolerance=digits("0.69") or exact()'),
        (lambda: dataclasses.replace(CLAIM, measure=1), "measure=lambda run: ..."),
        (lambda: Claim("one", name="one"), "name is given twice"),
        (lambda: Conclusion("one"), "'one' needs the name of its field, as in name="),
        (lambda: Conclusion(claims="one"), "claims cannot be 'one'"),
        (lambda: Conclusion(claims=[CLAIM]), 'claims=["name-of-a-claim"]'),
        (lambda: Figure("fig01", "x.", print, print), "with @experiment above"),
        (lambda: Paper(claims=CLAIM), "claims=[Claim(...)]"),
        (lambda: Paper(equations="x = r*x"), 'equations=["'),
        (lambda: experiment(lambda run, cells: 0), "takes (run) under a bare"),
        (lambda: experiment(standard=3)(lambda run: 0), "takes (run) under a bare"),
        (lambda: experiment(draft=np.ones(2))(print), "draft settings cannot be stored"),
        (lambda: experiment(lambda run: 0)(Run()), "must return an xarray Dataset"),
    ],
)
def test_a_fault_says_what_to_write(make, message):
    with pytest.raises(InputError, match=re.escape(message)):
        make()


@pytest.mark.parametrize(
    ("given", "used"),
    [
        ({"draft": 1, "standard": 2}, [1, 2, 2]),
        ({"draft": 1, "paper": 3}, [1, 3, 3]),
        ({"draft": 0}, [0, 0, 0]),
    ],
)
@pytest.mark.usefixtures("private_cache")
def test_a_quality_that_is_left_out_takes_anothers_settings(given, used):
    echo = experiment(**given)(lambda run, cells: xr.Dataset({"cells": cells}))
    results = [echo(Run(quality=quality)) for quality in ("draft", "standard", "paper")]
    assert [int(x["cells"]) for x in results] == used
    assert [json.loads(x.attrs["settings"]) for x in results] == used


def test_a_number_without_quotes_has_the_digits_that_it_shows():
    assert [digits(x).value for x in (0.69, 0.5, 2)] == [0.005, 0.05, 0.5]
