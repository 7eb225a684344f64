"""The slides that help to read a forecast: base effects, carry-over and underlying rates."""

import pandas as pd

from partwise.errors import ScenarioError
from partwise.export.briefing import Briefing
from partwise.export.slide import Slide, Table
from partwise.export.wording import figure, short_period
from partwise.measures import in_words, measure_caption
from partwise.outlook.summary import base_effect_sentence
from partwise.outlook.underlying import USUAL_THRESHOLD, USUAL_TRIM
from partwise.periods import PERIOD_NOUN, period_in_words
from partwise.plotting.chart import Chart, Trace
from partwise.plotting.style import HEADLINE_COLOUR, NEUTRAL, PALETTE
from partwise.scenario.focus import measures_for, recent_years

UNDERLYING = {
    "trimmed_mean": "Trimmed mean",
    "weighted_median": "Weighted median",
    "share_above": f"Share above {USUAL_THRESHOLD:g}%",
}
TRIMMING = (
    f"The trimmed mean leaves out {USUAL_TRIM:g}% of the basket at each end. All rest on this "
    "breakdown's components, so they differ from an office's own."
)
CARRY_OVER = (
    "Carry-over is the year's growth if the level stays where it is: at the last data or, for a "
    "later year, at the end of the year before."
)
_MOST_ROWS = 12


def has_base_effects(briefing: Briefing) -> bool:
    """And so a carry-over: the headline has annual rates, and periods within the year."""
    return {"annual_growth", "growth"} <= set(measures_for(briefing.setup))


def base_effects(briefing: Briefing) -> Slide:
    outlook, year = briefing.outlook, briefing.setup.history.periods_per_year
    noun = PERIOD_NOUN[briefing.setup.breakdown.frequency]
    table = outlook.base_effects(history=True).loc[outlook.origin + 1 - year // 2 : briefing.period]
    ahead = table.loc[outlook.origin + 1 :]
    if ahead.empty:
        raise ScenarioError("Base effects need more than a year of data. Load a longer history.")
    base, change = (figure(ahead[key].sum(), signed=True) for key in ("base_effect", "change"))
    story = base_effect_sentence(outlook, outlook.headline)
    return Slide(
        story.removesuffix(".")
        if story
        else f"To {period_in_words(ahead.index[-1])} the annual rate moves by {change} points, "
        f"and base effects account for {base}",
        f"{outlook.headline}. Change in the annual rate on the {noun} before, percentage points",
        chart=Chart(
            lines=(Trace("Change", table["change"], HEADLINE_COLOUR),),
            bars=(
                Trace("Base effect", table["base_effect"], PALETTE[0]),
                Trace(f"The new {noun}", table["new"], NEUTRAL),
            ),
            origin=outlook.origin,
        ),
        note=f"A base effect is the move that there would be if the new {noun} grew as usual, so "
        f"it comes from the {noun} that drops out of the annual rate.",
    )


def carry_over(briefing: Briefing) -> Slide:
    outlook, decimals = briefing.outlook, briefing.agenda.decimals
    headline, rows = outlook.carry_over().dropna().head(2), []
    if headline.empty:
        raise ScenarioError("The forecast completes no year's growth. Lengthen the horizon.")
    for name in briefing.key_series(outlook)[:_MOST_ROWS]:
        own = outlook.carry_over(name).reindex(headline.index)
        rows.append((name, *(figure(value, decimals) for value in own.to_numpy().ravel())))
    header = [f"{year} {what}" for year in headline.index for what in ("carry-over", "growth")]
    carried, growth = (in_words(value, "annual_growth", decimals) for value in headline.iloc[0])
    return Slide(
        f"{outlook.headline}: {growth} in {headline.index[0]}, with a carry-over of {carried}",
        "Calendar-year growth, %",
        table=Table(("", *header), tuple(rows), totals=(0,)),
        note=CARRY_OVER,
    )


def underlying(briefing: Briefing) -> Slide:
    outlook, decimals, period = briefing.outlook, briefing.agenda.decimals, briefing.period
    table = outlook.underlying("annual_growth", history=True).rename(columns=UNDERLYING)
    table = table[table.index.year >= outlook.origin.year - recent_years(briefing.setup)]
    headline = outlook.path("annual_growth", history=True)[outlook.headline].reindex(table.index)
    mean, median, share = (values for _, values in table.items())
    shown = table.index.intersection(pd.PeriodIndex([outlook.origin, period]))
    rows = [
        (str(values.name), *(figure(value, decimals) for value in values[shown]))
        for values in (headline, mean, median)
    ]
    rows.append((str(share.name), *(f"{value:.0f}%" for value in share[shown])))
    trimmed, whole = (in_words(v[period], "annual_growth", decimals) for v in (mean, headline))
    return Slide(
        f"In {period_in_words(period)} the trimmed mean is {trimmed}, against {whole} for "
        f"{outlook.headline}",
        measure_caption("annual_growth", briefing.setup.breakdown.frequency),
        chart=Chart(
            lines=(
                Trace(outlook.headline, headline, HEADLINE_COLOUR),
                Trace(str(mean.name), mean, PALETTE[0]),
                Trace(str(median.name), median, PALETTE[1], "dash"),
            ),
            origin=outlook.origin,
        ),
        table=Table(("", *map(short_period, shown)), tuple(rows), totals=(0,)),
        note=TRIMMING,
    )
