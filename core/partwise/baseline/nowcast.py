"""The nowcast as one more forecast of every series."""

import numpy as np

from partwise.arrays import Floats, on_side, ratio
from partwise.baseline.schemes import model_trust
from partwise.baseline.source import Source
from partwise.errors import ScenarioError, listed
from partwise.models.sample import sample_of
from partwise.nowcast.fit import Nowcasts
from partwise.scenario.setup import Setup

_FURTHEST = 1e3


def nowcast_levels(setup: Setup, nowcasts: Nowcasts) -> Floats:
    """(steps, series), with seasons and pass-through."""
    history, growth = setup.history, nowcasts.growth[: setup.horizon]
    if (np.abs(growth) * ~history.panel.additive > np.log(_FURTHEST)).any():
        worst = nowcasts.names[np.abs(nowcasts.added[..., 0]).max(axis=0).argmax()]
        raise ScenarioError(
            f"The nowcast explodes, mostly through {listed([worst])}. Check its latest values, or "
            "leave it out of the nowcast's indicators."
        )
    return sample_of(history, setup.estimation).to_levels(growth, slice(growth.shape[1]))


def nowcast_source(setup: Setup, nowcasts: Nowcasts, models: Floats) -> Source:
    """After its quarters it grows as the models do, so that it causes no payback."""
    history, own = setup.history, nowcast_levels(setup, nowcasts)
    latest = np.minimum(np.arange(setup.horizon), len(own) - 1)
    start, theirs = own[latest], models[latest]
    levels = np.where(
        history.panel.additive, models + start - theirs, models * ratio(start, theirs)
    )
    reliability = np.array(setup.nowcast.reliability)
    return Source("the nowcast", on_side(levels, history.sides), reliability)


def settled_by_nowcast(setup: Setup) -> Floats:
    """The share of each step's spread that the months seen take away, (horizon, 1 + components),
    with the headline first.

    The nowcast knows what the models know and more. Given the weight w, it removes 2w - w^2 of
    the variance that it could.
    """
    components = len(setup.hierarchy.components)
    settled = np.zeros((setup.horizon, 1 + components))
    if setup.nowcasts is None or not (reliability := setup.nowcast.reliability):
        return settled
    weight = reliability / (reliability + model_trust(setup).sum())
    explained = setup.nowcasts.explained[: setup.horizon, np.r_[0, -components:0]]
    settled[: len(explained)] = 1 - np.sqrt(1 - explained * weight * (2 - weight))
    return settled
