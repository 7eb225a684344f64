"""What the pages and slides say of a forecast, in sentences and in a chart."""

import numpy as np
import pandas as pd

from partwise.measures import Measure, in_words
from partwise.outlook.base_effects import explain_base_effects
from partwise.outlook.charts import outlook_chart
from partwise.outlook.outlook import Outlook
from partwise.outlook.rivals import reversal_notice
from partwise.periods import PERIOD_NOUN, frequency_of, period_in_words
from partwise.plotting.chart import Chart
from partwise.scenario.tables import series_after_history


def outlook_sentence(
    outlook: Outlook,
    series: str,
    measure: Measure,
    period: pd.Period,
    by: str | None = None,
    *,
    decimals: int = 2,
) -> str:
    """With `by`, the period is a quarter or a year, and is set against the last whole one."""
    levels, number = outlook._projection.levels, outlook._number(series)
    path = series_after_history(outlook._setup, levels, number, measure, by)
    origin = (outlook.origin + 1).asfreq(period.freq) - 1
    noun = PERIOD_NOUN[frequency_of(origin)]
    how = {
        "growth": f" on the {noun}",
        "annualised_growth": " annualised",
        "annual_growth": " year on year",
    }.get(measure, "")
    then, now = (in_words(path[when], measure, decimals) for when in (period, origin))
    sentence = f"{path.name}: {then}{how} in {period_in_words(period)}"
    if np.isnan(path[origin]):
        return sentence
    direction = (
        "as" if then == now else f"{'up' if path[period] > path[origin] else 'down'} from {now}"
    )
    return f"{sentence}, {direction} in {period_in_words(origin)}"


def reversal_in(outlook: Outlook, period: pd.Period) -> str | None:
    """Says so if raising one of the rival forecasts would lower the headline in that period."""
    return reversal_notice(outlook._projection, [outlook._step(period)])


def base_effect_sentence(outlook: Outlook, series: str) -> str | None:
    return explain_base_effects(outlook._projection, series)


def forecast_chart(
    outlook: Outlook, series: str, measure: Measure, years: int | None, by: str | None
) -> Chart:
    """What `Outlook.plot` draws."""
    return outlook_chart(outlook._projection, series, measure, years, by)
