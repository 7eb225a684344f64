"""The backtests behind a fan's track record and the fan from past errors. Both pages share them."""

import pandas as pd

from pages.parts.shared.desk import Desk
from pages.parts.shared.long_run import long_run
from partwise import FanSettings, Risk
from partwise.evaluation import Record, backtested, year_ahead_pits, year_ahead_settings
from partwise.export import recent_record

# With more components the track record takes long enough that the analyst should ask for it.
_QUICK_RECORD = 40


def past_forecasts(desk: Desk, label: str) -> Record | None:
    """None while its progress shows here. No setting of the fan makes it start again."""
    breakdown = desk.breakdown
    settings = backtested(desk.scenario).replace(risk=Risk(), fan=FanSettings())
    return long_run(
        "slides_record",
        (breakdown, settings),
        lambda control: recent_record(breakdown, settings, control),
        label=label,
    )


def past_fans(desk: Desk) -> pd.DataFrame | None:
    """None while its progress, or the button that starts it, shows here."""
    breakdown = desk.breakdown
    settings = year_ahead_settings(breakdown, desk.scenario)
    slow = "koop-korobilis" in settings.fan.methods
    quick = len(breakdown.hierarchy.components) <= _QUICK_RECORD and not slow
    return long_run(
        "fan_record",
        (breakdown, settings),
        lambda control: year_ahead_pits(breakdown, settings, control),
        label="Checking how past fans did",
        button=None if quick else "Check how past fans did",
    )
