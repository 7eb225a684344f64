"""What the workbook holds, sheet by sheet, as rows of plain values."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import PartwiseError
from partwise.evaluation.scores import Scores
from partwise.export.briefing import Briefing
from partwise.export.judgement_rows import JUDGEMENT_COLUMNS, judgement_rows
from partwise.export.topics import RECORD, fan_series, shown_topics
from partwise.export.wording import IF_THEY_HOLD
from partwise.measures import Measure, is_rate, measure_caption, measure_label
from partwise.outlook.charts import contribution_caption
from partwise.outlook.comparison import compared_paths
from partwise.outlook.contributions import stacked
from partwise.outlook.drivers import USUAL_RISE
from partwise.outlook.outlook import Outlook
from partwise.periods import PERIOD_NOUN
from partwise.scenario.focus import fan_measures, measures_for, splits_of
from partwise.scenario.setup import set_up

Row = Sequence[object]
PERCENTS = (5, 10, 20, 25, 35, 50, 65, 75, 80, 90, 95)
_HISTORY = "History"
_CONTRIBUTION_YEARS = 5
_BY_QUARTER: dict[Measure, str] = {
    "annual_growth": "Quarterly, year on year",
    "growth": "Quarter on quarter",
    "level": "Quarterly level",
}
_LISTED_ELSEWHERE = (
    "name",
    "assumption",
    "conversion",
    "view",
    "shock",
    "outside",
    "reliability",
    "later_reliability",
    "model_reliability",
)


@dataclass(frozen=True)
class Sheet:
    """The first `labels` columns say what a row is, and stay in view. Figures are shown to
    `decimals`, or as they are if that is None.
    """

    name: str
    caption: str
    header: Row
    rows: Sequence[Row]
    labels: int = 2
    decimals: int | None = 2


def sheets_of(briefing: Briefing) -> list[Sheet]:
    setup = briefing.setup
    measures: list[Measure] = ["level", "growth", "annual_growth", "year_average_growth"]
    if setup.history.periods_per_year == 1:
        measures = ["level", "annual_growth"]
    else:
        measures.append("year_average")
    monthly = setup.breakdown.frequency == "monthly"
    sheets = [
        _headline(briefing),
        *(_paths(briefing, measure) for measure in measures),
        *(_paths(briefing, measure, "quarter") for measure in _BY_QUARTER if monthly),
        _contributions(briefing),
        _quantiles(briefing),
        *([_quantiles(briefing, "quarter")] if monthly else []),
        *([_drivers(briefing), _pass_through(briefing)] if briefing.breakdown.drivers else []),
        _judgement(briefing),
        _settings(briefing),
    ]
    if briefing.record is not None and RECORD in shown_topics(briefing):
        sheets.append(_past_errors(Scores(briefing.record, briefing.measure_of())))
    return sheets


def rows_of(table: pd.DataFrame, *labels: object) -> list[Row]:
    values = table.to_numpy(float).tolist()
    return [(*labels, period, *row) for period, row in zip(table.index, values, strict=True)]


def _headline(briefing: Briefing) -> Sheet:
    outlook, measure = briefing.outlook, briefing.measure_of()
    table = compared_paths(briefing.outlooks, outlook.headline, measure).loc[outlook.origin :]
    caption = measure_caption(measure, briefing.setup.breakdown.frequency)
    return Sheet(
        "Headline",
        f"{outlook.headline} under each scenario. {caption}. The first row is history.",
        ("Period", *table.columns),
        rows_of(table),
        labels=1,
    )


def _paths(briefing: Briefing, measure: Measure, by: str | None = None) -> Sheet:
    """The history once, then each scenario's forecast."""
    frequency = "quarterly" if by else briefing.setup.breakdown.frequency

    def path(outlook: Outlook, *, history: bool) -> pd.DataFrame:
        table = outlook.path(measure, history=history, by=by)
        return table.rename(columns=_told_apart(briefing, outlook))

    tables = [path(outlook, history=False) for outlook in briefing.outlooks]
    whole = pd.concat([path(outlook, history=True) for outlook in briefing.outlooks], axis=1)
    whole = whole.loc[:, ~whole.columns.duplicated()]
    first_forecast = (briefing.outlook.origin + 1).asfreq(whole.index.freq)
    rows = rows_of(whole[whole.index < first_forecast].dropna(how="all"), _HISTORY)
    for outlook, table in zip(briefing.outlooks, tables, strict=True):
        rows += rows_of(table.reindex(columns=whole.columns), outlook.scenario.name)
    caption = f"Every series. {measure_caption(measure, frequency)}."
    if by:
        caption += " A quarter is the average of its months, published or forecast."
    if is_rate(measure) and briefing.setup.history.panel.additive.any():
        caption += " A series that reaches zero, or nets one part against another, has no rate."
    header = ("Scenario", "Period", *whole.columns)
    name = _BY_QUARTER[measure] if by else measure_label(measure, frequency)
    return Sheet(name, caption, header, rows)


