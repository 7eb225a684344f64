"""Pairs of releases that differ in the ways that real ones do."""

from dataclasses import replace

import numpy as np
import pandas as pd

import partwise as pw
from tests.made_up import national_accounts, periods, summed, walk, with_series

QUICK = pw.Scenario(models=["ar1"], horizon=6, fan={"draws": 200})


def until(breakdown, count):
    return replace(breakdown, series=breakdown.series[:count])


def prices(baskets, count=48):
    """A chained index of three items. `baskets` are weights by the quarter of their prices."""
    rng = np.random.default_rng(1)
    items = pd.DataFrame({name: walk(rng, 48) for name in ("Food", "Fuel", "Rent")}, periods(48))
    weights = pd.DataFrame(baskets, items.columns).T
    weights.index = pd.PeriodIndex(weights.index, freq="Q")
    total = pd.Series(100.0, items.index)
    for start, basket in weights.iterrows():
        relatives = (items / items.loc[start]) @ basket / basket.sum()
        total.loc[start:] = (total[start] * relatives).loc[start:]
    series = pd.concat([total.rename("Total"), items], axis=1)[:count]
    return pw.Breakdown(series, weights=weights, seasonally_adjusted=True)


def releases():
    first = {"2000Q1": [30, 20, 50]}
    old, new = prices(first, 44), prices(first, 46)
    accounts, rng = national_accounts(), np.random.default_rng(2)
    parts = {name: walk(rng, 46) for name in "ABC"}
    balance = summed({"In": walk(rng, 46), "Out": walk(rng, 46)[::-1]}, {"sign": [1, -1]})
    revised = new.series.copy()
    revised.iloc[42:, 1] *= 1.02
    revised["Total"] = (revised.iloc[:, 1:] / revised.iloc[0, 1:]) @ np.array([30, 20, 50])
    three = until(summed(parts), 44)
    split = {"A": parts["A"], "B": parts["B"], "C1": parts["C"] / 4, "C2": 3 * parts["C"] / 4}
    return {
        "plain": (old, new),
        "basket": (old, prices(first | {"2010Q4": [45, 10, 45]}, 46)),
        "rebased": (old, with_series(new, 100 * new.series / new.series.iloc[40])),
        "revised": (old, with_series(new, revised)),
        "approaches": (until(accounts, 58), accounts),
        "gone": (three, summed({"A": parts["A"], "B": parts["B"]})),
        "split": (three, summed(split, {"Kind": ["", "", "C", "C"]})),
        "balance": (until(balance, 44), balance),
    }


RELEASES = releases()
