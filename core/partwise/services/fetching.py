"""A new breakdown, drivers for one, or its update. Each comes whole or not at all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from partwise.assembly import examine, recipe_of
from partwise.assembly.build import SUM_OF_PARTS
from partwise.assembly.update import with_series
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.driver_updates import agree
from partwise.breakdown.drivers import Drivers
from partwise.breakdown.files import load
from partwise.breakdown.provenance import (
    BLS,
    FRED,
    FRED_DRIVERS,
    FRED_VINTAGES,
    GDP,
    HICP,
    SOURCES,
    codes_in,
    with_codes,
)
from partwise.breakdown.vintage_files import with_vintages_in
from partwise.errors import DataError, listed, suggestion
from partwise.periods import period_label
from partwise.services import bls, fred, gdp, hicp
from partwise.services.areas import area_code
from partwise.services.connection import Access, FetchError
from partwise.services.published import Published, counterparts

_SERVICES = {HICP: "Eurostat", GDP: "Eurostat", BLS: "BLS", FRED: "FRED"}
# Revisions move a driver by less than this share of its level, on average.
_SAME_UNITS = 0.05


@dataclass(frozen=True, eq=False)
class Fetched:
    """`is_release` says that the breakdown's own figures changed, and not only its drivers."""

    breakdown: Breakdown
    summary: str
    notices: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    is_release: bool = False


def source_of(breakdown: Breakdown) -> tuple[str, list[str]] | None:
    """The source of its series, and the codes."""
    for name, *codes in map(str.split, breakdown.fetched):
        if name in SOURCES:
            return name, codes
    return (BLS, []) if bls.is_example(breakdown) else None


def services_of(breakdown: Breakdown) -> list[str]:
    """Those that an update would ask. This makes no request."""
    source = source_of(breakdown)
    names = [_SERVICES[source[0]]] if source else []
    return list(dict.fromkeys(names + ["FRED"] * bool(_driver_codes(breakdown))))


def codes_for(source: str, texts: Sequence[str]) -> list[str]:
    """What the user named, as the source's public codes."""
    if source not in SOURCES:
        raise DataError(f"There is no such source. {suggestion(source, SOURCES)}")
    if source == BLS:
        if list(texts) not in ([], [bls.EXAMPLE]):
            raise DataError(f"{BLS} brings {bls.EXAMPLE} up to date, and takes no codes.")
        return []
    return fred.fred_codes(texts) if source == FRED else [area_code(" ".join(texts))]


def fetch_breakdown(
    source: str, texts: Sequence[str], access: Access, *, vintages: bool = False
) -> Fetched:
    """For an area of Eurostat, a headline and its components in FRED, or the example of BLS."""
    codes = codes_for(source, texts)
    if source == BLS:
        return fetch_update(replace(load(bls.EXAMPLE), fetched=(BLS,)), access)
    if source == FRED:
        if len(codes) < 3:
            raise DataError("Name the headline first, and then two or more components.")
        published = fred.published_series(access, codes, codes if vintages else ())
        breakdown, notices = fred.fred_breakdown(published)
        codes = [code for code in codes if published.names[code] in breakdown.series]
    elif source == HICP:
        published = hicp.published_hicp(access, codes[0])
        breakdown, notices = hicp.hicp_breakdown(published, codes[0])
    else:
        published = gdp.published_gdp(access, codes[0])
        breakdown, notices = gdp.gdp_breakdown(published, codes[0])
    lines = with_codes((), FRED_VINTAGES, codes if published.revised else ())
    breakdown = replace(breakdown, fetched=with_codes(lines, source, codes))
    summary = f"{breakdown.title}. {examine(breakdown).verdict}"
    return Fetched(breakdown, summary, published.notices + notices, published.warnings, True)


def fetch_drivers(
    breakdown: Breakdown, texts: Sequence[str], access: Access, *, vintages: bool = False
) -> Fetched:
    """With these series of FRED as drivers. One that it already has is brought up to date."""
    codes, lines = fred.fred_codes(texts), breakdown.fetched
    known = codes_in(lines, FRED_DRIVERS)
    revised = [*codes_in(lines, FRED_VINTAGES), *(codes if vintages else ())]
    published = fred.published_series(access, codes, revised)
    names = _drivers_behind(breakdown, published)
    for code in codes:
        name = published.names[code]
        while code not in names and (name in breakdown.drivers or name in breakdown.series):
            name = f"{name} (FRED)"  # Other figures under that name are the analyst's own.
        names.setdefault(code, name)
    lines = with_codes(with_codes(lines, FRED_DRIVERS, known + codes), FRED_VINTAGES, revised)
    changed = _with_drivers(replace(breakdown, fetched=lines), published, names)
    summary = f"Fetched as drivers: {_reach(changed, list(names.values()))}."
    return Fetched(changed, summary, warnings=published.warnings)


