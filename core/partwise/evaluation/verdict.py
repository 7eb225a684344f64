"""What a backtest concludes, in words."""

import numpy as np
import pandas as pd

from partwise.evaluation.methods import SCENARIO
from partwise.evaluation.outcomes import outcome_in_words
from partwise.evaluation.scores import Scores
from partwise.periods import PERIOD_NOUN, PERIODS_PER_YEAR, Frequency

SIGNIFICANT = 0.05
IN_THE_SET = 0.1
_NUMBERS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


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
        best = best_method(table)
        rows[horizon] = {
            **table.loc[best, ["label", "relative", "p_value", "outcomes"]],
            "method": best,
            "scenario": table.loc[SCENARIO, "relative"],
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("horizon")


def overall_verdict(scores: Scores, horizon: int) -> str:
    when = horizon_in_words(horizon, scores.record.breakdown.frequency)
    if not scores.outcomes_at(horizon):
        return f"No forecast {when} can be scored. Widen the origins, or leave out less."
    table = scores.accuracy(horizon)
    best = best_method(table)
    if best == scores.benchmark:
        return f"{when.capitalize()}, nothing beat the benchmark, {_name(scores, best)}."
    return (
        f"{when.capitalize()}, {_name(scores, best)} did best, with errors "
        f"{gap_in_words(table.loc[best, 'relative'])} those of {_name(scores, scores.benchmark)}: "
        f"{significance_in_words(table.loc[best, 'p_value'])}."
    )


def scenario_verdict(scores: Scores, horizon: int) -> str:
    """Where the scenario stands, and whether the best method is really better."""
    if not scores.outcomes_at(horizon):
        return ""
    table = scores.accuracy(horizon)
    best, own = best_method(table), table.loc[SCENARIO]
    unit = "% of the level" if scores.measure == "level" else " points"
    sentence = (
        f"Your scenario missed by {own['rmse']:.2f}{unit} in root mean square over "
        f"{own['outcomes']} forecasts"
    )
    if best == SCENARIO:
        return f"{sentence}, the least of {len(table)} methods."
    rival = Scores(scores.record, scores.measure, best).accuracy(horizon).loc[SCENARIO]
    return (
        f"{sentence}. That is {gap_in_words(rival['relative'])} the best of {len(table)} methods: "
        f"{significance_in_words(rival['p_value'])}."
    )


def luck_verdict(scores: Scores, horizon: int) -> str:
    """Which methods could be the best, allowing for one of many being lucky."""
    p_values = scores.confidence_set(horizon)
    if p_values.isna().any():
        return ""
    kept = p_values.index[p_values >= IN_THE_SET]
    if len(kept) == len(p_values):
        return f"Allowing for luck, any of the {len(kept)} methods could be the best."
    if len(kept) == 1:
        return f"Even allowing for luck, only {_name(scores, kept[0])} can be the best."
    return (
        f"Allowing for luck, {len(kept)} of the {len(p_values)} methods could be the best, "
        f"{'and yours is' if SCENARIO in kept else 'but yours is not'} among them."
    )


def data_verdict(scores: Scores) -> str:
    truth = scores.record.truth
    if len(truth.releases.months) == 1:
        return ""
    return f"Forecasts use the data of their day, against {outcome_in_words(truth.outcome)}."


def efficiency_verdict(scores: Scores, horizon: int) -> str:
    test = scores.efficiency(horizon)
    if np.isnan(test.p_value):
        return "There are too few outcomes to test whether the forecasts were efficient."
    return (
        f"When your forecast was one point higher, the outcome was {abs(test.slope):.2f} "
        f"{'higher' if test.slope >= 0 else 'lower'}. The gap from an unbiased forecast that "
        f"moves one for one is {significance_in_words(test.p_value)}."
    )


def other_horizons(scores: Scores, horizon: int) -> str:
    """Who did best at the other key horizons, and whether it beat the benchmark significantly."""
    frequency, clauses = scores.record.breakdown.frequency, []
    for other, row in winners(scores).drop(index=horizon, errors="ignore").iterrows():
        significant = "significant" if row["p_value"] < SIGNIFICANT else "not significant"
        test = "the benchmark" if row["method"] == scores.benchmark else significant
        when = horizon_in_words(other, frequency)
        clauses.append(f"{when}, {_name(scores, row['method'])} ({test})")
    return f"Best {'; '.join(clauses)}." if clauses else ""


def significance_in_words(p_value: float) -> str:
    if np.isnan(p_value):
        return "too few outcomes to test"
    shown = "p < 0.01" if p_value < 0.01 else f"p = {p_value:.2f}"
    return f"{'significant' if p_value < SIGNIFICANT else 'not significant'} ({shown})"


def best_method(accuracy: pd.DataFrame) -> str:
    """Of methods that tie but for rounding, the first: the scenario, if it is among them."""
    rmse = accuracy["rmse"]
    return str(rmse.index[rmse <= rmse.min() * (1 + 1e-9)][0])


def _name(scores: Scores, method: str) -> str:
    label = scores.record.methods[scores.record.row_of(method)].label
    return label.lower() if method == SCENARIO else f"“{label}”"


def gap_in_words(relative: float) -> str:
    percent = 100 * abs(relative - 1)
    if not relative < 10:
        return "over ten times"
    if percent < 0.05:
        return "level with"
    return f"{percent:.{int(percent < 3)}f}% {'below' if relative < 1 else 'above'}"
