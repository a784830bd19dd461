"""Which method forecasts this load best, and is its lead more than luck?"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from sklearn.base import clone
from statsmodels.stats.multitest import multipletests

from replication import datasets, series
from replication.errors import ReplicationError
from replication.evaluation import runner
from replication.evaluation.backtesting import Backtest, backtest
from replication.evaluation.significance import diebold_mariano
from replication.loads.history import History
from replication.methods import named
from replication.methods.base import Forecaster

#: The fewest scored origins on which a difference is tested.
_FEWEST_ORIGINS = 7


@dataclass(frozen=True, eq=False)
class Comparison:
    """Methods ranked on one backtest. Printing it shows the ranking.

    Attributes:
        ranking: By ``method``, best first: ``mape`` in percent, ``mae``, ``rmse``, the ``p`` value
            of the difference from the best, and a ``verdict`` on that at the 5% level.
        measure: What the ranking goes by: ``mape``, or ``mae`` if a scored load is not above zero.
        backtests: Each ranked method's forecasts, beside the actual loads.
        skipped: Why each other method could not serve.
        notes: How the test was laid out, and each choice that was made.
    """

    ranking: pd.DataFrame
    measure: str
    backtests: dict[str, Backtest]
    skipped: dict[str, str]
    notes: list[str]

    @property
    def best(self) -> str:
        """The name of the method with the least error."""
        return self.ranking.index[0]

    def to_frame(self) -> pd.DataFrame:
        """The ranking as people read it: text, under full headings."""
        table = self.ranking
        # Enough places for three figures, whether the load is a house's in MW or a nation's in kW.
        places = int(np.clip(2 - np.floor(np.log10(table["mae"].min() or 1)), 1, 10))
        columns = {
            "MAPE (%)": table["mape"].map("{:.2f}".format, na_action="ignore"),
            "MAE": table["mae"].map(f"{{:,.{places}f}}".format),
            "RMSE": table["rmse"].map(f"{{:,.{places}f}}".format),
            "p": table["p"].map(lambda p: "<0.001" if p < 0.001 else f"{p:.3f}", "ignore"),
            "against the best": table["verdict"],
        }
        return pd.DataFrame(columns).astype(object).fillna("-")

    def __repr__(self) -> str:
        return self.to_frame().rename_axis(index=None, columns="method").to_string()


def compare(
    y: "pd.Series | datasets.Reading",
    methods: Sequence[str] | Mapping[str, str | Forecaster] | None = None,
    test_days: int | None = None,
    *,
    country: str | None = None,
    scheduler: str | None = None,
    workers: int = -1,
    progress: Callable[[str], object] | None = None,
) -> Comparison:
    """Rank methods by their day-ahead forecasts from each midnight of the last whole days.

    Each method is fitted once, on the load before those days. A load with one value a day or
    fewer is forecast one period ahead. A method that cannot serve is skipped, and the rest run.

    Args:
        y: The load: a Series on a regular index, with NaN in any gaps, or what
            :func:`replication.datasets.read` returns. Filled values are never scored.
        methods: Names such as ``"holt-winters"``, or a dictionary from labels to names or
            forecasters. By default, those of the book that suit the step.
        test_days: How many days to test on. The default is the last quarter of the load, and at
            most 91 days, or 364 periods where there is one a day or fewer.
        country: Whose public holidays to allow for, such as ``"FR"`` or ``"AU-VIC"``.
        scheduler: The address of a Dask scheduler to run the methods on.
        workers: How many processes to use without a scheduler; -1 is one for each core.
        progress: Called with a line of text at the start and as each method ends: try ``print``.
    """
    history = History.of(y)
    history.check_country(country)
    after, tested = _test_period(history, test_days)
    history = history.recent(held_out=tested + after)
    load = history.load.iloc[: len(history.load) - after]
    actual = history.actual.reindex(load.index[-tested:])
    if actual.isna().all():
        raise ReplicationError("Every load of the test period was filled: test on more days.")
    entrants = _entrants(methods, load)

    notes = [_layout(load, tested, history.spacing), *history.notes]
    if after:
        notes.append("The last day is unfinished, and is left out.")
    if filled := actual.isna().sum():
        notes.append(f"Filled values in the test period, which are not scored: {filled:,}.")
    measure = "mae" if (actual <= 0).any() else "mape"
    if measure == "mae":
        notes.append(
            "MAPE is undefined, because the test period has loads of zero or less "
            f"({(actual <= 0).sum():,} of them). The ranking is by MAE."
        )

    models, skipped = {}, {}
    for label, entrant in entrants.items():
        try:
            own = isinstance(entrant, Forecaster)
            models[label] = clone(entrant) if own else named.build(str(entrant), load, country)
        except ReplicationError as error:
            skipped[label] = str(error)
    jobs = {label: partial(_test, m, load, actual, history.spacing) for label, m in models.items()}
    outcomes = _run(jobs, scheduler, workers, progress or (lambda _: None))
    skipped |= {label: outcome.error for label, outcome in outcomes.items() if outcome.error}
    backtests = {label: outcome.value for label, outcome in outcomes.items() if not outcome.error}
    if not backtests:
        reasons = "".join(f"\n  {label}: {reason}" for label, reason in skipped.items())
        raise ReplicationError(f"No method could be tested on this load.{reasons}")
    notes += history.holiday_notes([models[label] for label in backtests], country)
    ranking = _rank(backtests, measure)
    return Comparison(ranking, measure, {k: backtests[k] for k in ranking.index}, skipped, notes)


def _entrants(
    methods: Sequence[str] | Mapping[str, str | Forecaster] | None, load: pd.Series
) -> Mapping[str, str | Forecaster]:
    if methods is None:
        methods = named.compared(load)
    if not isinstance(methods, Mapping):
        listed = [methods] if isinstance(methods, str | Forecaster) else list(methods)
        if any(isinstance(method, Forecaster) for method in listed):
            raise ReplicationError("Give each forecaster a label: methods={'mine': model, ...}.")
        methods = {str(name): name for name in listed}
    if not methods:
        raise ReplicationError("methods is empty: name at least one, or leave it out.")
    for method in methods.values():
        if not isinstance(method, Forecaster):
            named.check(method)
    return methods


def _test_period(history: History, days: int | None) -> tuple[int, int]:
    """How many periods follow the last whole day, and how many before those are tested."""
    index, spacing = history.load.index, history.spacing
    end = index[-1] + index.freq
    after = (end - end.normalize()) // series.step_length(index) if spacing > 1 else 0
    origins = max(len(index) - after, 0) // spacing
    if origins < 2:
        raise ReplicationError(
            "The load is too short to compare methods on: it needs a whole day to test, and one "
            "before it to fit."
        )
    if days is None:
        quarter = min(max(origins // 4, 1), 91 if spacing > 1 else 364)
        in_days = series.step_length(index) * spacing == series.DAY
        return after, spacing * (quarter - quarter % 7 if in_days and quarter > 7 else quarter)
    series.check_count(days, "The number of test days")
    span = origins if spacing > 1 else (end - index[0]).days
    if days >= span:
        raise ReplicationError(
            f"The load has {span:,} whole days, so testing on {days:,} leaves too little to fit "
            "on. Test on fewer days."
        )
    tested = days * spacing if spacing > 1 else int((index >= end - days * series.DAY).sum())
    if not tested:
        raise ReplicationError(
            f"The last {days:,} days hold no whole period of this load. Test on "
            f"{(end - index[-1]).days} days or more."
        )
    return after, tested


def _layout(load: pd.Series, tested: int, spacing: int) -> str:
    count, ahead = tested // spacing, "a day ahead from each midnight"
    if spacing == 1:
        ahead = "one period ahead"
    unit = ("day" if spacing > 1 else "period") + ("s" if count > 1 else "")
    return (
        f"Forecasts are made {ahead}, for {count:,} {unit} from {load.index[-tested]:%Y-%m-%d} to "
        f"{load.index[-1]:%Y-%m-%d}. Methods are fitted once, on the {len(load) - tested:,} values "
        "before."
    )


def _test(model: Forecaster, load: pd.Series, actual: pd.Series, spacing: int) -> Backtest:
    result = backtest(model, load, actual.index[0], spacing, spacing, actual=actual)
    result.mae()  # refuses forecasts that are not finite
    return result


def _run(
    jobs: Mapping[str, runner.Job],
    scheduler: str | None,
    workers: int,
    progress: Callable[[str], object],
) -> dict[str, runner.Outcome]:
    counter = iter(range(1, len(jobs) + 1))

    def done(label: str, outcome: runner.Outcome) -> None:
        ending = "skipped" if outcome.error else f"{outcome.seconds:.1f} s"
        progress(f"[{next(counter)}/{len(jobs)}] {label}: {ending}")

    progress(f"Testing {', '.join(jobs) or 'nothing'}.")
    return runner.run(jobs, scheduler=scheduler, workers=workers, progress=False, done=done)


def _rank(backtests: Mapping[str, Backtest], measure: str) -> pd.DataFrame:
    """Sort by the measure, and test each method against the best, with Holm's correction."""
    rows = {
        label: [result.mape() if measure == "mape" else np.nan, result.mae(), result.rmse()]
        for label, result in backtests.items()
    }
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["mape", "mae", "rmse"])
    table = table.sort_values(measure, kind="stable").rename_axis("method")
    best, *rest = (getattr(backtests[label], measure)(by="origin") for label in table.index)
    p, verdicts = np.full(len(rest), np.nan), ["too few to test"] * len(rest)
    if rest and best.count() >= _FEWEST_ORIGINS:
        p = multipletests([diebold_mariano(losses, best).p for losses in rest], method="holm")[1]
        verdicts = ["worse" if value < 0.05 else "not clearly worse" for value in p]
    return table.assign(p=[np.nan, *p], verdict=["best", *verdicts])
