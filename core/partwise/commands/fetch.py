"""`partwise fetch`: a breakdown or its drivers from a statistical service, into a folder."""

import tempfile
from pathlib import Path
from typing import Annotated

import typer

from partwise.assembly import serious_findings
from partwise.breakdown.drivers import Drivers
from partwise.breakdown.files import load, to_files
from partwise.breakdown.parts import part_named
from partwise.breakdown.provenance import FRED, SOURCES
from partwise.breakdown.vintage_files import may_hold_vintages
from partwise.commands.common import print_notices
from partwise.errors import DataError, listed
from partwise.services import Access, fetch_breakdown, fetch_drivers, fetch_update
from partwise.services.fetching import codes_for, source_of
from partwise.services.fred import published_series

_UPDATE, _EARLIER = "update", "earlier"


def fetch(
    source: Annotated[
        str, typer.Argument(metavar="SOURCE", help=f"{', '.join(SOURCES)}, or {_UPDATE}.")
    ],
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where the breakdown is or goes.")],
    codes: Annotated[
        list[str] | None,
        typer.Argument(metavar="[AREA or CODES]", help="A country, or FRED's codes or names."),
    ] = None,
    components: Annotated[
        bool,
        typer.Option("--components", help="For fred: a headline and its parts, not drivers."),
    ] = False,
    vintages: Annotated[
        bool, typer.Option("--vintages", help="For fred: with every earlier vintage.")
    ] = False,
    base_url: Annotated[
        str | None, typer.Option(metavar="URL", help="In place of the service's own host.")
    ] = None,
) -> None:
    """Fetch a breakdown or drivers from Eurostat, FRED or BLS, or update what was fetched."""
    if source != FRED and (components or vintages):
        raise DataError(f"--components and --vintages are for {FRED} alone. Leave them out.")
    if source == _UPDATE and codes:
        raise DataError(f"{_UPDATE} takes no codes: the folder remembers them.")
    wanted = [] if source == _UPDATE else codes_for(source, codes or [])
    access, earlier = Access(base_url), _parts_in(out)
    has_series = any(part_named(path.name) == "series" for path in earlier)
    held = load(out.absolute()) if has_series or source == _UPDATE else None
    if source == FRED and not components:
        if held is None:
            _fetch_loose_drivers(wanted, access, out, vintages)
            return
        fetched = fetch_drivers(held, wanted, access, vintages=vintages)
    elif held is not None and (source == _UPDATE or source_of(held) == (source, wanted)):
        if vintages and not held.vintages:
            raise DataError(f"'{out}' was fetched without vintages. Name another folder.")
        fetched = fetch_update(held, access)
    elif in_the_way := [path.name for path in earlier if part_named(path.name) != "drivers"]:
        raise DataError(
            f"'{out}' holds {listed(in_the_way)}, which would be overwritten. Name another "
            f"folder, or bring it up to date with `partwise fetch {_UPDATE}`."
        )
    else:
        fetched = fetch_breakdown(source, wanted, access, vintages=vintages)
    problems = [*fetched.warnings, *serious_findings(fetched.breakdown)]
    if fetched.breakdown is not held:
        _write(to_files(fetched.breakdown), out, earlier if held is not None else [])
    print(fetched.summary)
    print_notices(fetched.notices, problems)


def _fetch_loose_drivers(codes: list[str], access: Access, folder: Path, vintages: bool) -> None:
    """For a folder without a breakdown: files that any breakdown's folder takes as they are."""
    published = published_series(access, codes, codes if vintages else ())
    revised = {one.name: one.vintages for one in published.revised}
    files = {}
    for code, name in published.names.items():
        table = revised.get(name)
        if table is None:
            table = Drivers({name: published.levels[code]}).table().set_index("period")
        files[f"drivers-{code}.csv"] = table.to_csv().encode()
    _write(files, folder, [])
    print(f"Wrote {listed(files)}.")
    print_notices((), published.warnings)


def _parts_in(folder: Path) -> list[Path]:
    try:
        paths = sorted(folder.iterdir()) if folder.exists() else []
    except OSError as error:
        raise DataError(f"Cannot open '{folder}': {error.strerror}. Name another.") from None
    return [p for p in paths if p.is_file() and (part_named(p.name) or may_hold_vintages(p.name))]


def _write(files: dict[str, bytes], folder: Path, superseded: list[Path]) -> None:
    """All is written before anything is replaced. Files of other names are set aside."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".", dir=folder) as staging:
            for name, content in files.items():
                Path(staging, name).write_bytes(content)
            for path in (path for path in superseded if path.name not in files):
                (folder / _EARLIER).mkdir(exist_ok=True)
                path.replace(folder / _EARLIER / path.name)
                print_notices([f"{path.name} is now part of the other files, and in {_EARLIER}/."])
            for name in files:
                Path(staging, name).replace(folder / name)
    except OSError as error:
        raise DataError(f"Cannot write to '{folder}': {error.strerror}. Name another.") from None
