"""Typed, pasted and cleared cells as one change to a scenario."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from partwise.errors import ClashError, PartwiseError, ScenarioError, listed
from partwise.measures import is_rate
from partwise.periods import period_in_words, period_label
from partwise.scenario.editing import Trust, with_reliability
from partwise.scenario.entries import View
from partwise.scenario.settings import Scenario
from partwise.worksheet.cells import (
    Cell,
    RefusedError,
    decimal_mark,
    is_blank,
    read_number,
    read_reliability,
)
from partwise.worksheet.pasting import pasted_cells
from partwise.worksheet.sheet import LATER, NEAR, Sheet

_TRUST_NAMES = {NEAR: "reliability", LATER: "later reliability"}


@dataclass(frozen=True, eq=False)
class Edit:
    """`views` and `trust` hold what each of the `cells` that counts says; None clears it."""

    sheet: Sheet
    cells: Sequence[Cell]
    views: Mapping[Cell, View | None]
    trust: Mapping[Cell, Trust | None]

    @property
    def description(self) -> str:
        cells = [*self.views, *self.trust]
        verb = "Cleared" if all(is_blank(cell.text) for cell in cells) else "Typed"
        if len(cells) == 1:
            return f"{verb} {_place(cells[0])}: {cells[0].text}".removesuffix(": ")
        return f"{verb} {len(cells)} cells of {listed(dict.fromkeys(c.series for c in cells), 3)}"

    def applied(self, scenario: Scenario, check: Callable[[Scenario], object]) -> Scenario:
        """`check` raises if a scenario has no forecast. The refusal marks the cells it names."""
        views = {c: v for c, v in self.views.items() if v is not None}
        try:
            scenario = scenario.replace(views=list(self._views_after(scenario.views)))
            for cell, value in self.trust.items():
                scenario = with_reliability(
                    scenario,
                    self.sheet.setup.hierarchy,
                    [cell.series],
                    value,
                    later=cell.column == LATER,
                )
            check(scenario)
        except PartwiseError as error:
            named = error.clashing if isinstance(error, ClashError) else ()
            at_fault = [
                c for c, v in views.items() if v.label in named or f"'{v.label}'" in str(error)
            ]
            at_fault += [c for c in self.trust if c.series in named]
            raise RefusedError(
                str(error), self.cells, dict.fromkeys(at_fault, str(error))
            ) from None
        return scenario

    def _views_after(self, views: Sequence[View]) -> Iterator[View]:
        """A cell takes the place of the views on it, and keeps their reliability and note."""
        sheet, hierarchy = self.sheet, self.sheet.setup.hierarchy
        edited: dict[int, dict[int, View | None]] = defaultdict(dict)
        for cell, view in self.views.items():
            edited[hierarchy.index(cell.series)][sheet.columns[cell.column]] = view
        waiting = {(n, at): view for n, own in edited.items() for at, view in own.items() if view}
        for old in views:
            series = hierarchy.index(old.series)
            in_reach = series in edited and sheet.has_cells_for(old)
            columns = sheet.covered(old.period, old.until) if in_reach else ()
            hit = [at for at in columns if at in edited[series]]
            # A span that is typed over with its own value stays whole.
            same = [at for at in hit if _says_the_same(old, edited[series][at])]
            for at in same:
                waiting.pop((series, at), None)
            hit = [at for at in hit if at not in same]
            yield from _without(old, [sheet.periods[at] for at in hit], sheet.setup.periods[-1])
            for at in hit:
                if new := waiting.pop((series, at), None):
                    yield new.replace(reliability=old.reliability or "certain", note=old.note)
        yield from waiting.values()


def read_edit(sheet: Sheet, request: Mapping[str, Any]) -> Edit:
    """Of the grid's request: `cells`, or a `paste` with the arguments of `pasted_cells`."""
    if "paste" in request:
        cells = pasted_cells(sheet, **request["paste"])
    else:
        cells = [Cell(*cell) for cell in request["cells"]]
    mark, seen = decimal_mark(cell.text for cell in cells), set()
    views: dict[Cell, View | None] = {}
    trust: dict[Cell, Trust | None] = {}
    faults = {}
    for cell in cells:
        try:
            if cell[:2] in seen and not is_blank(cell.text):
                raise ScenarioError("The paste gives it twice. Keep one.")
            seen.add(cell[:2])
            if not _is_open(sheet, cell, mark):
                continue
            if cell.column in _TRUST_NAMES:
                trust[cell] = None if is_blank(cell.text) else read_reliability(cell.text)
            else:
                views[cell] = None if is_blank(cell.text) else _view(sheet, cell, mark)
        except ScenarioError as error:
            faults[cell] = f"{_place(cell)}: {error}"
    if faults:
        more = f" {len(faults) - 1} more cannot be used either." * (len(faults) > 1)
        raise RefusedError(next(iter(faults.values())) + more, cells, faults)
    return Edit(sheet, cells, views, trust)


