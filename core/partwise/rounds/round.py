"""A frozen forecast: a zip of numbers that no later data, setting or release can move."""

import hashlib
import io
import json
import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.files import from_zip
from partwise.errors import DataError, PartwiseError, ScenarioError, listed, suggestion
from partwise.measures import Measure, as_measure, express, is_rate
from partwise.rounds.paths import Paths
from partwise.rounds.records import FORMAT_VERSION, About, period_of
from partwise.scenario.settings import Scenario
from partwise.whole_file import write_whole

# The fan of a series other than the headline is kept at these.
PERCENTS = (5.0, 20.0, 35.0, 50.0, 65.0, 80.0, 95.0)
FAN_MEASURES: tuple[Measure, ...] = ("level", "growth", "annual_growth")
_ABOUT, _DATA, _SCENARIO = "round.json", "data.zip", "scenario.toml"
_LARGEST_UNPACKED = 512 * 2**20
_DAMAGED = (EOFError, KeyError, RuntimeError, TypeError, ValueError, zipfile.BadZipFile, zlib.error)


@dataclass(frozen=True, repr=False)
class Round:
    """A forecast as `freeze` left it. Its methods read stored numbers and run no model.

    Two rounds are equal if their files are. docs/rounds.md describes the file.

    Attributes:
        content: The file.

    Example:
        >>> pw.freeze(cpi, name="September")
        <Round 'September': All items, data to 2026-08>
    """

    content: bytes
    _renamed: str = field(default="", compare=False)

    def __repr__(self) -> str:
        return f"<Round {self.name!r}: {self.headline}, data to {self._about.origin}>"

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Self:
        """Read a round's file.

        Args:
            path: What `save`, `partwise freeze` or the Rounds page wrote.

        Returns:
            A `Round`.

        Raises:
            DataError: If the file is missing, damaged, or from a newer Partwise.

        Example:
            >>> pw.freeze(cpi, name="September").save("september.zip")
            >>> pw.Round.read("september.zip").name
            'September'
        """
        try:
            frozen = cls(Path(path).read_bytes())
            verify(frozen)
        except OSError as error:
            raise DataError(f"Cannot read '{path}': {error.strerror}. Check the path.") from None
        except DataError as error:
            raise DataError(f"{path}: {error}") from None
        return frozen

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the round's file, whole or not at all.

        Args:
            path: Usually ends in .zip. A file that is there is replaced.

        Raises:
            DataError: If it cannot be written.

        Example:
            >>> frozen = pw.freeze(cpi)
            >>> frozen.save("round.zip")
            >>> pw.Round.read("round.zip") == frozen
            True
        """
        try:
            write_whole(Path(path), self.content)
        except OSError as error:
            raise DataError(f"Cannot write '{path}': {error.strerror}. Choose another.") from None

    @property
    def name(self) -> str:
        """What charts and lists call it."""
        return self._renamed or self._about.name

    @property
    def note(self) -> str:
        """Plain text about it."""
        return self._about.note

    @property
    def release(self) -> str:
        """The version of Partwise that computed it."""
        return self._about.release

    @property
    def headline(self) -> str:
        """The name of the series that the others add up to."""
        return self._about.series[0]

    @property
    def origin(self) -> pd.Period:
        """The last period that was complete in the data."""
        return period_of(self._about.origin)

    @property
    def notices(self) -> tuple[str, ...]:
        """Those of its `Outlook`."""
        return self._about.notices

    @cached_property
    def scenario(self) -> Scenario:
        """The settings that gave it."""
        return Scenario.from_toml(self._about.settings)

    @cached_property
    def breakdown(self) -> Breakdown:
        """The data as they then stood."""
        with self._opened() as archive:
            return from_zip(archive.read(_DATA))

    def path(self, measure: str = "level", *, history: bool = False) -> pd.DataFrame:
        """Every series in one measure, as `Outlook.path` gave it.

        Args:
            measure: As for `Outlook.path`.
            history: Whether to add the 72 periods up to the origin.

        Returns:
            Periods, or whole calendar years, by series.

        Example:
            >>> pw.freeze(cpi).path("annual_growth").equals(outlook.annual_growth)
            True
        """
        table = self._paths.path(as_measure(measure))
        return table if history else self._forecast_rows(table)

    def quantiles(
        self,
        series: str,
        percents: Sequence[float] = (5, 50, 95),
        *,
        measure: str = "annual_growth",
    ) -> pd.DataFrame:
        """The fan, as `Fan.quantiles` gave it.

        Args:
            series: The headline, which has every percentage and measure, or another series,
                which has 5, 20, 35, 50, 65, 80 and 95 in the measures by period.
            percents: The probabilities.
            measure: As for `Outlook.path`.

        Returns:
            A row for each forecast period, and a column for each of `percents`.

        Example:
            >>> pw.freeze(cpi).quantiles("Core").equals(fan.quantiles("Core"))
            True
        """
        paths, chosen, columns = (
            self._paths,
            as_measure(measure),
            pd.Index(percents, name="percent"),
        )
        if series not in paths.levels:
            raise ScenarioError(
                f"'{self.name}' has no series '{series}'. {suggestion(series, paths.levels)}"
            )
        if is_rate(chosen) and not paths.has_rates[series]:
            raise ScenarioError(f"'{series}' has no growth rate. Ask for its level.")
        if not all(0 < percent < 100 for percent in percents):
            raise ScenarioError("Give percentages above 0 and below 100.")
        if series == self.headline:
            draws = self._draws(chosen)
            return pd.DataFrame(np.percentile(draws, percents, axis=1).T, draws.index, columns)
        kept = "growth" if chosen == "annualised_growth" else chosen
        if kept not in FAN_MEASURES or not set(percents) <= set(PERCENTS):
            raise ScenarioError(
                f"A round keeps the fan of '{series}' by period, at "
                f"{listed((f'{p:g}' for p in PERCENTS), 7)} percent. Choose among those."
            )
        stored = self._array("quantiles")[FAN_MEASURES.index(kept)]
        values = stored[paths.levels.columns.get_loc(series)][
            :, list(map(PERCENTS.index, percents))
        ]
        if chosen != kept:
            values = 100 * ((1 + values / 100) ** paths.per_year - 1)
        if np.isnan(values).all():
            raise ScenarioError(f"'{self.name}' has no fan of '{series}' in that measure.")
        return pd.DataFrame(values, paths.ahead, columns).dropna()

    @cached_property
    def cache_key(self) -> str:
        """A digest of the file."""
        return hashlib.sha256(self.content).hexdigest()

    @cached_property
    def _about(self) -> About:
        with self._opened() as archive:
            written = json.loads(archive.read(_ABOUT))
            if written["version"] > FORMAT_VERSION:
                raise DataError(
                    f"The round has format version {written['version']}, from a newer Partwise; "
                    f"this one reads up to version {FORMAT_VERSION}. Upgrade Partwise to open it."
                )
            return About.model_validate(written)

    @cached_property
    def _paths(self) -> Paths:
        about = self._about
        with self._opened():
            periods = pd.period_range(period_of(about.first), period_of(about.last), name="period")
            names = pd.Index(about.series, name="series")
            levels, steps = (
                pd.DataFrame(self._array(name), periods, names) for name in ("levels", "steps")
            )
            kinds, has_rates = pd.Series(about.kinds, names), pd.Series(about.has_rates, names)
            return Paths(self.origin, levels, steps, kinds, has_rates, about.approaches)

    def _draws(self, measure: Measure) -> pd.DataFrame:
        """The headline's simulated futures, periods by draws."""
        paths, ahead = self._paths, self._array("draws")
        if not ahead.size:
            raise ScenarioError(f"'{self.name}' has no fan. Its notices say why.")
        past = paths.levels.loc[: self.origin].iloc[-2 * paths.per_year :, 0]
        levels = np.hstack([np.tile(past.to_numpy(), (ahead.shape[1], 1)), ahead.T])
        values, periods = express(levels[..., None], past.index.append(paths.ahead), measure)
        table = self._forecast_rows(pd.DataFrame(values[..., 0].T, periods.rename("period")))
        if (table := table.dropna()).empty:
            raise ScenarioError(f"'{self.name}' is too short for that measure. Choose another.")
        return table

    def _forecast_rows(self, table: pd.DataFrame) -> pd.DataFrame:
        return table.loc[table.index >= (self.origin + 1).asfreq(table.index.freq)]

    def _array(self, name: str) -> Floats:
        with self._opened() as archive:
            values = np.load(io.BytesIO(archive.read(f"{name}.npy")), allow_pickle=False)
            return np.asarray(values, float)

    @contextmanager
    def _opened(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(io.BytesIO(self.content)) as archive:
                if sum(member.file_size for member in archive.infolist()) > _LARGEST_UNPACKED:
                    raise DataError("The round unpacks to over 512 MB, so it is not read.")
                yield archive
        except PartwiseError:
            raise
        except _DAMAGED as error:
            raise DataError(
                "This is not a Partwise round, or it is damaged. `partwise freeze` and the Rounds "
                "page write one."
            ) from error


def verify(frozen: Round) -> None:
    """Raise now what reading a damaged round would raise later."""
    paths, draws, quantiles = frozen._paths, frozen._array("draws"), frozen._array("quantiles")
    horizon, count = len(paths.ahead), len(paths.kinds)
    with frozen._opened() as archive:
        archive.read(_DATA)
        expected = (len(FAN_MEASURES), count, horizon, len(PERCENTS))
        if draws.ndim != 2 or len(draws) != horizon or quantiles.shape != expected:
            raise ValueError("The arrays do not fit the periods and series.")


def is_round(path: str) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return _ABOUT in archive.namelist()
    except (OSError, ValueError, zipfile.BadZipFile):
        return False


def packed(about: About, arrays: Mapping[str, Floats], data: bytes) -> Round:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_ABOUT, about.model_dump_json())
        archive.writestr(_SCENARIO, about.settings)
        archive.writestr(_DATA, data, zipfile.ZIP_STORED)
        for name, values in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, values, allow_pickle=False)
    return Round(buffer.getvalue())
