"""A record of published forecasts beside a backtest: same targets, same information."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.errors import ScenarioError
from partwise.evaluation.efficiency import LEVEL, Fluctuation, fluctuation_test, mincer_zarnowitz
from partwise.evaluation.methods import SCENARIO
from partwise.evaluation.outcomes import outcome_in_words
from partwise.evaluation.record import Record
from partwise.evaluation.rival_files import Rival
from partwise.evaluation.significance import diebold_mariano
from partwise.evaluation.verdict import gap_in_words, significance_in_words
from partwise.measures import as_measure, is_rate, measure_label
from partwise.periods import PERIOD_NOUN, PERIODS_PER_YEAR, Frequency, frequency_of, period_label

_LABEL_DAYS = (1, 15)
_RELEASE_DAY = 10
LONGEST_DELAY = 12
# A record that misses by so many times the outcomes' own spread is of something else.
_UNLIKE = 3.0


@dataclass(frozen=True, eq=False)
class Rivalry:
    """`table` has a row for each of the rival's forecasts that both sides made and that has an
    outcome: `round`, `origin`, `target`, `horizon`, `rival`, `partwise` and `actual`.

    Horizons count the targets' own periods from 1, the one under way. `notices` start with what
    each side knew, and hold the `mismatch`, a warning that the record may be of another variable.
    """

    rival: Rival
    record: Record
    delay: int
    table: pd.DataFrame
    notices: tuple[str, ...]
    mismatch: str

    @property
    def frequency(self) -> Frequency:
        return frequency_of(self.rival.table["target"].iloc[0])

    @property
    def caption(self) -> str:
        measure = as_measure(self.rival.measure)
        return measure_label(measure, self.frequency) + ", %" * is_rate(measure)

    def at(self, horizon: int) -> pd.DataFrame:
        return self.table[self.table["horizon"] == horizon]

    def in_words(self, horizon: int) -> str:
        noun = PERIOD_NOUN[self.frequency]
        return {1: f"this {noun}", 2: f"the next {noun}"}.get(horizon, f"{horizon - 1} {noun}s on")

    @cached_property
    def accuracy(self) -> pd.DataFrame:
        """By horizon. `relative` is Partwise's RMSE over the rival's."""
        rows = {}
        for horizon, own in self.table.groupby("horizon"):
            forecasts, actual = own[["partwise", "rival"]].to_numpy(), own["actual"].to_numpy()
            errors, overlap = forecasts - actual[:, None], self._overlap(own)
            ours, theirs = np.sqrt((errors**2).mean(axis=0))
            tests = [mincer_zarnowitz(each, actual, horizon=overlap) for each in forecasts.T]
            rows[horizon] = {
                "outcomes": len(own),
                "rmse": ours,
                "rival_rmse": theirs,
                "relative": ours / theirs if theirs else math.inf if ours else 1.0,
                "p_value": float(diebold_mariano(*(errors**2).T, horizon=overlap).p_value),
                "fluctuation_p_value": self.fluctuation(horizon).p_value,
                "mean_rmse": np.sqrt((errors.mean(axis=1) ** 2).mean()),
                "bias": errors[:, 0].mean(),
                "rival_bias": errors[:, 1].mean(),
                "efficiency_p_value": tests[0].p_value,
                "rival_efficiency_p_value": tests[1].p_value,
            }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("horizon")

    def fluctuation(self, horizon: int) -> Fluctuation:
        own = self.at(horizon)
        losses = own[["partwise", "rival"]].sub(own["actual"], axis=0).to_numpy() ** 2
        return fluctuation_test(*losses.T, horizon=self._overlap(own))

    def verdict(self, horizon: int) -> str:
        row = self.accuracy.loc[horizon]
        sentence = (
            f"For {self.in_words(horizon)}, your scenario missed by {row['rmse']:.2f} and "
            f"{self.rival.name} by {row['rival_rmse']:.2f} over {row['outcomes']:.0f} rounds. Your "
            f"errors are {gap_in_words(row['relative'])} theirs: "
            f"{significance_in_words(row['p_value'])}."
        )
        is_unsteady = row["fluctuation_p_value"] < LEVEL <= row["p_value"]
        return sentence + " For a time, one side was significantly better." * int(is_unsteady)

    def _overlap(self, own: pd.DataFrame) -> int:
        """How many rounds' errors share a period."""
        steps = [
            t.asfreq(o.freq, how="end").ordinal - o.ordinal
            for o, t in own[["origin", "target"]].to_numpy()
        ]
        spacing = np.median(np.diff(own["origin"].array.asi8)) if len(own) > 1 else 1
        return max(1, int(np.ceil(max(steps) / max(spacing, 1))))


def usual_delay(rival: Rival, frequency: Frequency) -> int:
    """How many months before a round's own month its data end.

    Rounds that are dated to the day, after the month's usual releases, had the month before. A
    first or a fifteenth only labels a round, which is taken to have closed before them.
    """
    days = rival.table["origin"].dt.day
    is_late = not days.isin(_LABEL_DAYS).all() and days.median() >= _RELEASE_DAY
    return 1 if is_late and frequency == "monthly" else 2


def origins_of(rival: Rival, frequency: str, delay: int) -> pd.PeriodIndex:
    """For each forecast, the last period that had ended `delay` months before its round."""
    return (pd.PeriodIndex(rival.table["origin"]).asfreq("M") - delay + 1).asfreq(frequency) - 1


