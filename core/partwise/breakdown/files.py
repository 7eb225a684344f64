"""Breakdowns on disk: a folder, a zip of one, or a workbook with sheets of the same names."""

import io
import tomllib
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import tomli_w

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.drivers import Drivers
from partwise.breakdown.parsing import ABOUT, ABOUT_LISTS, guarded, parse_breakdown
from partwise.breakdown.parts import TABLES, part_misspelt, part_named
from partwise.breakdown.vintage_files import may_hold_vintages
from partwise.errors import DataError, suggestion
from partwise.periods import period_label
from partwise.readers import AmbiguityError, File, ReadOptions
from partwise.readers.limits import check_bytes
from partwise.readers.unpack import is_hidden

EXAMPLES = ("us-cpi", "italy-gdp", "us-gdp", "us-cpi-2022")
_EXAMPLES_FOLDER = Path(__file__).parent.parent / "examples"
_REMEDIES = {
    "decimal": "Write the numbers without thousands marks and with a decimal point.",
    "dates": "Write periods as 2024-01, 2024-Q1 or 2024.",
    "duplicates": "Keep one row for each period.",
}


def load(source: str | Path) -> Breakdown:
    """Read a bundled example, or a breakdown in the format of docs/breakdown-format.md.

    Args:
        source: "us-cpi", "us-gdp" or "italy-gdp", or the path of a folder, zip or workbook.

    Returns:
        A `Breakdown`. Its `source` credits the publisher of the data.

    Raises:
        DataError: If the files are missing or cannot be used. It names the place and the remedy.

    Example:
        >>> pw.load("us-gdp").frequency
        'quarterly'
    """
    path = _EXAMPLES_FOLDER / source if source in EXAMPLES else Path(source)
    try:
        if not path.exists():
            raise DataError(
                f"There is no breakdown '{source}'. {suggestion(str(source), EXAMPLES)}"
            )
        files = _in_folder(path) if path.is_dir() else [File.at(path)]
    except OSError as error:
        raise DataError(f"'{source}' cannot be opened: {error.strerror}.") from None
    try:
        return from_files(files)[0]
    except AmbiguityError as error:
        raise DataError(f"{error.cause} {_REMEDIES[error.option]}") from None


def example_title(name: str) -> str:
    return str(tomllib.loads((_EXAMPLES_FOLDER / name / "about.toml").read_text("utf-8"))["title"])


def example_scenario(name: str) -> bytes | None:
    """The scenario file that an example comes with, if any."""
    path = _EXAMPLES_FOLDER / name / "scenario.toml"
    return path.read_bytes() if path.exists() else None


def from_files(
    files: Sequence[File], options: ReadOptions | None = None
) -> tuple[Breakdown, tuple[str, ...]]:
    """A breakdown from its loose files, its zip or its workbook, with the notices."""
    notices: list[str] = []
    return parse_breakdown(files, options or ReadOptions(), notices), tuple(notices)


def from_zip(content: bytes) -> Breakdown:
    """The breakdown that `to_zip` wrote."""
    return parse_breakdown([File("breakdown.zip", content)], ReadOptions(), [], is_stored=True)


def to_files(breakdown: Breakdown) -> dict[str, bytes]:
    """The contents of the breakdown's folder, by file name."""
    tables = _tables(breakdown) | {"structure": breakdown.structure.map(guarded)}
    texts = {
        f"{name}.csv": table.rename(columns=guarded).to_csv(index=False, lineterminator="\r\n")
        for name, table in tables.items()
    }
    texts["about.toml"] = tomli_w.dumps(_about(breakdown))
    return {name: text.encode() for name, text in texts.items()}


def to_zip(breakdown: Breakdown) -> bytes:
    """The breakdown as a zip that `from_zip` reads back exactly."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in to_files(breakdown).items():
            # A fixed date, so that one breakdown always gives the same bytes.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def to_workbook(breakdown: Breakdown) -> bytes:
    """The breakdown as an Excel workbook, to the 16 digits that Excel keeps."""
    about = [
        (key, "\n".join(value) if key in ABOUT_LISTS else value)
        for key, value in _about(breakdown).items()
    ]
    return write_workbook(
        _tables(breakdown) | {"about": pd.DataFrame(about, columns=["key", "value"])}
    )


def write_workbook(sheets: dict[str, pd.DataFrame]) -> bytes:
    """Tables as sheets. Text stays text, even where it looks like a formula."""
    import xlsxwriter

    buffer = io.BytesIO()
    plain = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(buffer, plain) as book:
        heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 1)
            sheet.set_column(0, table.shape[1] - 1, 16 if name in TABLES else 34)
            rows = table.astype(object).where(table.notna(), None).to_numpy().tolist()
            for down, row in enumerate([list(table.columns), *rows]):
                for across, cell in enumerate(row):
                    write = sheet.write_string if isinstance(cell, str) and cell else sheet.write
                    write(down, across, cell, None if down else heading)
    return buffer.getvalue()


def _about(breakdown: Breakdown) -> dict[str, Any]:
    lists = [key for key in ABOUT_LISTS if getattr(breakdown, key)]
    return {key: getattr(breakdown, key) for key in (*ABOUT, *lists)}


def _tables(breakdown: Breakdown) -> dict[str, pd.DataFrame]:
    tables = {}
    for name in TABLES:
        table = getattr(breakdown, name)
        if table is None:
            continue
        # In a file, a bare year names the year that weights apply to, not that of their prices.
        periods = table.index + int(name == "weights" and breakdown.frequency == "annual")
        tables[name] = table.reset_index(drop=True)
        tables[name].insert(0, "period", list(map(period_label, periods)), allow_duplicates=True)
    tables |= {name: table.reset_index() for name, table in breakdown.vintages.items()}
    revised = tables.get("drivers", ())
    if others := {name: own for name, own in breakdown.drivers.items() if name not in revised}:
        tables["drivers-unrevised" if len(revised) else "drivers"] = Drivers(others).table()
    return {"series": tables["series"], "structure": breakdown.structure} | tables


def _in_folder(folder: Path) -> list[File]:
    """The folder's own files. Others are only named, so that a misspelt one can be mentioned."""
    paths = [p for p in sorted(folder.iterdir()) if p.is_file() and not is_hidden(p.name)]
    own = [path for path in paths if part_named(path.name) or part_misspelt(path.name)]
    downloads = [path for path in paths if may_hold_vintages(path.name) and path not in own]
    own += downloads
    if not downloads and not any(part_named(path.name) == "series" for path in own):
        raise DataError(f"The folder '{folder}' has no series.csv. Add it, or name another folder.")
    check_bytes(sum(path.stat().st_size for path in own), f"The folder '{folder}'")
    return [File.at(path) if path in own else File(path.name, b"") for path in paths]
