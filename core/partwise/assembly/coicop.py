"""COICOP, the classification of household spending: its codes and usual sub-aggregations."""

import re
from collections.abc import Sequence

from partwise.assembly.recipe import Recipe
from partwise.readers import FoundSeries
from partwise.readers.tokens import fold

Code = tuple[int, ...]

# Name, words that reveal the division, and its group in each standard grouping (model-labelled).
_DIVISIONS = (
    ("Food and non-alcoholic beverages", "^food|nahrung|alimenta|alimento", "Food", "Food", False),
    ("Alcohol and tobacco", "^alcohol|alkohol|alcool|taba", "Core", "Other goods", True),
    ("Clothing and footwear", "cloth|kleidung|habill|vestido|abbigl", "Core", "Other goods", True),
    (
        "Housing and utilities",
        "^housing|^wohnung|^logement|^vivienda|^abitazione",
        "Housing and energy",
        "Housing and energy",
        False,
    ),
    ("Furnishings", "furni|mobel|meubles|ameublement|muebles|mobili", "Core", "Other goods", True),
    ("Health", "^health|gesundheit|^sante|sanidad|sanitari", "Core", "Other services", False),
    ("Transport", "^transport|^verkehr|^trasporti", "Core", "Other services", True),
    ("Communication", "comm?uni[ck]a|kommunikation", "Core", "Other services", False),
    (
        "Recreation and culture",
        "recreat|ricrea|freizeit|loisir|^ocio",
        "Core",
        "Other services",
        True,
    ),
    ("Education", "^education|bildung|ensei|ensenanza|istruz", "Core", "Other services", False),
    ("Restaurants and hotels", "restaura|gaststatt|ristoraz", "Core", "Other services", False),
    (
        "Miscellaneous goods and services",
        "miscell|^andere waren|divers|^otros bienes|^altri beni|^insurance",
        "Core",
        "Other goods",
        False,
    ),
    ("Personal care and miscellaneous", "^personal care", "Core", "Other goods", False),
)
STANDARD_GROUPINGS = ("Food and energy", "Goods and services", "Tradables")
_FEWEST_DIVISIONS = 8
_SPECIAL_AGGREGATES = {
    "CP00": "All items",
    "FOOD": "Food, alcohol and tobacco",
    "NRG": "Energy",
    "IGD_NNRG": "Non-energy industrial goods",
    "SERV": "Services",
}
_PREFIXED = re.compile(r"\[?(?:CP|CC13-)(\d\d)(\d{0,4})\b")
_DOTTED = re.compile(r"(\d\d?)((?:\.\d)*)(?:/\d)*[A-Za-z]?(?=$|[\s:)-])")
_LEADING_CODE = re.compile(r"^(\[?(CP|CC13-)\d+\]?|\d\d(\.\d)*(/\d)*[A-Za-z]?)[\s:)-]+(?=\D)")


def codes_of(series: Sequence[FoundSeries]) -> list[Code | None]:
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


def code_in(text: str) -> Code | None:
    match = _PREFIXED.match(text) or _DOTTED.match(text)
    if match is None or int(match[1]) > len(_DIVISIONS):
        return None
    return (int(match[1]), *map(int, match[2].replace(".", ""))) if int(match[1]) else ()


def without_code(label: str) -> str:
    return _LEADING_CODE.sub("", label)


def spelt_out(label: str) -> str:
    """The name behind one of Eurostat's bare codes."""
    if re.fullmatch(r"CP(0[1-9]|1[0-3])", label):
        return _DIVISIONS[int(label[2:]) - 1][0]
    return _SPECIAL_AGGREGATES.get(label, label)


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


def offers_standard_groupings(recipe: Recipe) -> bool:
    divisions = {member.division for member in recipe.components}
    return None not in divisions and len(divisions) > 2


def with_standard_groupings(recipe: Recipe) -> Recipe:
    """Add food, energy and core; goods and services; and tradables. Divisions go whole."""
    has_thirteen = any(member.division == 13 for member in recipe.members)
    members = []
    for member in recipe.members:
        groups = {}
        if member.division is not None:
            _, _, broad, narrow, tradable = _DIVISIONS[member.division - 1]
            if has_thirteen and member.division == 12:  # Insurance and finance, since 2018.
                narrow = "Other services"
            names = (broad, narrow, "Tradable" if tradable else "Non-tradable")
            groups = dict(zip(STANDARD_GROUPINGS, names, strict=True))
        members.append(member.changed(groups=member.groups | groups))
    groupings = tuple(dict.fromkeys((*recipe.groupings, *STANDARD_GROUPINGS)))
    return recipe.changed(members=tuple(members), groupings=groupings)
