"""A backtest at one horizon: methods ranked, and models by level of aggregation."""

import textwrap

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from partwise.charts.backtest import error_caption
from partwise.charts.judgement import rows_axis
from partwise.evaluation.methods import SCENARIO
from partwise.evaluation.scores import Scores
from partwise.evaluation.significance import significance_mark
from partwise.evaluation.verdict import horizon_in_words
from partwise.plotting.style import HEADLINE_COLOUR, NEUTRAL, UP, new_figure, plain, translucent

# Colours are at their fullest this far from the benchmark, and bars end at twice as far.
_FULL_COLOUR = 0.3
_ROW_HEIGHT = 22
# Methods all this near the benchmark need a third decimal to tell their bars apart.
_CLOSE = 0.05


def heat_figure(scores: Scores, horizon: int) -> go.Figure:
    relative, p_values = scores.model_by_level(horizon)
    values = relative.to_numpy()
    text = [
        [_marked(value, p) for value, p in zip(*row, strict=True)]
        for row in zip(values, p_values.to_numpy(), strict=True)
    ]
    best = np.unravel_index(np.nanargmin(values), values.shape)
    text[best[0]][best[1]] = f"<b>{text[best[0]][best[1]]}</b>"
    shades = [translucent(HEADLINE_COLOUR, 0.5), translucent(NEUTRAL, 0.05), translucent(UP, 0.4)]
    cells = {
        "type": "heatmap",
        "z": np.clip(values, 1 - _FULL_COLOUR, 1 + _FULL_COLOUR).tolist(),
        "zmin": 1 - _FULL_COLOUR,
        "zmax": 1 + _FULL_COLOUR,
        "colorscale": list(zip((0, 0.5, 1), shades, strict=True)),
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
        "text": [[plain(f"{model}, {level}") for level in relative] for model in relative.index],
        "customdata": text,
        "hovertemplate": "%{text}: %{customdata}<extra></extra>",
    }
    rows, columns = np.indices(values.shape).reshape(2, -1).tolist()
    # As a trace of their own the numbers take the theme's text colour.
    numbers: dict[str, object] = {
        "type": "scatter",
        "mode": "text",
        "x": columns,
        "y": rows,
        "hoverinfo": "skip",
    }
    numbers["textfont"] = {"size": 14}
    when = horizon_in_words(horizon, scores.record.breakdown.frequency)
    return new_figure(
        f"Each model at each level of aggregation, {when}",
        f"Root mean square error relative to “{scores.benchmark_label}”; blue is better",
        traces=[cells, numbers | {"text": [cell for row in text for cell in row]}],
        height=130 + 34 * len(values),
        showlegend=False,
        xaxis={
            **rows_axis(list(relative.columns)),
            "ticktext": ["<br>".join(map(plain, textwrap.wrap(c, 18)[:3])) for c in relative],
            "range": [-0.5, values.shape[1] - 0.5],
            "tickangle": 0,
        },
        yaxis=rows_axis(list(relative.index)),
    )


def ranking_figure(scores: Scores, horizon: int) -> go.Figure:
    when = horizon_in_words(horizon, scores.record.breakdown.frequency)
    return _ranked(
        scores.accuracy(horizon),
        f"Methods ranked, {when}",
        f"Root mean square error relative to “{scores.benchmark_label}”",
    )


def components_figure(scores: Scores, horizon: int) -> go.Figure:
    when = horizon_in_words(horizon, scores.record.breakdown.frequency)
    return _ranked(
        scores.component_accuracy(horizon),
        f"Errors in the components, {when}",
        "Summed absolute errors of the contributions, relative to bottom-up AR(1)",
    )


def bias_figure(scores: Scores, horizon: int) -> go.Figure:
    table = scores.accuracy(horizon).sort_values("bias", key=abs)
    marks = table["bias_p_value"].map(significance_mark)
    text = [
        f"{bias:+.3g}{mark}" if abs(bias) >= 100 else f"{bias:+z.2f}{mark}"
        for bias, mark in zip(table["bias"], marks, strict=True)
    ]
    return _bars(
        table,
        table["bias"],
        [label.replace("-", "−") for label in text],
        f"Mean error, {horizon_in_words(horizon, scores.record.breakdown.frequency)}",
        f"Forecast less outcome, in {error_caption(scores)}",
        base=0,
        reach=max(4 * table["bias"].abs().median(), abs(table.loc[SCENARIO, "bias"])),
    )


def _ranked(table: pd.DataFrame, title: str, subtitle: str) -> go.Figure:
    table = table.sort_values("relative", kind="stable", key=lambda values: values.round(9))
    decimals = 3 if (table["relative"] - 1).abs().max() < _CLOSE else 2
    pairs = zip(table["relative"], table["p_value"], strict=True)
    text = [_marked(relative, p_value, decimals) for relative, p_value in pairs]
    return _bars(table, table["relative"], text, title, subtitle, base=1, reach=2 * _FULL_COLOUR)


def _bars(
    table: pd.DataFrame,
    values: pd.Series,
    text: list[str],
    title: str,
    subtitle: str,
    *,
    base: float,
    reach: float,
) -> go.Figure:
    """Bars from `base`, cut off at `reach` so that one wild method does not flatten the rest."""
    lengths = (values - base).clip(-max(reach, base), reach)
    cut = (values - base).abs() > lengths.abs()
    note = {"text": "Pale bars are cut short" if cut.any() else "", "font": {"size": 12}}
    low, high = min(0, lengths.min()), max(0, lengths.max())
    room = 0.2 * (high - low) or 0.1
    bars = {
        "type": "bar",
        "orientation": "h",
        "base": base,
        "x": lengths.to_list(),
        "text": text,
        "textposition": "outside",
        "cliponaxis": False,
        "marker": {
            "color": [HEADLINE_COLOUR if name == SCENARIO else NEUTRAL for name in table.index],
            "opacity": [0.4 if is_cut else 1 for is_cut in cut],
        },
        "customdata": [plain(label) for label in table["label"]],
        "hovertemplate": "%{customdata}: %{text}<extra></extra>",
    }
    return new_figure(
        title,
        subtitle,
        traces=[bars],
        height=110 + _ROW_HEIGHT * (len(table) + int(cut.any())),
        xaxis={
            "range": [base + low - room, base + high + room],
            "showticklabels": False,
            "title": note,
        },
        yaxis=rows_axis(list(table["label"])),
    )


def _marked(relative: float, p_value: float, decimals: int = 2) -> str:
    number = f"{relative:.{decimals}f}" if relative < 100 else "over 100"
    return ("–" if np.isnan(relative) else number) + significance_mark(p_value)
