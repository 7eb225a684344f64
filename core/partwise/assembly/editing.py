"""Change a recipe, or the breakdown it made: as a table, or by mending what a check found."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from partwise.assembly import coicop
from partwise.assembly.build import ESTIMATED_NOTE, SUM_OF_PARTS, SUMMED_NOTE, Ingredients, combine
from partwise.assembly.diagnosis import Diagnosis
from partwise.assembly.recipe import Member, Pick, Recipe, Role, Weighting
from partwise.assembly.residual import residual_name, residual_note
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.hierarchy import STRUCTURE_COLUMNS
from partwise.breakdown.validation import DEFAULT_APPROACH
from partwise.errors import DataError, listed
from partwise.periods import period_label
from partwise.readers.rates import RATE_LABELS, Rate

NAME, ROLE, SIGN, APPROACH = "Series", "Use as", "Sign", "Approach"
WEIGHT, COMPANION, GIVEN_AS = "Weight", "Weighted by", "Given as"
ROLE_LABELS: dict[Role, str] = {
    "headline": "Headline",
    "component": "Component",
    "indicator": "Indicator",
    "unused": "Left out",
}
SIGN_LABELS = {1: "Added", -1: "Subtracted"}
GIVEN_AS_LABELS: dict[Rate | None, str] = dict([(None, "Levels"), *RATE_LABELS.items()])
_RESERVED = {NAME, ROLE, SIGN, APPROACH, WEIGHT, COMPANION, GIVEN_AS, *STRUCTURE_COLUMNS}
_GROUPING = "grouping "


def grouping_column(grouping: str) -> str:
    """A sub-aggregation's column in `as_table`, which no fixed column can clash with."""
    return _GROUPING + grouping


def as_table(recipe: Recipe, companions: Mapping[str, Pick] | None = None) -> pd.DataFrame:
    """A row for each member, in the analyst's words. `companions` are those on offer, by label."""
    labels = {pick.address: label for label, pick in (companions or {}).items()}
    table = pd.DataFrame(
        {
            NAME: member.name,
            ROLE: ROLE_LABELS[member.role],
            COMPANION: labels.get(member.companion.address) if member.companion else None,
            WEIGHT: member.weight,
            **{grouping_column(name): member.groups.get(name, "") for name in recipe.groupings},
            SIGN: SIGN_LABELS[member.sign] if member.role == "component" else None,
            APPROACH: member.approach if member.role == "component" else "",
            GIVEN_AS: GIVEN_AS_LABELS[member.rate],
        }
        for member in recipe.members
    )
    return table.astype({WEIGHT: float, COMPANION: "str", SIGN: "str"})


def with_edits(
    recipe: Recipe,
    edits: Mapping[int, Mapping[str, Any]],
    companions: Mapping[str, Pick] | None = None,
) -> Recipe:
    """Apply changed cells of `as_table`: row number -> column -> new value."""
    members = list(recipe.members)
    for row, cells in edits.items():
        was_headline = members[int(row)].role == "headline"
        edited = _edited(members[int(row)], cells, companions or {})
        if edited.role == "headline" and not was_headline:
            members = [m.changed(role="unused") if m.role == "headline" else m for m in members]
        members[int(row)] = edited
    return recipe.changed(members=tuple(members))


def with_headline(recipe: Recipe, row: int) -> Recipe:
    """In a list without a hierarchy, the old headline was a component all along."""
    old = [n for n, member in enumerate(recipe.members) if member.role == "headline" and n != row]
    role = "unused" if recipe.groupings else recipe.members[row].role
    edits = {n: {ROLE: ROLE_LABELS[role]} for n in old} | {row: {ROLE: ROLE_LABELS["headline"]}}
    edited = with_edits(recipe, edits)
    title = (
        recipe.title.replace(recipe.members[old[0]].name, recipe.members[row].name) if old else ""
    )
    return edited.changed(title=title or recipe.title)


def with_grouping(recipe: Recipe, name: str) -> Recipe:
    name = name.strip()
    if not name or name in _RESERVED or name in recipe.groupings:
        raise DataError(f"A new sub-aggregation needs a name of its own, and '{name}' is not one.")
    return recipe.changed(groupings=(*recipe.groupings, name))


def remedy_for(diagnosis: Diagnosis) -> str | None:
    """What `mended` would do, as the label of a button."""
    remedies = {
        "sign": f"Reverse the sign of {listed(diagnosis.series)}",
        "counted twice": f"Leave out {listed(diagnosis.series, 3)}",
        "missing": "Add a residual component",
    }
    return remedies.get(diagnosis.slip)


