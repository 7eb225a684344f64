"""What a backtest of dynamic grouping shows, at one horizon (Cobb 2018, section 3.3.6)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats, ratio
from partwise.errors import ScenarioError
from partwise.evaluation.grouping import GroupingBacktest
from partwise.evaluation.significance import diebold_mariano
from partwise.grouping.settings import CHOICE_LABELS, MEASURE_LABELS, TreeMeasure, choices_for

Benchmark = Literal["direct", "bottom-up"]
RANK_QUANTILES = (0.1, 0.25, 0.5, 0.75, 0.9)
_LEVEL_OF: dict[Benchmark, int] = {"direct": -1, "bottom-up": 0}


@dataclass(frozen=True, eq=False)
class GroupingScores:
    """Root mean squared errors of the headline's level, relative to the benchmark's.

    relative, p_values
        Measures by choices. The p-values are Diebold and Mariano's, against the benchmark.
    yardsticks
        Direct, bottom-up and their mean: `relative` and `p_value`.
    hindsight
        By measure, had the best level been known at each origin. No forecaster could reach it.
    by_level
        Numbers of groups by measures, had that number been kept at every origin.
    """

    horizon: int
    benchmark: Benchmark
    outcomes: int
    benchmark_error: float
    relative: pd.DataFrame
    p_values: pd.DataFrame
    yardsticks: pd.DataFrame
    hindsight: pd.Series
    by_level: pd.DataFrame

    def table(self) -> pd.DataFrame:
        """One row for each pairing, in the analyst's words."""
        relative = self.relative.stack().dropna()
        columns = {
            "Measure": [MEASURE_LABELS[measure] for measure, _ in relative.index],
            "Choice": [CHOICE_LABELS[choice] for _, choice in relative.index],
            f"Error relative to {self.benchmark}": relative.to_list(),
            "Squared error, relative": (relative**2).to_list(),
            "p-value": [self.p_values.loc[pairing] for pairing in relative.index],
        }
        return pd.DataFrame(columns)


def score_grouping(
    backtest: GroupingBacktest, *, horizon: int = 1, benchmark: Benchmark = "direct"
) -> GroupingScores:
    by_level = {m: _losses(backtest, t.by_level, horizon) for m, t in backtest.tracks.items()}
    levels = next(iter(backtest.tracks.values())).by_level
    against = _losses(backtest, levels[:, _LEVEL_OF[benchmark]], horizon)
    scored = _scored(backtest, horizon)
    benchmark_loss = against[scored].mean()

    def relative(losses: Floats) -> Floats:
        # Against a benchmark that never errs, only another that never errs has a ratio.
        mean = losses[scored].mean(axis=0)
        return np.sqrt(np.where(mean == benchmark_loss, 1.0, ratio(mean, benchmark_loss, np.inf)))

    def compare(forecasts: Floats) -> dict[str, float]:
        losses = _losses(backtest, forecasts, horizon)
        test = diebold_mariano(losses, against, horizon=horizon)
        return {"relative": float(relative(losses)), "p_value": float(test.p_value)}

    pairings = pd.DataFrame(
        {
            (measure, choice): compare(track.path(choice))
            for measure, track in backtest.tracks.items()
            for choice in choices_for(measure)
        }
    )
    choices = [choice for choice in CHOICE_LABELS if choice in pairings.columns.levels[1]]
    tables = [
        pairings.loc[row].unstack().reindex(index=list(backtest.tracks), columns=choices)
        for row in ("relative", "p_value")
    ]
    yardsticks: dict[str, Floats] = {name: levels[:, level] for name, level in _LEVEL_OF.items()}
    yardsticks["mean of both"] = levels[:, [0, -1]].mean(axis=1)
    return GroupingScores(
        horizon=horizon,
        benchmark=benchmark,
        outcomes=int(scored.sum()),
        benchmark_error=float(np.sqrt(benchmark_loss)),
        relative=tables[0],
        p_values=tables[1],
        yardsticks=pd.DataFrame({name: compare(path) for name, path in yardsticks.items()}).T,
        hindsight=pd.Series({m: float(relative(by_level[m].min(axis=1))) for m in by_level}),
        by_level=pd.DataFrame({m: relative(by_level[m]) for m in by_level}, _groups(levels)),
    )


def level_ranks(backtest: GroupingBacktest, measure: TreeMeasure, horizon: int = 1) -> pd.DataFrame:
    """Quantiles over the origins of each level's rank by squared error, where 1 is best."""
    forecasts = backtest.tracks[measure].by_level
    losses = _losses(backtest, forecasts, horizon)[_scored(backtest, horizon)]
    ranks = pd.DataFrame(losses, columns=_groups(forecasts)).rank(axis=1)
    return ranks.quantile(list(RANK_QUANTILES)).T


def chosen_groups(backtest: GroupingBacktest, measure: TreeMeasure) -> pd.DataFrame:
    """The number of groups that each rule chose, origins by rules."""
    track = backtest.tracks[measure]
    levels = pd.DataFrame(dict(track.chosen), pd.PeriodIndex(backtest.plan.origins, name="origin"))
    return track.by_level.shape[1] - levels


def scored_horizons(backtest: GroupingBacktest) -> list[int]:
    known = (backtest.plan.scored & ~np.isnan(backtest.actual)).any(axis=0)
    return [int(step) + 1 for step in np.flatnonzero(known)]


def _groups(by_level: Floats) -> pd.Index:
    return pd.Index(range(by_level.shape[1], 0, -1), name="groups")


def _scored(backtest: GroupingBacktest, horizon: int) -> Flags:
    if horizon not in scored_horizons(backtest):
        raise ScenarioError(
            f"No forecast {horizon} periods ahead has an outcome to be scored on. Start earlier, "
            "or leave out fewer periods."
        )
    scored: Flags = (backtest.plan.scored & ~np.isnan(backtest.actual))[:, horizon - 1]
    return scored


def _losses(backtest: GroupingBacktest, forecasts: Floats, horizon: int) -> Floats:
    """(origins, ..., horizons) as squared errors at one horizon; NaN where none is scored."""
    actual = np.where(_scored(backtest, horizon), backtest.actual[:, horizon - 1], np.nan)
    losses: Floats = (((forecasts[..., horizon - 1].T - actual) / backtest.scale) ** 2).T
    return losses
