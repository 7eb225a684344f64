"""A cut's groups and forecast as labelled tables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.breakdown.hierarchy import HEADLINE
from partwise.grouping.cuts import Cut
from partwise.grouping.levels import LevelForecasts, node_panel
from partwise.grouping.parts import Parts
from partwise.grouping.tree import Tree
from partwise.measures import Measure, express
from partwise.periods import PERIODS_PER_YEAR, frequency_of

SHOWN_YEARS = 10


@dataclass(frozen=True, eq=False)
class HeadlinePaths:
    """The headline year on year, or as a level if it has no such rate.

    `forecasts` has the columns `cut`, `direct`, `bottom-up` and `average`, and starts at the
    origin. `published` runs on past the origin where the data do.
    """

    name: str
    measure: Measure
    published: pd.Series
    forecasts: pd.DataFrame

    @property
    def a_year_on(self) -> pd.Series:
        """The forecasts a year after the origin, or the last ones; named by their period."""
        per_year = PERIODS_PER_YEAR[frequency_of(self.forecasts.index)]
        return self.forecasts.iloc[min(per_year, len(self.forecasts) - 1)]


def headline_paths(parts: Parts, forecasts: LevelForecasts, level: int) -> HeadlinePaths:
    history, by_level = parts.history, forecasts.by_level
    paths = {
        "cut": by_level[level],
        "direct": by_level[-1],
        "bottom-up": by_level[0],
        "average": forecasts.average,
    }
    past, ahead = history.panel.levels[:, HEADLINE], history.ahead(by_level.shape[1])
    outcome = parts.breakdown.series[parts.breakdown.headline].reindex(ahead).to_numpy(float)
    levels = np.column_stack([np.concatenate([past, path]) for path in (outcome, *paths.values())])
    has_rate = not history.panel.additive[HEADLINE] and len(past) > history.periods_per_year
    measure: Measure = "annual_growth" if has_rate else "level"
    table = pd.DataFrame(*express(levels, history.periods.append(ahead), measure), ["", *paths])
    return HeadlinePaths(
        name=parts.breakdown.headline,
        measure=measure,
        published=table.pop("").loc[parts.origin - 3 * history.periods_per_year :].dropna(),
        forecasts=table.loc[parts.origin :],
    )


def group_growth(parts: Parts, tree: Tree, cut: Cut) -> pd.DataFrame:
    """Year on year in percent, periods by groups. Groups that have no growth rate are left out."""
    panel = node_panel(parts, tree.members).take(cut.nodes)
    levels = np.where(panel.started & ~panel.additive, panel.levels, np.nan)
    return _recent(parts, express(levels, panel.periods, "annual_growth")[0], cut)


def group_contributions(parts: Parts, tree: Tree, cut: Cut) -> pd.DataFrame:
    """To the headline's change on the year: in points, or in its units if it crosses zero."""
    per_year, headline = parts.history.periods_per_year, parts.history.panel.take(slice(1))
    steps = (parts.weights[:-1] * np.diff(parts.panel.levels, axis=0)) @ tree.members[cut.nodes].T
    totals = np.vstack([np.zeros(len(cut.nodes)), steps.cumsum(axis=0)])
    scale = 1.0 if headline.additive[0] else headline.levels[:-per_year] / 100
    values = np.full(totals.shape, np.nan)
    values[per_year:] = (totals[per_year:] - totals[:-per_year]) / scale
    return _recent(parts, values, cut)


def members_table(cut: Cut) -> pd.DataFrame:
    """One row for each group, heaviest first."""
    table = pd.DataFrame(
        {
            "Group": cut.names,
            "Weight, %": 100 * cut.shares,
            "Components": [len(members) for members in cut.members],
            "Members": ["; ".join(members) for members in cut.members],
        }
    )
    return table.iloc[cut.by_weight].reset_index(drop=True)


def in_leaf_order(tree: Tree, matrix: Floats) -> pd.DataFrame:
    """(components, components), labelled and ordered so that each group is a block."""
    order = tree.leaf_order
    names = [tree.names[component] for component in order]
    return pd.DataFrame(matrix[np.ix_(order, order)], names, names)


def _recent(parts: Parts, values: Floats, cut: Cut) -> pd.DataFrame:
    table = pd.DataFrame(values, parts.history.periods, list(cut.names)).iloc[:, cut.by_weight]
    table = table.iloc[-SHOWN_YEARS * parts.history.periods_per_year :]
    return table.dropna(axis=1, how="all").dropna(how="all")
