"""Did judgement help? Past rounds' errors beside those of the models alone."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.errors import DataError, ScenarioError
from partwise.measures import Measure
from partwise.periods import frequency_of, period_label
from partwise.rounds.freezing import as_scored
from partwise.rounds.paths import Paths, published_paths
from partwise.rounds.records import About, period_of
from partwise.rounds.round import Round
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import pool_of

FEWEST_ROUNDS = 8
TOO_FEW, HELPED, HURT, UNCLEAR = "too few rounds to tell", "helped", "hurt", "no clear difference"
_LEVEL = 0.10
# A record of this many outcomes takes a reliability half way, in logs, from 1 to its estimate.
_HALF_TRUSTED = 4
_KEYS = ["source", "outside", "series", "measure"]
_COLUMNS = [*_KEYS, "rounds", "outcomes", "rmse", "models_rmse", "ratio", "verdict"]


def scorecard(rounds: Sequence[Round], breakdown: Breakdown, *, horizon: int = 1) -> pd.DataFrame:
    """Whether judgement helped, over some rounds. docs/rounds.md has the method.

    Args:
        rounds: Of one breakdown. Of several with one origin, the last counts.
        breakdown: The latest data, which give the outcomes.
        horizon: Periods ahead. An outside source is scored on all the periods that it gave.

    Returns:
        A row for the published headline, for the models with each kind of judgement alone, and
        for each series of each `outside` source: the `rounds` and `outcomes` scored, the `rmse`,
        the `models_rmse` on the same outcomes, their `ratio`, and a `verdict`.

    Raises:
        DataError: If the data are of another breakdown or frequency.

    Example:
        >>> june = pw.Breakdown(cpi.series.loc[:"2026-06"], cpi.structure, weights=cpi.weights)
        >>> pw.scorecard([pw.freeze(june)], cpi)["verdict"].tolist()
        ['too few rounds to tell']
    """
    if horizon < 1:
        raise ScenarioError(f"{horizon} is not a horizon. Give a number of periods from 1.")
    latest = {frozen.origin: frozen._about for frozen in rounds}
    for about in latest.values():
        if not {*about.series} & {*breakdown.series.columns}:
            raise DataError(f"'{about.name}' is not a round of '{breakdown.title}'. Leave it out.")
    if len({frequency_of(origin) for origin in latest}) > 1:
        raise DataError("These rounds are at different frequencies. Score each kind apart.")
    return scorecard_of(list(latest.values()), breakdown, horizon)


def scorecard_of(rounds: Sequence[About], breakdown: Breakdown, horizon: int) -> pd.DataFrame:
    errors = _errors(rounds, breakdown, horizon)
    rows = []
    for keys, own in errors.groupby(_KEYS, sort=False):
        rmse, models = np.sqrt(own[["loss", "models"]].mean())
        counts = own["origin"].nunique(), own["period"].nunique()
        ratio = rmse / models if models else np.nan
        rows.append((*keys, *counts, rmse, models, ratio, _verdict(own, min(counts))))
    table = pd.DataFrame(rows, columns=_COLUMNS).astype({"outside": bool})
    return table.sort_values("outside", kind="stable", ignore_index=True)


def earned_reliabilities(
    card: pd.DataFrame, breakdown: Breakdown, scenario: Scenario
) -> dict[str, float]:
    """For each outside source: its precision against the pooled models', shrunk towards 1."""
    pooled, earned = sum(pool_of(breakdown, scenario).values()) or 1.0, {}
    for name, own in card[card["outside"]].dropna(subset="ratio").groupby("source"):
        precision = -2 * np.average(np.log(own["ratio"].clip(0.1, 10)), weights=own["outcomes"])
        count = own["outcomes"].max()
        value = np.exp((precision + np.log(pooled)) * count / (count + _HALF_TRUSTED))
        earned[str(name)] = float(f"{value:.2g}")
    return earned


def with_source_reliability(scenario: Scenario, source: str, reliability: float) -> Scenario:
    outside = [
        o.replace(reliability=reliability) if o.name == source else o for o in scenario.outside
    ]
    return scenario.replace(outside=outside)


def _errors(rounds: Sequence[About], breakdown: Breakdown, horizon: int) -> pd.DataFrame:
    @cache
    def published() -> Paths:
        try:
            latest = Scenario.from_toml(rounds[-1].settings)
        except ScenarioError:
            latest = None
        return published_paths(breakdown, period_of(rounds[-1].origin), latest)

    @cache
    def outcomes(series: str, measure: Measure, origin: pd.Period | None) -> dict[str, float]:
        table = as_scored(published(), measure, origin)
        return table[series].dropna().rename(period_label).to_dict() if series in table else {}

    rows = []
    for about in rounds:
        origin = period_of(about.origin)
        for call in about.calls:
            series = published().headline if call.series == about.series[0] else call.series
            actual = outcomes(series, call.measure, origin if call.measure == "level" else None)
            cells = list(zip(call.periods, call.values, call.models, strict=True))
            for label, value, models in cells if call.outside else cells[horizon - 1 : horizon]:
                if label in actual:
                    keys = (call.source, call.outside, series, call.measure)
                    ahead = period_of(label).ordinal - origin.ordinal
                    losses = (actual[label] - value) ** 2, (actual[label] - models) ** 2
                    rows.append((*keys, origin.ordinal, label, ahead, *losses))
    return pd.DataFrame(rows, columns=[*_KEYS, "origin", "period", "ahead", "loss", "models"])


def _verdict(errors: pd.DataFrame, count: int) -> str:
    """A paired t-test on the rounds' squared errors. Rounds that overlap count as fewer."""
    from scipy.special import stdtr

    gains = (errors["models"] - errors["loss"]).groupby(errors["origin"]).mean()
    if count < FEWEST_ROUNDS:
        return TOO_FEW
    spacing = np.ptp(gains.index) / (len(gains) - 1)
    independent = min(count, len(gains) / max(1.0, errors["ahead"].mean() / spacing))
    if independent < FEWEST_ROUNDS:
        return TOO_FEW
    if gains.abs().max() <= 1e-9 * errors["models"].max():
        return UNCLEAR
    spread = gains.std() / np.sqrt(independent)
    if spread and 2 * stdtr(independent - 1, -abs(gains.mean()) / spread) > _LEVEL:
        return UNCLEAR
    return HELPED if gains.mean() > 0 else HURT
