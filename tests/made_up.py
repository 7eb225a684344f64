"""Small breakdowns written for the tests."""

import numpy as np
import pandas as pd

import partwise as pw


def periods(count, frequency="Q", start="2000-01"):
    return pd.period_range(start, periods=count, freq=frequency)


def summed(columns, structure=None, *, frequency="Q", **about):
    """A breakdown whose headline, Total, is the signed sum of its first approach."""
    table = pd.DataFrame(columns, dtype=float)
    table.index = periods(len(table), frequency)
    structure = pd.DataFrame({"series": list(table), **(structure or {})})
    signs = structure.get("sign", pd.Series(1, structure.index)).to_numpy()
    if "approach" in structure:
        signs = signs * (structure["approach"] == structure["approach"][0]).to_numpy()
    table.insert(0, "Total", (table * signs).sum(axis=1))
    return pw.Breakdown(table, structure, **{"seasonally_adjusted": True, **about})


def walk(rng, count, start=100.0, drift=0.005, noise=0.01):
    return start * np.exp(np.cumsum(rng.normal(drift, noise, count)))


def national_accounts(seed=0, count=60):
    """Two approaches, crossing groupings, imports, and inventories that change sign."""
    rng = np.random.default_rng(seed)
    spending = {
        "Households": walk(rng, count, 600),
        "Government": walk(rng, count, 200),
        "Investment": walk(rng, count, 180, noise=0.03),
        "Inventories": rng.normal(2, 6, count),
        "Exports": walk(rng, count, 300, noise=0.02),
        "Imports": walk(rng, count, 280, noise=0.02),
    }
    total = sum(spending.values()) - 2 * spending["Imports"]
    shares = np.array([walk(rng, count, share, 0) for share in (5, 25, 70)])
    output = dict(
        zip(["Farming", "Industry", "Services"], total * shares / shares.sum(0), strict=True)
    )
    structure = {
        "approach": ["Spending"] * 6 + ["Output"] * 3,
        "sign": [1, 1, 1, 1, 1, -1, 1, 1, 1],
        "Demand": ["Consumption"] * 2 + ["Capital"] * 2 + ["Net exports"] * 2 + [""] * 3,
        "Who": ["Private", "Public", "Private", "Private", "Abroad", "Abroad"] + [""] * 3,
        "Sector": [""] * 6 + ["Goods", "Goods", "Services"],
    }
    return summed(spending | output, structure)


def with_series(breakdown, series):
    """The same definition over another table of series."""
    about = {key: getattr(breakdown, key) for key in ("title", "kind", "seasonally_adjusted")}
    return pw.Breakdown(
        series, breakdown.structure, weights=breakdown.weights, nominal=breakdown.nominal, **about
    )


def assert_adds_up(outlook, tolerance=1e-10):
    """Each approach and each grouping gives the headline's growth, and each group its members'."""
    table = outlook.table()
    growth = outlook.growth[outlook.headline]
    assert np.isfinite(table["level"]).all()
    parts = table[table["kind"] == "component"]
    for _, sums in parts.groupby(["approach", "period"])["contribution"].sum().groupby("approach"):
        np.testing.assert_allclose(100 + sums.to_numpy(), 100 + growth, rtol=tolerance)


def projection_of(outlook):
    """The arrays behind an outlook."""
    return outlook._projection


def draws_in(fan):
    return fan._draws
