"""What every forecaster promises. A method without a case here fails the first test."""

import inspect
import pickle
import pkgutil
from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone

from replication import ReplicationError, methods
from tests.methods.cases import victoria

CASES = {
    f"{path.stem.removeprefix('test_')}-{number}": case
    for path in sorted(Path(__file__).parent.glob("test_*.py"))
    if "\nCONTRACT = " in path.read_text(encoding="utf-8")
    for number, case in enumerate(import_module(f"tests.methods.{path.stem}").CONTRACT)
}
every_case = pytest.mark.parametrize("name", CASES)


@cache
def prepared(name):
    """The case, its fitted model, the load, X and five origins."""
    case = CASES[name]
    y, X = victoria(case.step)
    X = X if case.with_X else None
    y = y.iloc[: case.train + 4 * case.stride]
    origins = y.index[case.train - 1 :: case.stride]
    return case, clone(case.model).fit(y.iloc[: case.train], X), y, X, origins


def test_every_method_has_a_case():
    found = {
        kind
        for module in pkgutil.iter_modules(methods.__path__, "replication.methods.")
        for name, kind in inspect.getmembers(import_module(module.name), inspect.isclass)
        if issubclass(kind, methods.Forecaster) and not inspect.isabstract(kind) and name[0] != "_"
    }
    assert found == {type(case.model) for case in CASES.values()}
    # The adapters serve `forecast` and `compare`, and are no part of the public interface.
    public = {kind.__name__ for kind in found if not kind.__module__.endswith(".adapters")}
    assert public <= set(methods.__all__)


@every_case
def test_later_data_changes_no_forecast(name):
    case, model, y, X, origins = prepared(name)
    before = model.forecast_origins(y, origins, case.horizon, X)
    assert np.isfinite(before.to_numpy()).all()
    for origin in origins[[0, 2]]:
        noise = np.random.default_rng(0).uniform(1.1, 1.5, len(y))
        changed = y.where(y.index <= origin, y * noise)
        after = model.forecast_origins(changed, origins, case.horizon, X)
        np.testing.assert_allclose(after[:origin], before[:origin], rtol=1e-10)


@every_case
def test_a_batch_equals_one_origin_at_a_time(name):
    case, model, y, X, origins = prepared(name)
    batch = model.forecast_origins(y, origins[::-1], case.horizon, X)
    for origin in origins:
        alone = model.forecast(y[:origin], case.horizon, X)
        np.testing.assert_allclose(batch.loc[origin], alone, rtol=1e-7)


@every_case
def test_a_seed_fixes_the_result(name):
    case, model, y, X, _ = prepared(name)
    again = clone(case.model).fit(y.iloc[: case.train], X)
    expected = model.forecast(y, case.horizon, X)
    np.testing.assert_allclose(again.forecast(y, case.horizon, X), expected, rtol=1e-10)


@every_case
def test_forecasting_leaves_the_model_and_the_data_as_they_were(name):
    case, model, y, X, _ = prepared(name)
    stored, given = pickle.loads(pickle.dumps(model)), y.copy()
    model.forecast(given * 1.2, case.horizon, X)
    pd.testing.assert_series_equal(
        model.forecast(given, case.horizon, X), stored.forecast(y, case.horizon, X)
    )
    pd.testing.assert_series_equal(given, y)


@every_case
def test_time_stamps(name):
    case, model, y, X, origins = prepared(name)
    following = victoria(case.step)[0].index[len(y) : len(y) + case.horizon]
    assert list(model.forecast(y, case.horizon, X).index) == list(following)
    batch = model.forecast_origins(y, origins, case.horizon, X)
    assert list(batch.index) == list(origins)
    assert list(batch.columns) == list(range(1, case.horizon + 1))


@every_case
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda y: y.where(y.index != y.index[-3]), "NaN"),
        (lambda y: y.drop(y.index[-3]), "not regular"),
        (lambda y: y.iloc[::-1], "not regular"),
        (lambda y: y.reset_index(drop=True), "time stamps"),
        (lambda y: y.iloc[:0], "too short"),
    ],
    ids=["nan", "gap", "reversed", "unstamped", "empty"],
)
def test_bad_input_gets_a_clear_error(name, spoil, cause):
    case, model, y, X, _ = prepared(name)
    with pytest.raises(ReplicationError, match=cause):
        clone(case.model).fit(spoil(y), X)
    with pytest.raises(ReplicationError, match=cause):
        model.forecast(spoil(y), case.horizon, X)


@every_case
def test_the_stated_minimum_lengths_are_true(name):
    case, model, y, X, _ = prepared(name)
    train = y.iloc[: case.train]
    least = clone(case.model)._min_fit(train)
    with pytest.raises(ReplicationError, match="too short"):
        clone(case.model).fit(train.iloc[: least - 1], X)
    shortest = clone(case.model).fit(train.iloc[-least:], X)
    assert np.isfinite(shortest.forecast(train, case.horizon, X)).all()
    assert np.isfinite(model.forecast(y.iloc[-model._min_history() :], case.horizon, X)).all()


@every_case
def test_an_unfitted_model_says_so(name):
    case, _, y, X, _ = prepared(name)
    with pytest.raises(ReplicationError, match="not fitted"):
        clone(case.model).forecast(y, case.horizon, X)
