"""Bring a breakdown up to date from newer downloads, without repeating its set-up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from partwise.assembly.build import (
    SUM_OF_PARTS,
    Ingredients,
    combine,
    companion_values,
    levels_of,
    used_members,
)
from partwise.assembly.editing import ingredients_of, recipe_of
from partwise.assembly.finder import Finder
from partwise.assembly.recipe import Member, Recipe
from partwise.assembly.reclassification import carried_across
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.driver_updates import with_drivers_of
from partwise.breakdown.provenance import with_driver_codes_of
from partwise.errors import DataError, listed
from partwise.periods import PERIOD_NOUN, PERIODS_PER_YEAR, frequency_of, period_in_words
from partwise.readers import FoundSeries

_REBASED = 0.02
# Revisions move a series by far less than this from one period to the next.
_UNLIKE = 0.05


@dataclass(frozen=True, eq=False)
class Update:
    """`recipe` is given where the stored one has to be replaced."""

    breakdown: Breakdown
    summary: str
    notices: tuple[str, ...]
    recipe: Recipe | None = None


def with_release(previous: Breakdown, recipe: Recipe | None, pool: Sequence[FoundSeries]) -> Update:
    """New values replace old ones; periods and series that the downloads lack are kept.

    Without a recipe, series are matched by name.
    """
    plan, held = recipe_of(previous, recipe), ingredients_of(previous)
    if carried := carried_across(previous, plan, pool):
        summary = describe_change(previous, carried.breakdown)
        return Update(carried.breakdown, summary, carried.notices, carried.recipe)
    members, finder = used_members(plan), Finder(pool, plan, held)
    levels, companions = dict(held.levels), dict(held.companions)
    found, rebased, reweighted = [], [], False
    members = [member for member in members if member.pick != SUM_OF_PARTS]
    for member in members:
        name, old = member.name, levels[member.name]
        new, new_companions = finder.find(member)
        if new is not None:
            found.append(name)
            levels[name], is_rebased = _spliced(old, levels_of(member, new).dropna(), member)
            rebased += [name] * is_rebased
        if new_companions:
            values = companion_values(plan, new_companions, old.index)
            companions[name], reweighted = values.combine_first(companions[name]), True
    if not found and not reweighted:
        raise DataError(
            f"These files hold none of the series of '{previous.title}', such as "
            f"'{members[0].pick.name}' ({previous.frequency}). Download the same tables as "
            "before, or make a new breakdown from these."
        )
    notices = []
    if missing := [member.name for member in members if member.name not in found]:
        notices.append(f"Not in these files, and kept as they were: {listed(missing)}.")
    if rebased:
        notices.append(f"Rebased, so earlier values were rescaled to join on: {listed(rebased)}.")
    breakdown = combine(plan, Ingredients(levels, companions), previous)
    return Update(breakdown, describe_change(previous, breakdown), tuple(notices))


def with_series(
    previous: Breakdown, levels: Mapping[str, pd.Series], companions: Mapping[str, pd.Series]
) -> Update:
    """As `with_release`, for values already under the breakdown's names. Its start stays."""
    plan, held = recipe_of(previous), ingredients_of(previous)
    first, rebased = previous.series.index[0], []
    for member in used_members(plan):
        if member.name in levels:
            new = levels[member.name].dropna().loc[first:]
            held.levels[member.name], is_rebased = _spliced(held.levels[member.name], new, member)
            rebased += [member.name] * is_rebased
    for name in companions.keys() & held.companions.keys():
        old = held.companions[name]
        held.companions[name] = companions[name].dropna().loc[old.index[0] :].combine_first(old)
    breakdown = combine(plan, held, previous)
    notice = f"Rebased, so earlier values were rescaled to join on: {listed(rebased)}."
    return Update(breakdown, describe_change(previous, breakdown), (notice,) * bool(rebased))


def replacement(previous: Breakdown, new: Breakdown) -> Update:
    """A newer breakdown in Partwise's own format.

    One with a structure replaces the old whole, but for its drivers.
    Bare series join it, and keep its set-up.
    """
    known = [name for name in new.series.columns if name in previous.series]
    if len(known) < 2 or previous.frequency != new.frequency:
        raise DataError(
            f"These {new.frequency} series are not those of '{previous.title}'. "
            "Load them as a new breakdown."
        )
    new = with_drivers_of(previous, new)
    if previous.fetched:
        new = replace(new, fetched=with_driver_codes_of(previous.fetched, new.fetched))
    is_bare = new.weights is None and new.nominal is None and not new.hierarchy.groups
    if is_bare and len(new.hierarchy.approaches) == 1 and (new.structure["sign"] == 1).all():
        ordinals = new.series.index.asi8
        pool = [
            FoundSeries(name, {}, new.frequency, ordinals, values.to_numpy())
            for name, values in new.series.items()
        ]
        joined = with_release(previous, None, pool)
        caveats = (*previous.caveats, *new.caveats)
        return replace(
            joined, breakdown=replace(joined.breakdown, caveats=caveats, drivers=new.drivers)
        )
    gone = [name for name in previous.series.columns if name not in new.series]
    notices = [f"No longer in the breakdown: {listed(gone)}."] if gone else []
    if new.series.index[-1] < previous.series.index[-1]:
        notices.append("These data end earlier than those they would replace.")
    return Update(new, describe_change(previous, new), tuple(notices))


def describe_change(old: Breakdown, new: Breakdown) -> str:
    before, after = old.series.align(new.series, join="inner")
    revised = int(
        (~np.isclose(before, after, rtol=1e-9) & before.notna() & after.notna()).sum(axis=None)
    )
    last = new.series.index[-1]
    added = (last - old.series.index[-1]).n
    noun = PERIOD_NOUN[new.frequency]
    reach = f"{added} new {noun}{'s' * (added > 1)}" if added > 0 else f"No new {noun}"
    revisions = (
        f"{revised:,} earlier value{'s are' if revised > 1 else ' is'}" if revised else "nothing is"
    )
    return f"{reach}: the data end in {period_in_words(last)}, and {revisions} revised."


def _spliced(old: pd.Series, new: pd.Series, member: Member) -> tuple[pd.Series, bool]:
    """The two joined, and whether the old had to be put on the new base."""
    shared = new.index.intersection(old.index)
    if member.rate and shared.empty:
        raise DataError(
            f"The new rates for '{member.name}' do not join on to its history, which ends in "
            f"{period_in_words(old.index[-1])}. Download a longer span."
        )
    if shared.empty or (old <= 0).any():
        return new.combine_first(old), False
    ratios = (new[shared] / old[shared]).to_numpy()
    if (ratios <= 0).any() or (
        len(shared) > 2 and np.median(np.abs(np.diff(np.log(ratios)))) > _UNLIKE
    ):
        raise DataError(
            f"The new '{member.name}' does not resemble the old one where they overlap. Check "
            "that the download has the same unit as before, and is not a rate of change."
        )
    if member.rate:
        return _rechained(old, new, member), False
    is_rebased = abs(ratios[0] - 1) > _REBASED and old.index[0] < new.index[0]
    return new.combine_first(old * ratios[0] if is_rebased else old), bool(is_rebased)


def _rechained(old: pd.Series, new: pd.Series, member: Member) -> pd.Series:
    """Apply the new rates to the old index, which knows the periods before them."""
    if new.index[0] <= old.index[0]:
        return new
    lag = PERIODS_PER_YEAR[frequency_of(old.index)] if member.rate == "year-on-year" else 1
    anchors = (old.reindex(new.index[:lag]) / new.iloc[:lag]).ffill().to_numpy()
    return (new * np.resize(anchors, len(new))).combine_first(old)
