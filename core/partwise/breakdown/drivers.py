"""Series from outside a breakdown that move its components, each at its own spacing."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from partwise.errors import DataError, listed
from partwise.periods import parse_period, period_label, periods_for_days


class Drivers(Mapping[str, pd.Series]):
    """Read-only series by name, each on a `PeriodIndex` of days, months, quarters or years."""

    def __init__(self, given: "Mapping[str, pd.Series] | pd.DataFrame | None" = None) -> None:
        self._series: dict[str, pd.Series] = {}
        for label, values in () if given is None else given.items():
            name = str(label).strip()
            if not name or name == "period" or name in self._series:
                raise DataError(f"drivers: '{name}' cannot be a name, or stands twice. Rename it.")
            self._series[name] = _tidy(name, values)

    @classmethod
    def of(cls, named: Sequence[pd.Series]) -> "Drivers":
        names = [str(series.name) for series in named]
        if twice := sorted({name for name in names if names.count(name) > 1}):
            raise DataError(f"There is more than one driver called {listed(twice)}. Rename one.")
        return cls(dict(zip(names, named, strict=True)))

    def __getitem__(self, name: str) -> pd.Series:
        values = self._series[name].to_numpy()  # A read-only view, so that an edit raises.
        return pd.Series(values, self._series[name].index, name=name, copy=False)

    def __iter__(self) -> Iterator[str]:
        return iter(self._series)

    def __len__(self) -> int:
        return len(self._series)

    def __repr__(self) -> str:
        return f"<Drivers {list(self)}>"

    def digest(self) -> bytes:
        digest = hashlib.sha256()
        for name, values in self._series.items():
            digest.update(repr((name, values.index.freqstr)).encode())
            digest.update(values.index.asi8.tobytes() + values.to_numpy().tobytes())
        return digest.digest()

    def table(self) -> pd.DataFrame:
        """As drivers.csv holds them: `period`, then a column for each."""
        columns = {name: values.rename(period_label) for name, values in self._series.items()}
        return pd.concat(columns, axis=1).sort_index().rename_axis("period").reset_index()


def _tidy(name: str, given: pd.Series) -> pd.Series:
    numbers = pd.to_numeric(given, errors="coerce").astype(float)
    if (wrong := given.notna().to_numpy() & ~np.isfinite(numbers.to_numpy())).any():
        raise DataError(
            f"Driver '{name}' has '{given.iloc[wrong.argmax()]}' in {given.index[wrong.argmax()]}, "
            "which is not a number. Correct or delete it."
        )
    values = numbers.dropna()
    if values.empty:
        raise DataError(f"Driver '{name}' has no values. Fill it in, or remove it.")
    values = values.set_axis(_periods(name, values.index).rename("period")).sort_index()
    if values.index.has_duplicates:
        twice = period_label(values.index[values.index.duplicated()][0])
        raise DataError(f"Driver '{name}' has two values for {twice}. Keep one.")
    return values


def _periods(name: str, index: pd.Index) -> pd.PeriodIndex:
    """Dates that all open or all close a month, a quarter or a year stand for that period."""
    try:
        if not isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
            labels = index.astype(str)
            is_daily = parse_period(labels[0]) is None
            index = (
                pd.to_datetime(labels, format="ISO8601")
                if is_daily
                else pd.PeriodIndex(list(map(parse_period, labels)))
            )
        if index.hasnans:
            raise ValueError
    except (ValueError, TypeError):
        raise DataError(
            f"Driver '{name}' has dates that cannot be read, or of more than one kind. Write "
            "them all like 2024-01-15, 2024-01 or 2024-Q1."
        ) from None
    if isinstance(index, pd.DatetimeIndex):
        index = index.tz_localize(None).to_period("D")
    if index.freqstr in ("M", "Q-DEC", "Y-DEC"):
        return index
    return periods_for_days(index.asfreq("D", how="end"))
