"""The accuracy of the default settings one year ahead, over all origins with ten years of history.

Run `python -m benchmarks.accuracy [NAME ...]` from the checkout. Without names it takes the
bundled examples, and the breakdowns in shared/ if that folder is beside the checkout.
"""

import sys

import numpy as np
import pandas as pd

import partwise as pw
from partwise.baseline.past import root_mean_square
from partwise.evaluation.methods import BOTTOM_UP_AR1, SCENARIO
from partwise.evaluation.plan import make_plan
from partwise.evaluation.record import Record, run_backtest
from partwise.evaluation.scores import Scores
from tests.shared import BREAKDOWNS, EXAMPLES, SHARED, source_of


def accuracy_of(record: Record) -> dict[str, object]:
    """`rmse` is of the headline's level in percent, and `relative` is over that of `ao`.

    `plain` and `tamed` are the summed error of the contributions over that of bottom-up AR(1):
    as the papers fit it, and with outliers tamed as the defaults do.
    """
    scores, year = Scores(record), record.breakdown.periods_per_year
    headline = scores.accuracy(year).loc[SCENARIO]
    return {
        "kind": record.breakdown.kind,
        **headline[["outcomes", "rmse", "relative", "p_value"]],
        "plain": _over_plain_ar1(record, year),
        "tamed": scores.component_accuracy(year).loc[SCENARIO, "relative"],
    }


def _over_plain_ar1(record: Record, horizon: int) -> float:
    untamed = record.scenario.replace(models=("ar1",), robust=False)
    plain = run_backtest(record.breakdown, untamed, record.plan)
    both = (record.counted & plain.counted)[:, horizon - 1]
    own, benchmark = (
        root_mean_square(run.component_errors[both, run.row_of(method), horizon - 1])
        for run, method in ((record, SCENARIO), (plain, BOTTOM_UP_AR1))
    )
    return float(own / benchmark)


def summary(table: pd.DataFrame) -> pd.Series:
    """From a row of `accuracy_of` for each breakdown."""
    prices, volumes = (table[table["kind"] == kind] for kind in ("prices", "volumes"))
    figures = {
        "Prices: RMSE over `ao`, geometric mean": _geometric_mean(prices["relative"]),
        "Real GDP: RMSE over `ao`, geometric mean": _geometric_mean(volumes["relative"]),
        "RMSE over `ao`, worst breakdown": table["relative"].max(),
        "Components over plain bottom-up AR(1), worst breakdown": table["plain"].max(),
        "Components over tamed bottom-up AR(1), geometric mean": _geometric_mean(table["tamed"]),
        "Components over tamed bottom-up AR(1), worst breakdown": table["tamed"].max(),
    }
    return pd.Series(figures).dropna()


def measure(name: str) -> dict[str, object]:
    breakdown = pw.load(source_of(name))
    scenario = pw.Scenario(horizon=breakdown.periods_per_year)
    return accuracy_of(run_backtest(breakdown, scenario, make_plan(breakdown, scenario)))


def _geometric_mean(values: pd.Series) -> float:
    return float(np.exp(np.log(values.astype(float)).mean()))


if __name__ == "__main__":
    names = sys.argv[1:] or EXAMPLES + BREAKDOWNS * SHARED.exists()
    measured = pd.DataFrame.from_dict({name: measure(name) for name in names}, orient="index")
    print(measured.round(3).to_string(), summary(measured).round(3).to_string(), sep="\n\n")
