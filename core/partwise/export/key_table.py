"""The table on the key slide: a few series by quarter and by calendar year."""

from collections.abc import Sequence

import pandas as pd

from partwise.export.slide import Table
from partwise.export.wording import figure, short_period
from partwise.measures import Measure, decimals_for, express, is_rate
from partwise.periods import frequency_of, period_in_words

MOST_YEARS = 4
# The last that is published, and enough more to pass a year ahead.
_QUARTERS = 6
# Long figures leave room for fewer: a row holds so many characters of them.
_FEWEST_QUARTERS, _ROW_LENGTH = 2, 90


def key_table(
    levels: pd.DataFrame,
    without_rates: Sequence[str],
    origin: pd.Period,
    measure: Measure,
    decimals: int,
) -> tuple[Table, str]:
    """With its note. `levels` hold the history and the forecast, the headline's first."""

    def by(step: str, own: Measure, count: int) -> pd.DataFrame:
        values, periods = express(levels.to_numpy(float), levels.index, own, step)
        table = pd.DataFrame(values, periods, levels.columns)
        table = table[periods >= (origin + 1).asfreq(periods.freq) - 1]
        return table.head(count).dropna(subset=levels.columns[0])

    annual, rates = frequency_of(origin) == "annual", is_rate(measure)
    longest = len(figure(levels.abs().max(axis=None), 0)) + 1
    fitting = _QUARTERS if rates else _ROW_LENGTH // longest - MOST_YEARS
    quarters = min(max(fitting, _FEWEST_QUARTERS), _QUARTERS)
    spans = [] if annual else [by("quarter", measure, quarters)]
    spans.append(by("year", "annual_growth" if rates else "level", MOST_YEARS))
    table = pd.concat([span.rename(short_period) for span in spans])
    lacking = [name for name in without_rates if rates and name in table]
    table[lacking] = float("nan")
    rows = [
        (name, *(figure(v, decimals if rates else decimals_for(measure, values)) for v in values))
        for name, values in table.items()
    ]
    notes = [f"Forecasts start in {period_in_words(origin + 1)}."]
    if frequency_of(origin) == "monthly":
        notes.append("Quarters and calendar years are averages of their months.")
    elif not annual and len(spans[-1]):
        notes.append("Years are calendar-year averages.")
    if not annual and measure in ("growth", "annualised_growth"):
        notes.append(
            "A quarter's growth is on the quarter before, and a year's on the year before."
        )
    notes += ["A part that reaches zero has no growth rate."] * bool(lacking)
    return Table(("", *table.index), tuple(rows), totals=(0,)), " ".join(notes)
