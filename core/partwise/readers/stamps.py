"""One cell as a point in time, or as part of one."""

import datetime
import re
from enum import IntEnum
from typing import NamedTuple

from partwise.readers.languages import Vocabulary, translated, usual_vocabulary
from partwise.readers.numbers import plain_ascii
from partwise.readers.tokens import MONTHS, ROMAN, fold, tokens_of

FIRST_YEAR, LAST_YEAR = 1600, 2299
LONGEST_STAMP = 48


class Form(IntEnum):
    NONE = 0
    YEAR = 1
    QUARTER = 2
    MONTH = 3
    DATE = 4
    EITHER_ORDER = 5  # 01/02/2024: `part` is the first number and `day` the second.
    OTHER = 6  # Half-years and weeks.
    # From here on the year stands in another cell.
    WHOLE_YEAR = 7
    QUARTER_NAME = 8
    MONTH_NAME = 9
    OTHER_NAME = 10


class Mark(IntEnum):
    """Bits that a year, quarter or month keeps in place of a day."""

    TWO_YEARS = 1  # 2023-24
    FISCAL = 2  # FY2024
    BY_MONTHS = 4  # Apr-Jun, which is the calendar's second quarter in any financial year.


class Stamp(NamedTuple):
    form: Form
    year: int = 0
    part: int = 0
    day: int = 0


NO_STAMP = Stamp(Form.NONE)

_MONTHS = {name: number for number, name in enumerate(MONTHS, 1)}
_ROMAN = set(ROMAN[:4])
_ORDINALS = {
    spelling: number
    for number, word in enumerate(("first", "second", "third", "fourth"), 1)
    for spelling in (word, str(number), f"0{number}", ROMAN[number - 1])
}
# What offices write and CLDR does not have.
_QUARTER_WORDS = {"q", "t", "k", "qtr", "qrt", "tr", "vj", "vierteljahr", "kv", "кв", "tw"}
_MONTH_WORDS = {"m", "mm", "month", "monat", "mois", "mes", "mese"}
_OTHER_WORDS = {"s", "h", "b", "w", "half", "hj", "halbjahr", "sem", "semestre", "week", "kw"}
_YEAR_WORDS = {"y", "a", "cy", "year", "annual", "jahr", "annee", "ano", "anno", "annuel"}
_YEAR_WORDS |= {"anual", "annuale", "annua", "jahresdurchschnitt"}
_FILLERS = {"st", "nd", "rd", "th", "er", "e", "eme", "o", "de", "del", "of", "to", "p", "r", "f"}
_FILLERS |= {"average", "avg", "moyenne", "media", "prov", "provisional", "ending", "ended"}
_FILLERS |= {"г", "год", "года", "日", fold("일")}
_SPELT_ORDINALS = {
    spelling: str(number)
    for number, spellings in enumerate(
        (
            "erstes premier primer primo primeiro",
            "zweites deuxieme segundo secondo",
            "drittes troisieme tercer terzo terceiro",
            "viertes quatrieme cuarto quarto",
        ),
        1,
    )
    for spelling in spellings.split()
}

_TIME_OF_DAY = re.compile(r"[t ]\d\d?:\d\d(:\d\d(\.\d+)?)?\s?(z|[ap]m|utc|[-+]\d\d:?\d\d)?$")
_NOTE = re.compile(r"\s*(\((?![qtms]\d)[\w .]{1,14}\)|\[[\w ,.]{1,14}\]|[*†‡]+|\s\d\))$")
_GLUED_NOTE = re.compile(r"(?<=[a-z]{3} \d{4}) ?\d$|(?<=^\d{4})\d(?= [a-z]{3})")
_ISO_DATE = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
_ALLOWED = re.compile(r"[^\W_][^!-&(-+;-@\[-^`{-~]*")
_DECIMAL = re.compile(r"\d+[.,]\d+")
_FISCAL = re.compile(r"(?<![a-z])fy ?'?(\d\d)?(\d\d)(?!\d)")
_TWO_YEARS = re.compile(r"(?<![\d./-])(\d{4}) ?[-/] ?(\d{4}|\d\d)(?![\d./-])")
_OF_FOUR = re.compile(r"(?<=\d{4})[. ]+([1-4])/4$|(?<!\d)([1-4])/4(?=[^\0-\x7f])")


