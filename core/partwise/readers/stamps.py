"""One cell as a point in time, or as part of one, in the spellings of five languages."""

import datetime
import re
import unicodedata
from enum import IntEnum
from typing import NamedTuple

from partwise.readers.numbers import plain_ascii

FIRST_YEAR, LAST_YEAR = 1600, 2299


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


class Stamp(NamedTuple):
    form: Form
    year: int = 0
    part: int = 0
    day: int = 0


NO_STAMP = Stamp(Form.NONE)

_MONTH_NAMES = (
    "january januar janner janvier enero gennaio",
    "february februar fevrier febrero febbraio",
    "march marz maerz mrz mars marzo",
    "april avril abril aprile",
    "may mai mayo maggio",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto",
    "september septembre septiembre setiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3], name[:4], name[:5] if name == "juillet" else name)
    if spelling != "jui"
}
_ORDINALS = {
    spelling: number
    for number, spellings in enumerate(
        (
            "1 01 i first erstes premier primer primo",
            "2 02 ii second zweites deuxieme segundo secondo",
            "3 03 iii third drittes troisieme tercer terzo",
            "4 04 iv fourth viertes quatrieme cuarto quarto",
        ),
        1,
    )
    for spelling in spellings.split()
}
_ROMAN = {"i", "ii", "iii", "iv"}
_QUARTER_WORDS = {"q", "t", "k", "qtr", "qrt", "quarter", "quart", "quartal", "vj", "vierteljahr"}
_QUARTER_WORDS |= {"tr", "trim", "trimestre"}
_MONTH_WORDS = {"m", "mm", "month", "monat", "mois", "mes", "mese"}
_OTHER_WORDS = {"s", "h", "b", "w", "half", "hj", "halbjahr", "sem", "semestre", "week", "kw"}
_YEAR_WORDS = {"y", "a", "cy", "fy", "year", "annual", "jahr", "annee", "ano", "anno", "annuel"}
_YEAR_WORDS |= {"anual", "annuale", "annua", "jahresdurchschnitt"}
_FILLERS = {"st", "nd", "rd", "th", "er", "e", "eme", "o", "de", "del", "of", "to", "p", "r", "f"}
_FILLERS |= {"average", "avg", "moyenne", "media", "prov", "provisional", "ending", "ended"}

_TIME_OF_DAY = re.compile(r"[t ]\d\d?:\d\d(:\d\d(\.\d+)?)?\s?(z|[ap]m|utc|[-+]\d\d:?\d\d)?$")
_NOTE = re.compile(r"\s*(\((?![qtms]\d)[\w .]{1,14}\)|\[[\w ,.]{1,14}\]|[*†‡]+|\s\d\))$")
_GLUED_NOTE = re.compile(r"(?<=[a-z]{3} \d{4}) ?\d$|(?<=^\d{4})\d(?= [a-z]{3})")
_ISO_DATE = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
_TOKEN = re.compile(r"\d+|[a-z]+")
_ALLOWED = re.compile(r"[a-z0-9][a-z0-9 ./:_,'°-]*")
_DECIMAL = re.compile(r"\d+[.,]\d+")
_CJK = str.maketrans("年月日", "-  ")


def fold(text: str) -> str:
    """Lower case without accents, for comparing words across languages."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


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


def stamp_of(text: str) -> Stamp:
    if len(text) > 40:
        return NO_STAMP
    if iso := _ISO_DATE.fullmatch(text):  # Daily files hold thousands.
        return _checked(Form.DATE, *map(int, iso.groups()))
    text = fold(plain_ascii(text)).translate(_CJK).lstrip("'")
    text = _GLUED_NOTE.sub("", " ".join(text.split()))
    text = _TIME_OF_DAY.sub("", _NOTE.sub("", text))
    if not _ALLOWED.fullmatch(text):
        return NO_STAMP
    if _DECIMAL.fullmatch(text):
        if re.fullmatch(r"\d+\.0", text):
            return stamp_of_number(float(text))
        if not re.fullmatch(r"\d{4}\.\d\d|\d\d\.\d{4}", text):
            return NO_STAMP
    tokens = [token for token in _TOKEN.findall(text) if token not in _FILLERS]
    if not 0 < len(tokens) < 6:
        return NO_STAMP
    if all(token.isdigit() for token in tokens):
        return _from_digits(tokens, text)
    years = [token for token in tokens if len(token) == 4 and token.isdigit()]
    if years:
        tokens.remove(years[0])
        return _with_year(int(years[0]), tokens)
    if (name := _name(tokens)).form:
        return name
    if len(tokens) == 2 and tokens[0] in _MONTHS and re.fullmatch(r"[a-z]+ ?\d", text):
        return _name(tokens[:1])  # With the number of a footnote.
    for short, rest in ((tokens[-1], tokens[:-1]), (tokens[0], tokens[1:])):
        has_year = len(short) == 2 and short.isdigit() and not _ROMAN.issuperset(rest)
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
        # A financial year, 2023-24. Those that pass for a month are settled by their column.
        if sizes[0] == 4 and month in (year + 1, (year + 1) % 100) and not 1 <= month <= 12:
            return _checked(Form.YEAR, year)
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
        return _checked(dated_form(name.form), year, name.part)
    if len(tokens) == 2:
        day, month = sorted(tokens)
        if day.isdigit() and month in _MONTHS:
            return _checked(Form.DATE, year, _MONTHS[month], int(day))
    return NO_STAMP


def dated_form(name: Form) -> Form:
    """The form that a month's or quarter's name takes once it has its year."""
    forms = {Form.WHOLE_YEAR: Form.YEAR, Form.QUARTER_NAME: Form.QUARTER}
    return (forms | {Form.MONTH_NAME: Form.MONTH}).get(name, Form.OTHER)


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
            return Stamp(Form.QUARTER_NAME, part=(end + 2) // 3)
        if (start, end) == (2, 12):  # The UK's second basket of the year, dated by its start.
            return Stamp(Form.MONTH_NAME, part=start)
        return Stamp(Form.WHOLE_YEAR if end - start == 11 else Form.OTHER_NAME)
    for word, count in (tokens, tokens[::-1]):
        if word in _QUARTER_WORDS and count in _ORDINALS:
            return Stamp(Form.QUARTER_NAME, part=_ORDINALS[count])
        if word in _QUARTER_WORDS and count in _MONTHS:
            return Stamp(Form.QUARTER_NAME, part=(_MONTHS[count] + 2) // 3)
        if (word, count) in (("m", "13"), ("q", "05"), ("a", "01"), ("a", "1"), ("jj", "00")):
            return Stamp(Form.WHOLE_YEAR)  # Years at the BLS and Statistics Netherlands.
        if word in _MONTH_WORDS and count.isdigit() and 1 <= int(count) <= 12:
            return Stamp(Form.MONTH_NAME, part=int(count))
        if word in _OTHER_WORDS and count.isdigit() and 1 <= int(count) <= (3, 53)["w" in word]:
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
