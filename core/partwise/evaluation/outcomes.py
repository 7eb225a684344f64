"""What each origin knew of the headline, and the release that its forecasts are scored against."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from partwise.arrays import Floats, Ints, crosses_zero, ratio
from partwise.breakdown.as_published import Releases, releases_of
from partwise.breakdown.definition import Breakdown
from partwise.errors import ScenarioError
from partwise.memo import memoise
from partwise.periods import PERIODS_PER_YEAR, frequency_of

Outcome = int | Literal["latest"]
_ORDINALS = ("first", "second", "third", "fourth", "fifth")
# Growth between calendar years reaches back two years.
_YEARS_BACK = 2


def outcome_named(outcome: int | str) -> Outcome:
    text = str(outcome).strip().casefold()
    if text == "latest":
        return "latest"
    if text in _ORDINALS:
        return _ORDINALS.index(text) + 1
    if text.isascii() and text.isdigit() and len(text) < 6 and int(text):
        return int(text)
    raise ScenarioError(
        f"'{outcome}' is not an outcome. Write first, latest, or the number of a release from 1."
    )


def outcome_in_words(outcome: Outcome) -> str:
    if outcome == "latest":
        return "the latest figures"
    if outcome > len(_ORDINALS):
        return f"release number {outcome}"
    return f"the {_ORDINALS[outcome - 1]} release"


@dataclass(frozen=True, eq=False)
class Truth:
    """The releases at the frequency of the forecasts. Data without vintages are one release."""

    releases: Releases
    outcome: Outcome

    @property
    def reach(self) -> int:
        return _YEARS_BACK * PERIODS_PER_YEAR[frequency_of(self.releases.periods)]

    def known(self, origin: pd.Period) -> Floats:
        """The headline up to the origin, (reach,), as it stood then."""
        rows = self._row(origin) + np.arange(1 - self.reach, 1)
        return self._headline(self._first_with(origin), rows)

    def windows(self, origin: pd.Period, horizon: int) -> Floats:
        """The headline up to each target, (horizon, reach), in the release that scores it. Rates
        come from here, so that none mixes two releases.
        """
        targets = self._row(origin) + np.arange(1, horizon + 1)
        rows = targets[:, None] + np.arange(1 - self.reach, 1)
        return self._headline(self._scoring(origin, targets)[:, None], rows)

    def after(self, origin: pd.Period, horizon: int) -> Floats:
        """The headline and the components, (horizon, series), on the base of the origin's vintage:
        its levels, moved by the growth since then in the release that scores each period.
        """
        row, own = self._row(origin), self._first_with(origin)
        targets = row + np.arange(1, horizon + 1)
        scoring = self._scoring(origin, targets)
        later, start = self._values(scoring, targets), self._values(scoring, row)
        if len(self.releases.months) == 1:
            return later
        then = self._values(own, row)
        additive = crosses_zero(self.releases.values[own, : row + 1])
        factors = ratio(np.broadcast_to(then, start.shape), start, np.nan)
        # A series that crosses zero has no growth. Its change is rebased as the headline is.
        moved = then + (later - start) * (1.0 if additive[0] else factors[:, :1])
        return np.where(additive, moved, later * factors)

    def by_period(self) -> tuple[Floats, pd.PeriodIndex]:
        """As `windows`, for every period."""
        rows = np.arange(len(self.releases.periods))
        spans = rows[:, None] + np.arange(1 - self.reach, 1)
        windows = self._headline(self._scoring(None, rows)[:, None], spans)
        return windows, self.releases.periods

    def on_todays_base(self) -> pd.Series:
        """The headline, carried back through older vintages where the latest starts later."""
        *older, levels = self.releases.values[..., 0].copy()
        for own in reversed(older):
            first = np.isnan(levels).argmin()
            if not np.isnan(own[first]):
                is_ratio = own[first] * levels[first] > 0
                levels[:first] = own[:first] * (levels[first] / own[first] if is_ratio else 1)
        return pd.Series(levels, self.releases.periods)

    def _row(self, period: pd.Period) -> int:
        return int(period.ordinal - self.releases.periods[0].ordinal)

    def _first_with(self, origin: pd.Period) -> int:
        number = self.releases.first_with(origin) if len(self.releases.months) > 1 else 0
        return -1 if number is None else number

    def _scoring(self, origin: pd.Period | None, targets: Ints) -> Ints:
        """The vintage for each target, or -1."""
        every = np.arange(len(self.releases.months))[:, None]
        holds = ~np.isnan(self._headline(every, targets))
        if self.outcome != "latest":
            holds &= holds.cumsum(axis=0) == self.outcome
        if origin is not None and len(every) > 1:
            holds &= ~np.isnan(self._headline(every, self._row(origin)))
        chosen: Ints = np.where(holds, every, -1).max(axis=0)
        return chosen

    def _headline(self, vintages: Ints | int, rows: Ints | int) -> Floats:
        return self._values(vintages, rows, slice(1))[..., 0]

    def _values(
        self, vintages: Ints | int, rows: Ints | int, series: slice = slice(None)
    ) -> Floats:
        values = self.releases.values[..., series]
        inside = (np.asarray(vintages) >= 0) & (rows >= 0) & (rows < values.shape[1])
        found = values[vintages, np.clip(rows, 0, values.shape[1] - 1)]
        return np.where(inside[..., None], found, np.nan)


def truth_of(breakdown: Breakdown, frequency: str, outcome: Outcome) -> Truth:
    """`frequency` is pandas' code for that of the forecasts."""
    releases = _releases_at(breakdown, frequency)
    return Truth(releases, outcome if len(releases.months) > 1 else "latest")


@memoise
def _releases_at(breakdown: Breakdown, frequency: str) -> Releases:
    if (releases := releases_of(breakdown)) is None:
        table = breakdown.series[[breakdown.headline, *breakdown.hierarchy.components]]
        values = table.to_numpy(float)[None]
        releases = Releases(("",), table.index, tuple(table), values, ~np.isnan(values[..., 0]))
    if releases.periods.freqstr == frequency:
        return releases
    quarters = releases.periods.asfreq(frequency).unique()
    before = releases.periods[0].ordinal % 3
    margins = ((0, 0), (before, 3 * len(quarters) - before - len(releases.periods)))
    values = np.pad(releases.values, (*margins, (0, 0)), constant_values=np.nan)
    means = values.reshape(len(values), -1, 3, values.shape[-1]).sum(axis=2) / 3
    complete = np.pad(releases.complete, margins)[:, 2::3]
    return Releases(releases.months, quarters, releases.names, means, complete)
