"""The slides on why we were wrong, and why the forecast has changed."""

from partwise.export.credit import one_line
from partwise.export.slide import Slide, Table
from partwise.export.wording import figure, short_period
from partwise.measures import decimals_for, measure_caption
from partwise.periods import frequency_of
from partwise.rounds.charts import (
    largest_parts,
    outcome_chart,
    points_caption,
    revision_chart,
    revision_steps,
)
from partwise.rounds.records import Revision, Surprise, period_of
from partwise.rounds.wording import revision_sentence, surprise_details, surprise_sentence

_MOST_PARTS, _LONGEST_NAME = 7, 44


def surprise_slide(surprise: Surprise) -> Slide:
    table = largest_parts(surprise.parts.frame, ["contribution"], _MOST_PARTS)
    chart, frequency = outcome_chart(surprise), frequency_of(period_of(surprise.period))
    decimals = 2 if surprise.rates else decimals_for("level", table)
    rows = [
        (
            one_line(name, _LONGEST_NAME),
            figure(row["forecast"], decimals),
            figure(row["actual"], decimals),
            figure(row["contribution"], decimals, signed=True),
        )
        for name, row in table.iterrows()
    ]
    units = measure_caption("growth", frequency).lower() if surprise.rates else "changes"
    return Slide(
        surprise_sentence(surprise),
        f"Against {surprise.against}. Chart: {chart.subtitle.lower()}. Table: {units}",
        chart=chart,
        table=Table(("", "Forecast", "Actual", "Adds"), tuple(rows), totals=(0,)),
        note=f"{surprise_details(surprise)} The last column adds up to the headline's surprise.",
    )


def revision_slide(revision: Revision) -> Slide:
    steps, chart = revision_steps(revision), revision_chart(revision)
    rows = [
        (
            one_line(name, _LONGEST_NAME),
            figure(value, chart.decimals)
            if place in (0, len(steps) - 1)
            else figure(change, chart.decimals, signed=True),
        )
        for place, (name, change, value) in enumerate(steps.itertuples())
    ]
    moves = revision.parts.frame.sum(axis=1).iloc[1:]
    largest = [
        f"{name} {figure(moves[name], chart.decimals, signed=True)}"
        for name in moves.abs().nlargest(3).index
    ]
    return Slide(
        revision_sentence(revision),
        f"Since {revision.old}. {points_caption(revision)}",
        chart=chart,
        table=Table(
            ("", short_period(period_of(revision.period))), tuple(rows), totals=(0, len(rows) - 1)
        ),
        note=" ".join(
            [f"Largest by component: {'; '.join(largest)}. Figures are rounded.", *revision.notices]
        ),
    )
