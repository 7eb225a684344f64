"""The names of months and quarters in CLDR's languages, and which of them a sheet uses."""

import functools
import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from importlib import resources
from typing import Any

from partwise.readers.tokens import MONTHS, ROMAN, tokens_of

# A phrase, and its meaning: a month ("jan"), a unit ("m", "q"), a number, or nothing ("").
Vocabulary = Mapping[str, str]

# Understood with no evidence. Any other language must show itself, as its words may be labels.
_USUAL = ("ko", "ja", "zh", "it", "es", "fr", "de", "en")
_LONGEST_PHRASE = 8
_ENOUGH_NAMES = 3


@functools.cache
def cldr() -> dict[str, Any]:
    """The table that scripts/languages.py writes. The most spoken languages come first."""
    text = resources.files(__package__).joinpath("languages.json").read_text("utf-8")
    table: dict[str, Any] = json.loads(text)
    return table


@functools.cache
def usual_vocabulary() -> Vocabulary:
    vocabulary: dict[str, str] = {}
    for language in _USUAL:
        vocabulary |= _safe(language)
    return vocabulary


def translated(tokens: list[str], vocabulary: Vocabulary) -> list[str]:
    """Each phrase replaced by its meaning, the longest first. Unknown words stay."""
    meanings, start = [], 0
    while start < len(tokens):
        meaning, length = tokens[start], 1
        if meaning.isdecimal():
            meaning = meaning if meaning.isascii() else str(int(meaning))
        else:
            for count in range(min(_LONGEST_PHRASE, len(tokens) - start), 0, -1):
                if (phrase := " ".join(tokens[start : start + count])) in vocabulary:
                    meaning, length = vocabulary[phrase], count
                    break
        meanings += [meaning] * bool(meaning)
        start += length
    return meanings


def vocabulary_of(texts: Iterable[str]) -> Vocabulary:
    """The usual languages, and those that account for the other names among these cells.

    The language that knows most of the names settles a word that two share: 'listopad' is
    November beside 'prosinec', and October beside 'studeni'.
    """
    cells = {tuple(map(_without_year, tokens_of(text))) for text in texts}
    names: dict[str, dict[tuple[str, ...], str]] = defaultdict(dict)
    for cell in cells:
        words = [token for token in cell if not token.isdecimal()]
        if words and all(word in _speakers_of() or word in ROMAN for word in words):
            for language in {one for word in words for one in _speakers_of().get(word, ())}:
                if name := _name(cell, language):
                    names[language][cell] = name
    rank = {language: n for n, language in enumerate((*_USUAL[::-1], *cldr()["words"]))}
    rank |= {language: -n for n, language in enumerate(_USUAL)}
    chosen: dict[str, str] = {}
    explained: set[tuple[str, ...]] = set()
    for language in sorted(names, key=lambda one: (-len(set(names[one].values())), rank[one])):
        fresh = {cell: name for cell, name in names[language].items() if cell not in explained}
        if _is_shown(language, fresh):
            chosen = _safe(language) | chosen
            explained |= fresh.keys()
    return {**usual_vocabulary(), **chosen, **_roman_months(cells)}


def is_month_name(text: str) -> bool:
    """In any language. Short forms do not count, since they are met by chance."""
    phrase = " ".join(tokens_of(text))
    languages = _speakers_of().get(phrase, ()) if len(text) > 3 else ()
    return any(cldr()["words"][language].get(phrase) in MONTHS for language in languages)


def _without_year(token: str) -> str:
    return "2000" if len(token) == 4 and token.isdecimal() else token


@functools.cache
def _safe(language: str) -> dict[str, str]:
    """Without the single letters that mean a quarter here and a half or a week elsewhere."""
    words: dict[str, str] = cldr()["words"][language]
    return {
        phrase: meaning
        for phrase, meaning in words.items()
        if meaning in MONTHS
        or not phrase.isascii()
        or len(phrase) > (2 if meaning else 1)
        or (not meaning and language not in _USUAL and phrase not in "qtkshw")
    }


@functools.cache
def _speakers_of() -> dict[str, list[str]]:
    speakers: dict[str, list[str]] = defaultdict(list)
    for language, words in cldr()["words"].items():
        for token in set(" ".join(words).split()):
            speakers[token].append(language)
    return dict(speakers)


@functools.lru_cache(maxsize=20_000)
def _name(cell: tuple[str, ...], language: str) -> str:
    """What a cell is in this language, if nothing but a month or a quarter and some numbers."""
    meanings = [one for one in translated(list(cell), _safe(language)) if one != "2000"]
    words = [one for one in meanings if not one.isdecimal() and one not in ROMAN]
    known = set(translated([token for token in cell if token in words], {}))
    if not words or any(word not in _safe(language) for word in known):
        return ""
    if all(word in MONTHS for word in words):
        return " ".join(words)
    return " ".join(meanings) if words in (["q"], ["m"]) and len(meanings) == 2 else ""


def _is_shown(language: str, names: dict[tuple[str, ...], str]) -> bool:
    count = len(set(names.values()))
    if language in _USUAL or count >= _ENOUGH_NAMES:
        return count > 0
    is_plain = any("2000" in cell or len("".join(cell)) > 4 for cell in names)
    return is_plain and language in cldr()["official"]


def _roman_months(cells: set[tuple[str, ...]]) -> dict[str, str]:
    """Beside VII to XII, I to IV are no quarters. Without a year they may be divisions, too."""
    dated = {token for cell in cells if len(cell) == 2 and "2000" in cell for token in cell}
    if len(dated.intersection(ROMAN[4:])) > 1:
        return dict(zip(ROMAN, MONTHS, strict=True))
    if sum((numeral,) in cells for numeral in ROMAN[4:]) > 5:
        return {numeral: str(number) for number, numeral in enumerate(ROMAN, 1)}
    return {}
