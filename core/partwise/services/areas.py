"""The places for which Eurostat publishes, by its own codes."""

import re

from partwise.breakdown.provenance import AREA
from partwise.errors import DataError

AREAS = {
    "EA": "Euro area",
    "EU27_2020": "European Union",
    "AT": "Austria",
    "BE": "Belgium",
    "BG": "Bulgaria",
    "HR": "Croatia",
    "CY": "Cyprus",
    "CZ": "Czechia",
    "DK": "Denmark",
    "EE": "Estonia",
    "FI": "Finland",
    "FR": "France",
    "DE": "Germany",
    "EL": "Greece",
    "HU": "Hungary",
    "IS": "Iceland",
    "IE": "Ireland",
    "IT": "Italy",
    "LV": "Latvia",
    "LT": "Lithuania",
    "LU": "Luxembourg",
    "MT": "Malta",
    "NL": "Netherlands",
    "NO": "Norway",
    "PL": "Poland",
    "PT": "Portugal",
    "RO": "Romania",
    "RS": "Serbia",
    "SK": "Slovakia",
    "SI": "Slovenia",
    "ES": "Spain",
    "SE": "Sweden",
    "CH": "Switzerland",
    "TR": "Türkiye",
}
_SPELLINGS = {name.upper(): code for code, name in AREAS.items()} | {"GR": "EL", "EU": "EU27_2020"}


def area_code(text: str) -> str:
    spelt = text.strip().upper()
    code = _SPELLINGS.get(spelt, spelt)
    if not re.fullmatch(AREA, code, re.ASCII):
        raise DataError(f"Name one area, in English or by its code: {', '.join(AREAS)}.")
    return code
