"""`partwise check`: whether a breakdown adds up, and what else the analyst should know."""

import dataclasses
import json
from typing import Annotated

import typer

from partwise.assembly import health
from partwise.breakdown.files import load
from partwise.commands.common import SourceArgument, print_notices
from partwise.errors import DataError
from partwise.periods import PERIOD_FORMS, parse_period, period_label


def check(
    source: SourceArgument,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    since: Annotated[
        str | None,
        typer.Option(help="Measure the error over steps ending in this period or later."),
    ] = None,
) -> None:
    """Check that a breakdown's components add up to its headline."""
    breakdown = load(source)
    period = None if since is None else parse_period(since)
    if since is not None and period is None:
        raise DataError(f"--since: '{since}' is not a period. Write {PERIOD_FORMS}.")
    start = period and period.asfreq(breakdown.series.index.freq, how="start")
    result = health.check(breakdown, since=start)
    first, last = period_label(result.first), period_label(result.last)
    if as_json:
        approaches = {name: dataclasses.asdict(found) for name, found in result.approaches.items()}
        span = {"frequency": result.frequency, "first": first, "last": last}
        print(json.dumps(span | {"approaches": approaches, "notices": result.notices}, indent=2))
        return
    print(f"{breakdown.title}: {result.frequency}, {first} to {last}")
    for name, found in result.approaches.items():
        print(
            f"{name}: {found.components} components, linked by {health.LINK_WORDS[found.link]}; "
            f"identity error {found.rms_error:.10g} percentage points (root mean square)"
        )
    print_notices(result.notices)
