"""A scenario on newer data: what still applies is kept, by name."""

from collections.abc import Container, Iterable
from typing import Any

import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.breakdown.history import prepare
from partwise.errors import listed
from partwise.periods import PERIODS_PER_YEAR, frequency_of, period_label
from partwise.scenario.entries import Shock, View
from partwise.scenario.nowcasting import carried_nowcast
from partwise.scenario.regrouping import keep_groupings
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import as_modelled


def carry_over(
    scenario: Scenario, breakdown: Breakdown, *, before: Breakdown | None = None
) -> tuple[Scenario, list[str]]:
    """The scenario without what is now history or names a vanished series, and what went.

    Given the breakdown that it was on `before`, it keeps the groupings that it used there.
    """
    notices: list[str] = []
    if before is not None:
        scenario, notices = keep_groupings(scenario, before, breakdown)
    scenario = scenario.replace(
        frequency=scenario.frequency if breakdown.frequency == "monthly" else None,
        own_groupings=_own_groupings(scenario, breakdown, notices),
    )
    modelled = as_modelled(breakdown, scenario)
    hierarchy = modelled.hierarchy
    # A forecast of quarterly means takes judgement by month as well.
    origins = {each.frequency: prepare(each).origin for each in (modelled, breakdown)}
    origin = origins[breakdown.frequency]

    def is_ahead(label: str) -> bool:
        """A longer period than the data's lies ahead while any of it does."""
        period = pd.Period(label)
        finest = origins.get(frequency_of(period), origin)
        is_finer = PERIODS_PER_YEAR[frequency_of(period)] > breakdown.periods_per_year
        return not is_finer and period.asfreq(finest.freq, how="end") > finest

    def applies(entry: View | Shock) -> bool:
        what = f"{type(entry).__name__} '{entry.label}'"
        present = any(
            name in hierarchy
            for name in ([entry.series] if isinstance(entry, View) else entry.names)
        )
        ahead = entry.until == "end" or is_ahead(_last_period(entry, origin))
        if not present:
            notices.append(f"{what} is dropped: the series is no longer in the data.")
        elif not ahead:
            notices.append(f"{what} is retired: the data now reach {period_label(origin)}.")
        return present and ahead

    gone: list[str] = []

    def remaining(names: Iterable[str]) -> list[str]:
        gone.extend(name for name in names if name not in hierarchy)
        return [name for name in names if name in hierarchy]

    aggregates = {name: remaining(members) for name, members in scenario.aggregates.items()}
    gone += [name for name, members in aggregates.items() if name in hierarchy or not members]
    changes: dict[str, Any] = {
        "views": tuple(filter(applies, scenario.views)),
        "shocks": [
            shock if isinstance(shock.series, str) else shock.replace(series=remaining(shock.names))
            for shock in filter(applies, scenario.shocks)
        ],
        "reliability": {
            name: scenario.reliability[name] for name in remaining(scenario.reliability)
        },
        "later_reliability": {
            name: scenario.later_reliability[name] for name in remaining(scenario.later_reliability)
        },
        "aggregates": {name: members for name, members in aggregates.items() if name not in gone},
        "outside": [],
    }
    for outside in scenario.outside:
        gone += [name for name in outside.values if name not in hierarchy]
        values = {
            name: ahead
            for name, by_period in outside.values.items()
            if name in hierarchy and (ahead := {p: v for p, v in by_period.items() if is_ahead(p)})
        }
        if values:
            changes["outside"].append(outside.replace(values=values))
        else:
            notices.append(f"Outside forecast '{outside.name}' is retired: none of it lies ahead.")
    if scenario.groupings is not None:
        gone += [name for name in scenario.groupings if name not in hierarchy.groupings]
        changes["groupings"] = [name for name in scenario.groupings if name in hierarchy.groupings]
    for key, source in {"tree": scenario.tree, "combination": scenario.combination}.items():
        if source and source.approach not in (None, *hierarchy.approaches):
            gone.append(source.label)
            changes[key] = None
    changes |= _on_drivers(scenario, modelled, gone, notices)
    changes["nowcast"] = carried_nowcast(scenario, breakdown, gone)
    if gone:
        notices.append(f"Settings for {listed(dict.fromkeys(gone))} are dropped: not in the data.")
    return scenario.replace(**changes), notices


def _last_period(entry: View | Shock, origin: pd.Period) -> str:
    """The last in which it changes anything. For a temporary shock, that is the one after it."""
    if isinstance(entry, View):
        return entry.until or entry.period
    last, side = pd.Period(entry.period) + entry.over - 1, "end" if entry.over > 1 else "start"
    if entry.until is not None:
        last, side = pd.Period(entry.until) + 1, "start"
    is_longer = PERIODS_PER_YEAR[frequency_of(last)] < PERIODS_PER_YEAR[frequency_of(origin)]
    return period_label(last.asfreq(origin.freq, how=side) if is_longer else last)


def _on_drivers(
    scenario: Scenario, breakdown: Breakdown, gone: list[str], notices: list[str]
) -> dict[str, Any]:
    drivers, hierarchy, origin = breakdown.drivers, breakdown.hierarchy, prepare(breakdown).origin

    def present(names: Iterable[str], among: Container[str]) -> list[str]:
        gone.extend(name for name in names if name not in among)
        return [name for name in names if name in among]

    assumptions = []
    for assumption in scenario.assumptions:
        if not present([assumption.driver], drivers):
            continue
        known = max(origin.end_time, drivers[assumption.driver].index[-1].end_time)
        ahead = {p: v for p, v in assumption.values.items() if pd.Period(p).end_time > known}
        if ahead or (assumption.period and pd.Period(assumption.period).end_time > known):
            assumptions.append(assumption.replace(values=ahead))
        else:
            notices.append(f"Assumption '{assumption.label}' is retired: the data now cover it.")
    links, anchor = scenario.pass_through, scenario.anchor
    if isinstance(links, dict):
        links = {name: tuple(present(links[name], drivers)) for name in present(links, hierarchy)}
    stays = anchor is None or anchor.series is None or present([anchor.series], hierarchy)
    return {
        "assumptions": assumptions,
        "conversions": [t for t in scenario.conversions if present([t.price, t.rate], drivers)[1:]],
        "pass_through": links,
        "anchor": anchor if stays else None,
    }


def _own_groupings(
    scenario: Scenario, breakdown: Breakdown, notices: list[str]
) -> dict[str, dict[str, list[str]]]:
    components, kept = set(breakdown.hierarchy.components), {}
    for grouping, groups in scenario.own_groupings.items():
        if grouping in breakdown.structure.columns:
            notices.append(f"Grouping '{grouping}' gives way to the data's own of that name.")
            continue
        if gone := [
            name for members in groups.values() for name in members if name not in components
        ]:
            notices.append(f"Grouping '{grouping}' loses {listed(gone)}: not in the data.")
        kept[grouping] = {
            g: [m for m in members if m in components] for g, members in groups.items()
        }
    return kept
