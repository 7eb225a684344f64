"""Forecasts that wait for a slow tree, which is fitted in the background."""

from pages.parts.shared.long_run import abandon, has_finished, long_run
from partwise import Breakdown, Outlook, Scenario, forecast
from partwise.baseline import is_slow, tree_inputs, tree_source
from partwise.scenario import set_up


def forecast_when_ready(breakdown: Breakdown, scenario: Scenario, key: str) -> Outlook | None:
    """The forecast, or None while the tree's progress or "Run again" stands in its place."""
    tree = scenario.tree
    if tree is None or not is_slow(tree):
        abandon(key)
        return forecast(breakdown, scenario)
    setup = set_up(breakdown, scenario)
    source = long_run(
        key,
        tree_inputs(setup, tree),
        lambda control: tree_source(setup, tree, control.report),
        label=f"Forecasting the tree of {scenario.name}",
    )
    return None if source is None else forecast(breakdown, scenario)


def try_forecast(breakdown: Breakdown, scenario: Scenario, key: str) -> None:
    """Raise as `forecast` would, short of fitting a slow tree: a callback can show no progress."""
    tree = scenario.tree
    if tree is not None and is_slow(tree):
        inputs = tree_inputs(set_up(breakdown, scenario), tree)
        if not has_finished(key, inputs):
            scenario = scenario.replace(tree=None)
    forecast(breakdown, scenario)
