"""A breakdown's tables as they were published, month by month."""

import hashlib
from bisect import bisect
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

import numpy as np
import pandas as pd

from partwise.breakdown.drivers import Drivers
from partwise.breakdown.read_only import ReadOnlyFrame
from partwise.errors import DataError, suggestion
from partwise.periods import is_month, parse_period, period_label
from partwise.readers.vintages import KEYS, latest_of

REVISED = ("series", "nominal", "drivers")


class Vintages(Mapping[str, pd.DataFrame]):
    """Read-only tables by name, each indexed by the labels of (vintage, period).

    Drivers that are not in their table are never revised.
    """

    def __init__(self, tables: Mapping[str, pd.DataFrame] | None = None) -> None:
        for name in tables or ():
            if name not in REVISED:
                raise DataError(f"'{name}' cannot have vintages. {suggestion(name, REVISED)}")
        given = {name: tables[name] for name in REVISED if tables and name in tables}
        self._tables = {name: _tidy(table, name) for name, table in given.items()}

    def __getitem__(self, name: str) -> pd.DataFrame:
        return ReadOnlyFrame(self._tables[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        return f"<Vintages { {name: len(self.months(name)) for name in self} }>"

    def months(self, name: str) -> list[str]:
        return list(self._tables[name].index.unique("vintage")) if name in self._tables else []

    def at(self, name: str, month: str) -> pd.DataFrame:
        """The table as it stood in a month; before its first vintage, that one."""
        months = self.months(name)
        return self._tables[name].loc[months[max(0, bisect(months, month) - 1)]]

    def digest(self) -> bytes:
        digest = hashlib.sha256()
        for name, table in self._tables.items():
            digest.update(repr((name, list(table.columns))).encode())
            for labels, codes in zip(table.index.levels, table.index.codes, strict=True):
                digest.update(repr(list(labels)).encode() + codes.astype(np.int64).tobytes())
            digest.update(np.nan_to_num(table.to_numpy(), nan=np.inf).tobytes())
        return digest.digest()

    def ending_with(
        self, series: pd.DataFrame, nominal: pd.DataFrame | None, drivers: Drivers
    ) -> "Vintages":
        """With today's data as the last vintage, whatever edits they have been through."""
        if not self:
            return self
        today = {"series": labelled(series), "nominal": None, "drivers": None}
        if nominal is not None:
            today["nominal"] = labelled(nominal)
        if drivers and "drivers" in self:
            today["drivers"] = drivers.table().set_index("period")
        result = Vintages()
        for name, table in self._tables.items():
            if (current := today[name]) is not None:
                table = _ending_with(table, current.dropna(how="all"), name)
                if table.index[0][0] != table.index[-1][0]:
                    result._tables[name] = table
        return result


def is_by_vintage(table: object) -> bool:
    return isinstance(table, pd.DataFrame) and "vintage" in table.index.names


def labelled(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_axis(pd.Index(map(period_label, table.index), name="period"))


def periods_named(labels: pd.Index) -> pd.PeriodIndex:
    return pd.PeriodIndex([_period(label) for label in labels.tolist()], name="period")


def last_day(labels: Iterable[str]) -> pd.Period:
    return max(map(_last_day, labels))


@lru_cache(maxsize=2**15)
def _period(label: str) -> pd.Period:
    return parse_period(label) or pd.Period(label, "D")


@lru_cache(maxsize=2**15)
def _last_day(label: str) -> pd.Period:
    return _period(label).asfreq("D", how="end")


def _tidy(table: pd.DataFrame, name: str) -> pd.DataFrame:
    if not is_by_vintage(table) or table.index.nlevels != 2:
        raise DataError(f"The vintages of {name} need an index of two levels: vintage and period.")
    index = table.index if table.index.names[0] == "vintage" else table.index.swaplevel()
    try:
        months, periods = ([period_label(_as_period(x)) for x in own] for own in index.levels)
        numbers = table.to_numpy(float)
        if np.isinf(numbers).any() or (np.array(index.codes) < 0).any():
            raise ValueError
    except (ValueError, TypeError):
        raise DataError(
            f"The vintages of {name} hold something that is not a period or not a number. Write "
            "vintages like 2024-02, and leave a missing value empty."
        ) from None
    if wrong := [month for month in months if not is_month(month[:7])]:
        raise DataError(f"{name}: the vintage '{wrong[0]}' is not a month. Write it like 2024-02.")
    if name != "drivers" and len({_period(label).freqstr for label in periods}) > 1:
        raise DataError(f"The vintages of {name} mix frequencies. Keep one.")
    labels = pd.Index([month[:7] for month in months])[index.codes[0]]
    index = pd.MultiIndex.from_arrays([labels, pd.Index(periods)[index.codes[1]]], names=KEYS)
    if index.has_duplicates:
        month, period = index[index.duplicated()][0]
        raise DataError(f"{name}: the vintage {month} has {period} twice. Keep one row.")
    tidy = pd.DataFrame(numbers, index, [str(column).strip() for column in table.columns])
    if (tidy := tidy.dropna(how="all")).empty:
        raise DataError(f"The vintages of {name} have no values. Fill them in.")
    return _in_order(tidy)


def _as_period(label: object) -> pd.Period:
    if isinstance(label, pd.Timestamp):
        return label.to_period("D")
    return label if isinstance(label, pd.Period) else _period(str(label))


def _in_order(table: pd.DataFrame) -> pd.DataFrame:
    """With sorted levels and no unused ones, so that equal tables have equal digests."""
    levels = [table.index.get_level_values(level) for level in range(2)]
    return table.set_axis(pd.MultiIndex.from_arrays(levels, names=KEYS)).sort_index()


def _ending_with(table: pd.DataFrame, today: pd.DataFrame, name: str) -> pd.DataFrame:
    last, month = latest_of(table), table.index[-1][0]
    if (renamed := _renamed(last, today)) or len(last.columns.difference(today.columns)):
        table = table.rename(columns=renamed)
        table = table[[column for column in table if column in today]]
        last = last.rename(columns=renamed)[table.columns]
    if name == "drivers":
        today = today[table.columns].dropna(how="all")
    if today.empty or not len(table.columns):
        return table.iloc[:1]
    if last.equals(today):
        return table
    if name != "drivers" and _period(today.index[0]).freq != _period(last.index[0]).freq:
        return table.iloc[:1]
    moves = (today.iloc[:, 0] - last.get(today.columns[0], np.nan)).abs() > 0
    if last_day(today.index) > last_day(last.index) or moves.any():
        # A newer release, whose month is not known. An edit leaves the first series as it was.
        month = str(max(_period(month), last_day(today.index).asfreq("M")) + 1)
    earlier = table[table.index.get_level_values(0) < month].dropna(how="all")
    return _in_order(pd.concat([earlier, pd.concat({month: today})])[today.columns])


def _renamed(last: pd.DataFrame, today: pd.DataFrame) -> dict[str, str]:
    """A series that has gone is one that has come, if their values are the same."""
    gone, come = last.columns.difference(today.columns), today.columns.difference(last.columns)
    renamed: dict[str, str] = {}
    for old in gone:
        for new in come.difference(list(renamed.values())):
            own = today[new].dropna()
            if len(own) and np.array_equal(own, last[old].reindex(own.index)):
                renamed[old] = new
                break
    return renamed
