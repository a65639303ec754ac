import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose
from scipy.optimize import linear_sum_assignment

from sircore.portable import product_log_eigenvalues


def assert_same_logs(found, expected, atol):
    """Up to order and whole turns."""
    gaps = found[:, None] - expected
    distances = np.hypot(gaps.real, np.abs(np.exp(1j * gaps.imag) - 1))
    assert distances[linear_sum_assignment(distances)].max() <= atol
    assert (np.diff(found.real) <= atol).all()


def disguised(rates, count, random, dip=0):
    """Factors whose product has the eigenvalues exp(rates), with the conjugates of complex ones.

    Between factors the axes turn and the units change, by up to `dip` decades over the product.
    """
    steps = np.exp(np.array(rates, complex) / count)
    blocks = [[[z.real, -z.imag], [z.imag, z.real]] if z.imag else z.real for z in steps]
    core = scipy.linalg.block_diag(*blocks)
    size = len(core)
    depth = random.uniform(0, dip, size) * np.cos(np.pi * np.arange(count) / count)[:, None] ** 2
    units = 10 ** (random.uniform(-9, 9, size) - depth)
    axes = np.linalg.qr(random.normal(size=(count, size, size)))[0]
    factors = np.roll(axes, -1, axis=0) @ core @ axes.swapaxes(1, 2)
    factors *= np.roll(units, -1, axis=0)[:, :, None] / units[:, None, :]
    return factors[:, None], np.array([*rates, *(z.conjugate() for z in rates if z.imag)])


SPECTRA = {
    "three": [0.5, -300 + 1j],
    "underflow": [2, -1, -400, -900],
    "small pairs of one modulus": [0, -50 + 1j, -50 + 2j, -50 + 0.3j, -50],
    "repeated": [-1, -1, -1, -80, -80, -80 + 2j, -80 + 2j],
    "on the circle": [1j * k / 6 for k in range(1, 17)],
    "a close ladder": list(-0.1 * np.arange(32)),
    "a ladder over 13 decades": list(-1.0 * np.arange(32)),
    "a ladder of pairs": [-20 * k + 1j for k in range(16)],
}


@pytest.mark.parametrize("dip", [0, 40])
@pytest.mark.parametrize("rates", SPECTRA.values(), ids=SPECTRA)
def test_small_and_equal_eigenvalues_in_any_units(rates, dip):
    random = np.random.default_rng(0)
    for _ in range(3):
        factors, expected = disguised(rates, 100, random, dip)
        assert_same_logs(product_log_eigenvalues(factors)[0], expected, atol=1e-8)


@pytest.mark.parametrize("size", [4, 10, 32])
def test_one_factor_has_its_own_eigenvalues(size):
    random = np.random.default_rng(size)
    chain = np.eye(size, k=1) + np.eye(size, k=-1) + 3 * np.eye(size)
    dense = random.normal(size=(size, size))
    for matrix in (dense, np.triu(dense), chain, np.roll(np.eye(size), 1, axis=0)):
        units = 10 ** random.uniform(-9, 9, size)
        [found] = product_log_eigenvalues([(matrix * units / units[:, None])[None]])
        assert_same_logs(found, np.log(np.linalg.eigvals(matrix) + 0j), atol=1e-9)


@pytest.mark.parametrize("lost", [1, 2, 5, 6])
def test_a_singular_factor_gives_exact_zeros(lost):
    factors = np.random.default_rng(lost).normal(size=(4, 1, 6, 6))
    factors[2, :, :lost] = 0
    [found] = product_log_eigenvalues(factors)
    moduli = np.sort(np.abs(np.linalg.eigvals(np.linalg.multi_dot(factors[::-1, 0]))))[::-1]
    assert_allclose(np.exp(found.real[:-lost]), moduli[:-lost], rtol=1e-9)
    assert np.isneginf(found.real[-lost:]).all()


def test_a_cell_does_not_depend_on_its_neighbours():
    factors = np.random.default_rng(0).normal(size=(20, 4, 5, 5))
    factors[3, 0, 1, 1], factors[:, 1, 2:, :2] = np.nan, 0
    together = product_log_eigenvalues(factors)
    alone = [product_log_eigenvalues(factors[:, [cell]])[0] for cell in range(4)]
    np.testing.assert_array_equal(together, alone)
    assert np.isnan(together).any(axis=1).tolist() == [True, False, False, False]


@pytest.mark.parametrize("seed", range(6))
def test_a_direction_that_underflows_and_returns_is_not_lost(seed):
    """As an infection does after a pulse: it falls by exp(-2000), and then outgrows the rest."""
    random = np.random.default_rng(seed)
    size = 2 + seed % 2
    rates = random.uniform(-0.1, 0.1, (200, size))
    rates[:, -1] += np.repeat([-20, 20 + seed / 10], 100)
    factors = np.triu(random.normal(size=(200, size, size)), 1) * (seed > 1)
    factors += np.exp(rates)[..., None] * np.eye(size)
    plain = random.normal(size=factors.shape)
    found, beside = product_log_eigenvalues(np.stack([factors, plain], axis=1))
    assert_same_logs(found, rates.sum(axis=0), atol=1e-8)
    np.testing.assert_array_equal(beside, product_log_eigenvalues(plain[:, None])[0])
