import numpy as np
import pytest

from sircore import InputError, axis, orbit
from tests.support.systems import henon


@pytest.mark.parametrize("values", [[3, 1, 2], [0.5, np.nan], ["low", "high"], []])
def test_the_values_label_their_own_dimension(values):
    made = axis("a", values)
    assert made.dims == ("a",)
    assert made.dtype == np.asarray(values).dtype
    np.testing.assert_array_equal(made, values)
    np.testing.assert_array_equal(made["a"], values)


def test_one_axis_varies_together_and_two_give_every_combination():
    s, x0 = axis("s", [0.25, 0.5]), axis("x0", [0, 1, 2])
    end = orbit(henon, (x0, 0), duration=1, params={"a": s, "b": 2 * s}).sel(time=1)
    assert end["x"].dims == ("s", "x0")
    assert end["x"].values.tolist() == [[1, 0.75, 0], [1, 0.5, -1]]
    assert end["y"].values.tolist() == [[0, 0.5, 1], [0, 1, 2]]


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ([1, 2], "a", "name first"),
        (None, [1, 2], "name first"),
        ("a", 1.0, r"1-D sequence .* shape \(\)"),
        ("a", [[1, 2]], r"1-D sequence .* shape \(1, 2\)"),
        ("a", [[1, 2], [3]], "rows of different lengths"),
    ],
)
def test_refusals(name, values, message):
    with pytest.raises(InputError, match=message):
        axis(name, values)
