"""The slides on the analyst's own part: the judgement applied, and scenarios side by side."""

from partwise.export.briefing import Briefing
from partwise.export.credit import one_line
from partwise.export.judgement_notes import notes_by_label
from partwise.export.key_table import MOST_YEARS
from partwise.export.slide import Slide, Table, in_pages
from partwise.export.wording import IF_THEY_HOLD, figure, short_period
from partwise.measures import in_words, is_rate, level_decimals, measure_caption
from partwise.models.registry import MODELS
from partwise.outlook.charts import comparison_chart
from partwise.outlook.comparison import calendar_years, compared_paths
from partwise.periods import period_in_words
from partwise.scenario.focus import recent_years
from partwise.scenario.settings import Scenario

# What fits a table of two columns of words on the smallest slide, at a size that can be read.
_LINES_A_SLIDE, _LINE_LENGTH, _LONGEST_CELL = 16, 48, 480


def scenarios(briefing: Briefing) -> Slide:
    outlooks, measure, origin = briefing.outlooks, briefing.measure_of(), briefing.outlook.origin
    headline = briefing.outlook.headline
    paths = compared_paths(outlooks, headline, measure)
    period = min(briefing.period, *(path.last_valid_index() for _, path in paths.items()))
    then, when = paths.loc[period], period_in_words(period)
    low, high = in_words(then.min(), measure), in_words(then.max(), measure)
    title = f"In {when} the scenarios run from {low} ({then.idxmin()}) to {high} ({then.idxmax()})"
    chart = comparison_chart(paths, origin, headline, measure, recent_years(briefing.setup) - 1)
    years = calendar_years(outlooks, headline, growth=is_rate(measure))
    years = years.loc[:, years.columns >= str((origin + 1).year)].dropna(axis=1, how="all")
    table = years.iloc[:, : MOST_YEARS - 1]
    by_year = briefing.setup.history.periods_per_year > 1 and len(table.columns)
    if short_period(period) not in table:
        table = then.to_frame(short_period(period)).join(table)
    rows = [
        (str(name), *(figure(v, chart.decimals) for v in row)) for name, row in table.iterrows()
    ]
    return Slide(
        f"Every scenario gives {low} in {when}" if low == high else title,
        f"{headline}. {chart.subtitle}",
        chart=chart,
        table=Table(("", *table.columns), tuple(rows), totals=(0,)),
        note="Years are calendar-year averages." if by_year else "",
    )


def judgement(briefing: Briefing) -> list[Slide]:
    """From the models' baseline to the scenario, on as many slides as the notes need."""
    measure, scenario = briefing.measure_of(), briefing.outlook.scenario
    steps = briefing.outlook.waterfall(measure=measure)
    parts = list(steps["change"].iloc[1:-1].items())
    start, end = steps["value"].iloc[[0, -1]]
    decimals = 2 if is_rate(measure) else level_decimals(end)
    notes = notes_by_label(briefing.setup)
    pool = "; ".join(MODELS[model].label for model in briefing.setup.pool)
    rows = [("Models' baseline", pool, figure(start, decimals))]
    for label, effect in parts:
        note = notes[label].pop(0) if notes.get(label) else ""
        rows.append((label, note, figure(effect, decimals, signed=True)))
    if _risks(scenario):
        rows.append(("Balance of risks", _risks(scenario), "fan only"))
    rows.append((scenario.name, scenario.note, figure(end, decimals)))

    when = period_in_words(briefing.period)
    baseline, result = in_words(start, measure), in_words(end, measure)
    if not parts:
        title = f"No judgement moves the forecast: {result} in {when} comes from the models"
    elif baseline == result:
        title = f"On balance, judgement leaves {when} at the models' {result}"
    else:
        title = f"Judgement moves {when} from the models' {baseline} to {result}"
    caption = measure_caption(measure, briefing.setup.breakdown.frequency)
    header = ("Step", "Note", short_period(briefing.period))
    cut = [tuple(one_line(cell, _LONGEST_CELL) for cell in row) for row in rows]
    pages = in_pages(cut, lines=_LINES_A_SLIDE, length=_LINE_LENGTH)
    remarks = ["Steps may not add up exactly, because of rounding."] * bool(parts)
    if any(len(one_line(row[1])) > _LONGEST_CELL for row in rows):
        remarks.append("The workbook has every entry in full.")
    return [
        Slide(
            title,
            f"{briefing.outlook.headline}. {caption}"
            + "; steps in percentage points" * (is_rate(measure) and bool(parts))
            + f" ({number} of {len(pages)})" * (len(pages) > 1),
            table=Table(
                header,
                tuple(cut[row] for row in page),
                text_columns=2,
                totals=tuple(at for at, row in enumerate(page) if row in (0, len(cut) - 1)),
            ),
            note=" ".join(remarks),
        )
        for number, page in enumerate(pages, 1)
    ]


def _risks(scenario: Scenario) -> str:
    risk, words = scenario.risk, []
    if risk.width != 1:
        words.append(f"Width ×{risk.width:g}")
    if risk.skew:
        words.append(f"Skewed {'up' if risk.skew > 0 else 'down'} by {abs(risk.skew):g}")
    if risk.conditional:
        words.append(IF_THEY_HOLD)
    return "; ".join(words)
