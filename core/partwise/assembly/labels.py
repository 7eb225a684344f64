"""Short names for series, from the dimensions that tell them apart."""

import re
from collections import Counter
from collections.abc import Sequence

from partwise.assembly import coicop
from partwise.readers import FoundSeries
from partwise.readers.tokens import fold

_PIECES = re.compile(r"\s*;\s*|\s+[-/]\s+")
_LESS = re.compile(r"^(less|minus|abzuglich|abzüglich|moins|menos|meno)\b:?\s*", re.IGNORECASE)
_ACRONYMS = {"CPI", "CPIH", "HICP", "RPI", "GDP", "PCE", "NPISH", "GVA"}


def varying_dimensions(series: Sequence[FoundSeries]) -> dict[str, list[str]]:
    """The dimensions that differ among these series, with each series' value."""
    titles = dict.fromkeys(title for one in series for title in one.dimensions)
    columns = {title: [one.dimensions.get(title, "") for one in series] for title in titles}
    return {title: texts for title, texts in columns.items() if len(set(texts)) > 1}


def label_dimension(columns: dict[str, list[str]]) -> str | None:
    """The dimension that reads best as a name: many different values, in words."""

    def merit(title: str) -> float:
        distinct = set(columns[title]) - {""}
        wordy = sum(bool(re.search(r"[^\W\d_A-Z]{3}|[A-Z]{3} [A-Z&]", text)) for text in distinct)
        return wordy + 0.3 * sum(not text.replace(".", "").isdigit() for text in distinct)

    return max(columns, key=merit, default=None)


def short_names(series: Sequence[FoundSeries]) -> list[str]:
    """A different name for each series, as short as will do."""
    columns = varying_dimensions(series)
    main = label_dimension(columns)
    if main is None:
        return numbered([one.name for one in series])
    texts = columns.pop(main)
    is_coded = any(re.fullmatch(r"CP\d+", text) for text in texts) or "coicop" in main.casefold()
    texts = [coicop.spelt_out(text) for text in texts] if is_coded else texts
    texts = _without_shared_pieces(texts)
    if sum(text.isupper() and " " in text for text in texts) > len(texts) / 4:
        texts = list(map(_sentence_case, texts))
    names = [text or one.name for text, one in zip(texts, series, strict=True)]
    while columns and len(set(names)) < len(names):
        counts = Counter(names)
        repeated = [n for n, name in enumerate(names) if counts[name] > 1]
        extra = columns.pop(
            label_dimension({t: [c[n] for n in repeated] for t, c in columns.items()}) or ""
        )
        told_apart = Counter(name for name, _ in set(zip(names, extra, strict=True)))
        names = [
            f"{name} ({text})" if told_apart[name] > 1 and text else name
            for name, text in zip(names, extra, strict=True)
        ]
    return numbered(names)


def searchable_names(series: Sequence[FoundSeries]) -> list[str]:
    """Short names, followed by the codes and labels that an analyst might search for."""
    columns = varying_dimensions(series)
    names = []
    for number, name in enumerate(short_names(series)):
        texts = dict.fromkeys(texts[number] for title, texts in columns.items() if title != "Line")
        extra = [text for text in texts if text and len(text) < 20 and fold(text) not in fold(name)]
        names.append(" · ".join([name, *extra[:3]]))
    return numbered(names)


def is_subtracted(label: str) -> bool:
    return _LESS.match(label) is not None


def without_less(label: str) -> str:
    bare = _LESS.sub("", label)
    return bare[:1].upper() + bare[1:] if bare and bare != label else label


def spellings(text: str) -> list[str]:
    """Forms of a label that survive the differences between one office's tables."""
    pieces = [text, *_PIECES.split(text)] if ";" in text else [text]
    bare = (fold(without_less(coicop.without_code(piece))).replace("&", "and") for piece in pieces)
    return [key for key in dict.fromkeys(re.sub(r"[\W_]+", "", piece) for piece in bare) if key]


def _without_shared_pieces(texts: list[str]) -> list[str]:
    """'Index ; Food ; Australia' is 'Food' beside 'Index ; Rents ; Australia'."""
    pieces = [[piece for piece in _PIECES.split(text) if piece] for text in texts]
    shared = set(pieces[0]).intersection(*pieces)
    if not shared:
        return texts
    return [", ".join(p for p in own if p not in shared) or " ".join(own[-1:]) for own in pieces]


def _sentence_case(text: str) -> str:
    if not text.isupper():
        return text
    lowered = " ".join(word if word in _ACRONYMS else word.lower() for word in text.split())
    return lowered[0].upper() + lowered[1:]


def numbered(names: list[str]) -> list[str]:
    """Names made different by (2), (3) and so on."""
    seen: Counter[str] = Counter()
    numbered = []
    for name in names:
        seen[name] += 1
        numbered.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return numbered
