"""The files that came with a breakdown or a release, and gave it nothing."""

from collections.abc import Sequence

import numpy as np

from partwise.assembly.intake import Intake
from partwise.assembly.recipe import Recipe
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.parts import part_misspelt, part_named
from partwise.errors import DataError
from partwise.readers import AmbiguityError, File, FoundSeries, words
from partwise.readers.drivers import read_drivers
from partwise.readers.unpack import unpack


def spare_files(
    files: Sequence[File], intake: Intake, breakdown: Breakdown, recipe: Recipe | None
) -> list[File]:
    """Those that may hold drivers. Any other has had its error or its notice."""
    members = [(file, member) for file in files for member in _members(file)]
    if intake.is_own_format:
        unused = [m for _, m in members if not (part_named(m.name) or part_misspelt(m.name))]
        return list(filter(_has_series, unused)) if len(members) > 1 else []
    used = _files_used(intake.series, breakdown, recipe)
    unused = [
        member
        for file, member in members
        if used.isdisjoint({file.name, member.name, f"{file.name}/{member.name}"})
    ]
    return list(filter(_has_series, unused))


def _members(file: File) -> list[File]:
    try:
        return list(unpack(file))
    except DataError:
        return []


def _files_used(
    pool: Sequence[FoundSeries], breakdown: Breakdown, recipe: Recipe | None
) -> set[str]:
    members = [m for m in recipe.members if m.role != "unused"] if recipe else []
    picks = [pick for m in members for pick in (m.pick, m.companion) if pick is not None]
    names = {*breakdown.series.columns, *(pick.name for pick in picks)}
    names = {name for name in names if not words.names_value(name)}
    addresses, used = {pick.address for pick in picks}, set()
    for one in pool:
        if one.file not in used and (
            (one.file, one.sheet, one.name) in addresses
            or not names.isdisjoint([one.name, *one.dimensions.values()])
            or _stands_in(one, breakdown)
        ):
            used.add(one.file)
    return used


def _stands_in(one: FoundSeries, breakdown: Breakdown) -> bool:
    if one.frequency != breakdown.frequency:
        return False
    held = breakdown.series
    known = np.isin(one.ordinals, held.index.asi8) & ~np.isnan(one.numbers)
    rows = held.to_numpy()[np.searchsorted(held.index.asi8, one.ordinals[known])]
    return bool(known.any() and np.isclose(rows.T, one.numbers[known]).all(axis=1).any())


def _has_series(file: File) -> bool:
    try:
        read_drivers(file)
    except DataError as error:
        return isinstance(error, AmbiguityError)
    return True
