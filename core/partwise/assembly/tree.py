"""The hierarchy that a table shows by its COICOP codes or its indentation."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from partwise.assembly import coicop
from partwise.assembly.labels import is_subtracted
from partwise.readers import FoundSeries
from partwise.readers.tokens import fold

_TOTAL = re.compile(
    r"\ball[ -](items|groups)|overall|^total\b|\btotal$|^headline|^(real )?(gdp|pib|bip|pil)\b"
    r"|^(cpih?|hicp|ipc|vpi|pce|b1gq|cp00|_t)$|gross domestic product|bruttoinlandsprodukt"
    r"|insgesamt|gesamtindex|^ensemble|indice general|consumer price index$"
)
_SPECIAL = re.compile(r"\b(excluding|excl|ex|less|without|ohne|hors|sin|netto)\b")
_MEMO = re.compile(r"addend|memo|nachrichtlich|of which|special agg|^ residual$")
_FULL_LIST = 6


@dataclass(frozen=True)
class Tree:
    """`paths` holds each series' ancestors below the headline, or None if it is outside."""

    headline: int
    paths: list[tuple[int, ...] | None]
    evidence: Literal["codes", "indentation", "none"]

    @property
    def depth(self) -> int:
        return max((len(path) + 1 for path in self.paths if path is not None), default=1)

    def leaves(self, depth: int) -> list[int]:
        """The series that cover the headline once, none more than `depth` levels below it."""
        inside = {n: p for n, p in enumerate(self.paths) if p is not None and len(p) < depth}
        parents = {ancestor for path in inside.values() for ancestor in path}
        return [number for number in inside if number not in parents]


def find_tree(series: Sequence[FoundSeries], names: Sequence[str]) -> Tree:
    codes = coicop.codes_of(series)
    if sum(bool(code) for code in codes) > 1:
        return _pruned(_from_codes(codes, _headline(series, names, codes)), series, names)
    if len({one.indent for one in series[1:]}) > 1:
        return _pruned(_from_indentation(series, names), series, names)
    headline = _headline(series, names, codes)
    special = [number for number, name in enumerate(names) if _is_special_aggregate(name)]
    # After a full list of components, the first special aggregate starts a list of others.
    end = special[0] if special and special[0] > _FULL_LIST else len(names)
    paths: list[tuple[int, ...] | None] = [
        None if number == headline or number in special or number > end else ()
        for number in range(len(names))
    ]
    return Tree(headline, paths, "none")


def _is_special_aggregate(name: str) -> bool:
    """'All items excluding energy', but not 'Services (overall index excluding goods)'."""
    text = fold(name).split("(")[0]
    special = _SPECIAL.search(text)
    return bool(special and _TOTAL.search(text[: special.start()].strip()))


def _headline(
    series: Sequence[FoundSeries], names: Sequence[str], codes: Sequence[coicop.Code | None]
) -> int:
    if () in codes:
        return codes.index(())
    for number, name in enumerate(names):
        text = fold(name)
        if _TOTAL.search(text) and not _SPECIAL.search(text):
            return number
    latest = np.array([one.latest for one in series])
    largest = int(np.argmax(latest))
    is_sum = len(series) > 2 and abs(latest.sum() - 2 * latest[largest]) < 0.02 * latest[largest]
    return largest if is_sum else next((n for n, code in enumerate(codes) if not code), 0)


def _from_codes(codes: Sequence[coicop.Code | None], headline: int) -> Tree:
    first = {code: number for number, code in reversed(list(enumerate(codes))) if code}
    paths: list[tuple[int, ...] | None] = []
    for number, code in enumerate(codes):
        if not code or number == headline:
            paths.append(None)
        else:
            above = (first.get(code[:size]) for size in range(1, len(code)))
            paths.append(tuple(n for n in above if n is not None and n != headline))
    return Tree(headline, paths, "codes")


def _from_indentation(series: Sequence[FoundSeries], names: Sequence[str]) -> Tree:
    """The first line is the total, however it is indented. Memo items stay outside."""
    paths: list[tuple[int, ...] | None] = [None]
    above: list[int] = []
    for number, one in enumerate(series[1:], 1):
        while above and series[above[-1]].indent >= one.indent:
            above.pop()
        is_memo = _MEMO.search(fold(f"{one.dimensions.get('Section', '')} {names[number]}"))
        is_outside = is_memo or any(paths[ancestor] is None for ancestor in above)
        paths.append(None if is_outside else tuple(above))
        above.append(number)
    return Tree(0, paths, "indentation")


def _pruned(tree: Tree, series: Sequence[FoundSeries], names: Sequence[str]) -> Tree:
    """Keep a line whole where it shows only one of its parts, or is one thing less another."""
    children: dict[int, list[int]] = {}
    for number, path in enumerate(tree.paths):
        if path:
            children.setdefault(path[-1], []).append(number)
    whole = {
        parent
        for parent, parts in children.items()
        if len(parts) == 1
        or (any(is_subtracted(names[n]) for n in parts) and np.nanmin(series[parent].numbers) > 0)
    }
    kept = [None if path is None or whole.intersection(path) else path for path in tree.paths]
    return Tree(tree.headline, kept, tree.evidence)
