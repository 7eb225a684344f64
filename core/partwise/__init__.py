"""Partwise: forecasts of inflation and GDP in which the parts add up to the whole.

What this module exports is the public interface. Everything else may change between releases.
"""

from partwise.breakdown.check import Check, check
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.files import load
from partwise.errors import ClashError, DataError, PartwiseError, ScenarioError
from partwise.scenario.entries import Outside, Risk, Shock, View
from partwise.scenario.outlook import Outlook, forecast
from partwise.scenario.settings import Scenario
from partwise.version import __version__

__all__ = [
    "Breakdown",
    "Check",
    "ClashError",
    "DataError",
    "Outlook",
    "Outside",
    "PartwiseError",
    "Risk",
    "Scenario",
    "ScenarioError",
    "Shock",
    "View",
    "__version__",
    "check",
    "forecast",
    "load",
]
