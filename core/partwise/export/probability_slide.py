"""The slide on how likely the headline is to be below, within or above a range."""

from partwise.export.briefing import Briefing
from partwise.export.slide import Slide, Table
from partwise.export.wording import chance_in_words, short_period
from partwise.fan.charts import CONDITIONAL, chances_chart
from partwise.fan.readings import chances, usual_thresholds
from partwise.measures import measure_label
from partwise.periods import period_in_words


def probabilities(briefing: Briefing) -> Slide:
    headline, measure, period = briefing.outlook.headline, briefing.measure_of(), briefing.period
    # A trial shock must move the chances, not the question.
    settled = briefing.outlooks[1].fan() if briefing.what_if else briefing.fan
    thresholds = briefing.thresholds or usual_thresholds(settled, headline, measure)
    table = chances(briefing.fan, headline, measure, thresholds)
    below, above = table.columns[0], table.columns[-1]
    then = table.loc[period].map(chance_in_words)
    shown = table.loc[sorted({table.index[0], period, table.index[-1]})]
    rows = [(name, *map(chance_in_words, shown[name])) for name in reversed(table.columns)]
    return Slide(
        f"{period_in_words(period)}: the chance of being {above.lower()} is {then[above]}, and "
        f"{below.lower()} is {then[below]}",
        f"{headline}, {measure_label(measure, briefing.setup.breakdown.frequency).lower()}. "
        "Probability, %" + CONDITIONAL * briefing.outlook.scenario.risk.conditional,
        chart=chances_chart(table),
        table=Table(("", *map(short_period, shown.index)), tuple(rows)),
    )
