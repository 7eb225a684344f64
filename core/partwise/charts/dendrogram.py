"""A tree on its side, so that names read across. A branch is as thick as it is heavy."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from partwise.arrays import Floats, Ints
from partwise.charts.dendrogram_scale import Scale, by_height, by_order
from partwise.charts.grouping_style import RULE_SYMBOLS, group_label
from partwise.grouping.cuts import Cut, describe, heaviest_first
from partwise.grouping.settings import CHOICE_LABELS, MEASURE_LABELS, Choice, cutting_rules
from partwise.grouping.tree import Tree, holders
from partwise.periods import period_in_words
from partwise.plotting.style import NEUTRAL, new_figure, plain, translucent

Trace = dict[str, Any]

_LONGEST_NAME = 36
_MOST_MEMBERS_IN_A_NOTE = 8
_RULE_PIXELS = 16
_TOP = -0.7
# A weight's label lies between these pixels above its node, and covers up to this much of the axis.
_LABEL_TOP, _LABEL_FOOT, _LABEL_REACH = 24, 3, 0.25


@dataclass(frozen=True, eq=False)
class _Drawing:
    """`rows` and `merges` are the nodes that are drawn; the rest is indexed by node."""

    tree: Tree
    rows: Ints
    merges: Ints
    x: Floats
    y: Floats
    colours: list[str]
    members: dict[int, tuple[str, ...]]
    names: dict[int, str]


def draw_dendrogram(
    tree: Tree,
    cut: Cut,
    colours: Mapping[str, str],
    *,
    rules: Mapping[Choice, int] | None = None,
    evenly: bool = False,
    most_rows: int | None = None,
) -> go.Figure:
    """Each marker carries as `customdata` the number of groups that a cut there leaves.

    rules
        The level that each rule chose.
    evenly
        Space the merges in their order, so that every cut is a straight line. By height, a
        merge that is lower than one of its branches folds back.
    most_rows
        Draw only the top of the tree, with lower branches folded into rows; but every group.
    """
    count = min(tree.size, max(most_rows or tree.size, len(cut.names)))
    scale = by_order(count) if evenly else by_height(tree, count)
    drawing = _lay_out(tree, cut, colours, scale)
    pixels = min(56, max(15, 400 // count))
    pitch, rule_rows = _RULE_PIXELS / pixels, len(cutting_rules(tree.measure))
    place, straight = scale.place_of(len(cut.names))
    labels = [
        f"{group_label(drawing.names[row], _LONGEST_NAME)}  <b>{_percent(tree, row)}</b>"
        for row in drawing.rows
    ]
    folded = f": top {count} branches" if count < tree.size else ""
    return new_figure(
        f"{MEASURE_LABELS[tree.measure]}, data to {period_in_words(tree.origin)}{folded}",
        traces=[
            *_branches(drawing),
            _markers(drawing, cut),
            *_rule_marks(tree, scale, rules or {}, pitch),
        ],
        height=pixels * count + _RULE_PIXELS * rule_rows + 90,
        margin={"t": 76},
        showlegend=False,
        hovermode="closest",
        dragmode=False,
        shapes=list(_cut_line(drawing, cut, place, scale.span, pixels)) if straight else [],
        xaxis={
            **scale.ticks,
            "title": {"text": scale.title, "standoff": 4, "font": {"size": 12}},
            "range": [scale.leaves - 0.02 * scale.span, scale.leaves + 1.1 * scale.span],
            "side": "top",
            "showgrid": True,
            "gridcolor": translucent(NEUTRAL, 0.15),
            "zeroline": False,
            "tickangle": 0,
        },
        yaxis={
            "tickvals": list(range(count)),
            "ticktext": labels,
            "tickfont": {"size": 12 if pixels > 16 else 11},
            "range": [count - 0.4, _TOP - pitch * rule_rows],
            "showgrid": False,
            "zeroline": False,
        },
    )


def _lay_out(tree: Tree, cut: Cut, colours: Mapping[str, str], scale: Scale) -> _Drawing:
    nodes, lowest = 2 * tree.size - 1, tree.size - 1 - len(scale.merges)
    rows, merges = tree.groups_at(lowest), np.arange(tree.size + lowest, nodes)
    x, y = np.full(nodes, scale.leaves), np.zeros(nodes)
    x[merges], y[rows] = scale.merges, np.arange(len(rows))
    for node in merges:
        y[node] = y[tree.merges[node - tree.size]].mean()
    of_group = dict(zip(cut.nodes, (colours[name] for name in cut.names), strict=True))
    shades = [of_group.get(holder, NEUTRAL) for holder in holders(tree.merges, cut.level)]
    drawn = np.concatenate([rows, merges])
    members = dict(zip(drawn, (heaviest_first(tree, m) for m in tree.members[drawn]), strict=True))
    names = {node: describe(members[node]) for node in drawn}
    names |= dict(zip(cut.nodes, cut.names, strict=True))
    return _Drawing(tree, rows, merges, x, y, shades, members, names)


def _branches(drawing: _Drawing) -> Iterator[Trace]:
    """One trace for each colour and thickness, however many branches there are."""
    tree, x, y, colours = drawing.tree, drawing.x, drawing.y, drawing.colours
    lines: dict[tuple[str, float], list[tuple[float | None, float | None]]] = defaultdict(list)
    widths = np.round(2 + 9 * np.sqrt(np.minimum(np.abs(tree.node_shares), 1))) / 2
    for node in drawing.merges:
        for child in tree.merges[node - tree.size]:
            corner = (x[node], y[child])
            lines[colours[child], widths[child]] += [(x[child], y[child]), corner, (None, None)]
            lines[colours[node], widths[child]] += [corner, (x[node], y[node]), (None, None)]
    for (colour, width), points in sorted(lines.items(), key=lambda item: item[0][0] != NEUTRAL):
        across, down = zip(*points, strict=True)
        shade = translucent(colour, 0.55) if colour == NEUTRAL else colour
        yield {
            "type": "scatter",
            "mode": "lines",
            "x": across,
            "y": down,
            "line": {"color": shade, "width": width},
            "hoverinfo": "skip",
        }


def _cut_line(
    drawing: _Drawing, cut: Cut, place: float, span: float, pixels: int
) -> Iterator[dict[str, Any]]:
    """In pieces, with a gap wherever a group's weight may be written across it."""
    weighed = np.intersect1d(cut.nodes, drawing.merges)
    near = np.sort(drawing.y[weighed[place - drawing.x[weighed] < _LABEL_REACH * span]])
    starts = [_TOP, *(near - _LABEL_FOOT / pixels)]
    ends = [*(near - _LABEL_TOP / pixels), len(drawing.rows) - 0.4]
    line = {"color": NEUTRAL, "width": 1.5, "dash": "dash"}
    for start, end in zip(starts, ends, strict=True):
        if start < end:
            yield {"type": "line", "x0": place, "x1": place, "y0": start, "y1": end, "line": line}


