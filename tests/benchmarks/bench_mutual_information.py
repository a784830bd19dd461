"""Ranking a week of hourly lags, against scikit-learn."""

import numpy as np
from sklearn.feature_selection import mutual_info_regression

from replication import datasets, series
from replication.numerics.mutual_information import mutual_information
from tests.benchmarks.timing import Row, best_of


def run():
    y = datasets.load("victoria").resample("h").mean().to_numpy()
    rows = np.arange(168, 168 + 5964)
    X = series.lag_matrix(y, np.arange(1, 169), rows)
    ours = best_of(lambda: mutual_information(X, y[rows]))
    peer = best_of(lambda: mutual_info_regression(X, y[rows], n_neighbors=6), 1, warm=False)
    yield Row(
        "Mutual information, 168 lags × 5,964 rows",
        f"{ours:.2f} s, {peer / ours:.1f}× scikit-learn ({peer:.1f} s)",
        "15× scikit-learn",
        peer / ours >= 15,
    )
