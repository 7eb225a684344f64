"""Short names for series, from the dimensions that tell them apart."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import reduce

from partwise.assembly import coicop
from partwise.breakdown.parents import is_parent_title
from partwise.readers import FoundSeries
from partwise.readers.tokens import fold

_PIECES = re.compile(r"\s*;\s*|\s+[-/]\s+")
_LESS = re.compile(r"^(less|minus|abzuglich|abzüglich|moins|menos|meno)\b:?\s*", re.IGNORECASE)
_MEASURE_WORDS = re.compile(
    r"\b(CVM|CP|(CP)?N?SA|NAYear|chained volume measures?|current prices?|seasonally adjusted)\b"
    r"|[£$€] ?m(illion|n)?\b",
    re.IGNORECASE,
)
_ACRONYMS = {"CPI", "CPIH", "HICP", "RPI", "GDP", "PCE", "NPISH", "GVA"}


def varying_dimensions(series: Sequence[FoundSeries]) -> dict[str, list[str]]:
    """The dimensions that differ among these series, with each series' value.

    Labels that all read 'Index ; Food ; Australia' are three dimensions.
    """
    titles = dict.fromkeys(title for one in series for title in one.dimensions)
    columns = {title: [one.dimensions.get(title, "") for one in series] for title in titles}
    for title, texts in list(columns.items()):
        if len({text.count(";") for text in texts}) == 1 and texts[0].count(";") > 1:
            del columns[title]
            for number, pieces in enumerate(zip(*(t.split(";") for t in texts), strict=True), 1):
                columns[f"{title}, part {number}"] = [piece.strip() for piece in pieces]
    return {title: texts for title, texts in columns.items() if len(set(texts)) > 1}


def label_dimension(columns: dict[str, list[str]]) -> str | None:
    """The dimension that reads best as a name: many different values, in words."""

    wordy = {
        t: sum(map(_is_wordy, set(texts))) for t, texts in columns.items() if not is_parent_title(t)
    }

    def merit(title: str) -> float:
        distinct = set(columns[title]) - {""}
        is_identifier = len(distinct) == len(columns[title]) and not wordy.get(title)
        if title not in wordy or (is_identifier and max(wordy.values()) > 4):
            return 0
        return wordy[title] + 0.3 * sum(not text.replace(".", "").isdigit() for text in distinct)

    return max(columns, key=merit, default=None)


def labels_of(series: Sequence[FoundSeries]) -> list[str]:
    """Each series' label, without what all share. Labels may repeat."""
    columns = varying_dimensions(series)
    main = label_dimension(columns)
    if main is None:
        return [one.name for one in series]
    texts = columns[main]
    if not all(texts):  # A label may be spread over a heading and the cell under it.
        spread = [c for title, c in columns.items() if title != "Section"]
        texts = [
            _joined([t for t in row if _is_wordy(t) or t == own])
            for own, *row in zip(texts, *spread, strict=True)
        ]
    texts = _without_shared_pieces(coicop.spelt_out(texts, main))
    if sum(text.isupper() and " " in text for text in texts) > len(texts) / 4:
        texts = list(map(_sentence_case, texts))
    if sum(bool(_MEASURE_WORDS.search(text)) for text in texts) > 0.9 * len(texts):
        texts = [_without_measure(text) for text in texts]
    return [text or one.name for text, one in zip(texts, series, strict=True)]


def short_names(series: Sequence[FoundSeries]) -> list[str]:
    """A different name for each series, as short as will do."""
    names, columns = labels_of(series), varying_dimensions(series)
    columns.pop(label_dimension(columns) or "", None)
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


def under(parent: str, label: str) -> str:
    """'Imports: goods'."""
    is_ordinary = label[1:2].islower()
    return f"{parent}: {label[0].lower() + label[1:] if is_ordinary else label}"


def _is_wordy(text: str) -> bool:
    return re.search(r"[^\W\d_A-Z]{3}|[A-Z]{3} [A-Z&]|[^\x00-\u024f]{2}", text) is not None


def _joined(texts: list[str]) -> str:
    return reduce(under, [text.rstrip(" :") for text in texts if text.rstrip(" :")] or [""])


def _without_measure(text: str) -> str:
    pieces = (piece.strip(" ,-") for piece in _MEASURE_WORDS.sub("", text).split(":"))
    return " ".join(re.sub(r"\([ ,]*\)", "", ": ".join(filter(None, pieces))).split())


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
