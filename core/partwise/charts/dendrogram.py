"""A tree on its side, so that names read across. A branch is as thick as it is heavy."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np
import plotly.graph_objects as go

from partwise.arrays import Floats
from partwise.breakdown.hierarchy import Hierarchy
from partwise.charts.style import (
    HEADLINE_COLOUR,
    NEUTRAL,
    PALETTE,
    new_figure,
    plain,
    series_colours,
    translucent,
)
from partwise.grouping.cuts import Cut, describe, heaviest_first
from partwise.grouping.settings import CHOICE_LABELS, MEASURE_LABELS, Choice, cutting_rules
from partwise.grouping.tree import Tree, holders
from partwise.periods import period_in_words

Trace = dict[str, Any]

RULE_SYMBOLS = {
    "in-sample": "square",
    "out-of-sample": "triangle-up",
    "threshold": "star",
    "probability": "x",
}
_LONGEST_NAME = 34
_ODDS_TICKS = {-20.72: "1 − 10⁻⁹", -4.595: "99%", 0.0: "50%", 4.595: "1%", 20.72: "10⁻⁹"}
_CROWDED = 40


@dataclass(frozen=True, eq=False)
class _Scale:
    """Where the leaves and each merge stand along the axis."""

    leaves: float
    merges: Floats
    axis: dict[str, Any]

    @property
    def span(self) -> float:
        return float(self.merges.max() - self.leaves) or 1.0

    def between(self, level: int) -> tuple[float, bool]:
        """Where to mark a level, and whether a line there would leave exactly its groups."""
        made, rest = self.merges[:level].max(initial=self.leaves), self.merges[level:]
        if not len(rest):
            return made + 0.03 * self.span, True
        return (made + rest.min()) / 2, bool(rest.min() > made)


def group_colours(tree: Tree, cut: Cut, hierarchy: Hierarchy) -> dict[str, str]:
    """Down from the root, the heavier branch keeps its parent's colour and the lighter takes the
    next, so colours stay as the cut moves. A series of the breakdown has its own if that is free.
    """
    gross, fresh = tree.members @ np.abs(tree.shares), cycle(PALETTE)
    inherited = {2 * tree.size - 2: next(fresh)}
    for step in reversed(range(cut.level, tree.size - 1)):
        lighter, heavier = sorted(tree.merges[step], key=lambda child: gross[child])
        inherited |= {heavier: inherited[tree.size + step], lighter: next(fresh)}
    colours = {name: inherited[node] for name, node in zip(cut.names, cut.nodes, strict=True)}
    for name, own in series_colours(hierarchy).items():
        if name in colours and own in (HEADLINE_COLOUR, *PALETTE) and own not in colours.values():
            colours[name] = own
    return colours


def dendrogram(
    tree: Tree,
    cut: Cut,
    colours: Mapping[str, str],
    *,
    rules: Mapping[Choice, int] | None = None,
    evenly: bool = False,
) -> go.Figure:
    """Each merge's marker carries as `customdata` the number of groups that stand after it.

    A merge that is lower than one of its branches folds back. `evenly` spaces the merges in their
    order instead, so that every cut is a straight line.
    """
    scale = _evenly(tree) if evenly else _by_height(tree)
    x = np.concatenate([np.full(tree.size, scale.leaves), scale.merges])
    y = np.zeros(len(x))
    y[tree.leaf_order] = np.arange(tree.size)
    for node, children in enumerate(tree.merges, tree.size):
        y[node] = y[children].mean()
    of_group = dict(zip(cut.nodes, (colours[name] for name in cut.names), strict=True))
    colour = [of_group.get(holder, NEUTRAL) for holder in holders(tree.merges, cut.level)]

    row = 15 if tree.size > _CROWDED else min(56, max(18, 400 // tree.size))
    rule_rows = 16 * len(cutting_rules(tree.measure)) / row
    place, straight = scale.between(cut.level)
    line = {"type": "line", "x0": place, "x1": place, "y0": -0.7, "y1": tree.size - 0.4}
    labels = [
        f"{plain(name, _LONGEST_NAME)}  <b>{_percent(share)}</b>"
        for name, share in zip(tree.names, tree.shares, strict=True)
    ]
    return new_figure(
        f"{MEASURE_LABELS[tree.measure]}, data to {period_in_words(tree.origin)}",
        traces=[
            *_branches(tree, x, y, colour),
            *_nodes(tree, cut, x, y, colour),
            *_rule_marks(tree, scale, rules or {}, 16 / row),
        ],
        height=int(row * (tree.size + rule_rows)) + 90,
        margin={"t": 76},
        showlegend=False,
        hovermode="closest",
        dragmode=False,
        shapes=[{**line, "line": {"color": NEUTRAL, "width": 1.5, "dash": "dash"}}] * straight,
        xaxis={
            **scale.axis,
            "range": [scale.leaves - 0.02 * scale.span, scale.leaves + 1.1 * scale.span],
            "side": "top",
            "showgrid": True,
            "gridcolor": translucent(NEUTRAL, 0.15),
            "zeroline": False,
            "tickangle": 0,
        },
        yaxis={
            "tickvals": y[: tree.size],
            "ticktext": labels,
            "tickfont": {"size": 11 if tree.size > _CROWDED else 12},
            "range": [tree.size - 0.4, -0.7 - rule_rows],
            "showgrid": False,
            "zeroline": False,
        },
    )


def _by_height(tree: Tree) -> _Scale:
    if tree.measure == "bayesian":
        # Probabilities crowd at 0 and 1, so the axis follows the odds.
        merges = np.arcsinh(tree.scores / 5)
        ticks = {
            "tickvals": np.arcsinh(np.array([*_ODDS_TICKS]) / 5),
            "ticktext": [*_ODDS_TICKS.values()],
        }
        leaves = float(merges.min() - 0.06 * max(np.ptp(merges), 1))
        return _Scale(leaves, merges, {**ticks, **_titled("Probability of belonging together")})
    if tree.measure in ("factor", "persistence"):
        # Most merges of these lie very near zero.
        top = np.sqrt(tree.heights.max()) or 1.0
        values = sorted({float(f"{root**2:.1g}") for root in np.linspace(0, top, 5)})
        ticks = {"tickvals": np.sqrt(values), "ticktext": [f"{value:g}" for value in values]}
        return _Scale(
            0.0, np.sqrt(tree.heights), {**ticks, **_titled("Dissimilarity (root scale)")}
        )
    leaves = max(0.0, tree.heights.min() - 0.08 * max(np.ptp(tree.heights), 0.1))
    return _Scale(leaves, tree.heights, _titled("Dissimilarity"))


def _evenly(tree: Tree) -> _Scale:
    levels = np.unique(np.linspace(0, tree.size - 1, 7).round().astype(int))
    ticks = {"tickvals": levels + 0.5, "ticktext": [str(tree.size - level) for level in levels]}
    return _Scale(0.0, np.arange(1.0, tree.size), {**ticks, **_titled("Number of groups")})


def _titled(text: str) -> dict[str, Any]:
    return {"title": {"text": text, "standoff": 4, "font": {"size": 12}}}


def _branches(tree: Tree, x: Floats, y: Floats, colour: list[str]) -> Iterator[Trace]:
    """One trace for each colour and thickness, however many branches there are."""
    lines: dict[tuple[str, float], list[tuple[float | None, float | None]]] = defaultdict(list)
    widths = np.round(2 + 9 * np.sqrt(np.minimum(np.abs(tree.node_shares), 1))) / 2
    for node, children in enumerate(tree.merges, tree.size):
        for child in children:
            corner = (x[node], y[child])
            lines[colour[child], widths[child]] += [(x[child], y[child]), corner, (None, None)]
            lines[colour[node], widths[child]] += [corner, (x[node], y[node]), (None, None)]
    for (shade, width), points in sorted(lines.items(), key=lambda item: item[0][0] != NEUTRAL):
        across, down = zip(*points, strict=True)
        yield {
            "type": "scatter",
            "mode": "lines",
            "x": across,
            "y": down,
            "line": {
                "color": translucent(shade, 0.55) if shade == NEUTRAL else shade,
                "width": width,
            },
            "hoverinfo": "skip",
        }


def _nodes(tree: Tree, cut: Cut, x: Floats, y: Floats, colour: list[str]) -> Iterator[Trace]:
    """A marker on every node; those that head the cut's groups are larger and show their weight."""
    names = dict(zip(cut.nodes, cut.names, strict=True))
    heads = [node in names for node in range(len(x))]
    notes = []
    for node, members in enumerate(tree.members):
        group = heaviest_first(tree, members)
        note = f"<b>{plain(names.get(node, describe(group)))}</b>"
        note += f"<br>Weight {_percent(tree.node_shares[node])}"
        notes.append(note + (_merge_note(tree, node, group) if node >= tree.size else ""))
    yield {
        "type": "scatter",
        "mode": "markers+text",
        "x": x,
        "y": y,
        "customdata": [*[tree.size] * tree.size, *range(tree.size - 1, 0, -1)],
        "text": [
            f"<b>{_percent(share)}</b>" if head and node >= tree.size else ""
            for node, (head, share) in enumerate(zip(heads, tree.node_shares, strict=True))
        ],
        "textposition": "top right",
        "textfont": {"size": 11},
        "hovertext": notes,
        "hovertemplate": "%{hovertext}<extra></extra>",
        "marker": {
            "color": colour,
            "size": np.where(heads, 12, 7),
            "symbol": np.where(heads, "diamond", "circle"),
            "opacity": 1,
            "line": {"width": 0},
        },
        "unselected": {"marker": {"opacity": 1}},
        "cliponaxis": False,
    }


