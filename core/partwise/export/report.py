"""A report on some scenarios, written to a file."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from partwise.breakdown.definition import Breakdown
from partwise.errors import DataError, PartwiseError
from partwise.export.briefing import Briefing
from partwise.export.files import MEDIA_TYPES, Format, export
from partwise.export.frozen_files import export_round
from partwise.export.record_slide import recent_record
from partwise.outlook.outlook import forecast
from partwise.rounds.accounts import accounts_of
from partwise.rounds.causes import Live
from partwise.rounds.round import Round
from partwise.rounds.surprise import scored_periods
from partwise.scenario.settings import Scenario
from partwise.whole_file import write_whole


def report(
    breakdown: Breakdown | Round,
    scenarios: Scenario | Sequence[Scenario] = (),
    *,
    out: str | os.PathLike[str],
    template: str | os.PathLike[str] | None = None,
    track_record: bool = True,
    since: Round | None = None,
) -> tuple[str, ...]:
    """Write the Present page's slides as a deck or a web page, or their numbers as a workbook.

    docs/presenting.md describes each format.

    Args:
        breakdown: The data, from `load` or `Breakdown`. Or a `Round`, which is written from its
            stored numbers and takes no scenarios.
        scenarios: Up to five. The first is presented, and the others are compared with it.
        out: The file to write. Its ending, .pptx, .xlsx or .html, chooses the format.
        template: A .pptx or .potx file whose look a deck takes.
        track_record: Whether to add past errors. Their backtest takes seconds to minutes.
        since: An earlier round, to add the surprise and the revision against.

    Returns:
        Notices of what was assumed or left out, in sentences.

    Raises:
        PartwiseError: If a scenario does not fit the data, or a file cannot be read or written.

    Example:
        >>> notices = pw.report(cpi, pw.Scenario(), out="round.xlsx", track_record=False)
        >>> from pathlib import Path
        >>> Path("round.xlsx").exists()
        True
    """
    path = Path(out)
    kind = _format_of(path)
    own_template = None if template is None else _read_template(Path(template), path, kind)
    if isinstance(breakdown, Round):
        if scenarios or since:
            raise DataError("A round is reported as it was frozen. Leave out scenarios and since.")
        _write(path, export_round(breakdown, kind, own_template))
        return breakdown.notices
    every = [scenarios] if isinstance(scenarios, Scenario) else list(scenarios) or [Scenario()]
    briefing = Briefing(breakdown, tuple(forecast(breakdown, scenario) for scenario in every))
    if since is not None:
        scored = (lambda: since) if len(scored_periods(since, breakdown)) else None
        accounts = accounts_of(Live(breakdown, every[0]), scored, lambda: since)
        briefing = replace(briefing, accounts=accounts)
    if track_record:
        try:
            briefing = replace(briefing, record=recent_record(breakdown, every[0]))
        except PartwiseError as error:
            briefing = briefing.with_notices([f"The track record is left out. {error}"])
    result = export(briefing, kind, template=own_template)
    _write(path, result.content)
    return result.notices


def _format_of(path: Path) -> Format:
    kind = next((kind for kind in MEDIA_TYPES if path.suffix.lower() == f".{kind}"), None)
    if kind is None:
        raise DataError(f"Cannot tell what to write to '{path}'. End it in .pptx, .xlsx or .html.")
    if not os.path.isdir(path.parent):  # noqa: PTH112 (Path.is_dir raises on an overlong name.)
        raise DataError(
            f"Cannot write '{path}': there is no folder '{path.parent}'. Make it first."
        )
    return kind


def _read_template(path: Path, out: Path, kind: Format) -> bytes:
    from partwise.export.template import open_template

    if kind != "pptx":
        raise DataError(f"A template is for a .pptx file, not for '{out}'. Leave it out.")
    try:
        content = path.read_bytes()
        if out.exists() and out.samefile(path):
            raise DataError(f"'{out}' is the template, which would be lost. Write to another file.")
    except OSError as error:
        raise DataError(f"Cannot read '{path}': {error.strerror}. Check the path.") from None
    open_template(content, f"'{path}'")
    return content


def _write(path: Path, content: bytes) -> None:
    try:
        write_whole(path, content)
    except OSError as error:
        raise DataError(
            f"Cannot write '{path}': {error.strerror}. Close it if it is open, or choose another."
        ) from None
