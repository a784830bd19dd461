import numpy as np
import pytest
from scipy.optimize import approx_fprime
from sklearn.neural_network import MLPRegressor

from replication.numerics.network import Network

X = np.random.default_rng(0).normal(size=(12, 3))
Y = X[:, 0] * X[:, 1]
shapes = pytest.mark.parametrize(
    "network", [Network(3, (4,)), Network(3, (3, 5), "sigmoid"), Network(3, (2, 2))]
)


@shapes
def test_output_equals_scikit_learns_with_the_same_weights(network):
    weights = network.initial(np.random.default_rng(1))
    activation = {"tanh": "tanh", "sigmoid": "logistic"}[network.activation]
    peer = MLPRegressor(hidden_layer_sizes=network.hidden, activation=activation).partial_fit(X, Y)
    peer.coefs_ = [layer[:-1] for layer in network.layers(weights)]
    peer.intercepts_ = [layer[-1] for layer in network.layers(weights)]
    np.testing.assert_allclose(network.predict(weights, X), peer.predict(X))


@shapes
def test_derivatives_equal_finite_differences(network):
    weights = network.initial(np.random.default_rng(1))
    jacobian = approx_fprime(weights, lambda w: network.predict(w, X))
    products = [signal * slopes for s, slopes in network.factors(weights, X) for signal in s]
    np.testing.assert_allclose(np.vstack(products).T, jacobian, atol=1e-6)
    gradient = approx_fprime(weights, lambda w: np.mean((network.predict(w, X) - Y) ** 2))
    np.testing.assert_allclose(network.loss(weights, X, Y)[1], gradient, atol=1e-6)
