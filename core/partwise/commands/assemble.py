"""`partwise assemble`: from an office's downloads to a breakdown, as the Data page proposes it."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from partwise.assembly import Proposal, Shelf, draft_of, examine, parent_lists, shortlist, take_in
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.files import to_files
from partwise.breakdown.parts import part_named
from partwise.commands.common import print_notices
from partwise.commands.reading_options import (
    DashOption,
    DatesOption,
    DecimalOption,
    DuplicatesOption,
    EncodingOption,
    FinancialYearOption,
    FrequencyOption,
    SiblingsOption,
    YearStartsOption,
)
from partwise.errors import DataError, listed
from partwise.readers import File, ReadOptions
from partwise.readers.tokens import fold


def assemble(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Downloads, and any list of parents and children."),
    ],
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where to write the breakdown.")],
    table: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="Words from the name of a table or of a breakdown."),
    ] = None,
    components: Annotated[
        int | None, typer.Option(min=1, help="Go to the depth that gives about this many.")
    ] = None,
    decimal: DecimalOption = None,
    dates: DatesOption = None,
    duplicates: DuplicatesOption = None,
    dash: DashOption = None,
    frequency: FrequencyOption = None,
    encoding: EncodingOption = None,
    year_starts: YearStartsOption = None,
    financial_year: FinancialYearOption = None,
    siblings: SiblingsOption = None,
) -> None:
    """Find the breakdown in downloaded files, and write it to a folder."""
    given = [File.at(path) for path in files]
    lists = parent_lists(given)
    options = ReadOptions(
        decimal=decimal,
        dates=dates,
        duplicates=duplicates,
        dash=dash,
        frequency=frequency,
        encoding=encoding,
        year_starts=year_starts,
        financial_year=financial_year,
        siblings=siblings,
    )
    intake = take_in([file for file in given if file.name not in lists], options)
    if intake.errors:
        raise intake.errors[0]
    notices, breakdown = list(intake.notices), intake.breakdown
    if breakdown is None:
        parents = {child: parent for own in lists.values() for child, parent in own.items()}
        first, *others = _proposals(intake.shelves, parents, table)
        counts = first.study.counts(first.way)
        depth = None
        if components and counts:
            depth = 1 + min(range(len(counts)), key=lambda n: abs(counts[n] - components))
        draft = draft_of([first.study], intake.shelves, depth=depth, way=first.way)
        breakdown = draft.breakdown
        picks = [pick for m in draft.recipe.members for pick in (m.pick, m.companion) if pick]
        used = {f"sheet '{pick.sheet}'" for pick in picks}
        notices = [n for n in notices if "sheet '" not in n or any(sheet in n for sheet in used)]
        notices.append(f"Taken from {first.shelf.name}.")
        notices += [f"Also in the files, for --table: {p.summary} ({p.detail})." for p in others]
    health = examine(breakdown)
    _write(breakdown, out, files)
    print(f"{breakdown.title}. {health.verdict}")
    problems = [finding.text for finding in health.findings if finding.level == "problem"]
    print_notices([*notices, *(finding.text for finding in health.findings)], problems)


def _proposals(
    shelves: Sequence[Shelf], parents: dict[str, str], text: str | None
) -> list[Proposal]:
    def is_meant(words: str) -> bool:
        return fold(text or "") in fold(words)

    def is_named(shelf: Shelf) -> bool:
        return is_meant(f"{shelf.name} {shelf.series[0].title}")

    among = [shelf for shelf in shelves if is_named(shelf)]
    # 'Table 1.1.1' must not mean 1.1.10, nor 'CPI' the CPIH, while a whole word matches.
    whole = re.compile(rf"(?<!\w){re.escape(fold(text or ''))}(?!\w|\.\d)")
    among = [shelf for shelf in among if text and whole.search(fold(shelf.name))] or among
    found = shortlist(shelves, parents, among) if among else []
    if text and not found:
        found = [p for p in shortlist(shelves, parents) if is_meant(f"{p.summary} {p.detail}")]
    if found:
        return found
    names = listed([shelf.name for shelf in among or shelves], 8)
    if text and not among:
        raise DataError(f"No table or breakdown is named like '{text}'. The tables are {names}.")
    raise DataError(
        f"No series is the total of others in {names or 'these files'}. Which is the headline? Add "
        "it to the files, add a list of parents and children, or choose it on the Data page."
    )


def _write(breakdown: Breakdown, folder: Path, sources: Sequence[Path]) -> None:
    """An earlier breakdown in the folder is replaced whole, so that no part of it lingers."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        earlier = [path for path in folder.iterdir() if path.is_file() and part_named(path.name)]
        is_ours = all(path.suffix in (".csv", ".toml") for path in earlier)
        is_source = any(path.samefile(source) for path in earlier for source in sources)
        if earlier and (is_source or not is_ours or not (folder / "about.toml").exists()):
            raise DataError(
                f"'{folder}' holds {listed(path.name for path in earlier)}, which would be "
                "overwritten. Name another folder."
            )
        files = to_files(breakdown)
        for name, content in files.items():
            (folder / name).write_bytes(content)
        for path in earlier:
            if path.name not in files and part_named(path.name) != "drivers":
                path.unlink()
    except OSError as error:
        raise DataError(f"Cannot write to '{folder}': {error.strerror}. Name another.") from None
