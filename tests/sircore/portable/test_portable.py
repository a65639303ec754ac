"""The portable arithmetic is as accurate as NumPy's, and the analyses need no other."""

import platform

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from sircore import InputError, portable
from tests.support.processes import finish, run_script, start_script

SPECIAL = [0.0, 1.0, -1.0, np.inf, -np.inf, np.nan, 5e-324, 1e308]


@pytest.mark.parametrize("name", ["exp", "log", "log10", "sin", "cos"])
def test_functions_keep_shape_and_special_values(name):
    x = np.append(np.random.default_rng(0).uniform(-50, 50, 91), SPECIAL).reshape(9, 11).T
    with np.errstate(all="ignore"):
        expected = getattr(np, name)(x)
    np.testing.assert_allclose(getattr(portable, name)(x), expected, rtol=1e-15)
    assert getattr(portable, name)(2).shape == ()
    assert getattr(portable, name)(np.empty((0, 3))).shape == (0, 3)


def test_moduli_and_angles_in_every_quadrant_and_at_every_scale():
    parts = np.array([0, 1e-200, 0.3, 1, 1.01, 7, 1e200])
    x, y = np.meshgrid(*2 * [np.concatenate([-parts[1:], parts])])
    np.testing.assert_allclose(portable.hypot(x, y), np.hypot(x, y), rtol=1e-15)
    np.testing.assert_allclose(portable.angle(x + 1j * y), np.arctan2(y, x), rtol=1e-15)
    assert portable.angle(-2.0) == np.pi


def test_powers():
    assert portable.power([-2, 0.5], -3).tolist() == [-0.125, 8]
    np.testing.assert_allclose(portable.power(10, [[-2.5], [3]]), [[10**-2.5], [1e3]], rtol=1e-14)
    grid = portable.geomspace(0.1, 30, 9)
    np.testing.assert_allclose(grid, np.geomspace(0.1, 30, 9), rtol=1e-14)
    assert grid[[0, -1]].tolist() == [0.1, 30]
    scaled = portable.times_power_of_two(np.full(3, 3.0), np.array([-1, -np.inf, np.nan]))
    np.testing.assert_array_equal(scaled, [1.5, 0, np.nan])


@pytest.mark.parametrize("size", [1, 2, 3, 8, 32])
def test_products_determinants_and_solutions(size):
    random = np.random.default_rng(size)
    a, b = random.normal(size=(4, 5, size, size)), random.normal(size=(5, size, 2))
    np.testing.assert_allclose(portable.matmul(a, b), a @ b, atol=1e-13)
    np.testing.assert_allclose(portable.determinants(a), np.linalg.det(a), rtol=1e-10)
    sides = (a @ b)[..., 0]
    np.testing.assert_allclose(portable.solve(a, sides)[0], b[..., 0], atol=1e-10)


def test_a_bad_matrix_spoils_no_other():
    matrices = np.array([[[1, 2], [2, 4]], [[0, 1], [2, 0]], [[np.nan, 0], [0, 1]]])
    solutions = portable.solve(matrices, np.ones((3, 2)))
    np.testing.assert_array_equal(solutions, [[np.nan] * 2, [0.5, 1], [np.nan] * 2])
    np.testing.assert_array_equal(portable.determinants(matrices), [0, -2, np.nan])
    values = np.sort(portable.eigenvalues(matrices).real)
    np.testing.assert_allclose(values, [[0, 5], [-(2**0.5), 2**0.5], [np.nan] * 2])


def awkward_matrices(size):
    """Each with a matrix of the same eigenvalues that LAPACK finds easy."""
    random = np.random.default_rng(size)
    dense = random.normal(size=(40, size, size))
    units = 10.0 ** random.uniform(-40, 40, (40, size))
    orders = np.array([np.eye(size)[random.permutation(size)] for _ in range(40)])
    triangles = orders @ np.triu(dense) @ orders.swapaxes(1, 2)
    symmetric = dense + dense.swapaxes(1, 2)
    yield dense * units[:, :, None] / units[:, None, :], dense
    for same in (dense, 1e-200 * dense, 1e200 * dense, orders, triangles, symmetric, 0 * dense):
        yield same, same


