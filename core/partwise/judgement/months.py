"""What the months know, carried into a forecast of quarterly means.

The same scenario is run on the monthly data. It completes a quarter that is partly published,
and gives the effect of judgement that is dated by month.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from partwise.arrays import Floats, on_side, ratio
from partwise.baseline.outside import outside_source
from partwise.baseline.reconciled import Baseline, levels_of, reconciled_baseline, size_shares
from partwise.baseline.schemes import pooled_levels
from partwise.breakdown.hierarchy import HEADLINE
from partwise.breakdown.history import prepare
from partwise.errors import listed
from partwise.judgement.apply import apply_judgement
from partwise.judgement.projection import Projection
from partwise.measures import express
from partwise.periods import is_month, period_label
from partwise.scenario.editing import with_frequency
from partwise.scenario.entries import Outside, View
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import Setup, set_up
from partwise.scenario.tables import all_periods

# The spread of a quarter's mean with 0 to 3 of its months to come, over that of a forecast from
# the quarter before. In a random walk the months count 1, 2, 3, 2 and 1 times.
_SPREAD_LEFT = np.array([0, np.sqrt(1 / 19), np.sqrt(5 / 19), 1])
# Short of certain, so that a view on the quarter itself outranks those on its months.
_NEARLY_CERTAIN = 1e8


@dataclass(frozen=True, eq=False)
class Months:
    """`quarters` is the forecast's setup with its monthly judgement restated or taken out.

    plain, judged
        Quarterly means of the monthly levels, (horizon, series), without and with the monthly
        views, shocks and assumptions.
    settled
        How far published months settle each of them, as in `Projection`.
    """

    quarters: Setup
    plain: Floats
    judged: Floats
    settled: Floats
    notices: tuple[str, ...]

    def judge(self, baseline: Baseline) -> Projection:
        """Quarters that have begun are the monthly forecast's. Later ones take on the effect
        of its judgement.
        """
        setup, history = self.quarters, self.quarters.history
        plain, judged = (_contributions(setup, levels) for levels in (self.plain, self.judged))
        start = np.where(self.settled.any(axis=1, keepdims=True), plain, baseline.contributions)
        moved = np.where(
            history.components.additive, start + (judged - plain), start * ratio(judged, plain)
        )
        moved = on_side(moved, history.component_sides)
        coherent = _contributions(setup, levels_of(setup, moved, history.discrepancy))
        result = apply_judgement(setup, replace(baseline, contributions=coherent), self.settled)
        return replace(result, notices=tuple(dict.fromkeys([*self.notices, *result.notices])))


def months_of(setup: Setup) -> Months | None:
    """None unless a month is published or judged after the last whole quarter."""
    data, scenario = setup.monthly_data, setup.scenario
    if data is None:
        return None
    by_month, by_quarter = _by_frequency(scenario)
    last = data.series[[data.headline, *data.hierarchy.components]].last_valid_index()
    if last.asfreq("Q") <= setup.history.origin and by_quarter == scenario:
        return None
    horizon = setup.periods[-1].asfreq("M", how="end").ordinal - prepare(data).origin.ordinal
    monthly = set_up(data, by_month, horizon=max(1, horizon))
    baseline = reconciled_baseline(monthly)
    rivals = [source for source in by_month.outside if not source.news]
    bare = replace(
        monthly, scenario=by_month.replace(views=(), shocks=(), assumptions=(), outside=rivals)
    )
    plain, judged = apply_judgement(bare, baseline), apply_judgement(monthly, baseline)
    means = [_coherent_means(setup, monthly, each) for each in (plain, judged)]
    to_come = _quarterly(setup, monthly, 1.0 - plain.known, past=0.0)
    settled = 1 - _SPREAD_LEFT[np.rint(3 * to_come).astype(int)]
    restated = by_quarter.replace(
        views=[*by_quarter.views, *_restated_views(setup, judged, means[1])],
        outside=_restated_outside(setup, monthly, by_quarter.outside),
    )
    notices = [*_describe(setup, settled), *judged.notices]
    begun = np.flatnonzero(settled.any(axis=1))
    quarters = replace(
        setup, scenario=restated, begun=means[0][: begun[-1] + 1] if len(begun) else None
    )
    return Months(quarters, means[0], means[1], settled, tuple(notices))


def _by_frequency(scenario: Scenario) -> tuple[Scenario, Scenario]:
    """The scenario for the monthly data, and the one for quarters: each with its own entries."""

    def part(quarterly: bool) -> Scenario:
        def belongs(period: str | None) -> bool:
            return is_month(period or "") != quarterly

        outside = [
            source.replace(values=values)
            for source in scenario.outside
            if (
                values := {
                    name: own
                    for name, given in source.values.items()
                    if (own := {p: value for p, value in given.items() if belongs(p)})
                }
            )
            or (quarterly and not source.values)
        ]
        return scenario.replace(
            views=[view for view in scenario.views if belongs(view.period)],
            shocks=[
                shock
                for shock in scenario.shocks
                if belongs(shock.until if is_month(shock.until or "") else shock.period)
            ],
            outside=outside,
        )

    monthly = with_frequency(part(False), quarterly=False)
    monthly = monthly.replace(tree=None, combination=None, anchor=None, aggregates={})
    return monthly, part(True).replace(assumptions=())


def _quarterly(setup: Setup, monthly: Setup, ahead: Floats, past: float | None = None) -> Floats:
    """Means over the forecast's quarters of the monthly history, or of `past`, and `ahead`."""
    levels = monthly.history.panel.levels
    joined = np.vstack([levels if past is None else np.full(levels.shape, past), ahead])
    start = setup.periods[0].asfreq("M", how="start").ordinal - monthly.history.periods[0].ordinal
    means: Floats = joined[start : start + 3 * setup.horizon].reshape(setup.horizon, 3, -1).mean(1)
    return means


