"""The colours and labels of a tree's groups, and the marks of its rules."""

import re

import numpy as np

from partwise.breakdown.hierarchy import Hierarchy
from partwise.grouping.cuts import Cut
from partwise.grouping.tree import Tree
from partwise.plotting.style import HEADLINE_COLOUR, PALETTE, plain, series_colours

RULE_SYMBOLS = {
    "in-sample": "square",
    "out-of-sample": "triangle-up",
    "threshold": "star",
    "probability": "x",
}
# Later colours resemble these, which beside them would blur two groups into one.
_DISTINCT = (HEADLINE_COLOUR, *PALETTE[:5])
_COUNT_OF_OTHERS = re.compile(r"( \+ \d+ more)?( \(\d+\))?$")


def group_colours(tree: Tree, cut: Cut, hierarchy: Hierarchy) -> dict[str, str]:
    """A colour for each group that stays with it as the cut moves.

    Down from the root, the heavier branch keeps its parent's colour and the lighter takes the one
    least in use. A series of the breakdown has its own colour if that is free and distinct.
    """
    gross = tree.members @ np.abs(tree.shares) + 1e-9
    inherited, in_use = {len(gross) - 1: PALETTE[0]}, dict.fromkeys(PALETTE, 0.0)
    in_use[PALETTE[0]] = gross[-1]
    for step in reversed(range(cut.level, tree.size - 1)):
        lighter, heavier = sorted(tree.merges[step], key=lambda child: gross[child])
        parents = inherited[heavier] = inherited[tree.size + step]
        inherited[lighter] = min(PALETTE, key=lambda colour: (colour == parents, in_use[colour]))
        in_use[inherited[lighter]] += gross[lighter]
    colours = {name: inherited[node] for name, node in zip(cut.names, cut.nodes, strict=True)}
    for name, own in series_colours(hierarchy).items():
        if name in colours and own in _DISTINCT and own not in colours.values():
            colours[name] = own
    return colours


def group_label(name: str, longest: int) -> str:
    """Plain text that, when it is cut short, keeps its count of further members."""
    head = _COUNT_OF_OTHERS.sub("", name)
    return plain(head, longest - len(name) + len(head)) + name[len(head) :]
