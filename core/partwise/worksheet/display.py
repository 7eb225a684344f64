"""A sheet as the grid in the browser shows it, and as a table to download."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.breakdown.hierarchy import HEADLINE
from partwise.judgement.placing import news_as_views
from partwise.measures import is_rate, level_decimals, measure_caption
from partwise.outlook.charts import contribution_caption
from partwise.outlook.contributions import contributions_to
from partwise.outlook.stages import latest_weights
from partwise.periods import PERIOD_NOUN, frequency_of, period_in_words
from partwise.settings import reliability_number
from partwise.worksheet.past_errors import error_horizons, past_errors
from partwise.worksheet.rows import tree_rows
from partwise.worksheet.sheet import LATER, NEAR, Sheet

LAYERS = {
    "scenario": "Scenario",
    "reconciled": "Before judgement",
    "before": "Before reconciliation",
    "contribution": "Contributions",
}
# One letter for each cell, which assets/worksheet.js reads.
PUBLISHED, DERIVED, TYPED, UNCERTAIN, OTHER_MEASURE, WITHIN_VIEW = "pdtuow"
# A cell under several views looks like the last of these.
_PRECEDENCE = DERIVED + WITHIN_VIEW + OTHER_MEASURE + UNCERTAIN + TYPED + PUBLISHED
_SENT_DECIMALS = 8


def sheet_table(sheet: Sheet, layer: str = "scenario") -> pd.DataFrame:
    """Series by periods, after each one's measure, weight, past errors and reliabilities."""
    setup = sheet.setup
    names = setup.hierarchy.names
    table = pd.DataFrame(_values(sheet, layer).T, names, list(sheet.columns))
    measures = [
        "contribution" if layer == "contribution" else sheet.measure_of(n)
        for n in range(len(names))
    ]
    about = pd.DataFrame(_details(sheet), names).replace(np.inf, "certain")
    about.insert(0, "measure", measures)
    order = [row.series for row in tree_rows(setup.hierarchy) if row.series is not None]
    return pd.concat([about, table], axis=1).iloc[order].rename_axis("series")


def sheet_for_grid(sheet: Sheet, split: str = "", layer: str = "scenario") -> dict[str, Any]:
    """Plain JSON values. A row's `values` and `kinds` run over the details, then the periods."""
    setup, hierarchy = sheet.setup, sheet.setup.hierarchy
    details, values = _details(sheet), _values(sheet, layer)
    kinds = np.where(sheet.published, PUBLISHED, DERIVED)
    marks = _marks(sheet, kinds, len(details)) if layer == "scenario" else {}
    numbers = _plain(np.vstack([*details.values(), values]).T)
    chosen = [{hierarchy.index(n) for n in getattr(setup.scenario, key)} for key in (NEAR, LATER)]
    largest = np.abs(np.nan_to_num(values)).max(axis=0, initial=0)
    rows = []
    for row in tree_rows(hierarchy, split):
        rows.append({"label": row.label, "depth": row.depth, "kind": "heading"})
        if (series := row.series) is None:
            continue
        own = HEADLINE if layer == "contribution" else series
        has_rate = is_rate(sheet.measure) and not setup.history.panel.additive[own]
        trust = [TYPED if series in names else DERIVED for names in chosen]
        rows[-1] |= {
            "kind": hierarchy.kind_of(series),
            "values": numbers[series],
            "kinds": "".join([PUBLISHED * (len(details) - 2), *trust, *kinds[:, series]]),
            "decimals": 2 if has_rate else min(3, level_decimals(largest[own])),
            "unit": "level" if is_rate(sheet.measure) and not has_rate else "",
            **marks.get(series, {}),
        }
    frequency = frequency_of(sheet.periods)
    caption = contribution_caption if layer == "contribution" else measure_caption
    return {
        "caption": caption(
            sheet.measure_of(HEADLINE) if layer == "contribution" else sheet.measure, frequency
        ),
        "columns": [*_detail_columns(sheet), *_period_columns(sheet, layer == "scenario")],
        "rows": rows,
    }


def _values(sheet: Sheet, layer: str) -> Floats:
    projection = sheet.outlook._projection
    if layer == "contribution":
        table = contributions_to(projection, sheet.measure_of(HEADLINE), by=sheet.by)
        return sheet.shown(table.to_numpy())
    if layer == "scenario":
        return sheet.values
    before = layer == "before"
    return sheet.expressed(
        projection.baseline.preliminary if before else projection.reconciled_levels
    )