def _told_apart(briefing: Briefing, outlook: Outlook) -> dict[str, str]:
    """New names for aggregates that an earlier scenario makes of other members: they do not share
    its history.
    """
    first: dict[str, set[str]] = {}
    for each in reversed(briefing.outlooks):
        first |= {name: set(members) for name, members in each.scenario.aggregates.items()}
    return {
        name: f"{name} ({outlook.scenario.name})"
        for name, members in outlook.scenario.aggregates.items()
        if set(members) != first[name]
    }


def _contributions(briefing: Briefing) -> Sheet:
    """A row for each part, so that the rows of one split add up to the headline's."""
    setup, origin = briefing.setup, briefing.outlook.origin
    measures = dict.fromkeys([briefing.measure_of(), *measures_for(setup)])
    wanted = [m for m in measures if m == briefing.measure_of() or m in ("annual_growth", "growth")]
    last = max(outlook.level.index[-1] for outlook in briefing.outlooks)
    first = origin - _CONTRIBUTION_YEARS * setup.history.periods_per_year
    periods = pd.period_range(max(first, setup.history.periods[0] + 1), last)
    rows: list[Row] = []
    for outlook in briefing.outlooks:
        splits = splits_of(set_up(briefing.breakdown, outlook.scenario).hierarchy)
        for measure in wanted:
            labels = outlook.scenario.name, measure_label(measure, setup.breakdown.frequency)
            tables = {
                name: outlook.contributions(measure, split=name, history=True).reindex(periods)
                for name in splits
            }
            total = tables[next(iter(splits))].iloc[:, HEADLINE]
            rows.append((*labels, "Headline", outlook.headline, *total.tolist()))
            for name, table in tables.items():
                parts = stacked(table, np.arange(1, 1 + len(splits[name])), len(splits[name]))
                rows += [(*labels, name, part, *values.tolist()) for part, values in parts.items()]
    units = "; ".join(
        contribution_caption(measure, setup.breakdown.frequency) for measure in wanted
    )
    return Sheet(
        "Contributions",
        f"The rows of each split add up to the headline's. {units}.",
        ("Scenario", "Measure", "Split", "Series", *periods),
        rows,
        labels=4,
        decimals=3,
    )


def _quantiles(briefing: Briefing, by: str | None = None) -> Sheet:
    """Of the headline, the aggregates for reporting, and any series whose fan has a slide."""
    frequency = "quarterly" if by else briefing.setup.breakdown.frequency
    rows: list[Row] = []
    for outlook in briefing.outlooks:
        for series, measure, table in _fan_tables(briefing, outlook, by):
            rows += rows_of(
                table, outlook.scenario.name, series, measure_caption(measure, frequency)
            )
    conditional = [o.scenario.name for o in briefing.outlooks if o.scenario.risk.conditional]
    return Sheet(
        f"Quantiles by {by}" if by else "Quantiles",
        "The outcome is below each quantile with the probability at the head of its column."
        + f" {IF_THEY_HOLD}: {'; '.join(conditional)}." * bool(conditional),
        (
            "Scenario",
            "Series",
            "Measure",
            "Period",
            "Forecast",
            "Mean",
            *(f"{p}%" for p in PERCENTS),
        ),
        rows,
        labels=4,
    )


def _fan_tables(
    briefing: Briefing, outlook: Outlook, by: str | None
) -> Iterator[tuple[str, Measure, pd.DataFrame]]:
    setup = set_up(briefing.breakdown, outlook.scenario)
    names = dict.fromkeys([*fan_series(briefing), *outlook.scenario.aggregates])
    with suppress(PartwiseError):  # The fan's slide carries the reason, as a notice.
        fan = outlook.fan()
        for name in [name for name in names if name in setup.hierarchy]:
            for measure in (measures_for if by else fan_measures)(
                setup, setup.hierarchy.index(name)
            ):
                with suppress(PartwiseError):  # A late starter may lack some rates.
                    edges = fan.quantiles(name, PERCENTS, measure=measure, by=by)
                    path = outlook.path(measure, by=by)[name].reindex(edges.index)
                    mean = fan.mean(name, measure=measure, by=by)
                    yield name, measure, pd.concat([path, mean, edges], axis=1)