def mended(recipe: Recipe, approach: str, diagnosis: Diagnosis) -> Recipe:
    if diagnosis.slip == "missing":
        return recipe.changed(residuals=tuple(dict.fromkeys((*recipe.residuals, approach))))
    members = [
        member.changed(**{"sign": -member.sign} if diagnosis.slip == "sign" else {"role": "unused"})
        if member.name in diagnosis.series
        else member
        for member in recipe.members
    ]
    return recipe.changed(members=tuple(members))


def recipe_of(breakdown: Breakdown, original: Recipe | None = None) -> Recipe:
    """The recipe of a breakdown as it stands. `original` says where its series were found."""
    notes, residuals = breakdown.notes, {}
    for approach in breakdown.hierarchy.approaches:
        name = residual_name(breakdown, approach)
        if residual_note(name) in notes and name in breakdown.series:
            residuals[approach], notes = name, notes.replace(residual_note(name), "")
    weighting: Weighting = "sum" if breakdown.nominal is None else "nominal"
    if breakdown.weights is not None:
        weighting = "estimated" if ESTIMATED_NOTE in notes else "weights"
    known = {member.name: member for member in original.members} if original else {}
    rows = breakdown.structure.set_index("series").to_dict("index")
    components = [name for name in rows if name not in residuals.values()]
    divisions = dict(zip(components, coicop.divisions_of(components), strict=True))
    members = []
    for name in [breakdown.headline, *components, *breakdown.indicators]:
        is_sum = name == breakdown.headline and SUMMED_NOTE in notes
        by_name = SUM_OF_PARTS if is_sum else Pick(name=name)
        member = known.get(name) or Member(
            name=name, pick=by_name, companion=by_name, division=divisions.get(name)
        )
        if (row := rows.get(name)) is None:
            member = member.changed(role="headline" if name == breakdown.headline else "indicator")
        else:
            approach, sign = row.pop("approach"), row.pop("sign")
            member = member.changed(role="component", approach=approach, sign=sign, groups=row)
        members.append(member)
    return (original or Recipe(frequency=breakdown.frequency, members=())).changed(
        title=breakdown.title,
        kind=breakdown.kind,
        seasonally_adjusted=breakdown.seasonally_adjusted,
        source=breakdown.source,
        notes=notes.replace(ESTIMATED_NOTE, "").replace(SUMMED_NOTE, "").strip(),
        frequency=breakdown.frequency,
        members=tuple(members),
        groupings=tuple(breakdown.structure.columns[len(STRUCTURE_COLUMNS) :]),
        weighting=weighting,
        start=period_label(breakdown.series.index[0]) if original and original.start else None,
        residuals=tuple(residuals),
    )


def ingredients_of(breakdown: Breakdown) -> Ingredients:
    attached = breakdown.nominal if breakdown.weights is None else breakdown.weights
    return Ingredients(
        {name: values.dropna() for name, values in breakdown.series.items()},
        {} if attached is None else {name: values.dropna() for name, values in attached.items()},
    )


def remade(breakdown: Breakdown, recipe: Recipe) -> Breakdown:
    """The same data under a changed `recipe_of(breakdown)`."""
    return combine(recipe, ingredients_of(breakdown), breakdown)


def _edited(member: Member, cells: Mapping[str, Any], companions: Mapping[str, Pick]) -> Member:
    def behind(labels: Mapping[Any, str], label: str, otherwise: object) -> object:
        return next((value for value, shown in labels.items() if shown == label), otherwise)

    changes: dict[str, Any] = {"groups": dict(member.groups)}
    for column, value in cells.items():
        text = "" if value is None else str(value).strip()
        if column.startswith(_GROUPING):
            changes["groups"][column.removeprefix(_GROUPING)] = text
            continue
        meanings: dict[str, dict[str, Any]] = {
            NAME: {"name": text or member.name},
            ROLE: {"role": behind(ROLE_LABELS, text, "unused")},
            SIGN: {"sign": behind(SIGN_LABELS, text, 1)},
            APPROACH: {"approach": text or DEFAULT_APPROACH},
            WEIGHT: {"weight": None if pd.isna(value) else value},
            COMPANION: {"companion": companions.get(text)},
            GIVEN_AS: {"rate": behind(GIVEN_AS_LABELS, text, None)},
        }
        changes |= meanings.get(column, {})
    return member.changed(**changes)
