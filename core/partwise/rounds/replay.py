"""The six releases that followed the `us-cpi-2022` example, for trying rounds out."""

from dataclasses import replace
from importlib.resources import files

import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.drivers import Drivers
from partwise.breakdown.files import load
from partwise.memo import memoise
from partwise.periods import period_in_words

REPLAYED = "us-cpi-2022"
_FIRST, _LAST, _OIL = pd.Period("2022-06", "M"), pd.Period("2022-12", "M"), "Brent"


@memoise
def next_release(breakdown: Breakdown) -> Breakdown | None:
    """The example a month on, with oil a month further. None for other data, or after the last."""
    last = breakdown.series.index[-1]
    if breakdown.frequency != "monthly" or not _FIRST <= last < _LAST:
        return None
    later = load("us-cpi").series
    if not breakdown.series.iloc[-1:].equals(later.loc[last:last]):
        return None
    drivers, notes = dict(breakdown.drivers), breakdown.notes
    if _OIL in drivers and drivers[_OIL].index.freqstr == "M":
        with (files("partwise") / "examples" / "brent-late-2022.csv").open() as file:
            table = pd.read_csv(file)
        oil = table[_OIL].set_axis(pd.PeriodIndex(table["period"], freq="M"))
        was = drivers[_OIL].index[-1]
        drivers[_OIL] = pd.concat([drivers[_OIL], oil.loc[was + 1 : last + 2]])
        now = drivers[_OIL].index[-1]
        notes = notes.replace(f", to {period_in_words(was)}", f", to {period_in_words(now)}")
    notes = notes.replace(f"up to {period_in_words(last)}", f"up to {period_in_words(last + 1)}")
    series = pd.concat([breakdown.series, later.loc[last + 1 : last + 1]])
    return replace(breakdown, series=series, drivers=Drivers(drivers), notes=notes)
