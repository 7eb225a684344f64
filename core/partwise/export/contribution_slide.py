"""The slide on what each part adds to the headline."""

from partwise.breakdown.hierarchy import HEADLINE
from partwise.export.briefing import Briefing
from partwise.export.slide import Slide
from partwise.export.wording import figure
from partwise.measures import in_words, is_rate
from partwise.outlook.charts import contributions_chart
from partwise.periods import period_in_words
from partwise.scenario.focus import recent_years
from partwise.scenario.tables import DISCREPANCY


def contributions(briefing: Briefing, split_name: str) -> Slide:
    setup, measure, period = briefing.setup, briefing.measure_of(), briefing.period
    table = briefing.outlook.contributions(measure, split=split_name, history=True)
    chart = contributions_chart(setup, table, measure, recent_years(setup) - 1)
    total, decimals = table.iloc[:, HEADLINE], chart.decimals
    then = table.loc[period].iloc[1:].drop(DISCREPANCY, errors="ignore")
    largest = then.abs().idxmax()
    size = figure(then[largest], decimals, signed=True)
    whole = (
        in_words(total[period], measure) if is_rate(measure) else figure(total[period], decimals)
    )
    return Slide(
        f"The largest part in {period_in_words(period)} is {largest}: "
        f"{size} {'points of' if is_rate(measure) else 'in a change of'} {whole}",
        f"{chart.title} ({split_name}). {chart.subtitle}",
        chart=chart,
    )
