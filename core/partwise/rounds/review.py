"""The judgement in a scenario, and how long each piece of it has been carried."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.errors import PartwiseError
from partwise.scenario.carry_over import carry_over
from partwise.scenario.settings import Scenario

_KINDS = {"assumptions": "Assumption", "shocks": "Shock", "views": "View", "outside": "Outside"}
_RELIABILITIES = {"reliability": "Reliability", "later_reliability": "Later reliability"}


class Entry(NamedTuple):
    """`title` is the waterfall's label, and `value` stands under `key` in the scenario."""

    key: str
    value: Any
    title: str
    note: str


def entries_of(scenario: Scenario) -> list[Entry]:
    entries = [
        Entry(key, e, f"{kind}: {e.name if key == 'outside' else e.label}", getattr(e, "note", ""))
        for key, kind in _KINDS.items()
        for e in getattr(scenario, key)
    ]
    if (anchor := scenario.anchor) is not None:
        entries.append(Entry("anchor", anchor, f"Anchor: {anchor.label}", anchor.note))
    for key, kind in _RELIABILITIES.items():
        for name, value in getattr(scenario, key).items():
            shown = value if value == "certain" else f"×{value:.3g}"
            entries.append(Entry(key, (name, value), f"{kind}: {name} {shown}", ""))
    return entries


def carried_judgement(
    scenario: Scenario, breakdown: Breakdown, rounds: Sequence[tuple[str, str]]
) -> pd.DataFrame:
    """What is unchanged since the last of `rounds`, which are names and scenario files, oldest
    first: the `judgement`, how many `rounds` in a row have had it, `since` which, and its `note`.
    """
    entries = entries_of(scenario)
    ages, since, standing = [0] * len(entries), [""] * len(entries), list(range(len(entries)))
    for name, settings in reversed(rounds):
        if not standing:
            break
        try:
            then = Scenario.from_toml(settings)
            # A release trims what it overtakes, which is no second look at the rest.
            held = [*entries_of(then), *entries_of(carry_over(then, breakdown)[0])]
        except PartwiseError:
            break
        standing = [number for number in standing if entries[number] in held]
        for number in standing:
            ages[number], since[number] = ages[number] + 1, name
    rows = [
        (entry.title, age, first, entry.note)
        for entry, age, first in zip(entries, ages, since, strict=True)
        if age
    ]
    table = pd.DataFrame(rows, columns=["judgement", "rounds", "since", "note"])
    return table.sort_values("rounds", ascending=False, kind="stable", ignore_index=True)
