"""The releases that a workspace has gathered, as the vintages of its latest data."""

from dataclasses import dataclass, replace

import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.vintages import Vintages, labelled
from partwise.memo import memoise
from partwise.readers.vintages import KEYS
from partwise.workspace.datasets import Datasets
from partwise.workspace.records import Vintage
from partwise.workspace.vintages import is_release

# A release that is loaded later than this after its data end is dated as if it had not been.
_LONGEST_DELAY_MONTHS = 3


@dataclass(frozen=True)
class _Stored:
    datasets: Datasets
    loadings: tuple[Vintage, ...]

    @property
    def cache_key(self) -> tuple[tuple[str, int, int], ...]:
        return tuple((each.digest, each.at.year, each.at.month) for each in self.loadings)


def with_releases(datasets: Datasets, latest: Vintage) -> Breakdown:
    """An edit replaces the release that it was made on. A file's own vintages are kept."""
    loadings = tuple(each for each in datasets.vintages(latest.dataset) if each.id <= latest.id)
    return _gathered(_Stored(datasets, loadings)) if loadings[1:] else datasets.breakdown(latest)


@memoise
def _gathered(stored: _Stored) -> Breakdown:
    first, *later = stored.loadings
    before = stored.datasets.breakdown(first)
    month = _month_of(before, first)
    for loading in later:
        after = stored.datasets.breakdown(loading)
        dated = _month_of(after, loading)
        if after.frequency != before.frequency or after.series.index[-1] < before.series.index[-1]:
            before, month = after, dated
            continue
        tables = dict(before.vintages)
        if is_release(before, after) and "series" not in after.vintages:
            is_longer = after.series.index[-1] > before.series.index[-1]
            dated = max(dated, month + int(is_longer))
            old, new = _tables(before), _tables(after)
            for name in old.keys() & new.keys():
                held = tables.get(name, pd.concat({str(month): old[name]}, names=KEYS))
                held = held[held.index.get_level_values("vintage") < str(dated)]
                # A driver that came later counts as never revised, not as unknown before.
                columns = [c for c in new[name] if name != "drivers" or c in held]
                if columns:
                    newest = pd.concat({str(dated): new[name][columns]}, names=KEYS)
                    tables[name] = pd.concat([held, newest])
            month = dated
        month = dated if "series" in after.vintages else month
        before = (
            replace(after, vintages=Vintages(tables | dict(after.vintages))) if tables else after
        )
    return before


def _tables(breakdown: Breakdown) -> dict[str, pd.DataFrame]:
    tables = {"series": labelled(breakdown.series)}
    if breakdown.nominal is not None:
        tables["nominal"] = labelled(breakdown.nominal)
    if breakdown.drivers:
        tables["drivers"] = breakdown.drivers.table().set_index("period")
    return tables


def _month_of(breakdown: Breakdown, loading: Vintage) -> pd.Period:
    if months := breakdown.vintages.months("series"):
        return pd.Period(months[-1], "M")
    end = breakdown.series.index[-1].asfreq("M", how="end")
    loaded = pd.Period(year=loading.at.year, month=loading.at.month, freq="M")
    return min(loaded, end + _LONGEST_DELAY_MONTHS)
