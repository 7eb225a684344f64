"""A country's HICP under ECOICOP 2, split far enough to build the official core."""

import pandas as pd

from partwise.assembly.build import Ingredients, combine
from partwise.assembly.core_measure import CORE_GROUPING, with_core, with_standard_groupings
from partwise.assembly.labels import numbered
from partwise.assembly.recipe import Member, Pick, Recipe
from partwise.breakdown.definition import Breakdown
from partwise.periods import period_in_words, period_label
from partwise.services.areas import AREAS
from partwise.services.connection import Access, FetchError
from partwise.services.eurostat import cube
from partwise.services.published import Published, stopped

INDICES, WEIGHTS, TOTAL = "prc_hicp_minr", "prc_hicp_iw", "TOTAL"
DIVISIONS = [f"CP{number:02}" for number in range(1, 14)]
SPLITS = {
    "CP04": ["CP041", "CP042", "CP043", "CP044", "CP045"],
    "CP07": ["CP071", "CP072", "CP073", "CP074"],
    "CP072": ["CP0721", "CP0722", "CP0723", "CP0724"],
}
CODES = [TOTAL, *DIVISIONS, *(code for parts in SPLITS.values() for code in parts)]
_ENERGY = {"CP045", "CP0722"}
# Per thousand: what rounding, or a sliver without an index, may leave of a weight.
_SLACK = 1.0
_RECENT_YEARS = 8


def published_hicp(access: Access, area: str) -> Published:
    where = {"geo": [area], "coicop18": CODES}
    indices, labels = cube(access, INDICES, "monthly", {"unit": ["I25"], **where})
    weights = cube(access, WEIGHTS, "annual", where)[0][area]
    indices = indices["I25"][area]
    if missing := [c for c in (TOTAL, *DIVISIONS) if c not in indices or c not in weights]:
        raise FetchError(
            f"Eurostat's reply for {area} lacks the index or weight of {', '.join(missing)}. "
            "Try again later."
        )
    is_whole = (weights[DIVISIONS].sum(axis=1) - weights[TOTAL]).abs() <= _SLACK
    if not is_whole.any():
        raise FetchError(f"Eurostat's weights for {area} do not add up. Try again later.")
    weights = weights[is_whole].fillna(0.0)
    codes = [code for code in CODES if code in indices and code in weights]
    last, full = indices[TOTAL].last_valid_index(), indices[DIVISIONS].dropna(how="all").index[-1]
    warnings = stopped(f"Eurostat's {INDICES} for {area}", indices[TOTAL])
    if weights.index[-1].year < full.year:
        warnings += (f"Eurostat has no weights for {full.year}, so earlier ones are used.",)
    flash = (
        f"{period_in_words(last)} is a flash estimate of the headline. Forecasts take it as "
        "known, and rounds are held against it once its components are published."
    )
    weights.index = (weights.index - 1).asfreq("M", how="end")
    names = numbered(["All items", *(labels.get(code, code) for code in codes[1:])])
    return Published(
        levels={code: indices[code].dropna() for code in codes},
        names=dict(zip(codes, names, strict=True)),
        companions={code: weights[code] for code in codes},
        weighting="weights",
        notices=(flash,) * (last > full),
        warnings=warnings,
    )


def hicp_breakdown(published: Published, area: str) -> tuple[Breakdown, tuple[str, ...]]:
    names, levels = published.names, published.levels
    splits = {division: _finest(division, published) for division in DIVISIONS}
    codes = [code for parts in splits.values() for code in parts]

    def member(code: str, division: str) -> Member:
        return Member(
            name=names[code],
            pick=Pick(name=names[code], dimensions={"coicop18": code}),
            approach="ECOICOP",
            groups={"Division": names[division]} if code != division else {},
            division=int(division[2:]),
        )

    recipe = Recipe(
        title=f"{AREAS.get(area, area)}, consumer prices (HICP)",
        source=f"Eurostat, {INDICES} and {WEIGHTS}",
        notes="The groupings of goods, services and tradables are model-labelled.",
        frequency="monthly",
        members=(
            Member(name=names[TOTAL], pick=Pick(name=names[TOTAL]), role="headline"),
            *(member(code, division) for division, parts in splits.items() for code in parts),
        ),
        groupings=("Division",) * (codes != DIVISIONS),
        weighting="weights",
        start=period_label(_start(codes, published)),
    )
    has_core = set(codes) >= _ENERGY and CORE_GROUPING in with_core(recipe).groupings
    ingredients = Ingredients(
        {names[code]: levels[code] for code in (TOTAL, *codes)},
        {names[code]: published.companions[code] for code in codes},
    )
    no_core = "Eurostat's detail for this area does not set energy apart, so there is no core."
    return combine(with_standard_groupings(recipe), ingredients), (no_core,) * (not has_core)


def _start(codes: list[str], published: Published) -> pd.Period:
    """After the last basket that these components do not fill: classes can begin late."""
    weights = pd.DataFrame(published.companions)
    is_short = weights[TOTAL] - weights[codes].sum(axis=1) > _SLACK * (len(SPLITS) + 1)
    after_short = weights.index[1:][is_short.to_numpy()[:-1]]
    return max([*after_short, *(published.levels[code].index[0] for code in (TOTAL, *DIVISIONS))])


def _finest(code: str, published: Published) -> list[str]:
    """Its parts, if their weights have lately made up its own."""
    recent = pd.DataFrame(published.companions).iloc[-_RECENT_YEARS:]
    parts = [part for part in SPLITS.get(code, ()) if part in recent and recent[part].iloc[-1] > 0]
    if not parts or ((recent[parts].sum(axis=1) - recent[code]).abs() > _SLACK).any():
        return [code]
    return [finest for part in parts for finest in _finest(part, published)]
