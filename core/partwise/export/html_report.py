"""The slides as one HTML file that works offline and sends nothing anywhere."""

from collections.abc import Sequence
from html import escape

from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from partwise.export.cover import Cover
from partwise.export.figure import slide_config, slide_figure
from partwise.export.markup import figures_markup, footer_markup, heading_markup, table_markup
from partwise.export.slide import Slide, Table
from partwise.export.web import web_file
from partwise.export.wording import figure, short_period
from partwise.plotting.chart import Chart

# The browser itself refuses every request, whatever a later Plotly might try.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; "
    "img-src data: blob:; base-uri 'none'; form-action 'none'"
)
_FONT = {"family": "Segoe UI, Arial, sans-serif", "color": "#3A424D"}


def html_report(briefing: Cover, slides: Sequence[Slide]) -> bytes:
    contents = "".join(
        f'<li><a href="#slide-{number}">{escape(slide.title)}</a></li>'
        for number, slide in enumerate(slides, 1)
    )
    byline = "".join(f"<p>{escape(line)}</p>" for line in briefing.byline)
    about = Slide("About this forecast", "", table=Table(("", ""), tuple(briefing.facts()), 2))
    scripts = [get_plotlyjs(), web_file("report.js"), web_file("save_chart.js")]
    parts = [
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<title>{escape(briefing.heading)}</title><link rel="icon" href="data:,">',
        f"<style>{web_file('slides.css')}{web_file('report.css')}</style></head><body>",
        f'<section class="cover"><h1>{escape(briefing.heading)}</h1>{byline}',
        f"<ol>{contents}</ol></section>",
        *(_section(briefing, slide, number) for number, slide in enumerate(slides, 1)),
        f'<section class="about">{heading_markup(about)}{figures_markup(about)}</section>',
        *(f"<script>{script}</script>" for script in scripts),
        "</body></html>",
    ]
    return "\n".join(parts).encode("utf-8", errors="replace")


def _section(briefing: Cover, slide: Slide, number: int) -> str:
    body, numbers = figures_markup(slide) if slide.table or slide.numbers else "", ""
    if slide.chart is not None:
        drawn = slide_figure(slide.chart).update_layout(font=_FONT, xaxis_showgrid=False)
        spec = drawn.to_plotly_json() | {"config": slide_config(slide, briefing.credit())}
        # No "<" is left that could end the script element.
        data = to_json_plotly(spec).replace("<", "\\u003c")
        body = (
            '<div class="frame"><div class="chart"></div>'
            f'<script type="application/json">{data}</script></div>{body}'
        )
        table = table_markup(_numbers(slide.chart))
        numbers = f"<details><summary>The chart's numbers</summary>{table}</details>"
    return (
        f'<section id="slide-{number}">{heading_markup(slide)}<div class="body">{body}</div>'
        f"{footer_markup(slide, briefing.credit(brief=True))}{numbers}</section>"
    )


def _numbers(chart: Chart) -> Table:
    table = chart.table()
    rows = [
        (short_period(period), *(figure(value, chart.decimals) for value in values))
        for period, values in zip(table.index, table.to_numpy(), strict=True)
    ]
    return Table(("Period", *table.columns), tuple(rows))
