"""Where a breakdown was fetched from: lines of a source's name and public codes."""

import re
from collections.abc import Iterable, Sequence

from partwise.errors import DataError

HICP, GDP, BLS, FRED = "eurostat-hicp", "eurostat-gdp", "bls", "fred"
FRED_DRIVERS, FRED_VINTAGES = "fred-drivers", "fred-vintages"
SOURCES = (HICP, GDP, BLS, FRED)
AREA = r"[A-Z]{2}(\d\d(_\d{4})?)?"
# Shorter than a key, so that one pasted in the wrong place is never stored.
FRED_CODE = r"[A-Z0-9_]{1,30}"
MOST_CODES = 50
_LINE = re.compile(
    rf"({HICP}|{GDP}) {AREA}|{BLS}|"
    rf"({FRED}|{FRED_DRIVERS}|{FRED_VINTAGES})( {FRED_CODE}){{1,{MOST_CODES}}}",
    re.ASCII,
)


def tidy_fetched(lines: Sequence[str]) -> tuple[str, ...]:
    """A file may come from anyone, so nothing that could be an address gets through."""
    tidy = [" ".join(str(line).split()) for line in lines]
    for number, line in enumerate(tidy, 1):
        if not _LINE.fullmatch(line):
            raise DataError(
                f"about: entry {number} of fetched is not a source and up to {MOST_CODES} of its "
                f'codes, such as "{HICP} DE". Correct or remove it.'
            )
    names = [line.split()[0] for line in tidy]
    if len(set(names)) < len(names) or len(set(names) & set(SOURCES)) > 1:
        raise DataError("about: fetched names more than one source for the same data. Keep one.")
    return tuple(sorted(tidy))


def codes_in(lines: Sequence[str], source: str) -> list[str]:
    return next((codes for name, *codes in map(str.split, lines) if name == source), [])


def with_codes(lines: Sequence[str], source: str, codes: Iterable[str]) -> tuple[str, ...]:
    """The lines with these as the source's codes. Without any, its line goes."""
    others = tuple(line for line in lines if line.split()[0] != source)
    own = " ".join(dict.fromkeys(codes))
    return (*others, f"{source} {own}") if own else others


def with_driver_codes_of(previous: Sequence[str], lines: Sequence[str]) -> tuple[str, ...]:
    """Drivers outlast the data that they came with, and so does their origin."""
    drivers = codes_in(previous, FRED_DRIVERS)
    revised = [code for code in codes_in(previous, FRED_VINTAGES) if code in drivers]
    for source, codes in ((FRED_DRIVERS, drivers), (FRED_VINTAGES, revised)):
        lines = with_codes(lines, source, [*codes_in(lines, source), *codes])
    return tuple(lines)
