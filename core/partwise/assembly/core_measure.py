"""Core inflation as statistical offices define it, and the other usual groups of prices."""

import re
from collections.abc import Sequence
from typing import Literal

from partwise.assembly import coicop
from partwise.assembly.coicop import Code
from partwise.assembly.recipe import Member, Recipe
from partwise.readers.tokens import fold

Special = Literal["Food", "Energy", "Core", "Industrial goods", "Services"]

CORE_GROUPING = "Food and energy"
STANDARD_GROUPINGS = (CORE_GROUPING, "Goods and services", "Tradables")
NOT_CORE = "Excluding food and housing"
# Household energy and motor fuel, in both versions of COICOP.
ENERGY_CODES: tuple[Code, ...] = ((4, 5), (7, 2, 2))
# By division, and model-labelled. The twelfth is goods until a thirteenth takes those over.
_GOODS, _TRADABLE = {2, 3, 5, 12, 13}, {2, 3, 5, 7, 9}
_WITHOUT = r"\b(excluding|excl|ex|less|without|non|ohne|hors|sin|netto)\b"
_FOOD, _ENERGY = r"food|nahrung|aliment", r"energ"
_SPECIALS: dict[Special, str] = {
    "Industrial goods": r"^non.energy industrial goods$",
    "Core": rf"{_WITHOUT}(?=.*({_FOOD}))(?=.*{_ENERGY})(?!.*(season|processed|fresh|shelter))",
    "Energy": r"^energ(y|ie|ia)$",
    "Food": r"^food$|^food\b.*alcohol\w*( beverages)?,? (and|&) tobacco$",
    "Services": r"^(all )?services( \(.*\))?$",
}


def special_aggregate(label: str) -> Special | None:
    text = fold(label)
    return next((name for name, pattern in _SPECIALS.items() if re.search(pattern, text)), None)


def holds_energy(code: Code | None) -> bool:
    """Whether this must be split to set energy apart."""
    return bool(code) and any(code == own[:n] for own in ENERGY_CODES for n in range(len(own)))


def with_core(recipe: Recipe) -> Recipe:
    """Group the components as food, energy and core, if they are fine enough to do it exactly."""
    groups = _core_groups(recipe)
    if groups is None:
        return recipe
    return _grouped(recipe, {name: {CORE_GROUPING: group} for name, group in groups.items()})


def offers_standard_groupings(recipe: Recipe) -> bool:
    divisions = {member.division for member in recipe.components}
    return None not in divisions and len(divisions) > 2


def with_standard_groupings(recipe: Recipe) -> Recipe:
    """Add those of the usual groupings that are not there. Only core splits a division."""
    has_thirteen = any(member.division == 13 for member in recipe.members)
    core, groups = _core_groups(recipe) or {}, {}
    for member in recipe.components:
        division = member.division or 0
        whole = {1: "Food", 4: "Housing and energy"}.get(division)
        is_goods = division in _GOODS and not (has_thirteen and division == 12)
        names = (
            core.get(member.name) or whole or NOT_CORE,
            whole or ("Other goods" if is_goods else "Other services"),
            "Tradable" if division in _TRADABLE else "Non-tradable",
        )
        pairs = zip(STANDARD_GROUPINGS, names, strict=True)
        groups[member.name] = {key: name for key, name in pairs if key not in recipe.groupings}
    return _grouped(recipe, groups)


def _grouped(recipe: Recipe, groups: dict[str, dict[str, str]]) -> Recipe:
    members = [m.changed(groups=m.groups | groups.get(m.name, {})) for m in recipe.members]
    added = (grouping for own in groups.values() for grouping in own)
    groupings = tuple(dict.fromkeys((*recipe.groupings, *added)))
    return recipe.changed(members=tuple(members), groupings=groupings)


def _core_groups(recipe: Recipe) -> dict[str, str] | None:
    parts = recipe.components
    specials = [special_aggregate(member.name) for member in parts]
    if None not in specials and {"Food", "Energy"} < set(specials):
        groups = [name if name in ("Food", "Energy") else "Core" for name in specials]
        return {member.name: str(group) for member, group in zip(parts, groups, strict=True)}
    codes = _codes(parts)
    if not all(codes) or any(map(holds_energy, codes)):
        return None
    # The HICP's core leaves out alcohol and tobacco too. An office's own core says if it does.
    own = [fold(m.name) for m in recipe.members if special_aggregate(m.name) == "Core"]
    keeps_drink = own and not any(re.search("alco|tobac|taba", name) for name in own)
    found = {
        m.name: _group_of(c or (), bool(keeps_drink)) for m, c in zip(parts, codes, strict=True)
    }
    return found if len(set(found.values())) == 3 else None


def _group_of(code: Code, keeps_drink: bool) -> str:
    if any(code[: len(energy)] == energy for energy in ENERGY_CODES):
        return "Energy"
    return "Food" if code[0] == 1 or (code[0] == 2 and not keeps_drink) else "Core"


def _codes(members: Sequence[Member]) -> list[Code | None]:
    codes = coicop.codes_of([member.pick for member in members])
    return codes if any(codes) else [coicop.code_in(member.name) for member in members]