def _is_open(sheet: Sheet, cell: Cell, mark: str | None) -> bool:
    """A cell that takes no judgement is passed over if it is blank or repeats what it shows."""
    hierarchy, at = sheet.setup.hierarchy, sheet.columns.get(cell.column)
    if is_blank(cell.text) and cell.series not in hierarchy:
        return False
    series = hierarchy.index(cell.series)
    if hierarchy.kind_of(series) == "aggregate":
        reason = "It is for reporting only. Type in its members' rows."
    elif cell.column in _TRUST_NAMES or (at is not None and not sheet.published[at, series]):
        return True
    elif at is None:
        reason = "The sheet has no such column to type in. Leave it out, or change the columns."
    else:
        reason = "It is published, and this is another value. Leave it out, or mend the data."
    if is_blank(cell.text):
        return False
    if at is not None:
        value = _number(sheet, series, cell.text, mark)
        if abs(value - sheet.values[at, series]) <= 0.5001 * 10.0 ** -_decimals(value):
            return False
    raise ScenarioError(reason)


def _decimals(value: float) -> int:
    return min(6, max(1, len(np.format_float_positional(value).partition(".")[2])))


def _number(sheet: Sheet, series: int, text: str, mark: str | None) -> float:
    if is_rate(sheet.measure_of(series)):
        return read_number(text)
    return read_number(text, mark, float(np.abs(np.nan_to_num(sheet.values[:, series])).max()))


def _view(sheet: Sheet, cell: Cell, mark: str | None) -> View:
    series = sheet.setup.hierarchy.index(cell.series)
    value = _number(sheet, series, cell.text, mark)
    if is_rate(sheet.measure_of(series)) and value <= -100:
        raise ScenarioError("Nothing falls by 100% or more. Check the value.")
    measure, value = sheet.as_view(series, value)
    return View(series=cell.series, period=cell.column, **{measure: value})


def _says_the_same(old: View, new: View | None) -> bool:
    return (
        new is not None
        and (old.measure, old.value) == (new.measure, new.value)
        and old.reliability != 0
    )


def _without(view: View, periods: Sequence[pd.Period], horizon: pd.Period) -> Iterator[View]:
    """What is left of a view when some of its periods, in their order, are taken out."""
    if not periods:
        yield view
        return
    start = pd.Period(view.period)
    for period in periods:
        if start < period:
            yield view.replace(period=start, until=period_label(period - 1))
        start = period + 1
    last = (
        horizon.asfreq(start.freq) if view.until == "end" else pd.Period(view.until or view.period)
    )
    if start <= last:
        yield view.replace(period=start)


def _place(cell: Cell) -> str:
    if cell.column in _TRUST_NAMES or not cell.column[:4].isdigit():
        return f"{cell.series}, {_TRUST_NAMES.get(cell.column, cell.column.replace('_', ' '))}"
    return f"{cell.series}, {period_in_words(pd.Period(cell.column))}"
