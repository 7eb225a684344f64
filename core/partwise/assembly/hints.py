"""What labels, codes and indentation suggest of a table's structure. The numbers then test it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from partwise.assembly import coicop
from partwise.assembly.labels import is_subtracted, spellings
from partwise.breakdown.parents import is_parent_title
from partwise.readers import FoundSeries
from partwise.readers.tokens import fold

_GDP = (
    r"^(real )?(gdp|pib|bip|pil|bnp|bbp|b1gq?)\b|gross domestic product|bruttoinlandsprodukt"
    r"|produ[ict]+o? inter\w+ (brut|lordo)|prodotto interno lordo"
)
_ALL_ITEMS = (
    r"\ball[ -](items|groups|commodities)|overall|^headline|^(cpih?|hicp|ipc|vpi|pce|_t|total)$"
    r"|insgesamt|gesamtindex|^ensemble|(indice|nivel) gene?ral|consumer price index$"
)
_TOTAL = r"^total\b|\btotal$"
_WITHOUT = re.compile(r"\b(excluding|excl|ex|less|without|ohne|hors|sin|netto|per (head|capita))\b")
_MEMO = re.compile(r"addend|memo|nachrichtlich|of which|special agg|^ residual$")
_IMPORTS = re.compile(r"^(imports?|importe|importa[tcz]\w+|einfuhr|invoer|p7)\b")


@dataclass(frozen=True)
class Hints:
    """`totals` are the series named like a headline, with 3 for the likeliest down to 1.

    `parents` is empty unless a list, codes or indentation give a hierarchy. `asides` are memo
    items and special aggregates.
    """

    totals: dict[int, int]
    parents: dict[int, int]
    asides: frozenset[int]
    signs: list[int]
    codes: list[coicop.Code | None]


def hints_of(
    series: Sequence[FoundSeries], labels: Sequence[str], listed: Mapping[str, str]
) -> Hints:
    """`listed` gives each child's parent, by label or code."""
    codes = coicop.codes_of(series)
    totals = {n: rank for n, label in enumerate(labels) if (rank := total_rank(label))}
    if any(is_gdp(labels[n]) for n in totals):  # Then the codes only split consumption.
        codes = [None] * len(series)
    asides = {
        n
        for n, (one, label) in enumerate(zip(series, labels, strict=True))
        if _is_special_aggregate(label)
        or _MEMO.search(fold(f"{one.dimensions.get('Section', '')} {label}"))
    }
    parents = _from_list(series, labels, listed)
    if parents:
        asides = set(range(len(series))) - {*parents, *parents.values()} - set(totals)
        tops = set(parents.values()) - set(parents)
        totals = dict.fromkeys(tops, 3) if len(tops) == 1 else totals
    elif sum(map(bool, codes)) > 1:
        parents = _from_codes(codes)
        totals = {codes.index(()): 3} if () in codes else totals
        asides = {n for n, code in enumerate(codes) if code is None} - set(totals)
    else:
        parents = _from_indentation(series)
    signs = [-1 if is_subtracted(x) or _IMPORTS.match(fold(x)) else 1 for x in labels]
    return Hints(totals, parents, frozenset(asides), signs, codes)


def total_rank(label: str) -> int:
    text = fold(label)
    ranks = (
        rank for rank, words in ((3, _GDP), (2, _ALL_ITEMS), (1, _TOTAL)) if re.search(words, text)
    )
    return 0 if _WITHOUT.search(text) else next(ranks, 0)


def is_gdp(label: str) -> bool:
    return re.search(_GDP, fold(label)) is not None


def _is_special_aggregate(label: str) -> bool:
    """'All items excluding energy', but not 'Services (overall index excluding goods)'."""
    text = fold(label).split("(")[0]
    without = _WITHOUT.search(text)
    return bool(without and total_rank(text[: without.start()].strip()))


def _from_list(
    series: Sequence[FoundSeries], labels: Sequence[str], listed: Mapping[str, str]
) -> dict[int, int]:
    """From a list of its own, or from a column of parents in the table."""
    if not listed and not any(is_parent_title(t) for one in series for t in one.dimensions):
        return {}
    numbers: dict[str, int] = {}
    named: dict[int, str] = {}
    for number, one in enumerate(series):
        own = {t: text for t, text in one.dimensions.items() if not is_parent_title(t)}
        for text in (labels[number], *own.values()):
            for key in (text, *spellings(text)):
                numbers.setdefault(key, number)
        named[number] = next((text for t, text in one.dimensions.items() if t not in own), "")

    def find(text: str) -> int | None:
        return next((numbers[key] for key in (text, *spellings(text)) if key in numbers), None)

    named |= {n: parent for child, parent in listed.items() if (n := find(child)) is not None}
    parents: dict[int, int] = {}
    for child, text in named.items():
        for _ in listed:  # A group that the table does not publish passes its parts upwards.
            if find(text) is not None or text not in listed:
                break
            text = listed[text]
        above = parent = find(text) if text else None
        while above is not None and above != child:
            above = parents.get(above)
        if parent is not None and above is None:
            parents[child] = parent
    return parents


def _from_codes(codes: Sequence[coicop.Code | None]) -> dict[int, int]:
    first = {code: number for number, code in reversed(list(enumerate(codes))) if code is not None}
    parents = {}
    for number, code in enumerate(codes):
        above = [first[code[:n]] for n in range(len(code)) if code[:n] in first] if code else []
        if above:
            parents[number] = above[-1]
    return parents


def _from_indentation(series: Sequence[FoundSeries]) -> dict[int, int]:
    parents: dict[int, int] = {}
    above: list[int] = []
    for number, one in enumerate(series):
        while above and series[above[-1]].indent >= one.indent:
            above.pop()
        if above:
            parents[number] = above[-1]
        above.append(number)
    return parents
