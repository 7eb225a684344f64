"""Partwise: forecasts of inflation and GDP in which the parts add up to the whole.

What this module exports is the public interface. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from partwise.errors import ClashError, DataError, PartwiseError, ScenarioError
from partwise.version import __version__

if TYPE_CHECKING:
    from partwise.assembly.health import check
    from partwise.breakdown.check import Check
    from partwise.breakdown.definition import Breakdown
    from partwise.breakdown.files import load
    from partwise.density.settings import FanSettings
    from partwise.drivers.settings import Anchor, Assumption, Conversion
    from partwise.evaluation.backtest import Backtest, backtest
    from partwise.export.report import report
    from partwise.fan.fan import Fan
    from partwise.grouping.settings import TreeForecast
    from partwise.nowcast.settings import Nowcast
    from partwise.outlook.outlook import Outlook, forecast
    from partwise.reconcile.combination_settings import Combination
    from partwise.rounds.causes import revision
    from partwise.rounds.freezing import freeze
    from partwise.rounds.record import scorecard
    from partwise.rounds.round import Round
    from partwise.rounds.surprise import score
    from partwise.scenario.entries import Outside, Risk, Shock, View
    from partwise.scenario.settings import Scenario

__all__ = [
    "Anchor",
    "Assumption",
    "Backtest",
    "Breakdown",
    "Check",
    "ClashError",
    "Combination",
    "Conversion",
    "DataError",
    "Fan",
    "FanSettings",
    "Nowcast",
    "Outlook",
    "Outside",
    "PartwiseError",
    "Risk",
    "Round",
    "Scenario",
    "ScenarioError",
    "Shock",
    "TreeForecast",
    "View",
    "__version__",
    "backtest",
    "check",
    "forecast",
    "freeze",
    "load",
    "report",
    "revision",
    "score",
    "scorecard",
]

# Loaded on first use, so that starting the dashboard does not wait for pandas twice.
_MODULES = {
    "assembly.health": ("check",),
    "breakdown.check": ("Check",),
    "breakdown.definition": ("Breakdown",),
    "breakdown.files": ("load",),
    "density.settings": ("FanSettings",),
    "drivers.settings": ("Anchor", "Assumption", "Conversion"),
    "evaluation.backtest": ("Backtest", "backtest"),
    "reconcile.combination_settings": ("Combination",),
    "export.report": ("report",),
    "grouping.settings": ("TreeForecast",),
    "scenario.entries": ("Outside", "Risk", "Shock", "View"),
    "nowcast.settings": ("Nowcast",),
    "fan.fan": ("Fan",),
    "outlook.outlook": ("Outlook", "forecast"),
    "rounds.causes": ("revision",),
    "rounds.freezing": ("freeze",),
    "rounds.record": ("scorecard",),
    "rounds.round": ("Round",),
    "rounds.surprise": ("score",),
    "scenario.settings": ("Scenario",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"partwise.{module}"), name)
        raise AttributeError(f"module 'partwise' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return __all__
