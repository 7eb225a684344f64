"""Outside forecasts as whole paths that can compete with the models'."""

import numpy as np

from partwise.arrays import Floats, on_side
from partwise.baseline.source import Source
from partwise.errors import ScenarioError
from partwise.reconcile.reliability import CERTAIN
from partwise.scenario.entries import Outside
from partwise.scenario.setup import Setup
from partwise.settings import reliability_number

# A certain source is not certain of periods that it never gave, where it could only clash.
_NEARLY_CERTAIN = 1e14


def outside_source(setup: Setup, outside: Outside, models: Floats) -> Source:
    """Between its periods a source's distance from the models is interpolated, and after its
    last it is kept, so that a short forecast causes no payback. `models` is (horizon, series).
    """
    owner = f"Outside forecast '{outside.name}'"
    reliability = reliability_number(outside.reliability)
    levels = np.full(models.shape, np.nan)
    trust = np.full(models.shape, _NEARLY_CERTAIN if reliability == CERTAIN else reliability)
    for name, by_period in outside.values.items():
        series = setup.series_of(name, owner)
        steps = {setup.step_of(period, owner): value for period, value in by_period.items()}
        given = {step: steps[step] for step in sorted(steps) if 0 <= step < setup.horizon}
        if given:
            levels[:, series] = _path(setup, outside, series, given, models[:, series])
            trust[list(given), series] = reliability
    return Source(outside.name, levels, trust)


def _path(
    setup: Setup, outside: Outside, series: int, given: dict[int, float], models: Floats
) -> Floats:
    history, name = setup.history, setup.hierarchy.names[series]
    past, additive = history.panel.levels[:, series], history.panel.additive[series]
    lag = {"level": 0, "growth": 1, "annual_growth": history.periods_per_year}[outside.measure]
    if lag and (additive or lag > len(past)):
        raise ScenarioError(
            f"Outside forecast '{outside.name}': '{name}' has no growth rate. Give it as a level."
        )
    steps, distances, path = [-1], [0.0], models
    for step, value in given.items():
        earlier = np.concatenate([past, path])[len(past) + step - lag]
        level = earlier * (1 + value / 100) if lag else value
        if level * history.sides[series] < 0 or not (additive or level):
            raise ScenarioError(
                f"Outside forecast '{outside.name}': {value:g} would take '{name}' to zero or "
                "beyond. Check the value, and whether it is a level or a rate."
            )
        distance = level - models[step] if additive else np.log(level / models[step])
        if step - lag > steps[-1] and lag:
            # Nothing was given since the rate's base period, so that level stays where it is.
            steps, distances = [*steps, step - lag], [*distances, distances[-1]]
        steps, distances = [*steps, step], [*distances, distance]
        spread = np.interp(np.arange(len(models)), steps, distances)
        path = models + spread if additive else models * np.exp(spread)
    return on_side(path, history.sides[series])
