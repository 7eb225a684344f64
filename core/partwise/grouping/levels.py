"""The headline as each level of a tree forecasts it, and the two combinations of the levels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from partwise.arrays import Flags, Floats, Ints
from partwise.breakdown.cleaning import Panel, join_panels
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ScenarioError
from partwise.grouping.clustering import tree_of
from partwise.grouping.fits import Fit, Progress, Watched, fit_levels
from partwise.grouping.parts import Parts
from partwise.grouping.settings import MODEL_LABELS, TreeMeasure, TreeModel
from partwise.grouping.tree import Tree
from partwise.memo import memoise
from partwise.models.base_forecast import base_forecast
from partwise.models.sample import Sample
from partwise.periods import period_label
from partwise.reconcile.formulas import multi_level

IN_SAMPLE_YEARS = 5
# Far enough below the largest float that errors can still be squared.
_EXPLODED = 1e100


@dataclass(frozen=True, eq=False)
class LevelForecasts:
    """All in the headline's units.

    by_level
        The headline, (levels, horizon), from bottom-up to direct.
    by_node
        Each node's contribution, (horizon, nodes). A VAR forecasts a node anew at each level that
        it stands in, and this is their mean.
    distinct
        The headline when every node's forecast counts once, (horizon,).
    fitted_errors
        The mean squared one-step error of the fitted headline in recent years, (levels,).
    """

    by_level: Floats
    by_node: Floats
    distinct: Floats
    fitted_errors: Floats

    @property
    def average(self) -> Floats:
        mean: Floats = self.by_level.mean(axis=0)
        return mean


def level_forecasts(
    parts: Parts, measure: TreeMeasure, model: TreeModel, horizon: int, progress: Progress = None
) -> LevelForecasts:
    return _level_forecasts(parts, measure, model, horizon, Watched(progress))


@memoise
def _level_forecasts(
    parts: Parts, measure: TreeMeasure, model: TreeModel, horizon: int, watched: Watched
) -> LevelForecasts:
    tree = tree_of(parts, measure)
    members, standing = tree.members, tree.standing
    sample = parts.sample(node_panel(parts, members))
    recent = min(IN_SAMPLE_YEARS * parts.history.periods_per_year, len(sample.growth) // 2)
    steps = _Steps.of(parts, members, sample, recent)
    discrepancy = parts.history.discrepancy[parts.approach]

    by_level, fitted = np.zeros((tree.size, horizon)), np.zeros((tree.size, recent))
    by_node = np.zeros((horizon, len(members)))
    for fit in fit_levels(model, sample, standing, horizon, recent, watched.progress):
        counted = standing[fit.levels][:, fit.nodes]
        contributions = _contributions(parts, sample, fit, model)
        by_level[fit.levels] = counted @ contributions.T + discrepancy
        by_node[:, fit.nodes] += contributions * counted.sum(axis=0)
        fitted[fit.levels] = counted @ steps.fitted(fit.nodes, fit.fitted).T
    by_node /= standing.sum(axis=0)
    distinct = _each_once(parts, members, by_node) + discrepancy
    return LevelForecasts(by_level, by_node, distinct, steps.mean_squared_error(fitted))


def one_step_on(
    parts: Parts, trees: Sequence[Tree], model: TreeModel, progress: Progress = None
) -> Floats:
    """The next headline by each level of each tree, (trees, levels), in one batch.

    The trees may have been grown at a later origin than that of `parts`.
    """
    size = len(parts.names)
    merged = [tree.members[size:-1] for tree in trees]
    members = np.vstack([np.eye(size, dtype=bool), *merged, np.ones(size, dtype=bool)])
    standing = np.zeros((len(trees) * size, len(members)), dtype=bool)
    for number, tree in enumerate(trees):
        own = size + number * (size - 2) + np.arange(size - 2)
        standing[number * size : (number + 1) * size, [*range(size), *own, -1]] = tree.standing
    sample = parts.sample(node_panel(parts, members))
    headline = np.full(len(standing), parts.history.discrepancy[parts.approach])
    for fit in fit_levels(model, sample, standing, 1, 1, progress):
        counted = standing[fit.levels][:, fit.nodes]
        headline[fit.levels] += counted @ _contributions(parts, sample, fit, model)[0]
    return headline.reshape(len(trees), size)


def node_panel(parts: Parts, members: Flags) -> Panel:
    """The components, the merged series, and as the root the published headline."""
    inner = members[len(parts.names) : -1]
    merged = [parts.aggregates(inner)] if len(inner) else []
    return join_panels(parts.panel, *merged, parts.history.panel.take(slice(1)))


def _contributions(parts: Parts, sample: Sample, fit: Fit, model: TreeModel) -> Floats:
    """Of a fit's nodes, (horizon, nodes). The root's leaves out the origin's discrepancy."""
    size, root = len(parts.names), sample.growth.shape[1] - 1
    levels = sample.to_levels(fit.forecast, fit.nodes)
    if not (np.abs(levels) < _EXPLODED).all():
        raise ScenarioError(
            f"The {MODEL_LABELS[model]} explodes for a group of the tree from "
            f"{period_label(parts.origin)}. Tame outliers (robust = true) or shorten the horizon."
        )
    if model == "ar1" and not parts.panel.observed[0].all():
        levels[:, :size] = _with_late_starters(parts, len(levels))
    units = np.concatenate([parts.weights[-1], np.ones(root + 1 - size)])
    discrepancy = parts.history.discrepancy[parts.approach]
    contributions: Floats = levels * units[fit.nodes] - discrepancy * (fit.nodes == root)
    return contributions


