"""The series of the bundled us-cpi, from the Bureau of Labor Statistics."""

from datetime import date
from typing import Any

import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.files import load
from partwise.services.connection import BLS_SERVICE, Access, FetchError, ask, unreadable
from partwise.services.published import Published, stopped

EXAMPLE = "us-cpi"
# In the order of the example's columns, as its notes list them.
_ITEMS = (
    "SA0 SAF11 SEFV SAF116 SAH1 SAH21 SEHG SAH3 SAA SETA SETB SETC SETD SETE SETF SETG SAM1 SAM2 "
    "SAR SAE1 SAE2 SAG"
)
_UNADJUSTED = ("SEFV", "SETC", "SETF")
CODES = [f"CU{'U' if item in _UNADJUSTED else 'S'}R0000{item}" for item in _ITEMS.split()]
# Seasonal factors are revised five years back, and a request without a key may span ten.
_REVISED_YEARS, _MOST_YEARS = 6, 10


def is_example(breakdown: Breakdown) -> bool:
    """Known by its notes, which the copies in older workspaces have too."""
    return _ITEMS in breakdown.notes and breakdown.frequency == "monthly"


def published_cpi(access: Access, held_until: int) -> Published:
    year = date.today().year
    values: dict[str, dict[pd.Period, float]] = {code: {} for code in CODES}
    for first in range(min(held_until, year) - _REVISED_YEARS, year + 1, _MOST_YEARS):
        reply = _ask(access, first, min(first + _MOST_YEARS - 1, year))
        try:
            for series in reply["Results"].get("series", ()):
                for row in series["data"] if series["seriesID"] in values else ():
                    if "M01" <= row["period"] <= "M12" and row["value"] != "-":
                        month = pd.Period(f"{row['year']}-{row['period'][1:]}", "M")
                        values[series["seriesID"]][month] = float(row["value"])
        except (LookupError, TypeError, ValueError, AttributeError):
            raise unreadable(BLS_SERVICE) from None
    if missing := [code for code in CODES if not values[code]]:
        raise FetchError(
            f"BLS sent no data for {len(missing)} of the {len(CODES)} series, such as "
            f"{missing[0]}. Try again later."
        )
    levels = {code: pd.Series(own).sort_index() for code, own in values.items()}
    return Published(
        levels,
        dict(zip(CODES, load(EXAMPLE).series.columns, strict=True)),
        seasonally_adjusted=True,
        notices=("BLS does not serve weights, so the basket stays as it was.",),
        warnings=stopped("The CPI of BLS", levels[CODES[0]]),
    )


def _ask(access: Access, first: int, last: int) -> dict[str, Any]:
    body = {"seriesid": CODES, "startyear": str(first), "endyear": str(last)}
    if key := access.key(BLS_SERVICE):
        body["registrationkey"] = key
    reply = ask(BLS_SERVICE, access, f"v{2 if key else 1}/timeseries/data/", body=body)
    if reply.get("status") == "REQUEST_SUCCEEDED":
        return reply
    said = reply.get("message") or "no reason"
    words = access.quoted(BLS_SERVICE, " ".join(map(str, said)) if isinstance(said, list) else said)
    remedy = "check the key" if key else "set a free key"
    raise FetchError(
        f"BLS did not process the request: {words}. If the day's quota is spent, try tomorrow, "
        f"or {remedy} in {BLS_SERVICE.key_variable}."
    )
