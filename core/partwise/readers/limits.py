"""How much Partwise takes in. Past a limit it refuses before doing the work."""

from partwise.errors import DataError

MEGABYTE = 10**6
MAX_BYTES = 250 * MEGABYTE
MAX_CELLS = 50_000_000
MAX_MEMBERS = 2_000
MAX_NESTING = 3
MAX_SERIES = 200_000
MAX_COMPONENTS = 2_500
MAX_PERIODS = 2_400

SMALLER = "Download fewer series or a shorter span."


class LimitError(DataError):
    """The input is larger than Partwise takes."""


def check_bytes(size: int, where: str) -> None:
    if size > MAX_BYTES:
        raise LimitError(
            f"{where} is larger than the limit of {MAX_BYTES // MEGABYTE} MB unpacked. {SMALLER}"
        )


def check_cells(rows: int, columns: int, where: str) -> None:
    if rows * columns > MAX_CELLS:
        raise LimitError(
            f"{where} spans at least {rows:,} rows by {columns:,} columns, past the limit of "
            f"{MAX_CELLS:,} cells. Delete any stray cells far from the table, or split the file."
        )


def check_series(count: int, where: str) -> None:
    if count > MAX_SERIES:
        raise LimitError(
            f"{where} holds {count:,} series, past the limit of {MAX_SERIES:,}. {SMALLER}"
        )


def check_breakdown_size(components: int, periods: int, where: str) -> None:
    if components > MAX_COMPONENTS:
        raise LimitError(
            f"{where} has {components:,} components, past the limit of {MAX_COMPONENTS:,}. "
            "Use a coarser level of the classification."
        )
    if periods > MAX_PERIODS:
        raise LimitError(
            f"{where} spans {periods:,} periods, past the limit of {MAX_PERIODS:,}. "
            "Leave out the earliest, or look for a mistyped year."
        )
