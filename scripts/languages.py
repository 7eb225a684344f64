"""Write the reader's table of languages from CLDR: `python -m scripts.languages`.

Loading every locale through Babel takes seconds, which no reading of a file can afford.
"""

import json
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel import Locale, core, localedata

from partwise.readers.tokens import MONTHS, ROMAN, tokens_of

TABLE = Path(__file__).parents[1] / "core" / "partwise" / "readers" / "languages.json"
# The languages whose text is still found in each code page.
CODE_PAGES = {
    "cp1252": "en de fr es pt it nl sv da no fi is ca et",
    "mac_roman": "en de fr es pt it nl sv da no",
    "cp850": "en de fr es pt it nl sv da",
    "cp1250": "cs sk pl hu sl hr ro sq",
    "iso8859_2": "cs sk pl hu sl hr",
    "cp1251": "ru uk bg sr mk be",
    "koi8_r": "ru",
    "cp866": "ru",
    "cp1253": "el",
    "cp1254": "tr",
    "cp1255": "he",
    "cp1256": "ar",
    "cp1257": "lt lv et",
    "cp874": "th",
    "gb18030": "zh",
    "big5": "zh_Hant",
    "cp932": "ja",
    "cp949": "ko",
}
_GERMAN_EXCEL = {"mrz": "mar", "maerz": "mar"}
Meanings = Iterator[tuple[list[str], str]]


def table() -> dict[str, Any]:
    meanings: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for identifier in sorted(set(localedata.locale_identifiers()) - {"root"}):
        locale = Locale.parse(identifier)
        for tokens, meaning in (*_months(locale), *_quarters(locale), *_literals(locale)):
            if tokens and not any(token.isdigit() or token in ROMAN[:4] for token in tokens):
                meanings[locale.language][" ".join(tokens)].add(meaning)
    speakers = _speakers()
    words = {
        language: _settled(meanings[language]) | (_GERMAN_EXCEL if language == "de" else {})
        for language in sorted(meanings, key=lambda language: (-speakers[language], language))
    }
    written = sorted({language for names in CODE_PAGES.values() for language in names.split()})
    return {
        "source": "Unicode CLDR, copyright Unicode, Inc., under the Unicode License v3",
        "words": words,
        "official": [language for language in words if speakers[language]],
        "headings": {
            unit: _headings(unit, [language for language in words if speakers[language]])
            for unit in ("year", "quarter", "month")
        },
        "code_pages": CODE_PAGES,
        "letters": {language: _letters(Locale.parse(language)) for language in written},
    }


def _sets(names: Any) -> Iterator[list[list[str]]]:
    for context in ("format", "stand-alone"):
        for width in ("wide", "abbreviated"):
            yield [tokens_of(name) for _, name in sorted(names[context][width].items())]


def _months(locale: Locale) -> Meanings:
    for names in _sets(locale.months):
        if all(any(map(str.isdigit, name)) for name in names):
            yield from _counted(names, "m")
            continue
        for name, month in zip(names, MONTHS, strict=False):
            yield name, month
            if len(name) == 2 and all(name[0] == other[0] or len(other) > 1 for other in names):
                yield name[1:] if sum(name[0] == other[0] for other in names) > 6 else [], month
            if len(name) == 1 and name[0].isalpha():  # Offices cut names short in their own way.
                yield from (([name[0][:length]], f"~{month}") for length in (3, 4, 5))


def _quarters(locale: Locale) -> Meanings:
    for names in _sets(locale.quarters):
        yield from _counted(names, "q")


