import numpy as np
import pytest
from scipy.special import digamma
from sklearn.feature_selection import mutual_info_regression

from replication import ReplicationError
from replication.numerics.mutual_information import mutual_information


def by_definition(x, y, k):
    dx, dy = (np.abs(v[:, None] - v) / v.std() for v in (x, y))
    nearest = np.argsort(np.maximum(dx, dy), axis=1)[:, 1 : k + 1]
    counts = [(d <= np.take_along_axis(d, nearest, 1).max(1)[:, None]).sum(1) - 1 for d in (dx, dy)]
    return digamma(k) - 1 / k - digamma(counts).sum(axis=0).mean() + digamma(len(x))


@pytest.mark.parametrize("rho", [0.0, 0.5, -0.9, 0.99])
def test_gaussians_have_a_known_value(rho):
    x, y = np.random.default_rng(0).multivariate_normal([0, 0], [[1, rho], [rho, 1]], 8000).T
    assert mutual_information(x, y)[0] == pytest.approx(-np.log(1 - rho**2) / 2, abs=0.03)


@pytest.mark.parametrize(("n", "k"), [(7, 6), (160, 1), (321, 3), (1500, 6), (900, 400)])
def test_the_fast_search_equals_the_definition(n, k):
    rng = np.random.default_rng(n)
    y = rng.standard_t(2, n)
    X = np.c_[rng.normal(size=n), y + rng.normal(size=n), np.sin(y) + rng.normal(0, 0.1, n)]
    expected = [by_definition(x, y, k) for x in X.T]
    np.testing.assert_allclose(mutual_information(X, y, k), expected, atol=1e-9)


def test_it_sees_a_parabola_as_the_first_estimator_does():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(3000, 1))
    y = x[:, 0] ** 2 + rng.normal(0, 0.5, len(x))
    first = mutual_info_regression(x, y, n_neighbors=6, random_state=0)
    assert mutual_information(x, y) == pytest.approx(first, abs=0.03)


def test_ties_carry_no_information():
    rng = np.random.default_rng(0)
    X = np.c_[np.ones(2000), rng.integers(0, 3, 2000)]
    assert mutual_information(X, rng.integers(0, 3, 2000)) == pytest.approx([0, 0], abs=0.04)


@pytest.mark.parametrize(
    ("x", "y", "cause"),
    [
        (range(9), range(8), "each row"),
        (range(6), range(6), "lower k"),
        ([np.nan] * 9,) * 2 + ("NaN",),
    ],
)
def test_bad_input(x, y, cause):
    with pytest.raises(ReplicationError, match=cause):
        mutual_information(x, y)