def _merge_note(tree: Tree, node: int, members: tuple[str, ...]) -> str:
    step = node - tree.size
    note = f"<br>Dissimilarity {tree.heights[step]:.3g}"
    if step and tree.scores[step] < tree.scores[step - 1]:
        note += ", lower than the merge before"
    if len(members) > 2:
        shown = [plain(name, 48) for name in members[:8]] + ["…"] * (len(members) > 8)
        note += "<br>· ".join(["", *shown])
    return f"{note}<br><i>Click to cut just after this merge</i>"


def _rule_marks(
    tree: Tree, scale: _Scale, rules: Mapping[Choice, int], pitch: float
) -> Iterator[Trace]:
    for number, (rule, level) in enumerate(rules.items()):
        place, groups = scale.between(level)[0], tree.size - level
        on_left = place < scale.leaves + scale.span / 2
        yield {
            "type": "scatter",
            "mode": "markers+text",
            "x": [place],
            "y": [-0.7 - pitch * (len(rules) - number - 0.5)],
            "customdata": [groups],
            "text": [f"{CHOICE_LABELS[rule]}: {groups}"],
            "textposition": "middle right" if on_left else "middle left",
            "textfont": {"size": 11},
            "marker": {"symbol": RULE_SYMBOLS[rule], "size": 9, "color": NEUTRAL},
            "unselected": {"marker": {"opacity": 1}},
            "hovertemplate": "%{text}<br><i>Click to cut here</i><extra></extra>",
            "cliponaxis": False,
        }


def _percent(share: float) -> str:
    return plain(f"{share:.1%}".replace("-", "−"))