def fetch_update(breakdown: Breakdown, access: Access) -> Fetched:
    """With the newest data and drivers. If nothing is new, it holds the very same breakdown."""
    if not (services := services_of(breakdown)):
        raise DataError(f"'{breakdown.title}' was not fetched. Add its new release from a file.")
    if "FRED" in services:
        fred.require_key(access)
    data = _newer_data(breakdown, access)
    drivers = _newer_drivers(data.breakdown, access)
    last = period_label(breakdown.series.index[-1])
    summary = " ".join(filter(None, [data.summary, drivers.summary]))
    return Fetched(
        drivers.breakdown,
        summary or f"Nothing is new at {' or '.join(services)}: the data still end in {last}.",
        data.notices + drivers.notices,
        data.warnings + drivers.warnings,
        data.is_release,
    )


def _newer_data(held: Breakdown, access: Access) -> Fetched:
    if (origin := source_of(held)) is None:
        return Fetched(held, "")
    source, codes = origin
    if source == BLS:
        published = bls.published_cpi(access, held.series.index[-1].year)
    elif source == FRED:
        published = fred.published_series(access, codes, codes_in(held.fetched, FRED_VINTAGES))
    else:
        published = (hicp.published_hicp if source == HICP else gdp.published_gdp)(access, *codes)
    plan = recipe_of(held)
    own = [member.name for member in plan.members if member.pick != SUM_OF_PARTS]
    found = counterparts({name: held.series[name] for name in own}, published)
    missing = [name for name in own if name not in found]
    if unlike := [n for n in missing if n in published.names.values()] or (not found and missing):
        raise FetchError(
            f"What {_SERVICES[source]} now publishes does not resemble {listed(unlike)} here. "
            "Fetch it as a new breakdown, and compare."
        )
    companions = published.companions if published.weighting == plan.weighting else {}
    update = with_series(
        held,
        {name: published.levels[code] for name, code in found.items()},
        {name: companions[code] for name, code in found.items() if code in companions},
    )
    kept = f"Not at {_SERVICES[source]}, and kept as they were: {listed(missing)}."
    warnings, new = published.warnings + (kept,) * bool(missing), update.breakdown
    tables = ("series", "weights", "nominal")
    changed = [name for name in tables if _differs(getattr(held, name), getattr(new, name))]
    if not changed:
        return Fetched(held, "", warnings=warnings)
    summary = update.summary
    if new.series.index[-1] == held.series.index[-1]:
        if new.series.count().sum() > held.series.count().sum():
            summary = f"Values that were missing have come. {summary}"
        elif "series" not in changed:
            summary = "The weights or current-price values are new, and the series as they were."
    new = with_vintages_in(new, published.revised)
    return Fetched(new, summary, published.notices + update.notices, warnings, True)


def _driver_codes(breakdown: Breakdown) -> list[str]:
    return codes_in(breakdown.fetched, FRED_DRIVERS) if breakdown.drivers else []


def _newer_drivers(held: Breakdown, access: Access) -> Fetched:
    if not (codes := _driver_codes(held)):
        return Fetched(held, "")
    published = fred.published_series(access, codes, codes_in(held.fetched, FRED_VINTAGES))
    names = _drivers_behind(held, published)
    new = _with_drivers(held, published, names)
    moved = [name for name in names.values() if _differs(held.drivers[name], new.drivers[name])]
    said = [f"Drivers are brought up to date: {_reach(new, moved)}."] if moved else []
    if gone := [code for code in codes if code not in names]:
        new = replace(new, fetched=with_codes(new.fetched, FRED_DRIVERS, names))
        said.append(f"No driver here has the figures of {listed(gone)}: no longer fetched.")
    return Fetched(new if said else held, " ".join(said), warnings=published.warnings)


def _drivers_behind(breakdown: Breakdown, published: Published) -> dict[str, str]:
    """Names by code. The level must agree too, since assumptions are in a driver's units."""
    names = {}
    for name, code in counterparts(breakdown.drivers, published).items():
        held, new = breakdown.drivers[name].align(published.levels[code], join="inner")
        if (held - new).abs().sum() <= _SAME_UNITS * held.abs().sum():
            names[code] = name
    return names


def _with_drivers(breakdown: Breakdown, published: Published, names: dict[str, str]) -> Breakdown:
    """Held values that FRED lacks stay if the rest agree, so that no two bases are mixed."""
    drivers = {name: published.levels[code] for code, name in names.items()}
    for code, name in names.items():
        is_revised = any(one.name == published.names[code] for one in published.revised)
        held = breakdown.drivers.get(name)
        if held is not None and not is_revised and agree(held, drivers[name], fewest=1):
            drivers[name] = drivers[name].combine_first(held)
    changed = replace(breakdown, drivers=Drivers({**breakdown.drivers, **drivers}))
    return with_vintages_in(changed, published.revised)


def _reach(breakdown: Breakdown, names: Sequence[str]) -> str:
    return ", ".join(f"'{n}' to {period_label(breakdown.drivers[n].index[-1])}" for n in names)


def _differs(old: pd.DataFrame | pd.Series | None, new: pd.DataFrame | pd.Series | None) -> bool:
    if old is None or new is None:
        return old is not new
    old, new = old.align(new)
    return not np.allclose(old, new, rtol=1e-12, atol=0, equal_nan=True)
