"""Outside forecasts from a pasted or uploaded table."""

from collections import defaultdict

import pandas as pd

from partwise.errors import ScenarioError, listed, suggestion
from partwise.periods import period_label
from partwise.readers.found import NAME_JOINT
from partwise.readers.options import ReadOptions
from partwise.readers.reading import read_table
from partwise.readers.unpack import File
from partwise.scenario.entries import Outside, ViewMeasure
from partwise.scenario.setup import Setup


def read_outside(
    file: File, setup: Setup, name: str, measure: ViewMeasure, options: ReadOptions | None = None
) -> tuple[list[Outside], list[str]]:
    """The table's sources, and notices. Series are matched by name, whatever the case.

    Any other label that a series has, such as a `source` column, names its source; without one
    the source is `name`.
    """
    table, notices = read_table(file, setup.breakdown.frequency, options=options)
    known = {series.casefold(): series for series in setup.hierarchy.names}
    sources: dict[str, dict[str, dict[str, float]]] = defaultdict(dict)
    for column, values in table.loc[table.index > setup.history.origin].items():
        labels = [column] if column.casefold() in known else column.split(NAME_JOINT)
        matches = [label for label in labels if label.casefold() in known]
        if not matches:
            raise ScenarioError(
                f"{file.name}: '{column}' is no series of this breakdown. "
                + suggestion(labels[-1], setup.hierarchy.names)
            )
        labels.remove(matches[-1])
        if given := {period_label(period): value for period, value in values.dropna().items()}:
            sources[", ".join(labels) or name][known[matches[-1].casefold()]] = given
    if not sources:
        raise ScenarioError(
            f"{file.name} has no values after {period_label(setup.history.origin)}, where the "
            "data end. Add the forecast periods."
        )
    found = [Outside(name=key, measure=measure, values=values) for key, values in sources.items()]
    if measure == "level":
        _refuse_rates_as_levels(setup, found)
    if measure == "annual_growth" and _look_like_fractions(found):
        notices += (f"{file.name}: rates are in percent, so 0.025 is read as 0.025%, not 2.5%.",)
    return found, list(notices)


def outside_values(outside: Outside) -> pd.DataFrame:
    return pd.DataFrame(outside.values).sort_index().rename_axis("period")


def _look_like_fractions(found: list[Outside]) -> bool:
    rates = (rate for one in found for values in one.values.values() for rate in values.values())
    return 0 < max(map(abs, rates)) < 0.15


def _refuse_rates_as_levels(setup: Setup, found: list[Outside]) -> None:
    panel, index = setup.history.panel, setup.hierarchy.index
    suspect = [
        name
        for outside in found
        for name, values in outside.values.items()
        if not panel.additive[index(name)]
        and not 0.2 < values[min(values)] / panel.levels[-1, index(name)] < 5
    ]
    if suspect:
        raise ScenarioError(
            f"As levels, the values for {listed(dict.fromkeys(suspect))} are nowhere near the "
            "last published ones. If they are rates, say so; if not, check their units."
        )
