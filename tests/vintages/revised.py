"""Made-up national accounts as they were published, and monthly indicators of them."""

import numpy as np
import pandas as pd

import partwise as pw

QUARTERS = pd.period_range("2000Q1", periods=64, freq="Q")
QUICK = pw.Scenario(models=["ar1"], horizon=2)


def economy(seed=0):
    """Final figures, and indicators that run two months further. Orders drive Firms."""
    rng = np.random.default_rng(seed)
    months = pd.period_range("2000-01", periods=3 * len(QUARTERS) + 2, freq="M")
    orders, sales, noise = np.cumsum(rng.normal(0.002, 0.01, (3, len(months))), axis=1)
    drivers = pd.DataFrame({"Orders": orders, "Sales": sales, "Noise": noise}, months)
    drivers = 100 * np.exp(drivers)
    means = drivers.groupby(months.asfreq("Q")).mean().loc[QUARTERS]
    own = np.exp(np.cumsum(rng.normal(0, 0.002, (2, len(QUARTERS))), axis=1))
    parts = {
        "Firms": 3 * means["Orders"] * own[0],
        "Households": 6 * means["Sales"] * own[1],
        "Stocks": pd.Series(rng.normal(0, 1, len(QUARTERS)), QUARTERS),
    }
    return pd.DataFrame({"GDP": sum(parts.values()), **parts}), drivers


def published(seed=0, first=40):
    """By (vintage, period). Recent figures are noisy, and the base doubles after ten vintages."""
    rng, (final, _), tables = np.random.default_rng(seed), economy(seed), {}
    for count in range(first, len(QUARTERS) + 1):
        table = final.iloc[:count, 1:] * (2 if count > first + 10 else 1)
        table.iloc[-3:] *= 1 + rng.normal(0, 0.003, (3, 3))
        table.insert(0, "GDP", table.sum(axis=1))
        tables[str(QUARTERS[count - 1].asfreq("M", how="end") + 2)] = table
    return pd.concat(tables, names=["vintage", "period"])


def published_drivers(seed=0):
    rng, (_, drivers), tables = np.random.default_rng(seed), economy(seed), {}
    for count in range(115, len(drivers) + 1):
        table = drivers.iloc[:count].copy()
        table.iloc[-1] *= 1 + rng.normal(0, 0.002, 3)
        tables[str(table.index[-1] + 1)] = table
    return pd.concat(tables, names=["vintage", "period"])


def accounts(series, **others):
    return pw.Breakdown(series, seasonally_adjusted=True, **others)
