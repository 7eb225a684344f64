"""`partwise report`."""

from pathlib import Path
from typing import Annotated

import typer

from partwise.breakdown.files import load
from partwise.commands.common import SourceArgument, print_notices, read_scenario
from partwise.export.report import report as write_report
from partwise.rounds.round import Round, is_round
from partwise.scenario.settings import Scenario


def report(
    source: SourceArgument,
    out: Annotated[Path, typer.Option(metavar="FILE", help="Ends in .pptx, .xlsx or .html.")],
    scenario: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="A scenario, as TOML. Give up to five: the first is presented."
        ),
    ] = None,
    template: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your own .pptx or .potx, for the deck.")
    ] = None,
    no_track_record: Annotated[
        bool, typer.Option("--no-track-record", help="Skip the backtest, which takes longest.")
    ] = False,
    since: Annotated[
        Path | None, typer.Option(metavar="ROUND", help="Add the surprise and revision since it.")
    ] = None,
) -> None:
    """Write a PowerPoint deck, an Excel workbook or one HTML file. SOURCE may be a round."""
    breakdown = Round.read(source) if is_round(source) else load(source)
    scenarios, earlier = _named(scenario or []), Round.read(since) if since else None
    print_notices(
        write_report(
            breakdown,
            scenarios,
            out=out,
            template=template,
            track_record=not no_track_record,
            since=earlier,
        )
    )


def _named(paths: list[Path]) -> list[Scenario]:
    """Scenarios that share a name, as those without one do, are told apart by their files."""
    scenarios = [read_scenario(path) for path in paths]
    names = [scenario.name for scenario in scenarios]
    for place, (path, scenario) in enumerate(zip(paths, scenarios, strict=True)):
        if names.count(scenario.name) > 1:
            given = "name" in scenario.model_fields_set
            name = f"{scenario.name} ({path.stem})" if given else path.stem
            scenarios[place] = scenario.replace(name=name)
    return scenarios
