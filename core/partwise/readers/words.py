"""What offices call their columns and rows. Shape decides first; these words break ties."""

import functools
import re
import unicodedata
from collections.abc import Callable

from partwise.readers.languages import cldr
from partwise.readers.tokens import fold, tokens_of


def spelling(text: str) -> str:
    """The same for two labels that differ only in case, spacing, width or a final full stop."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).removesuffix(".")


def tidy_label(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).split())


def _matcher(pattern: str) -> Callable[[str], bool]:
    compiled = re.compile(pattern)
    return lambda text: compiled.search(fold(text).replace("_", " ").strip(" :")) is not None


def _is_heading(unit: str, text: str) -> bool:
    is_code = len(text) < 4 and text.isascii() and text.isupper() and text not in ("MES", "ANO")
    return not is_code and len(text) < 20 and " ".join(tokens_of(text)) in _headings(unit)


@functools.cache
def _headings(unit: str) -> frozenset[str]:
    return frozenset(cldr()["headings"][unit])


def names_month(text: str) -> bool:
    return fold(text).strip(" :") in ("mon", "m", "mm", "月", "月份") or _is_heading("month", text)


def names_quarter(text: str) -> bool:
    return fold(text).strip(" :") in ("qtr", "q", "trim", "季度") or _is_heading("quarter", text)


def names_time(text: str) -> bool:
    return _names_period(text) or any(_is_heading(unit, text) for unit in cldr()["headings"])


_names_period = _matcher(
    r"^(time|time period|periode?s?|periodo|(ref|observation|obs|index) date|dates?|datum|zeit"
    r"|zeitraum|fecha|data|tempo|annee|perioden)$"
)
names_value = _matcher(
    r"^((obs|observation|data) ?)?(values?|wert|valeur|valor|valore|observation|osservazione)$"
)
names_flag = _matcher(
    r"flag|status|\bconf\b|footnote|^symbol$|^terminated$| q$|\bnotes?$|comment|remark|quality"
    r"|^decimals$|^action$|^structure$|statut|qualitat|anmerkung|\bobs (conf|pre break|com|qual)"
)
names_code = _matcher(
    r"\b(id|codes?|codigo|codice|line|no|nr|number|coordinate|mult|multiplier|decimals|base per"
    r"|coicop|ecoicop|nace)$|^#$"
)
names_unit = _matcher(r"^(pre ?)?(units?|einheit|unites?|unidad|unita|uom)\b|multiplier|^scale$")
is_unit = _matcher(
    r"^[(\[].*[)\]]$|^.{0,24}= ?100\W?$"
    r"|^(in )?\(?(%|per ?cent|pct|index( numbers?| points)?|points|units?"
    r"|[$€£]|eur|euros?|usd|gbp|dollars?|(m|b)illions?|thousands?|mio|mrd|bn|mn|kg|count)(\W|$)"
)
# These change from one download to the next, so they must stay out of a series' identity.
is_housekeeping = _matcher(
    r"updat|releas|revised|extract|export(ed| date)|download|generated|created|retrieved|publish"
    r"|mise a jour|^stand\b|aktualis|actualiza|aggiorna"
    r"|^series (start|end)|^no\.? obs"
    r"|^back to|^collection month"
    r"|\bnotes?$|^(source|quelle|fuente|fonte|author|contact|user|comment)$"
)
