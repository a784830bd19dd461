"""A small feed-forward network with a linear output, and its derivatives.

All weights lie in one flat vector, so that any optimiser can train them. Each layer contributes a
matrix of (inputs + 1) × outputs in row order, whose last row holds the biases.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np


@dataclass(frozen=True)
class Network:
    """The shape of a network: its inputs, the sizes of its hidden layers and their activation."""

    inputs: int
    hidden: tuple[int, ...]
    activation: Literal["tanh", "sigmoid"] = "tanh"

    @property
    def shapes(self) -> list[tuple[int, int]]:
        """The shape of each layer's matrix, biases included."""
        return [(a + 1, b) for a, b in pairwise((self.inputs, *self.hidden, 1))]

    @property
    def size(self) -> int:
        """The number of weights, biases included."""
        return sum(a * b for a, b in self.shapes)

    def layers(self, weights: np.ndarray) -> list[np.ndarray]:
        """Each layer's matrix, as a view of the flat vector."""
        layers, start = [], 0
        for a, b in self.shapes:
            layers.append(weights[start : start + a * b].reshape(a, b))
            start += a * b
        return layers

    def initial(self, rng: np.random.Generator) -> np.ndarray:
        """Random weights, small enough that no unit starts saturated on scaled inputs."""
        return np.concatenate([rng.uniform(-1, 1, a * b) / np.sqrt(a) for a, b in self.shapes])

    def predict(self, weights: np.ndarray, X: np.ndarray) -> np.ndarray:
        """The output for each row of ``X``."""
        return self._forward(self.layers(weights), X)[1]

    def factors(self, weights: np.ndarray, X: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
        """The Jacobian in factors: each layer's signals, and the output's slopes in its sums.

        Each has a column for each row of ``X``, and the signals end in a row of ones. The
        output's derivative with respect to the layer's weight (i, j) is signals[i] × slopes[j].
        """
        layers, ones = self.layers(weights), np.ones(len(X), dtype=X.dtype)
        signals, _ = self._forward(layers, X)
        return [
            (np.ascontiguousarray(np.vstack([signal, ones])), delta)
            for signal, delta in zip(signals, self._backward(layers, signals, ones), strict=True)
        ]

    def loss(self, weights: np.ndarray, X: np.ndarray, y: np.ndarray) -> tuple[float, np.ndarray]:
        """The mean squared error and, by back-propagation, its gradient."""
        layers = self.layers(weights)
        signals, output = self._forward(layers, X)
        errors = output - y
        deltas = self._backward(layers, signals, 2 * errors / len(y))
        parts = [np.vstack([s @ d.T, d.sum(axis=1)]) for s, d in zip(signals, deltas, strict=True)]
        return float(errors @ errors / len(y)), np.concatenate([p.ravel() for p in parts])

    def _forward(
        self, layers: list[np.ndarray], X: np.ndarray
    ) -> tuple[list[np.ndarray], np.ndarray]:
        """What enters each layer, and the output.

        Signals are units × rows and are changed in place, which is several times faster.
        """
        signals = [X.T]
        for layer in layers[:-1]:
            # The sigmoid is a rescaled tanh, which is fast and cannot overflow.
            scaled = layer if self.activation == "tanh" else layer / 2
            h = scaled[:-1].T @ signals[-1]
            h += scaled[-1:].T
            np.tanh(h, out=h)
            if self.activation == "sigmoid":
                h += 1
                h *= 0.5
            signals.append(h)
        return signals, layers[-1][:-1, 0] @ signals[-1] + layers[-1][-1, 0]

    def _backward(
        self, layers: list[np.ndarray], signals: list[np.ndarray], seed: np.ndarray
    ) -> list[np.ndarray]:
        """The derivative of ``seed`` × output with respect to each layer's weighted sums."""
        deltas = [seed[None]]
        for layer, h in zip(layers[:0:-1], signals[:0:-1], strict=True):
            delta = np.square(h)
            np.subtract(1 if self.activation == "tanh" else h, delta, out=delta)
            if len(deltas) == 1:  # one output needs no matrix product
                delta *= layer[:-1]
                delta *= seed
            else:
                delta *= layer[:-1] @ deltas[0]
            deltas.insert(0, delta)
        return deltas
