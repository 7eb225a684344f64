"""Follow a recipe: from the series of some downloads to a breakdown."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from partwise.assembly.estimation import estimate_weights
from partwise.assembly.measures import rate_on_100
from partwise.assembly.recipe import Member, Pick, Recipe
from partwise.assembly.residual import with_residual
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.hierarchy import STRUCTURE_COLUMNS
from partwise.breakdown.vintage_files import with_vintages_in
from partwise.errors import DataError, listed
from partwise.periods import frequency_of, parse_period, period_label
from partwise.readers import FoundSeries
from partwise.readers.limits import check_breakdown_size
from partwise.readers.rates import chain

ESTIMATED_NOTE = "The weights are estimated from the series by constrained least squares."
CHAINED_NOTE = "Chained to an index from rates of change:"
SUMMED_NOTE = "The headline is the sum of the components, not a published series."
# Stands in a recipe for a headline that no file holds.
SUM_OF_PARTS = Pick(name="The sum of the components", file="(none)")


@dataclass(frozen=True, eq=False)
class Ingredients:
    """Each member's levels, and its weights (by the period of their prices) or nominal values."""

    levels: dict[str, pd.Series]
    companions: dict[str, pd.Series]


def assemble(recipe: Recipe, pool: Sequence[FoundSeries]) -> Breakdown:
    """The breakdown that a recipe makes of the very downloads it was written for."""
    by_address: dict[tuple[str, str, str], list[FoundSeries]] = {}
    for one in pool:
        by_address.setdefault((one.file, one.sheet, one.name), []).append(one)
    levels, companions = {}, {}
    # A member keeps its companion under the other weightings, for the analyst to return to.
    attached = by_address if recipe.weighting in ("weights", "nominal") else {}
    for member in used_members(recipe):
        if member.pick == SUM_OF_PARTS:
            continue
        found = [
            s for s in by_address.get(member.pick.address, []) if s.frequency == recipe.frequency
        ]
        if not found:
            raise DataError(f"The files no longer hold '{member.pick.name}'. Load them again.")
        levels[member.name] = levels_of(member, found[0])
        if member.companion and (others := attached.get(member.companion.address)):
            companions[member.name] = companion_values(recipe, others, levels[member.name].index)
    return with_vintages_in(combine(recipe, Ingredients(levels, companions)), pool)


def used_members(recipe: Recipe) -> list[Member]:
    """The headline, then components, then indicators."""
    headlines = [member for member in recipe.members if member.role == "headline"]
    if len(headlines) != 1:
        found = f"{listed(m.name for m in headlines)} are all" if headlines else "No series is"
        raise DataError(f"{found} marked as the headline. Mark exactly one.")
    if not recipe.components:
        raise DataError("No series is marked as a component. Mark those that make up the headline.")
    indicators = [member for member in recipe.members if member.role == "indicator"]
    members = [*headlines, *recipe.components, *indicators]
    counts = Counter(member.name for member in members)
    if "" in counts:
        raise DataError("A series has no name. Give it one.")
    if repeated := [name for name, count in counts.items() if count > 1]:
        raise DataError(f"More than one series is named {listed(repeated)}. Rename them.")
    return members


def levels_of(member: Member, found: FoundSeries) -> pd.Series:
    values = found.values.rename(member.name)
    if member.rate is None:
        return values
    return chain(values - 100 if rate_on_100(found) else values, member.rate)


def companion_values(
    recipe: Recipe, found: Sequence[FoundSeries], like: pd.PeriodIndex
) -> pd.Series:
    """Current-price values as they are; weights moved to the period whose prices they are at."""
    parts = []
    for one in found:
        values = one.values.dropna()
        if recipe.weighting != "weights":
            parts += [values] if one.frequency == recipe.frequency else []
        elif one.frequency == "annual":
            parts.append(values.set_axis((values.index - 1).asfreq(like.freq, how="end")))
        elif one.frequency == recipe.frequency:
            parts.append(values.set_axis(values.index - recipe.weights_lag))
    if not parts:
        raise DataError(
            f"'{found[0].name}' is {found[0].frequency}, but the series are {frequency_of(like)}. "
            "Current-price values must have the series' frequency; annual figures can be weights."
        )
    return pd.concat(parts).groupby(level=0).last()


