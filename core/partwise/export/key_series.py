"""Core, food and energy, found by their English names."""

import re
from collections.abc import Sequence

_WITHOUT = r"(less|excluding|excl\.?|ex\.?|without)"
_TOTAL = r"(all[- ]items|overall index|total|headline|cpi|hicp|pce)"
# For each, the likeliest name first. A name must match in full: core goods are not core.
_CORE = (
    r"core( (inflation|cpi|hicp|pce|index|prices))?( \(.*\))?",
    rf"({_TOTAL},? )*{_WITHOUT} (?=.*food)(?=.*energy).*",
)
_FOOD = (
    r"food( prices)?",
    r"food,? (including |incl\.? |and )?alcohol.* tobacco",
    r"food and (non-alcoholic )?(beverages|drinks?)",
)
_ENERGY = (r"energy( prices| goods and services)?",)
_WITH_ENERGY = (r"(food|housing) and energy|energy and food",)


def core_food_and_energy(names: Sequence[str]) -> list[str]:
    """Those that there are. Food alone is not enough: national accounts have it too."""
    core, food, energy = (_named(names, patterns) for patterns in (_CORE, _FOOD, _ENERGY))
    if not core and not energy:
        return []
    return [*core, *food, *(energy or _named(names, _WITH_ENERGY))]


def _named(names: Sequence[str], patterns: Sequence[str]) -> list[str]:
    return [name for pattern in patterns for name in names if re.fullmatch(pattern, _bare(name))][
        :1
    ]


def _bare(name: str) -> str:
    """Without a grouping or a code before it."""
    words = " ".join(name.rpartition("/")[2].lower().replace("&", "and").split())
    return re.sub(r"^(cp)?[\d.]+ ", "", words)
