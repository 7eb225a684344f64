"""Any series of FRED, as it stands or with ALFRED's vintages."""

import json
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from partwise.assembly import draft_of, shortlist
from partwise.assembly.shelves import Shelf
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.drivers import Drivers
from partwise.breakdown.provenance import FRED_CODE, MOST_CODES
from partwise.errors import DataError, listed
from partwise.periods import frequency_of
from partwise.readers import File, FoundSeries
from partwise.readers.vintages import vintage_reading
from partwise.services.connection import FRED_SERVICE, Access, FetchError, ask, unreadable
from partwise.services.published import Published, stopped

NAMED_SERIES = {
    "DCOILBRENTEU": "Brent",
    "GASREGW": "US petrol",
    "DEXUSEU": "Dollars per euro",
    "DEXUSUK": "Dollars per pound",
    "DEXJPUS": "Yen per dollar",
    "DEXSZUS": "Swiss francs per dollar",
    "DEXCHUS": "Yuan per dollar",
    "DEXCAUS": "Canadian dollars per dollar",
    "DTWEXBGS": "Broad dollar index",
}
_SPELLINGS = {name.upper(): code for code, name in NAMED_SERIES.items()} | {"PETROL": "GASREGW"}
_EVERY_VINTAGE = {"realtime_start": "1776-07-04", "realtime_end": "9999-12-31"}
_MOST_PAGES = 10


def fred_codes(texts: Sequence[str]) -> list[str]:
    """From codes and names. A wrong one is not repeated in the error, as it may be a key."""
    codes = [_SPELLINGS.get(spelt := text.strip().upper(), spelt) for text in texts]
    if not 0 < len(codes) <= MOST_CODES:
        raise DataError(f"Name from 1 to {MOST_CODES} series of FRED, such as Brent or GDPC1.")
    for number, code in enumerate(codes, 1):
        if not re.fullmatch(FRED_CODE, code):
            raise DataError(
                f"Series {number} is neither a code of FRED, such as GDPC1, nor one of "
                f"{listed(NAMED_SERIES.values(), 12)}. Correct it."
            )
    return list(dict.fromkeys(codes))


def require_key(access: Access) -> str:
    if not (key := access.key(FRED_SERVICE)):
        raise FetchError(
            f"FRED needs a key, which is free on its site. Set it in {FRED_SERVICE.key_variable}, "
            "or type it under Fetch on the Data page."
        )
    return key


def published_series(access: Access, codes: Sequence[str], revised: Collection[str]) -> Published:
    """Those in `revised` come with their vintages."""
    names = {code: NAMED_SERIES.get(code, code) for code in codes}
    levels, found = {}, []
    for code, name in names.items():
        reply = _observations(access, code, _EVERY_VINTAGE if code in revised else {})
        try:
            rows = [row for row in reply["observations"] if row["value"] != "."]
            if not rows:
                raise FetchError(f"FRED has no data for {code}. Check the code.")
            if code in revised:
                reading = vintage_reading(File(f"{name}.json", json.dumps(reply).encode()))
                if reading is None:
                    raise unreadable(FRED_SERVICE)
                found.append(reading.series[0])
                values = found[-1].values
            else:
                days = pd.to_datetime([row["date"] for row in rows], format="%Y-%m-%d")
                values = pd.Series([float(row["value"]) for row in rows], days)
            levels[code] = Drivers({name: values})[name]
        except DataError:
            raise
        except (LookupError, TypeError, ValueError):
            raise unreadable(FRED_SERVICE) from None
    warnings = [text for code in codes for text in stopped(f"FRED's {code}", levels[code])]
    return Published(levels, names, revised=tuple(found), warnings=tuple(warnings))


def _observations(access: Access, code: str, span: dict[str, str]) -> dict[str, Any]:
    """All pages as one reply."""
    query = {"series_id": code, "file_type": "json", "api_key": require_key(access), **span}
    rows: list[Any] = []
    for _ in range(_MOST_PAGES):
        try:
            reply = ask(FRED_SERVICE, access, "series/observations", query | {"offset": len(rows)})
        except FetchError as error:
            error.args = (f"{code}: {error}",)
            raise
        page, count = reply.get("observations", []), reply.get("count", 0)
        if not isinstance(page, list) or not isinstance(count, int):
            raise unreadable(FRED_SERVICE)
        if reply.get("offset", 0) != len(rows) or (not page and count > len(rows)):
            raise FetchError(f"The reply from FRED for {code} was cut off. Try again.")
        rows += page
        if len(rows) >= count:
            return reply | {"observations": rows}
    raise FetchError(f"FRED's {code} is too large. Fetch it without vintages.")


def fred_breakdown(published: Published) -> tuple[Breakdown, tuple[str, ...]]:
    """The first series is the headline. Signs and weights are found as for a download."""
    spacings = {values.index.freqstr for values in published.levels.values()}
    if len(spacings) > 1 or spacings == {"D"}:
        raise FetchError(
            "A headline and its components must be all monthly, all quarterly or all annual. "
            "Fetch the others as drivers."
        )
    vintages = {one.name: one.vintages for one in published.revised}
    pool = tuple(
        FoundSeries(
            name := published.names[code],
            {"Series": name},
            frequency_of(values.index),
            values.index.asi8,
            values.to_numpy(),
            file="FRED",
            vintages=vintages.get(name),
        )
        for code, values in published.levels.items()
    )
    shelves, headline = [Shelf("FRED", pool)], pool[0].name
    parents = {one.name: headline for one in pool[1:]}
    for proposal in shortlist(shelves, parents):
        draft = draft_of([proposal.study], shelves, way=proposal.way)
        if draft.headline is not None and draft.found[draft.headline].name == headline:
            breakdown = replace(draft.breakdown, source="FRED, Federal Reserve Bank of St. Louis")
            unused = [one.name for one in pool if one.name not in breakdown.series]
            notice = f"Left out, as no part of the headline: {listed(unused)}."
            return breakdown, (notice,) * bool(unused)
    raise FetchError(
        f"{headline} is not the total of the other series. Name the headline first, and then "
        "all its components."
    )
