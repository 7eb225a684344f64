"""A history with what its drivers explain."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats, ratio
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.effects import DriverEffects, responses_to
from partwise.breakdown.hierarchy import HEADLINE
from partwise.breakdown.history import History
from partwise.drivers.paths import DriverPaths, driver_paths
from partwise.drivers.regression import fit_response, spans_by_lag
from partwise.drivers.settings import Conversion
from partwise.errors import listed
from partwise.memo import memoise_briefly
from partwise.models.sample import Estimation, Roles, make_sample
from partwise.models.seasonality import seasonal_pattern
from partwise.periods import period_label

_FEWEST_YEARS, _FEWEST_CHANGES = 3, 12
_STALE_MONTHS = 3
_SAME = 0.9999


@dataclass(frozen=True)
class DriverUse:
    """All that the fit depends on, besides the data and the estimation settings.

    lead
        How many months after the origin the drivers may be read.
    links
        For some components, by number, the drivers that the analyst allows.
    indicators
        The drivers that the nowcast reads. Only assumptions on them pass through.
    """

    lead: float
    links: tuple[tuple[int, tuple[str, ...]], ...]
    conversions: tuple[Conversion, ...]
    indicators: tuple[str, ...] = ()


def paths_around(breakdown: Breakdown, history: History, use: DriverUse, steps: int) -> DriverPaths:
    """From a year before the history, whose changes act on its first year, to `steps` ahead."""
    periods = pd.period_range(history.periods[0] - history.periods_per_year, history.origin + steps)
    return driver_paths(breakdown.drivers, periods, history.origin, use.lead, use.conversions)


@memoise_briefly
def with_drivers(
    breakdown: Breakdown, history: History, estimation: Estimation, use: DriverUse, steps: int
) -> History:
    """With effects for `steps` ahead. Without any link, the history gains only notices."""
    paths = paths_around(breakdown, history, use, steps)
    found = {name: _adjusted_changes(paths, name, steps) for name in paths.seen}
    rows = min(len(history.periods) - 1, estimation.window or len(history.periods))
    names, by_driver = _usable(paths, {n: c[:-steps][-rows:] for n, c in found.items()}, history)
    # The nowcast speaks of its own indicators.
    said = [notice for name, notice in by_driver.items() if name not in use.indicators]
    history = replace(history, notices=(*history.notices, *said))
    if not names:
        return history
    changes = np.column_stack([found[name] for name in names])
    (allowed, forced), is_read = (
        _links(history, names, use),
        np.isin(names, use.indicators)[:, None],
    )
    response = _fit(history, estimation, changes[:-steps], allowed & ~is_read, forced & ~is_read)
    if is_read.any():
        response += _fit(history, estimation, changes[:-steps], allowed & is_read, forced & is_read)
        changes = changes * ~is_read.T
    idle = forced & ~response.any(axis=0)
    components = np.array(history.hierarchy.components)
    notices = [
        f"The link from '{name}' to {listed(components[own], 4)} has no effect: the data show "
        "none in the direction in which that driver moves the headline."
        for name, own in zip(names, idle, strict=True)
        if own.any()
    ]
    history = replace(history, notices=(*history.notices, *notices))
    if not response.any():
        return history
    growth = responses_to(changes, response)
    unseen = np.column_stack([_spread(paths, name)[-steps:] for name in names])
    effects = DriverEffects(
        names=names,
        response=response,
        past=_past_of_all(history, growth[:-steps][1 - len(history.periods) :]),
        ahead=growth_of_all(history, growth[-steps:]),
        changes=changes[:-steps][-rows:],
        spreads=unseen,
    )
    return replace(history, cache_key=(history.cache_key, estimation, use, steps), effects=effects)


def response_to(history: History, paths: DriverPaths, driver: str) -> Floats:
    """(lags, components). An exchange rate also acts through the prices that it converts."""
    response = np.zeros((len(spans_by_lag(history.periods_per_year)), len(history.weights[-1])))
    ties = {t.price: -1 if t.inverted else 1 for t in paths.conversions if t.rate == driver}
    if (effects := history.effects) is not None:
        for name, factor in {driver: 1, **ties}.items():
            if name in effects.names:
                response += factor * effects.response[:, effects.names.index(name)]
    return response


def _adjusted_changes(paths: DriverPaths, name: str, steps: int) -> Floats:
    """Without seasons, which the components' own patterns hold, as far as a period is seen."""
    changes, seen = paths.changes(name), 1 - paths.by_period(paths.seen[name].unseen)[1:]
    past, per_year = changes[:-steps, None], 12 * len(paths.periods) // len(paths.months)
    pattern = seasonal_pattern(past, past != 0, per_year)[:, 0]
    seasons = pattern[np.arange(-len(past), steps) % per_year]
    adjusted: Floats = changes - seasons * (changes != 0) * (1 - (1 - seen) ** 2)
    return adjusted


