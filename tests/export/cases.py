"""Briefings to export, and ways to read the exports back."""

import io
import json
import re

import lxml.html
import numpy as np
import openpyxl
import pandas as pd
import pptx

import partwise as pw
from partwise.export.briefing import Briefing
from partwise.export.files import export
from partwise.export.workbook import HEADER_ROW
from tests.made_up import periods, summed, walk

AWKWARD = ("=1+1", "<b>x</b>", "$5 * 3", ":smile:", "%{y}", "物価 Цены")
ALL_AWKWARD = " ".join(AWKWARD) + " $"


def briefing_of(breakdown, *scenarios, **choices):
    outlooks = tuple(pw.forecast(breakdown, scenario) for scenario in scenarios or [None])
    return Briefing(breakdown, outlooks, **choices)


def two_parts(count=40, frequency="Q"):
    rng = np.random.default_rng(1)
    return summed({"A": walk(rng, count), "B": walk(rng, count)}, frequency=frequency)


def awkward_breakdown():
    """Every name and text is one that a spreadsheet, a browser, Markdown or Plotly would read."""
    rng = np.random.default_rng(3)
    table = pd.DataFrame({name: walk(rng, 48) for name in AWKWARD}, periods(48))
    table.insert(0, f"{ALL_AWKWARD} all", table.sum(axis=1))
    groups = ["=2+2 <i>y</i>"] * 3 + ["$a$ :cat: %{x} 群"] * 3
    structure = pd.DataFrame({"series": AWKWARD, "=3+3 <u>z</u> :dog:": groups})
    texts = dict.fromkeys(["title", "source", "notes"], ALL_AWKWARD)
    return pw.Breakdown(table, structure, seasonally_adjusted=True, **texts)


def awkward_scenario():
    return pw.Scenario(
        name=ALL_AWKWARD,
        note=ALL_AWKWARD,
        horizon=4,
        reliability={AWKWARD[1]: 0.25},
        shocks=[pw.Shock(series=AWKWARD[1], period="2012-Q1", percent=5, note=ALL_AWKWARD)],
        views=[pw.View(series=AWKWARD[3], period="2012-Q2", growth=1, note=ALL_AWKWARD)],
        outside=[
            pw.Outside(name=ALL_AWKWARD, measure="growth", values={AWKWARD[0]: {"2012-Q1": 1.0}})
        ],
    )


def deck_of(briefing, template=None):
    return pptx.Presentation(io.BytesIO(export(briefing, "pptx", template=template).content))


def texts_of(slide):
    texts = [shape.text_frame.text for shape in slide.shapes if shape.has_text_frame]
    return texts + [cell for row in rows_of(slide) for cell in row]


def rows_of(slide):
    tables = [shape.table for shape in slide.shapes if shape.has_table]
    return [[cell.text for cell in row.cells] for table in tables for row in table.rows]


def chart_of(slide):
    return next((shape.chart for shape in slide.shapes if shape.has_chart), None)


def series_of(chart):
    """Names and values, in the order drawn."""
    return [(s.name, np.array(s.values, dtype=float)) for plot in chart.plots for s in plot.series]


def book_behind(chart):
    return openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob))


def book_of(briefing):
    return openpyxl.load_workbook(io.BytesIO(export(briefing, "xlsx").content))


def table_of(sheet):
    header, *rows = sheet.iter_rows(min_row=HEADER_ROW + 1, values_only=True)
    return pd.DataFrame(rows, columns=header)


def page_of(briefing):
    """The document, without the libraries' scripts."""
    text = export(briefing, "html").content.decode()
    return lxml.html.fromstring(re.sub(r"<script>.*?</script>", "", text, flags=re.DOTALL))


def figures_of(page):
    return [json.loads(script.text) for script in page.xpath("//script")]
