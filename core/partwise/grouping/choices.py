"""The rules that pick one level of a tree (Cobb 2018, section 3.3.4).

Each judges by one-step errors of the headline whose outcome is known at the origin.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from partwise.arrays import Floats
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ScenarioError
from partwise.grouping.clustering import tree_of
from partwise.grouping.fits import Progress, stage
from partwise.grouping.levels import level_forecasts, one_step_on
from partwise.grouping.parts import FEWEST_RATES, Parts, past_origins
from partwise.grouping.settings import CHOICE_LABELS, Choice, TreeMeasure, TreeModel
from partwise.grouping.tree import Tree, level_at
from partwise.periods import period_label

REFITTING_RULES: tuple[Choice, ...] = ("out-of-sample", "threshold")
OUT_OF_SAMPLE_YEARS = 2
THRESHOLD_ORIGINS = 24
_GRID_POINTS = 201
# The standard deviation of the smoothing kernel, as a share of the grid of heights.
_SMOOTHING = 0.05


@dataclass(frozen=True, eq=False)
class PastTree:
    """The scores of a past origin's own tree, and each level's squared error one step on."""

    scores: Floats
    squared_errors: Floats


def tree_path(
    parts: Parts,
    measure: TreeMeasure,
    choice: Choice,
    model: TreeModel,
    horizon: int,
    progress: Progress = None,
) -> Floats:
    """The headline's level, (horizon,), by one pairing of a measure and a choice."""
    first = 0.05 if choice in REFITTING_RULES else 1.0
    forecasts = level_forecasts(parts, measure, model, horizon, stage(progress, 0, first))
    if choice == "average":
        return forecasts.average
    if choice == "distinct":
        return forecasts.distinct
    if choice == "in-sample":  # These fits serve, whatever their horizon.
        level = int(forecasts.fitted_errors.argmin())
    else:
        level = chosen_level(parts, measure, choice, model, stage(progress, first, 1))
    path: Floats = forecasts.by_level[level]
    return path


def chosen_level(
    parts: Parts, measure: TreeMeasure, rule: Choice, model: TreeModel, progress: Progress = None
) -> int:
    """The number of merges that a rule makes. `progress` is told the share that is done."""
    tree = tree_of(parts, measure)
    if rule == "in-sample":
        return int(level_forecasts(parts, measure, model, 1).fitted_errors.argmin())
    if rule == "probability":
        return level_by_probability(tree)
    if rule == "out-of-sample":
        return int(recent_errors(parts, [tree], model, progress).argmin())
    past = []
    for then, own in _earlier(parts, rule, progress):
        old = tree_of(then, measure)
        past.append(PastTree(old.scores, _squared_errors(parts, then, [old], model, own)[0]))
    return level_by_threshold(tree.scores, past)


def recent_errors(
    parts: Parts, trees: Sequence[Tree], model: TreeModel, progress: Progress = None
) -> Floats:
    """The mean squared error of each level, (trees, levels), refitted at each recent origin."""
    earlier = _earlier(parts, "out-of-sample", progress)
    squares = [_squared_errors(parts, then, trees, model, own) for then, own in earlier]
    mean: Floats = np.mean(squares, axis=0)
    return mean


def _earlier(parts: Parts, rule: Choice, progress: Progress) -> Iterator[tuple[Parts, Progress]]:
    """The parts at each of the past origins that a rule learns from, with its progress."""
    recent = OUT_OF_SAMPLE_YEARS * parts.history.periods_per_year
    count = THRESHOLD_ORIGINS if rule == "threshold" else recent
    origins = past_origins(parts.breakdown, parts.estimation, parts.origin, count)
    if not origins:
        raise ScenarioError(
            f"The rule '{CHOICE_LABELS[rule]}' learns from past forecasts, and in "
            f"{period_label(parts.origin)} there are none: it needs {FEWEST_RATES + 2} periods of "
            "history. Choose another rule or a later origin."
        )
    for done, origin in enumerate(origins):
        if progress is not None:
            progress(done / len(origins))
        yield parts.at(origin), stage(progress, done / len(origins), (done + 1) / len(origins))


def level_by_probability(tree: Tree) -> int:
    """Merge while the probability is above one half, where the log odds against are below 0."""
    return int(np.argmax(np.append(tree.scores, 0) >= 0))


def level_by_threshold(scores: Floats, past: Sequence[PastTree]) -> int:
    """Cut at the height where past squared errors, averaged and smoothed over height, are lowest.

    Heights are spaced by the quantiles of those at which the past trees could be cut, so that
    the rule works alike on every measure's scale. The grid runs one level past both ends.
    """
    from scipy.ndimage import gaussian_filter1d

    reached = np.concatenate([np.maximum.accumulate(tree.scores) for tree in past])
    places = np.linspace(-1 / len(scores), 1 + 1 / len(scores), _GRID_POINTS)
    limits = np.quantile(reached, np.clip(places, 0, 1))
    limits[places < 0], limits[places > 1] = -np.inf, np.inf
    errors = np.mean([tree.squared_errors[level_at(tree.scores, limits)] for tree in past], axis=0)
    smoothed = gaussian_filter1d(errors, _SMOOTHING * _GRID_POINTS, mode="nearest")
    return int(level_at(scores, limits)[smoothed.argmin()])


def one_step_squares(forecasts: Floats, headline: Floats, *, additive: bool) -> Floats:
    """Squared errors of `forecasts`, given the headline at their origin and one period on.

    They are relative to the origin's level unless the headline crosses zero.
    """
    squares: Floats = ((forecasts - headline[1]) / (1.0 if additive else headline[0])) ** 2
    return squares


def _squared_errors(
    now: Parts, then: Parts, trees: Sequence[Tree], model: TreeModel, progress: Progress
) -> Floats:
    headline = now.breakdown.series[now.breakdown.headline].loc[then.origin : then.origin + 1]
    forecasts = one_step_on(then, trees, model, progress)
    additive = bool(now.history.panel.additive[HEADLINE])
    return one_step_squares(forecasts, headline.to_numpy(float), additive=additive)
