"""Arrays of a forecast as labelled tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.breakdown.cleaning import Panel
from partwise.breakdown.hierarchy import HEADLINE
from partwise.measures import Measure, averaged, express, is_rate
from partwise.scenario.setup import Setup

DISCREPANCY = "Discrepancy"


def all_periods(setup: Setup) -> pd.PeriodIndex:
    return setup.history.periods.append(setup.periods).rename("period")


def after_history(
    setup: Setup, levels: Floats, measure: Measure, by: str | None = None
) -> pd.DataFrame:
    """History and then the forecast `levels`, (horizon, series), in one measure."""
    values, periods = _continued(setup, setup.history.panel, levels, measure, by)
    return pd.DataFrame(values, periods, pd.Index(setup.hierarchy.names, name="series"))


def series_after_history(
    setup: Setup, levels: Floats, series: int, measure: Measure, by: str | None = None
) -> pd.Series:
    """One column of `after_history`."""
    own = slice(series, series + 1)
    values, periods = _continued(setup, setup.history.panel.take(own), levels[:, own], measure, by)
    return pd.Series(values[:, 0], periods, name=setup.hierarchy.names[series])


def _continued(
    setup: Setup, panel: Panel, levels: Floats, measure: Measure, by: str | None
) -> tuple[Floats, pd.PeriodIndex]:
    joined = np.vstack([np.where(panel.started, panel.levels, np.nan), levels])
    if is_rate(measure):
        joined = np.where(panel.additive, np.nan, joined)
    return express(joined, all_periods(setup), measure, by)


def headline_paths(
    setup: Setup, paths: Mapping[str, Floats], measure: Measure, by: str | None = None
) -> pd.DataFrame:
    """The headline's history, continued by each of several forecasts of its level."""
    past = setup.history.panel.levels[:, HEADLINE]
    joined = np.column_stack([np.concatenate([past, path]) for path in paths.values()])
    values, periods = express(joined, all_periods(setup), measure, by)
    return pd.DataFrame(values, periods, list(paths))


def value_at(setup: Setup, levels: Floats, series: int, measure: Measure, step: int) -> Floats:
    """One period of one series' forecast levels, (..., horizon), in a measure by period."""
    past = setup.history.panel.levels[-setup.history.periods_per_year :, series]
    joined = np.concatenate([np.broadcast_to(past, (*levels.shape[:-1], len(past))), levels], -1)
    values, _ = express(joined[..., None], all_periods(setup)[-joined.shape[-1] :], measure)
    return values[..., len(past) + step, 0]


def forecast_rows(setup: Setup, table: pd.DataFrame) -> pd.DataFrame:
    """The rows that are not all history: for calendar years, from the current one on."""
    return table.loc[table.index >= setup.periods[0].asfreq(table.index.freq)]


def long_table(
    setup: Setup, tables: Mapping[str, pd.DataFrame], discrepancy: Floats, by: str | None = None
) -> pd.DataFrame:
    """A group has a row in each grouping that it stands in, so that each grouping adds up."""
    hierarchy = setup.hierarchy
    approach = [hierarchy.approaches[number] for number in hierarchy.approach_of]
    standing = [
        (HEADLINE, "headline", "", ""),
        *((g.series, "group", approach[g.members[0]], g.grouping) for g in hierarchy.groups),
        *(
            (series, "aggregate", approach[own[0]], "")
            for series, own in enumerate(
                hierarchy.reported, hierarchy.first_component - len(hierarchy.reported)
            )
        ),
        *((hierarchy.first_component + n, "component", k, "") for n, k in enumerate(approach)),
    ]
    numbers = [number for number, *_ in standing]
    labels = [(hierarchy.names[number], *rest) for number, *rest in standing]
    values = {name: table.to_numpy()[:, numbers] for name, table in tables.items()}

    headline = tables["level"].to_numpy()[:, HEADLINE]
    periods, points = tables["level"].index, tables["contribution"].to_numpy()
    # An average takes in published periods, whose parts miss their total a little.
    left_over = (
        points[:, [HEADLINE]]
        - points[:, hierarchy.first_component :] @ hierarchy.approach_members.T
    )
    whole = np.vstack(
        [np.tile(setup.history.discrepancy, (len(setup.history.periods), 1)), discrepancy]
    )
    discrepancy = averaged(whole, all_periods(setup), by)[0][-len(periods) :]
    visible = np.abs(discrepancy).max(axis=0) > 1e-12 * np.abs(headline).max()
    for number in np.flatnonzero(visible | (np.abs(np.nan_to_num(left_over)).max(axis=0) > 1e-9)):
        labels.append((DISCREPANCY, "component", hierarchy.approaches[number], ""))
        blank = np.full(len(periods), np.nan)
        own = {"level": discrepancy[:, number], "contribution": left_over[:, number]}
        values = {name: np.column_stack([v, own.get(name, blank)]) for name, v in values.items()}

    table = pd.DataFrame(labels * len(periods), columns=["series", "kind", "approach", "grouping"])
    table.insert(0, "period", periods.repeat(len(labels)))
    return table.assign(**{name: array.ravel() for name, array in values.items()})