def beside(record: Record, rival: Rival, delay: int | None = None) -> Rivalry:
    """Each round meets the forecast from the last period that ended `delay` months before it."""
    frequency, data = record.breakdown.frequency, record.origins.freqstr
    delay = usual_delay(rival, frequency) if delay is None else delay
    if not 1 <= delay <= LONGEST_DELAY:
        raise ScenarioError(f"{delay} is not a delay. Write months from 1 to {LONGEST_DELAY}.")
    targets = pd.PeriodIndex(rival.table["target"])
    if PERIODS_PER_YEAR[frequency_of(targets)] > PERIODS_PER_YEAR[frequency]:
        raise ScenarioError(
            f"'{rival.name}' forecasts {PERIOD_NOUN[frequency_of(targets)]}s, but this backtest is "
            f"{frequency}. Open data of that frequency."
        )
    if is_rate(as_measure(rival.measure)) and len(record.measures) == 1:
        raise ScenarioError(f"'{record.breakdown.headline}' has no growth rate. Give levels.")
    rounds = pd.PeriodIndex(rival.table["origin"])
    origins = origins_of(rival, data, delay)
    table = pd.DataFrame(
        {
            "round": rounds,
            "origin": origins,
            "target": targets,
            "horizon": targets.asi8 - (origins + 1).asfreq(targets.freq).asi8 + 1,
            "rival": rival.table["value"].to_numpy(),
            "row": origins.asi8 - record.origins[0].ordinal,
            "step": targets.asfreq(data, how="end").asi8 - origins.asi8 - 1,
        }
    )
    table = table[(table["step"] >= 0) & table["row"].between(0, len(record.origins) - 1)]
    repeats = table.duplicated(["origin", "target"])
    beyond = table["step"] >= record.plan.horizon
    table = table[~repeats & ~beyond]
    rows, steps = table.pop("row").to_numpy(), table.pop("step").to_numpy()
    paths = np.hstack([record.known, record.headlines[:, record.row_of(SCENARIO)]])
    ours = paths[rows[:, None], steps[:, None] + 1 + np.arange(record.known.shape[1])]
    actual = record.windows[rows, steps]
    if not is_rate(as_measure(rival.measure)):  # On the base of the round's own day.
        actual = actual * (record.outcomes[rows, steps] / actual[:, -1])[:, None]
    table["partwise"] = _in_measure(ours, rival, record)
    table["actual"] = np.where(
        record.counted[rows, steps], _in_measure(actual, rival, record), np.nan
    )
    if (table := table.dropna().reset_index(drop=True)).empty:
        first, last = (period_label(origin) for origin in record.origins[[0, -1]])
        raise ScenarioError(
            f"No forecast of '{rival.name}', made from {rounds[0]} to {rounds[-1]}, has an outcome "
            f"within this backtest, whose origins run from {first} to {last}. Widen the origins "
            "or lengthen the horizon."
        )
    mismatch = _mismatch(record, table, rival)
    notices = [_what_each_knew(record, table, rival.name), *filter(None, [mismatch])]
    if beyond.any():
        notices.append(f"{beyond.sum()} of its forecasts lie beyond the backtest's horizon.")
    if repeats.any():
        notices.append("Where several rounds had the same data, the first of them counts.")
    return Rivalry(rival, record, delay, table, tuple(notices), mismatch)


def _in_measure(windows: Floats, rival: Rival, record: Record) -> Floats:
    """Runs of levels that end with each target, (targets, periods), in the rival's measure."""
    year = record.breakdown.periods_per_year
    per_year = PERIODS_PER_YEAR[frequency_of(rival.table["target"].iloc[0])]
    if rival.measure.startswith("year_average") and per_year > 1:
        raise ScenarioError(f"'{rival.name}' gives {rival.measure}, so its targets must be years.")
    means: Floats = windows.reshape(len(windows), 2 * per_year, year // per_year).mean(axis=2)
    if not rival.measure.endswith("growth"):
        return means[:, -1]
    factors = means[:, -1] / means[:, -1 - (per_year if rival.measure == "annual_growth" else 1)]
    return 100 * (factors ** (per_year if rival.measure == "annualised_growth" else 1) - 1)


def _what_each_knew(record: Record, table: pd.DataFrame, name: str) -> str:
    last, lead = table.iloc[-1], record.plan.lead
    drivers = ""
    if record.breakdown.drivers:
        drivers = f", and the drivers for {lead:g} month{'s' * (lead != 1)} more"
        drivers = ", and the drivers' true paths" if math.isinf(lead) else drivers
    is_real_time = len(record.truth.releases.months) > 1
    figures = "as then published" if is_real_time else "as since revised, which flatters it"
    return (
        f"Against the round of {last['round']}, your scenario has the data to "
        f"{period_label(last['origin'])}, {figures}{drivers}. Likewise for the other rounds of "
        f"{name}. Both are scored against {outcome_in_words(record.truth.outcome)}."
    )


def _mismatch(record: Record, table: pd.DataFrame, rival: Rival) -> str:
    misses = table[["rival", "partwise"]].sub(table["actual"], axis=0).abs().median()
    if not misses["rival"] > _UNLIKE * misses["partwise"]:
        return ""
    return (
        f"'{rival.variable}' is far from the outcomes of '{record.breakdown.headline}'. Check that "
        "it is the same variable, in percent, and in the measure that the file names."
    )