def _markers(drawing: _Drawing, cut: Cut) -> Trace:
    """One on every node. Those that head the cut's groups are larger, and show their weight."""
    tree, rows = drawing.tree, len(drawing.rows)
    nodes = np.concatenate([drawing.rows, drawing.merges])
    heads = np.isin(nodes, cut.nodes)
    weighed = heads & np.isin(nodes, drawing.merges)
    return {
        "type": "scatter",
        "mode": "markers+text",
        "x": drawing.x[nodes],
        "y": drawing.y[nodes],
        "customdata": [*[rows] * rows, *range(rows - 1, 0, -1)],
        "text": [
            f"<b>{_percent(tree, node)}</b>" if shown else ""
            for node, shown in zip(nodes, weighed, strict=True)
        ],
        "textposition": "top right",
        "textfont": {"size": 11},
        "hovertext": [_note(drawing, node) for node in nodes],
        "hovertemplate": "%{hovertext}<br><i>Click for %{customdata} groups</i><extra></extra>",
        "marker": {
            "color": [drawing.colours[node] for node in nodes],
            "size": np.where(heads, 12, 7),
            "symbol": np.where(heads, "diamond", "circle"),
            "opacity": 1,
            "line": {"width": 0},
        },
        "cliponaxis": False,
    }


def _note(drawing: _Drawing, node: int) -> str:
    tree, members, step = drawing.tree, drawing.members[node], node - drawing.tree.size
    note = f"<b>{plain(drawing.names[node])}</b><br>Weight {_percent(tree, node)}"
    if step < 0:
        return note
    note += f"<br>Dissimilarity {tree.heights[step]:.3g}"
    if step and tree.scores[step] < tree.scores[step - 1]:
        note += ", lower than the merge before"
    shown = [plain(name, 48) for name in members[:_MOST_MEMBERS_IN_A_NOTE]]
    return "<br>· ".join([note, *shown, *["…"] * (len(shown) < len(members))])


def _rule_marks(
    tree: Tree, scale: Scale, rules: Mapping[Choice, int], pitch: float
) -> Iterator[Trace]:
    for number, (rule, level) in enumerate(rules.items()):
        groups = tree.size - level
        place = scale.place_of(groups)[0]
        on_left = place < scale.leaves + scale.span / 2
        beyond = groups > len(scale.merges) + 1
        yield {
            "type": "scatter",
            "mode": "markers+text",
            "x": [place],
            "y": [_TOP - pitch * (len(rules) - number - 0.5)],
            "customdata": [groups],
            "text": [f" {CHOICE_LABELS[rule]}: {groups} "],
            "textposition": "middle right" if on_left else "middle left",
            "textfont": {"size": 11},
            "marker": {
                "symbol": "arrow-left" if beyond else RULE_SYMBOLS[rule],
                "size": 9,
                "color": NEUTRAL,
            },
            "hovertemplate": "%{text}<br><i>Click to cut here</i><extra></extra>",
            "cliponaxis": False,
        }


def _percent(tree: Tree, node: int) -> str:
    share = tree.node_shares[node]
    return plain(f"{share:.{1 if abs(share) >= 0.001 else 2}%}".replace("-", "−"))
