"""Small breakdowns made for the tests of grouping."""

import numpy as np
import pandas as pd

import partwise as pw
from partwise.baseline.tree import parts_of
from partwise.scenario.setup import set_up


def parts(source, approach=None, until=None, **settings):
    breakdown = pw.load(source) if isinstance(source, str) else source
    return parts_of(set_up(breakdown, pw.Scenario(**settings), until), approach)


def summed(levels, signs=None, adjusted=True):
    """Quarterly components, name -> levels, that add up to 'Total'."""
    table = pd.DataFrame(levels)
    table.index = pd.period_range("2000Q1", periods=len(table), freq="Q")
    signs = pd.Series(signs or {}, table.columns, dtype=float).fillna(1)
    structure = pd.DataFrame({"series": table.columns, "approach": "Sum", "sign": signs.to_numpy()})
    table.insert(0, "Total", table.fillna(0) @ signs)
    return pw.Breakdown(table, structure, seasonally_adjusted=adjusted)


def from_growth(growth, seed=0):
    sizes = np.random.default_rng(seed).uniform(50, 150, len(growth))
    return {
        name: size * np.exp(np.cumsum(rates))
        for (name, rates), size in zip(growth.items(), sizes, strict=True)
    }


def autoregressive(rng, periods, slope):
    values = rng.normal(size=periods)
    for period in range(1, periods):
        values[period] += slope * values[period - 1]
    return values / values.std()


def planted(seed=0, periods=61, sizes=(4, 3, 3), slopes=(0.0, 0.4, 0.7), noise=0.5):
    """Levels in which the members of cluster 'A', 'B', ... share one factor."""
    rng, growth = np.random.default_rng(seed), {}
    for letter, size, slope in zip("ABCDEF", sizes, slopes, strict=False):
        factor = autoregressive(rng, periods, slope)
        for member in range(size):
            growth[f"{letter}{member}"] = 0.005 + 0.01 * (factor + noise * rng.normal(size=periods))
    return from_growth(growth, seed)


def clusters(tree, level=None):
    """Each merge as a set of names, or with `level` the set of that level's groups."""
    names = np.array(tree.names)
    if level is None:
        return [frozenset(names[row]) for row in tree.members[tree.size :]]
    return {frozenset(names[row]) for row in tree.members[tree.groups_at(level)]}