def stamp_of_number(value: float) -> Stamp:
    """2024, 202401 or 20240131."""
    if value != int(value):
        return NO_STAMP
    whole = int(value)
    if whole < 10_000:
        return _checked(Form.YEAR, whole)
    if whole < 1_000_000:
        return _checked(Form.MONTH, *divmod(whole, 100))
    return _checked(Form.DATE, whole // 10_000, whole // 100 % 100, whole % 100)


def stamp_of(text: str, vocabulary: Vocabulary | None = None) -> Stamp:
    """`vocabulary` holds the languages of the cell's sheet."""
    if len(text) > LONGEST_STAMP:
        return NO_STAMP
    if iso := _ISO_DATE.fullmatch(text):  # Daily files hold thousands.
        return _checked(Form.DATE, *map(int, iso.groups()))
    text = without_notes(text)
    if not _ALLOWED.fullmatch(text):
        return NO_STAMP
    if _DECIMAL.fullmatch(text):
        if re.fullmatch(r"\d+\.0", text):
            return stamp_of_number(float(text))
        if not re.fullmatch(r"\d{4}\.\d\d|\d\d\.\d{4}", text):
            return NO_STAMP
    text, mark = _without_financial_year(_OF_FOUR.sub(r" \1\2 q ", text))
    tokens = translated(tokens_of(text), vocabulary or usual_vocabulary())
    tokens = [_SPELT_ORDINALS.get(token, token) for token in tokens if token not in _FILLERS]
    if "q" in tokens:  # The t of the Catalan '4t trimestre'.
        tokens = [token for token in tokens if token == "q" or token not in _QUARTER_WORDS]
        tokens = [token for n, token in enumerate(tokens) if token != "q" or "q" not in tokens[:n]]
    stamp = _from_tokens(tokens, text)
    is_marked = mark and stamp.form in (Form.YEAR, Form.QUARTER, Form.MONTH)
    return stamp._replace(day=stamp.day | mark) if is_marked else stamp


def without_notes(text: str) -> str:
    text = _GLUED_NOTE.sub("", " ".join(fold(plain_ascii(text)).lstrip("'").split()))
    return _TIME_OF_DAY.sub("", _NOTE.sub("", text))


def _without_financial_year(text: str) -> tuple[str, int]:
    """'2023-24 Q1' and 'FY23 Q1' as '2023 Q1', and the mark of which it was."""
    plain = _FISCAL.sub(
        lambda year: f" {year[1] + year[2] if year[1] else _century(year[2])}", text
    )
    if span := _TWO_YEARS.search(plain):
        first, second = int(span[1]), int(span[2])
        # 2010-11 alone passes for a month, and is settled by its column.
        is_month = 1 <= second <= 12 and span[0] == text
        if second in (first + 1, (first + 1) % 100) and not is_month:
            return plain.replace(span[0], span[1]), Mark.TWO_YEARS
    return plain, Mark.FISCAL * (plain != text)


def _from_tokens(tokens: list[str], text: str) -> Stamp:
    if not 0 < len(tokens) < 6:
        return NO_STAMP
    if all(token.isdecimal() for token in tokens):
        return _from_digits(tokens, text)
    years = [token for token in tokens if len(token) == 4 and token.isdecimal()]
    if years:
        tokens.remove(years[0])
        return _with_year(int(years[0]), tokens)
    if (name := _name(tokens)).form:
        return name
    if len(tokens) == 2 and tokens[0] in _MONTHS and re.fullmatch(r"[a-z]+ ?\d", text):
        return _name(tokens[:1])  # With the number of a footnote.
    for short, rest in ((tokens[-1], tokens[:-1]), (tokens[0], tokens[1:])):
        has_year = len(short) == 2 and short.isdecimal() and not _ROMAN.issuperset(rest)
        if has_year and (stamp := _with_year(_century(short), rest)).form > Form.YEAR:
            return stamp
    return NO_STAMP


def _from_digits(tokens: list[str], text: str) -> Stamp:
    sizes = [len(token) for token in tokens]
    if len(tokens) == 1:
        return stamp_of_number(int(tokens[0])) if sizes[0] in (4, 6, 8) else NO_STAMP
    numbers = [int(token) for token in tokens]
    if len(tokens) == 2 and 4 in sizes:
        year, month = numbers if sizes[0] == 4 else numbers[::-1]
        return _checked(Form.MONTH, year, month)
    if len(tokens) != 3 or "," in text:
        return NO_STAMP
    if sizes[0] == 4:
        return _checked(Form.DATE, *numbers)
    if sizes[2] == 4 or (sizes[2] == 2 and ("." not in text or sizes == [2, 2, 2])):
        year = numbers[2] if sizes[2] == 4 else _century(tokens[2])
        first, second = numbers[:2]
        if _checked(Form.DATE, year, *sorted((first, second))).form:
            return Stamp(Form.EITHER_ORDER, year, first, second)
    return NO_STAMP


def _with_year(year: int, tokens: list[str]) -> Stamp:
    name = _name(tokens)
    if name.form:
        return _checked(dated_form(name.form), year, name.part, name.day)
    if len(tokens) == 3 and tokens[1] == "m" and (tokens[0] + tokens[2]).isdecimal():
        return _checked(Form.DATE, year, int(tokens[0]), int(tokens[2]))  # 2024年1月15日
    if len(tokens) == 2:
        day, month = sorted(tokens)
        if day.isdecimal() and month in _MONTHS:
            return _checked(Form.DATE, year, _MONTHS[month], int(day))
    return NO_STAMP


def dated_form(name: Form) -> Form:
    """The form that a month's or quarter's name takes once it has its year."""
    forms = {Form.WHOLE_YEAR: Form.YEAR, Form.QUARTER_NAME: Form.QUARTER}
    return (forms | {Form.MONTH_NAME: Form.MONTH}).get(name, Form.OTHER)


def month_between(before: int, after: int) -> int:
    """A misspelt month is known by the two that it stands between. 0 if they leave no room."""
    step = {2: 1, 10: -1}.get((after - before) % 12)
    return (before + step - 1) % 12 + 1 if step else 0


def _name(tokens: list[str]) -> Stamp:
    """A part of a year: Jan, M01, Q1, 1. Quartal, III, Jan-Mar, Mar Qtr, S1, Annual."""
    if len(tokens) == 1:
        word = tokens[0]
        if word in _MONTHS:
            return Stamp(Form.MONTH_NAME, part=_MONTHS[word])
        if word in _ROMAN or (word[0] in "qt" and word[1:] in _ROMAN):
            return Stamp(Form.QUARTER_NAME, part=_ORDINALS[word.lstrip("qt")])
        return Stamp(Form.WHOLE_YEAR) if word in _YEAR_WORDS else NO_STAMP
    if len(tokens) != 2:
        return NO_STAMP
    if tokens[0] in _MONTHS and tokens[1] in _MONTHS:
        start, end = _MONTHS[tokens[0]], _MONTHS[tokens[1]]
        if (end - start) % 12 == 2 and end % 3 != 1:
            return Stamp(Form.QUARTER_NAME, part=(end + 2) // 3, day=Mark.BY_MONTHS)
        if (start, end) == (2, 12):  # The UK's second basket of the year, dated by its start.
            return Stamp(Form.MONTH_NAME, part=start)
        return Stamp(Form.WHOLE_YEAR if end - start == 11 else Form.OTHER_NAME)
    for word, count in (tokens, tokens[::-1]):
        if word in _QUARTER_WORDS and count in _ORDINALS:
            return Stamp(Form.QUARTER_NAME, part=_ORDINALS[count])
        if word in _QUARTER_WORDS and count in _MONTHS:
            return Stamp(Form.QUARTER_NAME, part=(_MONTHS[count] + 2) // 3, day=Mark.BY_MONTHS)
        if (word, count) in (("m", "13"), ("q", "05"), ("a", "01"), ("a", "1"), ("jj", "00")):
            return Stamp(Form.WHOLE_YEAR)  # Years at the BLS and Statistics Netherlands.
        if word in _MONTH_WORDS and count.isdecimal() and 1 <= int(count) <= 12:
            return Stamp(Form.MONTH_NAME, part=int(count))
        if word in _OTHER_WORDS and count.isdecimal() and 1 <= int(count) <= (3, 53)["w" in word]:
            return Stamp(Form.OTHER_NAME, part=int(count))
    return NO_STAMP


def _century(short: str) -> int:
    """Two-digit years reach ten years ahead of today and ninety back."""
    year = 2000 + int(short)
    return year if year <= datetime.date.today().year + 10 else year - 100


def _checked(form: Form, year: int, part: int = 0, day: int = 0) -> Stamp:
    if not FIRST_YEAR <= year <= LAST_YEAR:
        return NO_STAMP
    if form in (Form.MONTH, Form.DATE) and not 1 <= part <= 12:
        return NO_STAMP
    if form == Form.DATE and not 1 <= day <= 31:
        return NO_STAMP
    return Stamp(form, year, part, day)
