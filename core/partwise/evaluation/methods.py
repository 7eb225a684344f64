"""The methods that a backtest compares, and the levels of aggregation that it forecasts from."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from partwise.arrays import Floats
from partwise.baseline.schemes import SCHEME_LABELS
from partwise.breakdown.hierarchy import HEADLINE, Hierarchy
from partwise.reconcile.combination_settings import Combination
from partwise.reconcile.yardsticks import Covariance

Family = Literal["Scenario", "Benchmark", "Level", "Scheme", "Yardstick", "Average", "Free weights"]

SCENARIO, DIRECT, BOTTOM_UP, BOTTOM_UP_AR1 = "scenario", "direct", "bottom-up", "bottom-up-ar1"
TOP_DOWN = "top-down"
RECONCILED_LEVEL = "Reconciled"
# The model behind each, on the headline alone and with no taming of outliers or roots.
BENCHMARKS = {"ao": "ao", "plain-ar1": "ar1", "plain-rw": "rw"}
TRACE_METHODS: dict[str, Covariance] = {"ols": "identity", "wls": "variance", "mint": "shrunk"}
AVERAGES = {
    "average/equal": "Average of all forecasts",
    "average/in-sample": "Average by recent fit",
    "average/out-of-sample": "Average by recent errors",
    "average/least-error": "Average with least past error",
}
COMBINATIONS = {
    "free/equal": Combination(weights="equal"),
    "free/least-squares": Combination(weights="least-squares"),
    "free/no-intercept": Combination(weights="no-intercept"),
    "free/sum-to-one": Combination(weights="sum-to-one"),
    "free/hierarchical": Combination(weights="hierarchical"),
    **{f"free/shrunk-{kappa:g}": Combination(shrinkage=kappa) for kappa in (0.25, 0.5, 1.0)},
    "free/largest": Combination(weights="shares", select="largest"),
    "free/persistent": Combination(weights="shares", select="persistent"),
}
_LABELS = {
    "ao": "Last year's average",
    "plain-ar1": "Plain AR(1)",
    "plain-rw": "Last rate",
    TOP_DOWN: "Top-down",
    "ols": "Least-squares reconciliation",
    "wls": "Variance-weighted reconciliation",
    "mint": "Minimum-trace reconciliation (MinT)",
}


@dataclass(frozen=True)
class BacktestMethod:
    name: str
    label: str
    family: Family


@dataclass(frozen=True, eq=False)
class Levels:
    """The ways to add forecasts up to the headline, from direct to bottom-up.

    `members` is a 0/1 matrix, (levels, series). `approaches` is (levels, approaches), and says
    whose discrepancy each level lacks. `methods` are the pool's forecasts from the levels.
    """

    methods: tuple[BacktestMethod, ...]
    labels: tuple[str, ...]
    members: Floats
    approaches: Floats


def levels_of_aggregation(hierarchy: Hierarchy) -> Levels:
    several = len(hierarchy.approaches) > 1
    methods, labels = [BacktestMethod(DIRECT, "Direct", "Level")], ["Direct"]
    rows, owners = [np.array([HEADLINE])], [-1]
    for number, approach in enumerate(hierarchy.approaches):
        by_size = sorted(hierarchy.groupings_in(number), key=lambda g: len(hierarchy.groupings[g]))
        for grouping in (*by_size, None):
            own = [approach] * (several and (bool(grouping) or number != hierarchy.lead_approach))
            name = "/".join([BOTTOM_UP, *own, *filter(None, [grouping])])
            source = f" from {approach}" * several + f" by {grouping}" * bool(grouping)
            methods.append(BacktestMethod(name, f"Bottom-up{source}", "Level"))
            label = grouping or "Components"
            labels.append(f"{approach}: {label}" if several else label)
            rows.append(hierarchy.partition(number, grouping))
            owners.append(number)
    members = np.array([np.bincount(row, minlength=len(hierarchy.names)) for row in rows], float)
    approaches = np.equal.outer(owners, range(len(hierarchy.approaches))).astype(float)
    return Levels(tuple(methods), tuple(_distinct(labels)), members, approaches)


def methods_for(
    levels: Levels, *, all_methods: bool, has_growth: bool
) -> tuple[BacktestMethod, ...]:
    """Free weights forecast the headline's growth rate, so they need it to have one."""
    methods = [BacktestMethod(SCENARIO, "Your scenario", "Scenario"), *levels.methods]
    methods += [BacktestMethod(name, _LABELS[name], "Benchmark") for name in BENCHMARKS]
    methods.append(BacktestMethod(BOTTOM_UP_AR1, "Bottom-up AR(1)", "Benchmark"))
    if not all_methods:
        return tuple(methods)
    for scheme, label in SCHEME_LABELS.items():
        methods.append(
            BacktestMethod(f"scheme/{scheme}", f"Reliabilities {label.lower()}", "Scheme")
        )
    methods += [
        BacktestMethod(name, _LABELS[name], "Yardstick") for name in (TOP_DOWN, *TRACE_METHODS)
    ]
    methods += [BacktestMethod(name, label, "Average") for name, label in AVERAGES.items()]
    if has_growth:
        methods += [
            BacktestMethod(name, c.label, "Free weights") for name, c in COMBINATIONS.items()
        ]
    return tuple(methods)


def _distinct(labels: list[str]) -> list[str]:
    """A grouping may bear the name of another column of the tables."""
    taken, distinct = {RECONCILED_LEVEL}, []
    for label in labels:
        while label in taken:
            label += " (grouping)" if label != "Components" else " (all)"
        taken.add(label)
        distinct.append(label)
    return distinct
