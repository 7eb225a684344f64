"""Publishers' files of vintages, one for each series, as the tables of a breakdown."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.parts import part_named
from partwise.breakdown.vintages import REVISED, Vintages
from partwise.errors import DataError, listed
from partwise.readers.found import FoundSeries
from partwise.readers.unpack import File, unpack
from partwise.readers.vintages import (
    NAMES,
    latest_of,
    side_by_side,
    vintage_download,
    vintage_reading,
)

_AS_SERVED = re.compile(r"(?i)\w+[QM]v[QM]d( ?\(\d+\))?\.\w+|alfred.*")
_MONTHLY = re.compile(r"(?i)[QM]vMd")
_WITH_ROLE = re.compile(r"(?i)(series|nominal|drivers)[-_ ](.+)")


def may_hold_vintages(name: str) -> bool:
    name = PurePosixPath(name).name
    return bool(_AS_SERVED.fullmatch(name) or _WITH_ROLE.fullmatch(name))


def with_vintage_files(breakdown: Breakdown, files: Sequence[File]) -> Breakdown:
    """With the earlier vintages in publishers' files, each of which must match a series."""
    pool: list[FoundSeries] = []
    for file in (member for given in files for member in unpack(given)):
        if (reading := vintage_reading(file)) is None:
            raise DataError(
                f"{file.name} holds no vintages. Load a file of ALFRED or the Philadelphia Fed."
            )
        if not _matches(breakdown, reading.series):
            raise DataError(
                f"The latest vintage in {file.name} has the values of no series or driver here. "
                "Load the files on the Data page as a new breakdown, or update this one from them."
            )
        pool += reading.series
    return with_vintages_in(breakdown, pool)


def with_vintages_in(breakdown: Breakdown, pool: Sequence[FoundSeries]) -> Breakdown:
    """With the vintages of those downloads whose latest values are the breakdown's own."""
    if not (matches := _matches(breakdown, pool)):
        return breakdown
    tables = dict(breakdown.vintages)
    for role, matched in matches.items():
        kept = []
        if role in tables:
            others = tables[role].drop(columns=list(matched), errors="ignore").dropna(how="all")
            kept = [others] if len(others) else []
        tables[role] = side_by_side([*kept, *matched.values()])
    return replace(breakdown, vintages=Vintages(tables))


def _matches(
    breakdown: Breakdown, pool: Sequence[FoundSeries]
) -> dict[str, dict[str, pd.DataFrame]]:
    """By table and series."""
    matches: dict[str, dict[str, pd.DataFrame]] = {}
    for found in pool:
        if found.vintages is None:
            continue
        for role in REVISED:
            for name, values in () if (held := getattr(breakdown, role)) is None else held.items():
                own, latest = values.dropna(), found.values
                is_alike = len(own) and latest.index.freq == own.index.freq
                if is_alike and np.allclose(latest.reindex(own.index), own, rtol=1e-12, atol=0):
                    matches.setdefault(role, {})[name] = found.vintages.set_axis([name], axis=1)
    return matches


def with_downloads_joined(files: Sequence[File]) -> Sequence[File]:
    """The files, with those of single series' vintages joined into series.csv and its like."""
    members = [member for file in files for member in unpack(file)]
    roles = {part_named(member.name) for member in members}
    by_role: dict[str, list[pd.DataFrame]] = {}
    others, has_quarters = [], any("vqd" in member.name.casefold() for member in members)
    for member in members:
        named = _WITH_ROLE.fullmatch(PurePosixPath(member.name).stem)
        role = named[1].casefold() if named else "series"
        is_wanted = may_hold_vintages(member.name) and (role == "drivers" or role not in roles)
        if not is_wanted or (table := vintage_download(member)) is None:
            others.append(member)
            continue
        if named and not _AS_SERVED.fullmatch(f"{named[2]}.xlsx"):
            table.columns = [named[2]]
        is_indicator = not named and has_quarters and _MONTHLY.search(member.name)
        by_role.setdefault("drivers" if is_indicator else role, []).append(table)
    if not by_role:
        return members
    for role, tables in by_role.items():
        # Without a structure the first column is the headline, and a total is the largest.
        tables.sort(key=lambda table: -abs(latest_of(table).iloc[-1, 0]) * (role != "drivers"))
        joined = side_by_side(tables)
        if joined.columns.has_duplicates:
            twice = listed(joined.columns[joined.columns.duplicated()])
            raise DataError(f"More than one file holds the vintages of {twice}. Keep one.")
        others.append(File(f"{role}.csv", joined.to_csv().encode()))
        if role == "series" and "structure" not in roles and set(joined) <= set(NAMES.values()):
            signs = "".join(f"{n},{-1 if n == NAMES['RIMP'] else 1}\n" for n in joined.columns[1:])
            others.append(File("structure.csv", f"series,sign\n{signs}".encode()))
            if "about" not in roles:
                others.append(File("about.toml", _REAL_TIME_DATA_SET.encode()))
    return others


_REAL_TIME_DATA_SET = """
kind = "volumes"
seasonally_adjusted = true
source = "Federal Reserve Bank of Philadelphia, Real-Time Data Set for Macroeconomists"
"""
