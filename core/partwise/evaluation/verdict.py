"""What a backtest concludes: in words, and as reliabilities to adopt."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ScenarioError
from partwise.evaluation.methods import SCENARIO
from partwise.evaluation.scores import Scores
from partwise.periods import PERIOD_NOUN, PERIODS_PER_YEAR, Frequency
from partwise.scenario.past import root_mean_square
from partwise.scenario.schemes import inverse_errors
from partwise.scenario.settings import Scenario

SIGNIFICANT = 0.05
_NUMBERS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


@dataclass(frozen=True)
class Supported:
    """Reliabilities in inverse proportion to past errors, to two digits."""

    series: dict[str, float]
    models: dict[str, float]

    def applied_to(self, scenario: Scenario) -> Scenario:
        """They stand in place of the analyst's own and of any scheme, which would count twice."""
        return scenario.replace(
            reliability=self.series, model_reliability=self.models, scheme="equal"
        )


def horizon_in_words(horizon: int, frequency: Frequency) -> str:
    years, rest = divmod(horizon, PERIODS_PER_YEAR[frequency])
    count, noun = (horizon, PERIOD_NOUN[frequency]) if rest else (years, "year")
    number = _NUMBERS[count - 1] if count <= len(_NUMBERS) else str(count)
    return f"{number} {noun}{'s' * (count > 1)} ahead"


def key_horizons(scores: Scores) -> list[int]:
    """The next period, half a year, each whole year and the last, where they have outcomes."""
    year, last = scores.record.breakdown.periods_per_year, scores.record.plan.horizon
    horizons = {1, max(1, year // 2), *range(year, min(last, 3 * year) + 1, year), last}
    return [h for h in sorted(horizons) if h <= last and scores.outcomes_at(h)]


def winners(scores: Scores) -> pd.DataFrame:
    """The most accurate method at each key horizon, and the scenario beside it."""
    rows = {}
    for horizon in key_horizons(scores):
        table = scores.accuracy(horizon)
        best = _best(table)
        rows[horizon] = {
            **table.loc[best, ["label", "relative", "p_value", "outcomes"]],
            "method": best,
            "scenario": table.loc[SCENARIO, "relative"],
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("horizon")


def verdict(scores: Scores, horizon: int) -> str:
    when = horizon_in_words(horizon, scores.record.breakdown.frequency)
    if not scores.outcomes_at(horizon):
        return f"No forecast {when} can be scored. Widen the origins, or leave out less."
    table = scores.accuracy(horizon)
    best = _best(table)
    if best == scores.benchmark:
        return f"{when.capitalize()}, nothing beat the benchmark, {_name(scores, best)}."
    return (
        f"{when.capitalize()}, {_name(scores, best)} did best, with errors "
        f"{_gap(table.loc[best, 'relative'])} those of {_name(scores, scores.benchmark)}: "
        f"{significance_in_words(table.loc[best, 'p_value'])}."
    )


def scenario_verdict(scores: Scores, horizon: int) -> str:
    """Where the scenario stands, and whether the best method is really better."""
    if not scores.outcomes_at(horizon):
        return ""
    table = scores.accuracy(horizon)
    best, own = _best(table), table.loc[SCENARIO]
    unit = "% of the level" if scores.measure == "level" else " points"
    sentence = (
        f"Your scenario missed by {own['rmse']:.2f}{unit} in root mean square over "
        f"{own['outcomes']} forecasts"
    )
    if best == SCENARIO:
        return f"{sentence}, the least of {len(table)} methods."
    rival = Scores(scores.record, scores.measure, best).accuracy(horizon).loc[SCENARIO]
    return (
        f"{sentence}. That is {_gap(rival['relative'])} the best of {len(table)} methods: "
        f"{significance_in_words(rival['p_value'])}."
    )


def significance_in_words(p_value: float) -> str:
    if np.isnan(p_value):
        return "too few outcomes to test"
    shown = "p < 0.01" if p_value < 0.01 else f"p = {p_value:.2f}"
    return f"{'significant' if p_value < SIGNIFICANT else 'not significant'} ({shown})"


def supported_reliabilities(scores: Scores, horizon: int) -> Supported:
    """From the errors of levels at one horizon: of each series in use before reconciliation,
    relative to the headline's; and of each model's reconciled headline, relative to their mean.
    """
    record = scores.record
    if not scores.outcomes_at(horizon):
        raise ScenarioError("No forecast at this horizon can be scored. Widen the origins.")
    before = scores.series_accuracy(horizon)["before"]
    by_series = inverse_errors(before.to_numpy()[None, None])[0, 0]
    pool = record.scenario.pool
    errors = Scores(record, "level", SCENARIO).model_errors[:, : len(pool), -1, horizon - 1]
    by_model = inverse_errors(root_mean_square(errors)[:, None, None])[:, 0, 0]
    in_use = record.in_use
    return Supported(
        series=_rounded(before.index[in_use], (by_series / by_series[HEADLINE])[in_use]),
        models=_rounded(pool, by_model / by_model.mean()),
    )


def _rounded(names: Iterable[str], values: Floats) -> dict[str, float]:
    rounded = {name: float(f"{value:.2g}") for name, value in zip(names, values, strict=True)}
    return {name: value for name, value in rounded.items() if value != 1}


def _best(accuracy: pd.DataFrame) -> str:
    """Of methods that tie but for rounding, the first: the scenario, if it is among them."""
    rmse = accuracy["rmse"]
    return str(rmse.index[rmse <= rmse.min() * (1 + 1e-9)][0])


def _name(scores: Scores, method: str) -> str:
    label = scores.record.methods[scores.record.row_of(method)].label
    return label.lower() if method == SCENARIO else f"“{label}”"


def _gap(relative: float) -> str:
    percent = 100 * abs(relative - 1)
    if not relative < 10:
        return "over ten times"
    if percent < 0.05:
        return "level with"
    return f"{percent:.{int(percent < 3)}f}% {'below' if relative < 1 else 'above'}"