def combine(recipe: Recipe, ingredients: Ingredients, older: Breakdown | None = None) -> Breakdown:
    """Whatever a recipe does not speak of is carried over from the `older` breakdown."""
    members = used_members(recipe)
    levels = dict(ingredients.levels)
    if members[0].pick == SUM_OF_PARTS:
        first = [m for m in recipe.components if m.approach == recipe.components[0].approach]
        signed = _table(levels, first) * [member.sign for member in first]
        levels[members[0].name] = signed.sum(axis=1, skipna=False)
    series = _table(levels, members)
    check_breakdown_size(len(recipe.components), len(series), "The breakdown")
    if recipe.start:
        series = series.loc[_period(recipe.start, series.index, "The first period") :]
    if reserved := set(recipe.groupings) & set(STRUCTURE_COLUMNS):
        raise DataError(f"A sub-aggregation cannot be called {listed(reserved)}. Rename it.")
    structure = pd.DataFrame(
        [
            [m.name, m.approach, m.sign, *(m.groups.get(name, "") for name in recipe.groupings)]
            for m in recipe.components
        ],
        columns=[*STRUCTURE_COLUMNS, *recipe.groupings],
    )
    weights = _WEIGHTS[recipe.weighting](recipe, series, ingredients)
    make = Breakdown if older is None else partial(replace, older, asides=())
    breakdown = make(
        series=series,
        structure=structure,
        weights=weights,
        nominal=_attached(recipe, ingredients, members) if recipe.weighting == "nominal" else None,
        title=recipe.title,
        kind=recipe.kind,
        seasonally_adjusted=recipe.seasonally_adjusted,
        source=recipe.source,
        notes=_notes(recipe, members),
    )
    for approach in recipe.residuals:
        if approach in set(structure["approach"]):
            breakdown = with_residual(breakdown, approach)
    return breakdown


def _notes(recipe: Recipe, members: Sequence[Member]) -> str:
    notes = [recipe.notes, ESTIMATED_NOTE * (recipe.weighting == "estimated")]
    notes.append(SUMMED_NOTE * (members[0].pick == SUM_OF_PARTS))
    chained = [member.name for member in members if member.rate]
    if chained and CHAINED_NOTE not in recipe.notes:
        notes.append(f"{CHAINED_NOTE} {listed(chained)}.")
    return " ".join(filter(None, notes))


def _table(columns: dict[str, pd.Series], members: Sequence[Member]) -> pd.DataFrame:
    present = {member.name: columns[member.name] for member in members if member.name in columns}
    return pd.concat(present, axis=1).sort_index()


def _period(label: str, like: pd.PeriodIndex, what: str) -> pd.Period:
    period = parse_period(label)
    if period is None or period.asfreq(like.freq, how="start") > like[-1]:
        raise DataError(
            f"{what}, '{label}', is not in the data. Choose one up to {period_label(like[-1])}."
        )
    return period.asfreq(like.freq, how="start")


def _attached(recipe: Recipe, ingredients: Ingredients, members: Sequence[Member]) -> pd.DataFrame:
    if missing := [m.name for m in recipe.components if m.name not in ingredients.companions]:
        what = "weights" if recipe.weighting == "weights" else "current-price values"
        raise DataError(
            f"No {what} are attached to {listed(missing)}. Choose them in the table, leave those "
            "series out, or have the weights estimated."
        )
    return _table(ingredients.companions, members)


def _published(recipe: Recipe, series: pd.DataFrame, ingredients: Ingredients) -> pd.DataFrame:
    """Without baskets that ended before the data start, or that are to come and incomplete."""
    weights = _attached(recipe, ingredients, recipe.components)
    weights = weights.iloc[max(int((weights.index <= series.index[0]).sum()) - 1, 0) :]
    is_due = weights.index < series.dropna(how="all").index[-1]
    usable = weights[is_due | weights.notna().all(axis=1)]
    return weights if usable.empty else usable


def _typed(recipe: Recipe, series: pd.DataFrame, _: Ingredients) -> pd.DataFrame:
    if missing := [member.name for member in recipe.components if member.weight is None]:
        raise DataError(f"No weight is typed for {listed(missing)}. Fill in the Weight column.")
    label = recipe.weights_period or period_label(series.index[-1])
    period = _period(label, series.index, "The weights' period")
    return pd.DataFrame({m.name: m.weight for m in recipe.components}, pd.PeriodIndex([period]))


def _estimated(recipe: Recipe, series: pd.DataFrame, _: Ingredients) -> pd.DataFrame:
    series = series.reindex(pd.period_range(series.index[0], series.index[-1]))
    approaches: dict[str, list[Member]] = {}
    for member in recipe.components:
        approaches.setdefault(member.approach, []).append(member)
    if subtracted := [member.name for member in recipe.components if member.sign < 0]:
        raise DataError(
            f"Weights cannot be estimated where a part is subtracted ({listed(subtracted)}). "
            "Attach current-price values, or let the components add up."
        )
    rows = [
        estimate_weights(series.iloc[:, 0], series[[member.name for member in members]])
        for members in approaches.values()
    ]
    return pd.concat(rows, axis=1).sort_index().ffill().iloc[-1:]


_WEIGHTS: dict[str, Callable[[Recipe, pd.DataFrame, Ingredients], pd.DataFrame | None]] = {
    "sum": lambda *_: None,
    "nominal": lambda *_: None,
    "weights": _published,
    "typed": _typed,
    "estimated": _estimated,
}