def _counted(names: list[list[str]], unit: str) -> Meanings:
    """Names such as '1er trimestre': a word for the unit, an ordinal, and idle words."""
    start = _shared(names)
    end = _shared([name[len(start) :][::-1] for name in names])[::-1]
    word, other = sorted((end, start), key=lambda tokens: -len("".join(tokens)))
    if not word:
        return
    yield from ((word, unit), (other, ""))
    if len(word) > 1 and len(word[-1]) > 3:  # The ending of the ordinal came with it.
        yield from ((word[-1:], unit), (word[:-1], ""))
    if len(word[-1]) > 5:
        yield from (([word[-1][:length]], f"~{unit}") for length in (2, 3, 4, 5))
    for number, name in enumerate(names, 1):
        middle = name[len(start) : len(name) - len(end)]
        if any(token.isdigit() or token in ROMAN for token in middle):
            yield from (([token], "") for token in middle)
        else:
            yield middle, str(number)


def _shared(names: list[list[str]]) -> list[str]:
    columns = list(zip(*names, strict=False))
    count = next((n for n, tokens in enumerate(columns) if len(set(tokens)) > 1), len(columns))
    return names[0][:count]


def _literals(locale: Locale) -> Meanings:
    """The small words of a date: the 'de' of 'enero de 2024'."""
    for pattern in (locale.datetime_skeletons.get(key, "") for key in ("y", "yMMM", "yMMMM")):
        literal = re.sub(r"'([^']*)'|[A-Za-z]+", lambda match: match[1] or " ", str(pattern))
        yield from (([token], "") for token in tokens_of(literal))


def _headings(unit: str, languages: list[str]) -> list[str]:
    """The words for a year, a quarter or a month. Without a word of its own, a language has 'q'."""
    patterns = (Locale.parse(language)._data["unit_patterns"] for language in languages)
    texts = (text for one in patterns for text in _texts(one[f"duration-{unit}"].get("long")))
    names = {" ".join(tokens_of(text.replace("{0}", ""))) for text in texts}
    return sorted(name for name in names if not name.isascii() or re.fullmatch(r"\w\w+", name))


def _settled(meanings: dict[str, set[str]]) -> dict[str, str]:
    """A name outranks one cut short, and that a small word. What has two meanings has none."""
    settled = {}
    for phrase, options in sorted(meanings.items()):
        whole = {meaning for meaning in options if meaning and meaning[0] != "~"}
        best = whole or {meaning.lstrip("~") for meaning in options if meaning} or {""}
        if len(best) == 1:
            settled[phrase] = best.pop()
    return settled


def _speakers() -> dict[str, float]:
    """For each language, the share of people who speak it, summed over where it is official."""
    speakers: dict[str, float] = defaultdict(float)
    for _, languages in sorted(core.get_global("territory_languages").items()):
        for language, facts in languages.items():
            if facts["official_status"] in ("official", "de_facto_official"):
                speakers[language.split("_")[0]] += facts["population_percent"] or 0
    speakers["nb"] = speakers["no"]
    return speakers


def _letters(locale: Locale) -> dict[str, Any]:
    """How rare each letter outside ASCII is in CLDR's own text, and the pairs it stands in."""
    names = [*locale.territories.values(), *locale.languages.values(), *locale.currencies.values()]
    names += [*locale.months["format"]["wide"].values(), *locale.days["format"]["wide"].values()]
    names += _texts(locale.unit_display_names) + _texts(locale._data["date_fields"])
    words = sorted(set(re.findall(r"[^\s\d!-@\[-`{-~]+", " ".join(names).lower())))
    counts = Counter("".join(words))
    rarity: dict[str, str] = defaultdict(str)
    for letter, count in sorted(counts.items()):
        if not letter.isascii():
            rarity[str(round(math.log(counts.total() / count)))] += letter
    pairs = {f" {word} "[n : n + 2] for word in words for n in range(len(word) + 1)}
    spelt = sorted(pair for pair in pairs if "\x7f" < max(pair) < "\u2000")
    return {"rarity": dict(rarity), "pairs": "".join(spelt)}


def _texts(data: Any) -> list[str]:
    if isinstance(data, str):
        return [data]
    return (
        [text for one in data.values() for text in _texts(one)] if hasattr(data, "values") else []
    )


if __name__ == "__main__":
    TABLE.write_text(json.dumps(table(), ensure_ascii=False, separators=(",", ":")) + "\n", "utf-8")
