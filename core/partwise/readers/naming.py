"""Give each series of a sheet a name that no other has."""

import dataclasses
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from partwise.readers.found import NAME_JOINT, DailySeries, FoundSeries


class Part(NamedTuple):
    """A dimension of a series. A quiet one joins the name only to make it unique."""

    title: str
    text: str
    quiet: bool = False


@dataclass(frozen=True, eq=False)
class Draft:
    """A series without its name. `origin` is its block, then its group and column."""

    series: FoundSeries
    parts: list[Part]
    origin: tuple[int, int, int]

    @property
    def spacing(self) -> str:
        return "daily" if isinstance(self.series, DailySeries) else self.series.frequency

    def name(self, *, in_full: bool) -> str:
        texts = [part.text for part in self.parts if part.text and (in_full or not part.quiet)]
        if not texts and not in_full:
            return self.name(in_full=True)
        return NAME_JOINT.join(dict.fromkeys(texts))


def named(drafts: list[Draft]) -> list[FoundSeries]:
    drafts = _joined_across_blocks(drafts)
    names = [draft.name(in_full=False) for draft in drafts]
    counts = Counter(zip(names, (draft.spacing for draft in drafts), strict=True))
    shared = {name for (name, _), count in counts.items() if count > 1}
    seen: Counter[tuple[str, str]] = Counter()
    found = []
    for draft, short in zip(drafts, names, strict=True):
        name = draft.name(in_full=True) if short in shared else short
        dimensions = _dimensions(draft.parts)
        seen[name, draft.spacing] += 1
        if (copy := seen[name, draft.spacing]) > 1:
            name, dimensions["Copy"] = f"{name} ({copy})", str(copy)
        found.append(dataclasses.replace(draft.series, name=name, dimensions=dimensions))
    return found


def _dimensions(parts: list[Part]) -> dict[str, str]:
    dimensions: dict[str, str] = {}
    seen: Counter[str] = Counter()
    for part in parts:
        title = part.title or "Label"
        seen[title] += 1
        if part.text:
            dimensions[title if seen[title] == 1 else f"{title} {seen[title]}"] = part.text
    return dimensions


def _joined_across_blocks(drafts: list[Draft]) -> list[Draft]:
    """A series that goes on under a repeated header, as on the pages of a printed table."""
    if len({draft.origin[0] for draft in drafts}) < 2:
        return drafts
    joined: list[Draft] = []
    earlier: dict[tuple[str, str], list[int]] = defaultdict(list)
    for draft in drafts:
        series = draft.series
        alike = earlier[draft.name(in_full=False), draft.spacing]
        first = joined[alike[0]] if len(alike) == 1 else None
        if first is None or np.isin(series.ordinals, first.series.ordinals).any():
            alike.append(len(joined))
            joined.append(draft)
            continue
        ordinals = np.concatenate([first.series.ordinals, series.ordinals])
        order = np.argsort(ordinals)
        numbers = np.concatenate([first.series.numbers, series.numbers])[order]
        longer = dataclasses.replace(first.series, ordinals=ordinals[order], numbers=numbers)
        joined[alike[0]] = dataclasses.replace(first, series=longer)
    return joined