@pytest.mark.parametrize("size", [1, 2, 3, 4, 7, 20, 70])
def test_eigenvalues_are_lapacks(size, monkeypatch):
    cases = [(hard, np.linalg.eigvals(easy)) for hard, easy in awkward_matrices(size)]
    monkeypatch.delattr(np.linalg, "eigvals")  # the last resort must not be needed
    for matrices, spectra in cases:
        for found, expected in zip(portable.eigenvalues(matrices), spectra, strict=True):
            gaps = np.abs(found[:, None] - expected)
            assert gaps[linear_sum_assignment(gaps)].max() <= 1e-11 * np.abs(expected).max()
            np.testing.assert_array_equal(np.sort(found), np.sort(found.conj()))


def test_a_very_large_matrix_goes_to_lapack():
    values = portable.eigenvalues(np.ones((300, 300)))
    assert np.sort(values.real)[-2:] == pytest.approx([0, 300], abs=1e-10)


ANALYSES = """
    import numpy as np, sympy, sircore
    from sircore.core.fingerprints import digest
    from tests.support.systems import henon, lorenz, sir

    seasons = {"beta1": np.linspace(0.02, 0.3, 50)}
    ricker = sircore.Map(lambda n, x, y, *, r: (x * sympy.exp(r - x) + y**3 / 9, sympy.sin(x) / 3))
    results = [
        sircore.lyapunov(lorenz, (1, 1, 1), duration=9, count=3, params={"rho": range(20, 60)}),
        sircore.sali(lorenz, (1, 1, 1), duration=9, every=1, opening=(1, 0.001)),
        sircore.floquet(sir, (0.06, 1e-3), transient=30, period=2, log=["i"], params=seasons),
        sircore.fixed_points(ricker, (1, 0), params={"r": np.linspace(1, 2, 50)}),
        sircore.hysteresis(
            henon, (0, 0), along="a", transient=99, duration=9, nudge=0.01, params={"a": [1.3, 1.4]}
        ),
    ]
    for result in results:
        assert (result["status"] == 0).mean() > 0.5
        print(digest(*(array.values.tobytes() for array in result.data_vars.values())))
    print(sircore.topological_entropy("RLLLLRLRRLC").hex())

    factors = np.random.default_rng(0).uniform(-1, 1, (40, 9, 10, 10))
    print(digest(sircore.portable.product_log_eigenvalues(factors).tobytes()))

    late_phases = sircore.portable.geomspace(1, 1e12, 100_000)
    print(digest(sircore.portable.cos(late_phases).tobytes()))
"""


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="names x86 features")
def test_analyses_give_the_same_bits_under_the_plainest_numpy_openblas_and_libm():
    plainest = {
        "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX512_ICL AVX512_SPR",
        "OPENBLAS_CORETYPE": "Nehalem",
        "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA",
    }
    assert run_script(ANALYSES) == finish(start_script(ANALYSES, **plainest))


@pytest.mark.parametrize(
    ("function", "shapes"),
    [
        (portable.matmul, [(2, 3), (2, 2)]),
        (portable.matmul, [(2, 2), (2,)]),
        (portable.solve, [(3, 2), (3,)]),
        (portable.solve, [(2, 2), (3,)]),
        (portable.determinants, [(4, 3, 2)]),
        (portable.eigenvalues, [(2, 3)]),
        (portable.eigenvalues, [(2,)]),
    ],
)
def test_matrices_of_the_wrong_shape_are_refused(function, shapes):
    with pytest.raises(InputError, match=r"matrices.* not .*\(\d"):
        function(*map(np.ones, shapes))
