"""Read a handful of uploads together, keeping each one's questions and failures apart."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from partwise.assembly.shelves import Shelf, shelve
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.files import from_files
from partwise.breakdown.parts import is_breakdown
from partwise.errors import DataError
from partwise.readers import (
    AmbiguityError,
    File,
    FoundSeries,
    LayoutError,
    Reading,
    ReadOptions,
    read,
)
from partwise.readers.asides import Doubt
from partwise.readers.found import NAME_JOINT
from partwise.readers.limits import check_bytes


@dataclass(frozen=True)
class Trouble:
    """A sheet that failed a test of its reading, and which pointing at may mend."""

    upload: str
    sheet: str
    cause: str


@dataclass(eq=False)
class Intake:
    """Files in Partwise's own format give a `breakdown`; any others give `shelves` of series.

    `errors` cost a whole file, and those that pointing may mend are in `refused` too. `questions`
    cost only a sheet, and `doubts` are about what was read all the same.
    """

    is_own_format: bool = False
    breakdown: Breakdown | None = None
    series: list[FoundSeries] = field(default_factory=list)
    shelves: list[Shelf] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    errors: list[DataError] = field(default_factory=list)
    refused: list[Trouble] = field(default_factory=list)
    questions: list[AmbiguityError] = field(default_factory=list)
    doubts: list[Trouble] = field(default_factory=list)


def take_in(files: Sequence[File], options: ReadOptions, *, as_downloads: bool = False) -> Intake:
    """With `as_downloads`, even a file named series.csv is only a source of series."""
    intake = Intake()
    try:
        check_bytes(sum(len(file.content) for file in files), "The set of files")
        if not as_downloads and _is_own_format(files):
            intake.is_own_format = True
            intake.breakdown, notices = from_files(files, options)
            intake.notices += notices
            return intake
    except DataError as error:
        intake.errors.append(error)
        return intake
    for file in files:
        try:
            reading = _read(file, options)
        except DataError as error:
            intake.errors.append(error)
            if isinstance(error, LayoutError):
                intake.refused.append(_trouble(file, error, error.cause))
            continue
        intake.questions += [one for one in reading.failures if isinstance(one, AmbiguityError)]
        intake.doubts += [
            _trouble(file, one, one) for one in reading.notices if isinstance(one, Doubt)
        ]
        # Two zips may each hold a data.csv, and a series is known by its file.
        inner = {one.file for one in reading.series} - {file.name}
        intake.series += [
            replace(one, file=f"{file.name}/{one.file}") if inner and file.is_zip else one
            for one in reading.series
        ]
        intake.notices += reading.notices
    intake.shelves = shelve(intake.series)
    return intake


def _trouble(file: File, source: Doubt | LayoutError, cause: str) -> Trouble:
    """The sheet has the name under which `Previews` lists it."""
    names = [source.file] * (source.file != file.name) + [source.sheet] * bool(source.sheet)
    return Trouble(file.name, NAME_JOINT.join(names), str(cause))


def _is_own_format(files: Sequence[File]) -> bool:
    try:
        return is_breakdown(files)
    except DataError:
        return False  # Reading the files one by one says which is at fault, and keeps the rest.


def _read(file: File, options: ReadOptions) -> Reading:
    """An answer given for one file must not spoil another that leaves no doubt."""
    try:
        return read(file, options=options)
    except DataError as error:
        unforced = replace(options, decimal=None, dates=None)
        if unforced == options:
            raise
        try:
            return read(file, options=unforced)
        except DataError:
            raise error from None
