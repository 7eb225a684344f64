"""From a forecast to a round."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.files import to_zip
from partwise.errors import PartwiseError, ScenarioError
from partwise.measures import Measure
from partwise.outlook.outlook import Outlook, forecast
from partwise.outlook.waterfall import models_alone, waterfall_steps
from partwise.periods import parse_period, period_in_words, period_label
from partwise.rounds.paths import Paths, forecast_paths
from partwise.rounds.records import FORMAT_VERSION, About, Call, Revision, Step, Surprise
from partwise.rounds.review import entries_of
from partwise.rounds.round import FAN_MEASURES, PERCENTS, Round, packed
from partwise.scenario.focus import splits_of, year_ahead
from partwise.scenario.settings import Scenario
from partwise.version import __version__

PUBLISHED = "Published"
_HISTORY = 72
_KINDS = {
    "Reliabilities": ("reliability", "later_reliability", "model_reliability", "groupings"),
    "Outside forecasts": ("outside",),
    "Anchor": ("anchor",),
    "Assumptions": ("assumptions",),
    "Shocks": ("shocks",),
    "Views": ("views",),
}


def freeze(
    breakdown: Breakdown, scenario: Scenario | None = None, *, name: str = "", note: str = ""
) -> Round:
    """Forecast, and keep the numbers: every path, the fan, the data and the scenario.

    docs/rounds.md says what can be done with them.

    Args:
        breakdown: The data, from `load` or `Breakdown`.
        scenario: The settings and judgement.
        name: By default the scenario's, with the data's last period.
        note: Plain text about the round.

    Returns:
        A `Round`.

    Raises:
        PartwiseError: As `forecast` does.

    Example:
        >>> pw.freeze(pw.load("us-cpi")).name
        'Baseline, data to August 2026'
    """
    return frozen_round(breakdown, scenario or Scenario(), name=name, note=note)


def usual_name(scenario_name: str, origin: pd.Period) -> str:
    return f"{scenario_name}, data to {period_in_words(origin)}"


def frozen_round(
    breakdown: Breakdown,
    scenario: Scenario,
    *,
    name: str = "",
    note: str = "",
    recomputed: bool = False,
    surprise: Surprise | None = None,
    revision: Revision | None = None,
) -> Round:
    """A `surprise` and a `revision` are kept as the meeting saw them."""
    outlook = forecast(breakdown, scenario)
    paths, setup, notices = forecast_paths(outlook), outlook._projection.setup, [*outlook.notices]
    kept = slice(outlook.origin - _HISTORY + 1, None)
    levels, focus = paths.levels.loc[kept], setup.periods[year_ahead(setup)]
    draws, quantiles = _fan(outlook, paths, notices)
    about = About(
        version=FORMAT_VERSION,
        release=__version__,
        name=name.strip() or usual_name(scenario.name, outlook.origin),
        note=note,
        at=datetime.now(UTC).replace(microsecond=0),
        recomputed=recomputed,
        title=breakdown.title,
        source=breakdown.source,
        settings=scenario.to_toml(),
        first=period_label(levels.index[0]),
        origin=period_label(outlook.origin),
        last=period_label(levels.index[-1]),
        series=tuple(levels.columns),
        kinds=tuple(paths.kinds),
        has_rates=tuple(paths.has_rates.tolist()),
        approaches=dict(paths.approaches),
        splits={
            split: tuple(setup.hierarchy.names[series] for series in members)
            for split, members in splits_of(setup.hierarchy).items()
        },
        focus=period_label(focus),
        measure=paths.usual_measure,
        conditional=scenario.risk.conditional,
        steps=tuple(_steps(outlook, paths.usual_measure, notices)),
        calls=tuple(_calls(breakdown, scenario, paths, notices)),
        notices=tuple(notices),
        warnings=outlook.warnings,
        surprise=surprise,
        revision=revision,
    )
    arrays = {"levels": levels.to_numpy(), "steps": paths.steps.loc[kept].to_numpy()}
    return packed(about, arrays | {"draws": draws, "quantiles": quantiles}, to_zip(breakdown))


def _fan(outlook: Outlook, paths: Paths, notices: list[str]) -> tuple[Floats, Floats]:
    names, ahead = paths.levels.columns, paths.ahead
    quantiles = np.full((len(FAN_MEASURES), len(names), len(ahead), len(PERCENTS)), np.nan)
    try:
        fan = outlook.fan()
        draws = fan.draws(outlook.headline, measure="level").to_numpy()
    except PartwiseError as error:
        notices.append(f"The round has no fan. {error}")
        return np.empty((len(ahead), 0)), quantiles
    for number, name in enumerate(names[1:], 1):
        for place, measure in enumerate(FAN_MEASURES):
            with suppress(ScenarioError):  # The series does not have that measure.
                table = fan.quantiles(name, PERCENTS, measure=measure)
                quantiles[place, number] = table.reindex(ahead)
    return draws, quantiles


def _steps(outlook: Outlook, measure: Measure, notices: list[str]) -> Iterator[Step]:
    try:
        table = outlook.waterfall(measure=measure)
    except PartwiseError as error:
        notices.append(f"The round has no account of its judgement. {error}")
        return
    entries = entries_of(outlook.scenario)
    # Many views make one step, which takes all their notes.
    views = dict(waterfall_steps(outlook.scenario.views, "View"))
    for label, (change, value) in table[["change", "value"]].iterrows():
        own = (e.note for e in entries if e.title == label)
        notes = dict.fromkeys(filter(None, [*own, *(view.note for view in views.get(label, ()))]))
        yield Step(label=label, note="; ".join(notes), value=value if np.isnan(change) else change)


def _calls(
    breakdown: Breakdown, scenario: Scenario, paths: Paths, notices: list[str]
) -> Iterator[Call]:
    """The headline as published and with each kind of judgement alone, and each outside source."""
    plain, headline, measure = models_alone(scenario), paths.headline, paths.usual_measure
    variants = {"": plain, PUBLISHED: scenario}
    for kind, keys in _KINDS.items():
        if (alone := plain.replace(**{key: getattr(scenario, key) for key in keys})) != plain:
            variants[kind] = alone
    results = {}
    for label, variant in variants.items():
        try:
            results[label] = forecast_paths(forecast(breakdown, variant))
        except PartwiseError as error:
            notices.append(f"{label or 'The models'} alone cannot be scored. {error}")
    if (models := results.pop("", None)) is None:
        return

    def call(source: str, series: str, measure: Measure, values: pd.Series, outside: bool) -> Call:
        return Call(
            source=source,
            outside=outside,
            series=series,
            measure=measure,
            periods=tuple(map(period_label, values.index)),
            values=values.tolist(),
            models=as_scored(models, measure, paths.origin).loc[values.index, series].tolist(),
        )

    for label, result in results.items():
        values = as_scored(result, measure, paths.origin).loc[paths.ahead, headline]
        yield call(label, headline, measure, values, False)
    for outside in scenario.outside:
        for written, by_period in outside.values.items():
            hierarchy = forecast(breakdown, scenario)._projection.setup.hierarchy
            series = hierarchy.names[hierarchy.index(written)] if written in hierarchy else written
            given = {parse_period(label): value for label, value in by_period.items()}
            values = pd.Series([given.get(p, np.nan) for p in paths.ahead], paths.ahead).dropna()
            if values.empty or series not in models.levels:
                continue
            if outside.measure == "level":
                start = paths.levels.loc[paths.origin, series]
                values = (values - start) / (start / 100 if paths.has_rates[series] else 1)
            yield call(outside.name, series, outside.measure, values, True)


def as_scored(paths: Paths, measure: Measure, origin: pd.Period) -> pd.DataFrame:
    return paths.since(origin) if measure == "level" else paths.path(measure)