def _details(sheet: Sheet) -> dict[str, Floats]:
    setup, hierarchy = sheet.setup, sheet.setup.hierarchy
    near_error, later_error = past_errors(setup)
    blank = [np.nan if hierarchy.kind_of(n) == "aggregate" else 0 for n in range(len(near_error))]
    return {
        "weight": latest_weights(setup),
        "near_error": near_error,
        "later_error": later_error,
        NEAR: setup.analysts_reliabilities() + blank,
        LATER: setup.analysts_reliabilities(later=True) + blank,
    }


def _detail_columns(sheet: Sheet) -> list[dict[str, Any]]:
    noun = PERIOD_NOUN[sheet.setup.breakdown.frequency]
    near, later = (f"{n} {noun}{'s' * (n > 1)}" for n in error_horizons(sheet.setup))
    error = "The models' typical miss of the level {} ahead, in %, within the last five years' fit"
    trust = "reliability {}. Type a number, certain or ignore"
    columns = [
        ("weight", "Weight", "%", "share of the headline in the latest period, in %"),
        ("near_error", "Past error, %", "Near", error.format(near)),
        ("later_error", "Past error, %", "Later", error.format(later)),
        (NEAR, "Reliability", "Near", trust.format(f"in the first {near}")),
        (LATER, "Reliability", "Later", trust.format(f"from {later} on")),
    ]
    return [
        {"key": key, "group": group, "label": label, "name": name[0].lower() + name[1:]}
        | {"is_detail": True, "is_open": key in (NEAR, LATER)}
        for key, group, label, name in columns
    ]


def _period_columns(sheet: Sheet, is_open: bool) -> list[dict[str, Any]]:
    form = {"monthly": "%b", "quarterly": "Q%q", "annual": "%Y"}[frequency_of(sheet.periods)]
    first = sheet.setup.periods[0].asfreq(sheet.periods.freq)
    return [
        {
            "key": key,
            "group": "" if form == "%Y" else str(period.year),
            "label": period.strftime(form),
            "name": period_in_words(period),
            "is_ahead": period >= first,
            "is_open": is_open,
        }
        for key, period in zip(sheet.columns, sheet.periods, strict=True)
    ]


def _marks(sheet: Sheet, kinds: Any, offset: int) -> dict[int, dict[str, Any]]:
    """By series: what was `typed`, where `shocks` begin, and `notes` on spans of columns.
    Writes the kinds of the cells that views speak of.
    """
    scenario, hierarchy = sheet.setup.scenario, sheet.setup.hierarchy
    marks: dict[int, dict[str, Any]] = defaultdict(lambda: {"typed": {}, "notes": [], "shocks": []})

    def note(series: int, columns: range, text: str, reason: str = "") -> None:
        text = f"{text} ({reason})" if reason.strip() else text
        marks[series]["notes"].append([columns.start + offset, columns.stop + offset, text])

    own = [(view, None) for view in scenario.views]
    for view, source in [*own, *news_as_views(scenario)]:
        series, columns = hierarchy.index(view.series), sheet.covered(view.period, view.until)
        trust = (
            "" if view.reliability == "certain" else f", ×{reliability_number(view.reliability):g}"
        )
        note(
            series,
            columns,
            f"News from {source}" if source else f"View: {view.label}{trust}",
            view.note,
        )
        if source or not sheet.has_cells_for(view):
            kind = WITHIN_VIEW
        elif (typed := sheet.as_typed(series, view)) is None:
            kind = OTHER_MEASURE
        else:
            kind = UNCERTAIN if trust else TYPED
            marks[series]["typed"] |= {str(at + offset): float(f"{typed:.12g}") for at in columns}
        for at in columns:
            kinds[at, series] = max(kinds[at, series], kind, key=_PRECEDENCE.index)
    for shock in scenario.shocks:
        columns = sheet.covered(shock.period, shock.until)
        for series in map(hierarchy.index, shock.names):
            note(series, columns, f"Shock: {shock.label}", shock.note)
            marks[series]["shocks"] += [at + offset for at in columns]
    return marks


def _plain(values: Floats) -> list[list[Any]]:
    cells = np.round(values, _SENT_DECIMALS).astype(object)
    cells[np.isnan(values)], cells[np.isinf(values)] = None, "certain"
    rows: list[list[Any]] = cells.tolist()
    return rows
