"""COICOP, the classification of household spending: the codes and names of both its versions."""

import re
from collections.abc import Sequence

from partwise.assembly.recipe import Pick
from partwise.readers import FoundSeries
from partwise.readers.tokens import fold

Code = tuple[int, ...]

# Each division's name before 2018's revision, and words that reveal it.
_DIVISIONS = (
    ("Food and non-alcoholic beverages", "^food|nahrung|alimenta|alimento"),
    ("Alcohol and tobacco", "^alcohol|alkohol|alcool|taba"),
    ("Clothing and footwear", "cloth|kleidung|habill|vestido|abbigl"),
    ("Housing and utilities", "^housing|^wohnung|^logement|^vivienda|^abitazione"),
    ("Furnishings", "furni|mobel|meubles|ameublement|muebles|mobili"),
    ("Health", "^health|gesundheit|^sante|sanidad|sanitari"),
    ("Transport", "^transport|^verkehr|^trasporti"),
    ("Communication", "comm?uni[ck]a|kommunikation"),
    ("Recreation and culture", "recreat|ricrea|freizeit|loisir|^ocio"),
    ("Education", "^education|bildung|ensei|ensenanza|istruz"),
    ("Restaurants and hotels", "restaura|gaststatt|ristoraz"),
    (
        "Miscellaneous goods and services",
        "miscell|^andere waren|divers|^otros bienes|^altri beni|^insurance",
    ),
    ("Personal care, social protection and miscellaneous", "^personal care"),
)
_SINCE_2018 = {
    "CP08": "Information and communication",
    "CP09": "Recreation, sport and culture",
    "CP10": "Education services",
    "CP11": "Restaurants and accommodation services",
    "CP12": "Insurance and financial services",
}
_FEWEST_DIVISIONS = 8
_NAMES = {f"CP{number:02}": name for number, (name, _) in enumerate(_DIVISIONS, 1)} | {
    "CP00": "All items",
    "TOTAL": "All items",
    "FOOD": "Food, alcohol and tobacco",
    "NRG": "Energy",
    "IGD_NNRG": "Non-energy industrial goods",
    "SERV": "Services",
    "TOT_X_NRG_FOOD": "All items excluding energy, food, alcohol and tobacco",
    # The groups and classes that set energy apart have these codes in both versions.
    "CP041": "Rents",
    "CP043": "Maintenance of the dwelling",
    "CP044": "Water and other services for the dwelling",
    "CP045": "Electricity, gas and other fuels",
    "CP071": "Purchase of vehicles",
    "CP072": "Operation of personal transport",
    "CP0721": "Vehicle parts",
    "CP0722": "Motor fuels and lubricants",
    "CP0723": "Vehicle maintenance and repair",
    "CP0724": "Other services for personal transport",
    "CP073": "Transport services",
}
_REVISED = re.compile(r"coicop\W*(20)?18|ecoicop\W*(v\w*\W*)?2\b", re.IGNORECASE)
_PREFIXED = re.compile(r"\[?(?:CP|CC13-)(\d\d)(\d{0,4})\b")
_DOTTED = re.compile(r"(\d\d?)((?:\.\d)*)(?:/\d)*[A-Za-z]?(?=$|[\s:)-])")
_LEADING_CODE = re.compile(r"^(\[?(CP|CC13-)\d+\]?|\d\d(\.\d)*(/\d)*[A-Za-z]?)[\s:)-]+(?=\D)")


def codes_of(series: Sequence[FoundSeries | Pick]) -> list[Code | None]:
    """Each series' code, () for all items, from the one dimension that holds most of them."""
    best: list[Code | None] = [None] * len(series)
    for title in dict.fromkeys(title for one in series for title in one.dimensions):
        texts = [one.dimensions.get(title, "") for one in series]
        # Line numbers are 1, 2, 3 as well: a real code shows a leading zero, a dot or a prefix.
        is_marked = any(re.match(r"0\d|\d\d?\.\d\.\d|\[?(CP|CC13-)\d", text) for text in texts)
        if is_marked or "coicop" in title.casefold():
            codes = [code_in(text) for text in texts]
            best = max(best, codes, key=lambda found: len(set(found) - {None}))
    return best if len(set(best) - {None}) > 1 else [None] * len(series)


def is_revised(series: Sequence[FoundSeries | Pick]) -> bool:
    """Whether these follow COICOP 2018, which the HICP calls ECOICOP 2."""
    said = " ".join([*series[0].dimensions, *series[0].dimensions.values()])
    return bool(_REVISED.search(said)) or (13,) in codes_of(series)


def code_in(text: str) -> Code | None:
    if re.match(r"\[?TOTAL(\]|:|$)", text):
        return ()
    match = _PREFIXED.match(text) or _DOTTED.match(text)
    if match is None or int(match[1]) > len(_DIVISIONS):
        return None
    return (int(match[1]), *map(int, match[2].replace(".", ""))) if int(match[1]) else ()


def without_code(label: str) -> str:
    return _LEADING_CODE.sub("", label)


def spelt_out(labels: list[str], title: str) -> list[str]:
    """The names behind Eurostat's bare codes, in the dimension of this title."""
    if "coicop" not in title.casefold() and not any(re.fullmatch(r"CP\d+", x) for x in labels):
        return labels
    is_new = _REVISED.search(title) or {"CP13", "TOTAL"} & set(labels)
    names = _NAMES | _SINCE_2018 if is_new else _NAMES
    return [names.get(label, label) for label in labels]


def divisions_of(labels: Sequence[str]) -> list[int | None]:
    """The division of each label, if all start with codes or are the divisions by name."""
    codes = [code_in(label) if _LEADING_CODE.match(label) else None for label in labels]
    if all(codes):
        return [code[0] for code in codes if code]
    found = [
        next((n for n, row in enumerate(_DIVISIONS, 1) if re.search(row[1], fold(label))), None)
        for label in map(without_code, labels)
    ]
    if any(fold(label).startswith("personal care") for label in labels):
        found = [
            13 if "personal care" in fold(x) else n for x, n in zip(labels, found, strict=True)
        ]
    is_list = None not in found and _FEWEST_DIVISIONS <= len(set(found)) >= len(found) - 1
    return found if is_list else [None] * len(labels)
