"""Read drivers, which unlike components may be daily or weekly."""

import re
from pathlib import PurePosixPath

import pandas as pd

from partwise.errors import DataError
from partwise.readers import words
from partwise.readers.found import NAME_JOINT, FoundSeries
from partwise.readers.options import ReadOptions, without_pointing
from partwise.readers.reading import read_file
from partwise.readers.unpack import File

_SPACINGS = {"D": "daily", "M": "monthly", "Q": "quarterly", "Y": "annual"}
_SAYS_NOTHING = re.compile(
    r"(adj\.? |closing |last |spot |px.)?(prices?|close|last|rate|index|level|data|series|amount)"
    r"|preis|kurs|schluss(kurs)?|prix|cours|precio|prezzo",
    re.IGNORECASE,
)


def read_drivers(
    file: File, options: ReadOptions | None = None
) -> tuple[list[pd.Series], list[str]]:
    """Every series in a file, sorted and without missing values, and the notices.

    Each is on a PeriodIndex of its own spacing: months, quarters, years, or the days of its
    observations. Where a name comes at several spacings, the coarser ones say theirs in brackets.
    """
    with without_pointing():
        reading = read_file(file, None, options or ReadOptions(), days=True)
    series = [found for found in reading.series if pd.notna(found.latest)]
    drivers = [found.values.dropna() for found in series]
    if not drivers:
        raise DataError(f"{file.name} has periods but no numbers. Download it again with values.")
    is_alone = len({found.name for found in series}) == 1
    taken: set[str] = set()
    for code, spacing in _SPACINGS.items():
        for driver, found in zip(drivers, series, strict=True):
            if driver.index.freqstr[0] == code:
                short = _name(found, is_alone=is_alone)
                names = (short, f"{short} ({spacing})", found.name)
                driver.name = next((name for name in names if name not in taken), found.name)
                taken.add(driver.name)
    return drivers, list(reading.notices)


def _name(found: FoundSeries, *, is_alone: bool) -> str:
    """A column called only 'value' or 'close' takes the name of its sheet or file."""
    *sources, own = found.name.split(NAME_JOINT)
    is_main = words.names_value(own) or own.casefold() in ("price", "close")
    if not (is_main or (is_alone and _SAYS_NOTHING.fullmatch(own))):
        return found.name
    stem = PurePosixPath(found.file).stem
    return stem if sources in ([], [found.file]) else NAME_JOINT.join(sources)
