"""What each indicator adds to the current and the next quarter."""

import numpy as np
import pandas as pd

from partwise.arrays import ratio
from partwise.baseline.nowcast import nowcast_levels
from partwise.errors import ScenarioError
from partwise.judgement.projection import Projection
from partwise.measures import Measure
from partwise.periods import period_in_words

USUAL, NOWCAST, REST, FORECAST = (
    "With every indicator as usual",
    "The nowcast",
    "Models and judgement",
    "The forecast",
)


def nowcast_table(projection: Projection, name: str, measure: Measure) -> pd.DataFrame:
    """Rows that add up, by quarter. A series without a growth rate is in changes of its level."""
    setup = projection.setup.modelled
    if (nowcasts := setup.nowcasts) is None:
        raise ScenarioError("There is no nowcast. It needs quarterly series with monthly drivers.")
    if measure not in ("growth", "annualised_growth"):
        raise ScenarioError(f"A nowcast is not split in '{measure}'. Ask for growth.")
    series, history = setup.series_of(name, "Nowcast"), setup.history
    own = nowcast_levels(setup, nowcasts)[:, series]
    if np.isnan(own).any():
        raise ScenarioError(f"'{name}' is too young for a nowcast. Choose another series.")
    final = projection.levels[: len(own), projection.setup.hierarchy.index(name)]
    paths = np.insert(np.array([own, final]), 0, history.panel.levels[-1, series], axis=1)
    added = nowcasts.added[: len(own), :, series].T
    if history.panel.additive[series]:
        nowcast, forecast = np.diff(paths)
    else:
        times = history.periods_per_year if measure == "annualised_growth" else 1
        logs = times * np.diff(np.log(np.abs(paths)))
        nowcast, forecast = 100 * np.expm1(logs)
        # Logs add up, and each part is scaled to percent as their sum is.
        added = times * added * ratio(nowcast, logs[0], 100.0)
    rows = [nowcast - added.sum(axis=0), *added, nowcast, forecast - nowcast, forecast]
    labels = pd.Index([USUAL, *nowcasts.names, NOWCAST, REST, FORECAST], name="part")
    return pd.DataFrame(rows, labels, setup.periods[: len(own)])


def indicator_parts(table: pd.DataFrame) -> pd.DataFrame:
    return table.iloc[1:-3]


def nowcast_sentence(table: pd.DataFrame, series: str, unit: str) -> str:
    first, parts = table.iloc[:, 0], indicator_parts(table).iloc[:, 0]
    most = parts.abs().idxmax()
    return (
        f"The indicators put {series} at {first.iloc[-3]:+.2f}{unit} in "
        f"{period_in_words(table.columns[0])}, against a usual {first.iloc[0]:+.2f}{unit}. "
        f"The largest part, {parts[most]:+.2f}, comes from {most}."
    )
