"""A country's quarterly GDP by expenditure, in volumes and at current prices."""

from partwise.assembly.build import Ingredients, combine
from partwise.assembly.recipe import Member, Pick, Recipe
from partwise.breakdown.definition import Breakdown
from partwise.periods import period_label
from partwise.services.areas import AREAS
from partwise.services.connection import Access, FetchError
from partwise.services.eurostat import cube
from partwise.services.published import Published, stopped

DATASET, VOLUMES, CURRENT = "namq_10_gdp", "CLV20_MEUR", "CP_MEUR"
ITEMS = {
    "B1GQ": "GDP",
    "P31_S14_S15": "Private consumption",
    "P3_S13": "Government consumption",
    "P51G": "Fixed investment",
    "P6": "Exports",
    "P7": "Imports",
}
_HEADLINE, _EXPORTS, _IMPORTS, _APPROACH = "B1GQ", "P6", "P7", "Expenditure"
# For seasons and the calendar, for seasons alone, and not at all.
_ADJUSTMENTS = ["SCA", "SA", "NSA"]


def published_gdp(access: Access, area: str) -> Published:
    wanted = {"s_adj": _ADJUSTMENTS, "unit": [VOLUMES, CURRENT], "na_item": list(ITEMS)}
    table = cube(access, DATASET, "quarterly", {"geo": [area], **wanted})[0][area]
    held = set(table.columns)
    for way in _ADJUSTMENTS:
        if all((way, unit, item) in held for unit in (VOLUMES, CURRENT) for item in ITEMS):
            return Published(
                levels={item: table[way, VOLUMES, item].dropna() for item in ITEMS},
                names=ITEMS,
                companions={item: table[way, CURRENT, item].dropna() for item in ITEMS},
                weighting="nominal",
                seasonally_adjusted=way != "NSA",
                warnings=stopped(f"Eurostat's {DATASET} for {area}", table[way, VOLUMES, "B1GQ"]),
            )
    raise FetchError(
        f"Eurostat's reply for {area} lacks some of GDP's expenditure, in volumes or at current "
        "prices. Download what there is as a file."
    )


def gdp_breakdown(published: Published, area: str) -> tuple[Breakdown, tuple[str, ...]]:
    members = [
        Member(
            name=name,
            pick=Pick(name=name),
            role="headline" if code == _HEADLINE else "component",
            sign=-1 if code == _IMPORTS else 1,
            approach=_APPROACH,
            groups={} if code in (_EXPORTS, _IMPORTS) else {"Demand": "Final domestic demand"},
        )
        for code, name in ITEMS.items()
    ]
    tables = (published.levels, published.companions)
    start = max(values.index[0] for table in tables for values in table.values())
    recipe = Recipe(
        title=f"{AREAS.get(area, area)}, real GDP by expenditure",
        kind="volumes",
        seasonally_adjusted=published.seasonally_adjusted,
        source=f"Eurostat, {DATASET}",
        notes="Inventories, valuables and the statistical discrepancy are in 'Everything else'.",
        frequency="quarterly",
        members=tuple(members),
        groupings=("Demand",),
        weighting="nominal",
        start=period_label(start),
        residuals=(_APPROACH,),
    )
    levels, nominal = ({ITEMS[c]: own.loc[start:] for c, own in t.items()} for t in tables)
    return combine(recipe, Ingredients(levels, nominal)), ()