def _usable(
    paths: DriverPaths, changes: dict[str, Floats], history: History
) -> tuple[tuple[str, ...], dict[str, str]]:
    """The drivers that can be fitted, and a notice on each that cannot, or is stale."""
    names: list[str] = []
    notices = {}
    fewest = max(_FEWEST_CHANGES, _FEWEST_YEARS * history.periods_per_year)
    for name, own in changes.items():
        seen, moving = paths.seen[name], np.flatnonzero(np.abs(own) > 1e-12 * np.abs(own).max())
        twins = [other for other in names if _alike(own, changes[other])]
        if not np.ptp(seen.levels) > 1e-12 * np.abs(seen.levels).max():
            notices[name] = f"Driver '{name}' does not change while the data run, and is not used."
        elif not len(moving) or np.ptp(moving) + 1 < fewest:
            notices[name] = (
                f"Driver '{name}' moves in fewer than {fewest} of the periods that models are "
                "fitted on, and is not used. Load a longer history, or lengthen the window."
            )
        elif twins:
            notices[name] = f"Driver '{name}' moves just as '{twins[0]}' does, and is not used."
        else:
            names.append(name)
            behind = (
                history.origin.asfreq("M", how="end").ordinal
                - seen.last.asfreq("M", how="end").ordinal
            )
            if behind > _STALE_MONTHS:
                notices[name] = (
                    f"Driver '{name}' is stale: it ends in {period_label(seen.last)}, and is held "
                    "flat from there. Load newer values."
                )
    return tuple(names), notices


def _alike(first: Floats, second: Floats) -> bool:
    return bool(abs(first @ second) > _SAME * np.linalg.norm(first) * np.linalg.norm(second))


def _links(history: History, names: Sequence[str], use: DriverUse) -> tuple[Flags, Flags]:
    """Which links, (drivers, components), are allowed, and which the analyst asks for."""
    allowed = np.ones((len(names), len(history.hierarchy.components)), dtype=bool)
    forced = ~allowed
    for component, chosen in use.links:
        allowed[:, component] = forced[:, component] = [name in chosen for name in names]
    return allowed, forced


def _fit(
    history: History, estimation: Estimation, changes: Floats, allowed: Flags, forced: Flags
) -> Floats:
    panel, none = history.components, np.array([], dtype=int)
    sample = make_sample(
        panel,
        Roles(history.hierarchy.components, none, (), none),
        replace(estimation, robust=False),
        seasonally_adjusted=history.seasonally_adjusted,
    )
    return fit_response(sample, changes, allowed, forced, history.component_units)


def _spread(paths: DriverPaths, name: str) -> Floats:
    """For a random walk, the variance of a mean grows with the cube of the share to come."""
    spreads: Floats = paths.by_period(paths.seen[name].unseen) ** 1.5
    return spreads


def _past_of_all(history: History, growth: Floats) -> Floats:
    panel, weights = history.components, history.weights[:-1]
    amounts = np.where(
        panel.additive, growth, -panel.levels[1:] * np.expm1(-growth * ~panel.additive)
    )
    return -_of_all(history, -weights * amounts, weights * panel.levels[1:], -growth)


def growth_of_all(history: History, growth: Floats) -> Floats:
    """The components' growth after the origin, (steps, components), as that of every series."""
    panel, total = history.components, np.cumsum(growth, axis=0)
    amounts = np.where(panel.additive, total, panel.levels[-1] * np.expm1(total * ~panel.additive))
    units = history.component_units
    moved = _of_all(history, units * amounts, (units * panel.levels[-1])[None], total)
    return np.diff(moved, axis=0, prepend=0)


def _of_all(history: History, amounts: Floats, bases: Floats, own: Floats) -> Floats:
    """The growth of every series when `amounts` are added to the components' contributions."""
    hierarchy, first = history.hierarchy, history.hierarchy.first_component
    members = hierarchy.aggregate_members.copy()
    members[HEADLINE] = 1 / len(hierarchy.approaches)
    added, additive = amounts @ members.T, history.panel.additive[:first]
    relative = np.log1p(np.maximum(ratio(added, bases @ members.T) * ~additive, -0.99))
    return np.hstack([np.where(additive, added / history.units[:first], relative), own])
