"""Assumed paths of the drivers, and the anchor: both pass in full to the totals, as shocks do."""

import numpy as np

from partwise.arrays import Flags, ratio
from partwise.baseline.reconciled import levels_of
from partwise.breakdown.effects import responses_to
from partwise.breakdown.hierarchy import HEADLINE
from partwise.drivers.pass_through import response_to
from partwise.drivers.settings import Anchor
from partwise.errors import ScenarioError
from partwise.judgement.path import Path
from partwise.models.sample import sample_of
from partwise.scenario.setup import Setup

_LARGEST_LOG = np.log(1e6)
_ANCHORED_AFTER_MONTHS = 18


def with_assumptions(setup: Setup, path: Path, notices: list[str]) -> Path:
    """The baseline has the drivers flat, so only the difference from that is added."""
    assumptions, effects = setup.scenario.assumptions, setup.history.effects
    paths = setup.driver_paths()
    for assumption in assumptions:
        owner = f"Assumption '{assumption.label}'"
        if not paths.lies_ahead(assumption):
            notices.append(f"{owner} is retired: the data now cover that period.")
        elif not response_to(setup.history, paths, assumption.driver).any():
            notices.append(f"{owner} moves nothing: no component is linked to that driver.")
    changes = {
        name: (paths.changes(name, assumptions) - paths.changes(name))[-setup.horizon :]
        for name in paths.seen
    }
    if effects is None:
        return path
    if not setup.history.is_prices:
        notices.append(
            "The drivers' links show what has moved together, not what caused it: oil, for one, "
            "rises with demand. Check that the assumptions move the forecast the way you expect."
        )
    growth = responses_to(
        np.column_stack([changes[name] for name in effects.names]), effects.response
    )
    if (
        absurd := ~path.additive & (np.abs(growth.cumsum(axis=0)) > _LARGEST_LOG).any(axis=0)
    ).any():
        raise ScenarioError(
            f"The assumptions move '{setup.hierarchy.components[absurd.argmax()]}' over a million "
            "times. Check that their values are in the drivers' units."
        )
    return path.plus(growth * np.where(path.additive, setup.history.component_units, 1.0))


def with_anchor(setup: Setup, path: Path, anchor: Anchor, carrying: Flags) -> Path:
    """The series' growth, apart from seasons and drivers, gives way to the anchor's."""
    history, hierarchy = setup.history, setup.hierarchy
    series = anchored_series(setup, anchor)
    if history.panel.additive[series]:
        raise ScenarioError(
            f"Anchor: '{hierarchy.names[series]}' reaches zero or nets one part against another, "
            "so it has no growth rate. Anchor another series."
        )
    levels = levels_of(setup, path.contributions, path.discrepancy)[:, series]
    growth = np.diff(np.log(np.abs(np.append(history.panel.levels[-1, series], levels))))
    growth -= sample_of(history, setup.estimation).known_growth(setup.horizon)[:, series]
    months = (np.arange(setup.horizon) + 0.5) * 12 / history.periods_per_year
    pull = np.minimum(months / _ANCHORED_AFTER_MONTHS, 1)
    wanted = np.log1p(anchor.annual_growth / 100) / history.periods_per_year
    change = levels * history.units[series] * np.expm1(np.cumsum(pull * (wanted - growth)))

    own = np.isin(range(len(path.additive)), hierarchy.members_of(series))
    additions = np.zeros(path.additions.shape)
    for members in hierarchy.approach_members[carrying] > 0 if series == HEADLINE else [own]:
        moving = members & ~path.additive
        factors = 1 + ratio(change, path.contributions @ moving, -1.0)
        if not np.all((factors > 0) & (factors < np.exp(_LARGEST_LOG))):
            raise ScenarioError(f"The anchor '{anchor.label}' is out of reach. Check its value.")
        additions[:, moving] = np.diff(np.log(factors), prepend=0)[:, None]
    return path.plus(additions)


def anchored_series(setup: Setup, anchor: Anchor) -> int:
    return HEADLINE if anchor.series is None else setup.series_of(anchor.series, "Anchor")