def _with_late_starters(parts: Parts, horizon: int) -> Floats:
    """The components as a scenario forecasts them, where a young one follows its group."""
    levels = base_forecast(parts.history, "ar1", parts.estimation, horizon)
    return levels[:, parts.history.hierarchy.first_component + parts.numbers]


def _each_once(parts: Parts, members: Flags, by_node: Floats) -> Floats:
    """The multi-level reconciliation, with every merged node as a group and all reliabilities 1."""
    size, history = len(parts.names), parts.history
    own, groups = by_node[:, :size], by_node[:, size:]
    everywhere = np.zeros((len(own), len(history.hierarchy.components)))
    everywhere[:, parts.numbers] = own
    sizes = history.sizes(everywhere)[:, parts.numbers]
    rows = members[size:].astype(float)
    reconciled, _ = multi_level(groups, np.ones(size - 1), own, np.ones(size), sizes, rows)
    total: Floats = reconciled.sum(axis=1)
    return total


@dataclass(frozen=True, eq=False)
class _Steps:
    """The recent steps of each node's contribution, (periods, nodes), as they were published.

    `per_unit` is what a miss of one in the modelled growth is worth in the headline's units.
    """

    sample: Sample
    change: Floats
    per_unit: Floats
    scale: Floats
    scored: Flags

    @classmethod
    def of(cls, parts: Parts, members: Flags, sample: Sample, recent: int) -> "_Steps":
        then, now = slice(-recent - 1, -1), slice(-recent, None)
        levels, weights = parts.panel.levels, parts.weights[then]
        headline = parts.history.panel.levels[:, HEADLINE]
        before, after = (weights * levels[then]) @ members.T, (weights * levels[now]) @ members.T
        before[:, -1], after[:, -1] = headline[then], headline[now]
        units = np.hstack([weights, np.ones((recent, len(parts.names) - 1))])
        gaps: Flags = np.any(parts.panel.gaps, axis=1)
        scored = sample.usable[now, -1] & ~gaps[now] & ~gaps[then]
        return cls(
            sample=sample,
            change=after - before,
            per_unit=np.where(sample.additive, units, after),
            scale=np.ones(recent) if sample.additive[-1] else headline[then],
            scored=scored if scored.any() else ~scored,
        )

    def fitted(self, nodes: Ints, fitted_growth: Floats) -> Floats:
        missed = self.sample.unclipped[-len(fitted_growth) :, nodes] - fitted_growth
        in_logs = ~self.sample.additive[nodes]
        missed[:, in_logs] = -np.expm1(-missed[:, in_logs])
        return self.change[:, nodes] - self.per_unit[:, nodes] * missed

    def mean_squared_error(self, fitted: Floats) -> Floats:
        errors = ((fitted - self.change[:, -1]) / self.scale)[:, self.scored]
        squares: Floats = (errors**2).mean(axis=1)
        return squares
