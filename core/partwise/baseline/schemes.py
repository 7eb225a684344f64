"""Reliabilities that come from the data, before the analyst's own (Cobb 2018, section 2.3.3)."""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Floats
from partwise.baseline.past import (
    FitKey,
    PastForecasts,
    fitted_forecasts,
    real_time_forecasts,
    root_mean_square,
    typical_sizes,
)
from partwise.breakdown.hierarchy import HEADLINE
from partwise.memo import memoise
from partwise.models.base_forecast import base_forecast
from partwise.reconcile.reliability import pool
from partwise.reconcile.structural import structural_weights
from partwise.scenario.settings import Scheme
from partwise.scenario.setup import Setup, pool_of

IN_SAMPLE_YEARS = 5
OUT_OF_SAMPLE_YEARS = 2
# No error counts as smaller than this share of the median, so a frozen price is not certain.
ERROR_FLOOR = 0.1
_SMALLEST_ERROR = 1e-9
_SMALLEST_WEIGHT = 1e-12
SCHEME_LABELS: dict[Scheme, str] = {
    "equal": "Equal",
    "in-sample": "By recent fit",
    "out-of-sample": "By recent forecast errors",
    "structural": "By structure",
}


@dataclass(frozen=True, eq=False)
class SchemeWeights:
    """Finite, positive factors on the reliabilities.

    by_model
        Broadcasts to (models of the pool, horizon, series).
    by_place
        One for each place of the layout, since a group may stand in two groupings.
    """

    by_model: Floats
    by_place: Floats


def scheme_weights(setup: Setup) -> SchemeWeights:
    scheme, everywhere = setup.scenario.scheme, np.ones(len(setup.places))
    if scheme == "equal":
        return SchemeWeights(np.ones((1, 1, 1)), everywhere)
    if scheme == "structural":
        weights = _structural(setup)
    else:
        weights = SchemeWeights(_by_errors(FitKey(setup), scheme), everywhere)
    if setup.scenario.method == "mint":
        # MinT weighs the series by their errors itself, so the scheme only weighs the models.
        return SchemeWeights(weights.by_model / weights.by_model.mean(axis=0), everywhere)
    return weights


def pool_residuals(setup: Setup) -> Floats:
    """The pool's one-step errors within its window, (periods, series), in the headline's units
    at today's sizes.
    """
    return _pool_residuals(FitKey(setup), tuple(model_trust(setup)))


def error_sizes(setup: Setup) -> Floats:
    """What a relative error of one in each series is worth today, in the headline's units."""
    history, panel = setup.history, setup.history.panel
    return history.units * np.where(panel.additive, typical_sizes(setup), panel.levels[-1])


def recent_past(setup: Setup, scheme: Scheme) -> PastForecasts:
    """The forecasts that `in-sample` or `out-of-sample` goes by."""
    return _recent_past(FitKey(setup), scheme)


def inverse_errors(errors: Floats) -> Floats:
    """1 / error for (models, horizon, series), with errors floored and none missing.

    A horizon without outcomes takes the errors of the one before it, and a series without
    any takes the median.
    """
    counts = (~np.isnan(errors)).sum(axis=(0, 2))
    if not counts.any():
        return np.ones(errors.shape)
    steps = np.arange(len(counts))
    nearest = np.maximum.accumulate(np.where(counts > 0, steps, counts.nonzero()[0][0]))
    errors, counts = errors[:, nearest], counts[nearest]
    ranked = np.sort(errors.swapaxes(0, 1).reshape(len(steps), -1))
    median = (ranked[steps, (counts - 1) // 2] + ranked[steps, counts // 2])[:, None] / 2
    floor = np.maximum(ERROR_FLOOR * median, _SMALLEST_ERROR)
    inverses: Floats = 1 / np.maximum(np.where(np.isnan(errors), median, errors), floor)
    return inverses


def pooled_levels(setup: Setup) -> Floats:
    """The models' forecasts at the analyst's reliabilities for them, (horizon, series)."""
    paths = [base_forecast(setup.history, m, setup.estimation, setup.horizon) for m in setup.pool]
    return pool(np.stack(paths), model_trust(setup)[:, None, None])[0]


def model_trust(setup: Setup) -> Floats:
    return np.array([*pool_of(setup.breakdown, setup.scenario).values()])


@memoise
def _pool_residuals(fits: FitKey, trust: tuple[float, ...]) -> Floats:
    past = fitted_forecasts(fits.setup, len(fits.setup.history.periods), 1)
    errors = np.average(past.errors[:, :, 0], axis=1, weights=trust if any(trust) else None)
    # One late starter must not cost the others their rows.
    errors = np.nan_to_num(errors[~np.isnan(errors[:, HEADLINE])])
    residuals: Floats = errors * error_sizes(fits.setup)
    return residuals


@memoise
def _recent_past(fits: FitKey, scheme: Scheme) -> PastForecasts:
    if scheme == "in-sample":
        return fitted_forecasts(fits.setup, IN_SAMPLE_YEARS)
    return real_time_forecasts(fits.setup, OUT_OF_SAMPLE_YEARS)


@memoise
def _by_errors(fits: FitKey, scheme: Scheme) -> Floats:
    weights = inverse_errors(root_mean_square(_recent_past(fits, scheme).errors))
    relative: Floats = weights / weights[..., HEADLINE].mean(axis=0)[:, None]
    return relative


def _structural(setup: Setup) -> SchemeWeights:
    """Each approach is weighted on its own, relative to a headline of 1."""
    hierarchy, history = setup.hierarchy, setup.history
    first = hierarchy.first_component
    by_series = np.ones((1, setup.horizon, len(hierarchy.names)))
    by_place = np.ones(len(setup.places))
    _, on_groups, on_components = setup.layout.split(by_place)
    grouping_of = np.array([g.grouping for n in setup.groupings for g in hierarchy.groupings[n]])
    sizes = history.sizes(pooled_levels(setup)[:, first:] * history.component_units)
    for members in setup.layout.approaches > 0:
        inside = setup.layout.groups[:, members].any(axis=1)
        if not inside.any():
            shares = sizes[:, members] / sizes[:, members].sum(axis=1, keepdims=True)
            by_series[0, :, first:][:, members] = shares
            continue
        rows = {name: inside & (grouping_of == name) for name in set(grouping_of[inside])}
        headline, groups, components = structural_weights(
            {name: setup.layout.groups[chosen][:, members] for name, chosen in rows.items()},
            int(members.sum()),
        )
        on_components[members] = components / headline
        for name, chosen in rows.items():
            on_groups[chosen] = groups[name] / headline
    return SchemeWeights(by_series, np.maximum(by_place, _SMALLEST_WEIGHT))