def _coherent_means(setup: Setup, monthly: Setup, judged: Projection) -> Floats:
    """Groups are summed anew, since their levels have another base at each frequency."""
    means = _quarterly(setup, monthly, levels_of(monthly, judged.contributions, judged.discrepancy))
    return levels_of(setup, _contributions(setup, means), setup.history.discrepancy)


def _contributions(setup: Setup, levels: Floats) -> Floats:
    """Of the components among `levels`, moved by size so that each approach gives the headline."""
    history, members = setup.history, setup.hierarchy.approach_members
    contributions = levels[:, setup.hierarchy.first_component :] * history.component_units
    gaps = levels[:, [HEADLINE]] - history.discrepancy - contributions @ members.T
    # What lies at zero may have no room to move.
    sizes = history.sizes(contributions) * np.where(contributions == 0, 1e-30, 1.0)
    shared = contributions + (gaps @ members) * size_shares(setup, sizes)
    return on_side(shared, history.component_sides)


def _restated_views(setup: Setup, monthly: Projection, levels: Floats) -> list[View]:
    """A certain view on a month holds its quarter where the monthly forecast has it."""
    past, periods, views = setup.history.panel.levels, all_periods(setup), {}
    for placed in monthly.certain_views:
        view, quarter = placed.view, pd.Period(placed.view.period).asfreq("Q")
        path = np.concatenate([past[:, placed.series], levels[:, placed.series]])
        value = express(path[:, None], periods, view.measure)[0][periods.get_loc(quarter), 0]
        if np.isfinite(value):
            restated = view.resized(float(value)).replace(
                period=quarter, reliability=_NEARLY_CERTAIN
            )
            views[placed.series, quarter, view.measure] = restated
    return list(views.values())


def _restated_outside(setup: Setup, monthly: Setup, quarterly: Sequence[Outside]) -> list[Outside]:
    """A source's monthly path as the levels of the quarters that it speaks of."""
    sources, names = list(quarterly), setup.hierarchy.names
    for source in (source for source in monthly.scenario.outside if not source.news):
        path = outside_source(monthly, source, pooled_levels(monthly)).levels
        means = _quarterly(setup, monthly, path) * _rebasing(setup, monthly)
        values: dict[str, dict[pd.Period, float]] = {}
        for name, given in source.values.items():
            for label in given:
                if 0 <= (month := monthly.step_of(label, source.name)) < monthly.horizon:
                    quarter, series = (
                        monthly.periods[month].asfreq("Q"),
                        setup.hierarchy.index(name),
                    )
                    level = means[setup.periods.get_loc(quarter), series]
                    values.setdefault(names[series], {})[quarter] = float(level)
        name = source.name + " (months)" * any(source.name == other.name for other in quarterly)
        sources.append(source.replace(name=name, measure="level", values=values))
    return sources


def _rebasing(setup: Setup, monthly: Setup) -> Floats:
    """What turns each series' monthly level into its quarterly one: 1, except for groups."""
    months = monthly.history.periods.asfreq("Q") == setup.history.origin
    last = monthly.history.panel.levels[months].mean(axis=0)
    factors = ratio(setup.history.panel.levels[-1], last, 1.0)
    return np.where(setup.history.panel.additive, 1.0, factors)


def _describe(setup: Setup, settled: Floats) -> list[str]:
    begun = setup.periods[settled.any(axis=1)]
    if not len(begun):
        return []
    quarters = listed(map(period_label, begun)).replace("'", "")
    return [f"In {quarters} the published months count, and the rest are forecast month by month."]