def _drivers(briefing: Briefing) -> Sheet:
    outlook = briefing.outlook
    history = outlook.drivers(history=True).loc[: outlook.origin].dropna(how="all")
    rows = rows_of(history, _HISTORY)
    for each in briefing.outlooks:
        rows += rows_of(each.drivers(), each.scenario.name)
    return Sheet(
        "Drivers",
        "Each driver's mean in the period, in its own units: as seen, then as assumed.",
        ("Scenario", "Period", *history.columns),
        rows,
        decimals=3,
    )


def _pass_through(briefing: Briefing) -> Sheet:
    rows: list[Row] = []
    for outlook in briefing.outlooks:
        paths = set_up(briefing.breakdown, outlook.scenario).driver_paths()
        for driver in briefing.breakdown.drivers:
            table = outlook.pass_through(driver)
            rise = f"+{USUAL_RISE:g}{'%' * paths.in_logs(driver)}"
            rows += [
                (outlook.scenario.name, driver, rise, series, *response.tolist())
                for series, response in table.items()
                if response.any() or series == outlook.headline
            ]
    return Sheet(
        "Pass-through",
        f"The change in each level, so many {PERIOD_NOUN[briefing.setup.breakdown.frequency]}s "
        "after a lasting rise in a driver: in percent, or in its units if it reaches zero.",
        ("Scenario", "Driver", "Rise", "Series", *map(str, table.index)),
        rows,
        labels=4,
        decimals=3,
    )


def _judgement(briefing: Briefing) -> Sheet:
    rows = [
        (outlook.scenario.name, *row)
        for outlook in briefing.outlooks
        for row in judgement_rows(set_up(briefing.breakdown, outlook.scenario)) or [("None",)]
    ]
    return Sheet(
        "Judgement",
        "Reliabilities, the anchor, assumptions, shocks, views and outside forecasts. An "
        "assumption in percent, or a shock without an end, lasts from its period on. A shock on "
        "several series has a row for each.",
        ("Scenario", *JUDGEMENT_COLUMNS),
        rows,
        labels=1,
        decimals=None,
    )


def _settings(briefing: Briefing) -> Sheet:
    columns = []
    for outlook in briefing.outlooks:
        scenario, setup = outlook.scenario, set_up(briefing.breakdown, outlook.scenario)
        settings = scenario.model_dump(mode="json") | {
            "horizon": setup.horizon,
            "window": setup.estimation.window or "expanding",
            "frequency": setup.breakdown.frequency,
            "models": setup.pool,
            "groupings": setup.groupings,
            "seed": str(scenario.seed) if scenario.seed >= 2**53 else scenario.seed,
        }
        columns.append(
            dict(_flat({k: v for k, v in settings.items() if k not in _LISTED_ELSEWHERE}))
        )
    keys = dict.fromkeys(key for column in columns for key in column)
    return Sheet(
        "Settings",
        "Under their names in a scenario file, with the data's defaults filled in.",
        ("Setting", *(outlook.scenario.name for outlook in briefing.outlooks)),
        [(key, *(column.get(key) for column in columns)) for key in keys],
        labels=1,
        decimals=None,
    )


def _flat(settings: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        elif isinstance(value, list | tuple):
            items = (" to ".join(item) if isinstance(item, list) else str(item) for item in value)
            yield prefix + key, "; ".join(items) or "none"
        elif value not in (None, ""):
            yield prefix + key, value


def _past_errors(scores: Scores) -> Sheet:
    errors, record = scores.rmse_by_horizon(), scores.record
    units = "percent of the level"
    if is_rate(scores.measure):
        label = measure_label(scores.measure, record.breakdown.frequency)
        units = f"percentage points, {label.lower()}"
    return Sheet(
        "Track record",
        f"Root mean square errors of past forecasts of the headline, in {units}.",
        ("Periods ahead", "Forecasts", *(method.label for method in record.compared)),
        [(h, scores.outcomes_at(h), *row) for h, *row in rows_of(errors)],  # type: ignore[arg-type]
    )
