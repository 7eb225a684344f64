"""Values published after the origin: known, and so above any forecast or view."""

from dataclasses import replace

import numpy as np

from partwise.arrays import Flags, Floats
from partwise.baseline.reconciled import weightless
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import DataError, listed
from partwise.judgement.path import Path
from partwise.periods import period_label
from partwise.scenario.setup import Setup


def released_levels(setup: Setup) -> Floats:
    """(horizon, series), NaN where nothing is published."""
    released = np.full((setup.horizon, len(setup.hierarchy.names)), np.nan)
    known = setup.history.released[: setup.horizon]
    released[: len(known)] = known
    reversed_sign = ~setup.history.panel.additive & (released * setup.history.panel.levels[-1] <= 0)
    if reversed_sign.any():
        step, series = np.argwhere(reversed_sign)[0]
        raise DataError(
            f"'{setup.hierarchy.names[series]}' reaches zero for the first time in "
            f"{period_label(setup.periods[step])}, a period that other series lack. Check the "
            "value; if it is right, leave that period out until it is complete."
        )
    return released


def with_released_components(setup: Setup, baseline: Floats, released: Floats) -> Path:
    """The baseline, passing through every released component value and going on from there."""
    history, hierarchy = setup.history, setup.hierarchy
    additive = history.components.additive
    known = released[:, hierarchy.first_component :] * history.component_units
    additions, fixed = np.zeros(baseline.shape), np.zeros(baseline.shape, dtype=bool)
    for component in np.flatnonzero(~np.isnan(known).all(axis=0)):
        steps = np.flatnonzero(~np.isnan(known[:, component]))
        actual, expected = known[steps, component], baseline[steps, component]
        surprise = actual - expected if additive[component] else np.log(actual / expected)
        total = np.interp(np.arange(-1, setup.horizon), [-1, *steps], [0, *surprise])
        additions[:, component], fixed[: steps[-1] + 1, component] = np.diff(total), True
    discrepancy = np.tile(history.discrepancy, (setup.horizon, 1))
    path = Path(baseline, additive, history.component_sides, additions, fixed, discrepancy)
    return replace(path, discrepancy=_discrepancies(setup, path, released[:, HEADLINE]))


def known_levels(setup: Setup, path: Path, released: Floats) -> Flags:
    """Which levels, (horizon, series), the released values settle."""
    open_members = setup.hierarchy.add_up((~path.fixed & ~weightless(setup)).astype(float))
    known: Flags = (open_members == 0) & (setup.hierarchy.add_up(path.fixed.astype(float)) > 0)
    known[:, HEADLINE] = ~np.isnan(released[:, HEADLINE]) | _complete(setup, path).any(axis=1)
    return known


def describe_released(setup: Setup, released: Floats) -> list[str]:
    names = np.array(setup.hierarchy.names, dtype=object)
    return [
        f"{period_label(period)} is already published for {listed(names[known], 4)}, and enters "
        "as known."
        for period, known in zip(setup.periods, ~np.isnan(released), strict=True)
        if known.any()
    ]


def _complete(setup: Setup, path: Path) -> Flags:
    """Which approaches are published in full, (horizon, approaches)."""
    missing = ~path.fixed & ~weightless(setup)
    complete: Flags = missing @ setup.hierarchy.approach_members.T == 0
    return complete


def _discrepancies(setup: Setup, path: Path, headline: Floats) -> Floats:
    """Published parts and totals may differ. The gap is kept as it is in later periods."""
    discrepancy, complete = path.discrepancy.copy(), _complete(setup, path)
    sums = path.contributions @ setup.hierarchy.approach_members.T
    for step in np.flatnonzero(complete.any(axis=1)):
        totals = sums[step] + discrepancy[step]
        agreed = totals[complete[step]].mean() if np.isnan(headline[step]) else headline[step]
        discrepancy[step:] += np.where(complete[step], agreed - totals, 0)
    return discrepancy
