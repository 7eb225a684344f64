"""What every export says about where it came from, and what it is called."""

import re
from typing import Any

import pandas as pd

from partwise.assembly.health import serious_findings
from partwise.breakdown.definition import Breakdown
from partwise.periods import period_in_words
from partwise.version import __version__

PRODUCT = f"Partwise {__version__}"

LONGEST_BRIEF_SOURCE = 150
LONGEST_WARNING = 260
_LONGEST_FILE_NAME = 80
# A full stop this early, or after a capital, is more likely an abbreviation's.
_FIRST_SENTENCE = re.compile(r".{30,}?[^A-Z]\.(?= [A-Z])")
_NOT_PRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def one_line(text: object, longest: int | None = None) -> str:
    """Users' text without line breaks or the characters that XML forbids."""
    line = " ".join(_NOT_PRINTABLE.sub(" ", str(text)).split())
    return line if longest is None or len(line) <= longest else line[: longest - 1].rstrip() + "…"


def last_period(breakdown: Breakdown) -> pd.Period:
    """The last with a published headline."""
    return breakdown.series[breakdown.headline].last_valid_index()


def warning_line(breakdown: Breakdown) -> str:
    """The first serious finding, short enough for every slide and sheet; empty if there is none."""
    findings = serious_findings(breakdown)
    if not findings:
        return ""
    more = f" The health check has {len(findings) - 1} more." * (len(findings) > 1)
    return one_line(findings[0], LONGEST_WARNING) + more


def credit_line(breakdown: Breakdown, scenario: str | None = None, *, brief: bool = False) -> str:
    """The source, the last period, the scenario and the version, then any warning.

    `brief` suits the footer of a slide or sheet, which has the warning in a place of its own.
    """
    source, warning = one_line(breakdown.source), "" if brief else warning_line(breakdown)
    if brief:
        first = _FIRST_SENTENCE.match(source)
        source = one_line(first.group() if first else source, LONGEST_BRIEF_SOURCE)
    parts = [
        f"Source: {source.removesuffix('.') or 'not stated'}",
        f"Data to {period_in_words(last_period(breakdown))}",
        *([] if scenario is None else [f"Scenario: {one_line(scenario)}"]),
        PRODUCT,
        *([f"Warning: {warning}"] if warning else []),
    ]
    return " · ".join(parts)


def file_stem(*names: str) -> str:
    """Letters and digits of any script, joined by hyphens."""
    words = re.findall(r"[^\W_]+", " ".join(names).lower())
    return "-".join(words)[:_LONGEST_FILE_NAME].rstrip("-") or "partwise"


def chart_config(name: str, credit: str, layout: dict[str, Any] | None = None) -> dict[str, Any]:
    """Plotly's settings for a chart that web/save_chart.js saves, and that is sent nowhere.

    `layout` replaces parts of the figure's in the saved picture.
    """
    unwanted = ["toImage", "select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"]
    return {
        "displaylogo": False,
        "showSendToCloud": False,
        "modeBarButtonsToRemove": unwanted,
        "toImageButtonOptions": {"filename": file_stem(name), "credit": credit, "layout": layout},
    }
