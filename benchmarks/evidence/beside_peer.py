"""The defaults beside AutoETS with MinT, at the same origins."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from benchmarks.evidence import page
from benchmarks.evidence.peer import PeerForecast
from benchmarks.evidence.study import BREAKDOWNS, PRICES, REAL_GDP, Study
from partwise.baseline.past import clear_of
from partwise.density.scores import t_crps
from partwise.evaluation.density_summary import coverage
from partwise.evaluation.methods import SCENARIO
from partwise.evaluation.plan import Plan, outcomes_after
from partwise.evaluation.record import Record
from partwise.evaluation.significance import diebold_mariano
from partwise.scenario.setup import Setup, set_up, span_of

# AutoETS takes 0.2 s for a seasonal monthly series. No step shares a factor with the periods in a
# year, so the origins fall in all seasons.
EVERY = {
    "us-cpi": 5,
    "us-pce-200": 11,
    "uk-cpi": 13,
    "uk-cpi-85": 31,
    "france-hicp": 11,
    "australia-gdp": 7,
}
_PANDEMIC = ("2020", "2021")
_BAND = 90
# A Student t with this many degrees of freedom stands in for the normal.
_NORMAL = np.array(1e6)
_SIDES = ("own", "peer")
_SQUARED = ("headline", "components")


def thinned(name: str, plan: Plan) -> list[pd.Period]:
    """Evenly spaced from the first. Each has a full year of data after it."""
    every = pd.period_range(plan.origins[0], plan.origins[-1] + 1 - plan.horizon)
    return [origin for origin in every[:: EVERY.get(name, 1)] if origin in plan.origins]


def paired_scores(study: Study, name: str, record: Record) -> pd.DataFrame:
    """A row for each origin and horizon with an outcome; columns are (score, side)."""
    origins = thinned(name, record.plan)
    setups = [set_up(record.breakdown, record.scenario, origin) for origin in origins]
    forecasts = study.peer.forecasts(setups)
    tables = [scores_at(record, *pair) for pair in zip(setups, forecasts, strict=True)]
    table = pd.concat(tables, keys=origins, names=["origin"])
    table.attrs["seconds"] = sum(forecast.seconds for forecast in forecasts)
    return table


def scores_at(record: Record, setup: Setup, peer: PeerForecast) -> pd.DataFrame:
    """Errors and CRPS are in percent of the headline at the origin."""
    assert record.fans is not None
    origin, hierarchy = setup.history.origin, setup.hierarchy
    row, method = record.origins.get_loc(origin), record.row_of(SCENARIO)
    percent, actual = 100 / record.sizes[row], record.outcomes[row]
    parts = outcomes_after(setup)[:, hierarchy.first_component :] * setup.history.component_units
    misses = np.nansum(np.abs(peer.contributions - parts), axis=1) / len(hierarchy.approaches)
    steps = np.arange(1, setup.horizon + 1)
    pandemic = [span_of(record.breakdown, *_PANDEMIC)]
    columns = {
        ("headline", "own"): percent * (record.headlines[row, method] - actual),
        ("headline", "peer"): percent * (peer.headline - actual),
        ("headline", "unreconciled"): percent * (peer.base - actual),
        ("components", "own"): record.component_errors[row, method],
        ("components", "peer"): percent * misses,
        ("crps", "own"): record.fans.crps[0, row],
        ("crps", "peer"): percent * t_crps(actual - peer.headline, peer.deviation, _NORMAL),
        ("pit", "own"): record.fans.pit[0, row],
        ("pit", "peer"): ndtr((actual - peer.headline) / peer.deviation),
        ("calm", ""): clear_of(pandemic, np.array(origin.ordinal), origin.ordinal + steps),
    }
    return pd.DataFrame(columns, pd.Index(steps, name="horizon"))[record.counted[row]]


def ratios(scores: pd.DataFrame, against: str = "peer") -> pd.Series:
    """Ours over the peer's, by (score, step or year)."""
    year, found = scores.index.get_level_values("horizon").max(), {}
    for score in (*_SQUARED, "crps") if against == "peer" else ("headline",):
        for ahead, horizon in (("step", 1), ("year", year)):
            power = 2 if score in _SQUARED else 1
            losses = (scores[score].xs(horizon, level="horizon") ** power).mean(skipna=False)
            found[score, ahead] = (losses["own"] / losses[against]) ** (1 / power)
    return pd.Series(found)


def write(study: Study, records: dict[str, Record]) -> str:
    scores = {name: paired_scores(study, name, records[name]) for name in BREAKDOWNS}
    whole = pd.DataFrame({name: ratios(own) for name, own in scores.items()}).T
    calm = pd.DataFrame({name: ratios(own[own["calm"]]) for name, own in scores.items()}).T
    bare = pd.DataFrame({name: ratios(own, "unreconciled") for name, own in scores.items()}).T
    rows, covered = [], {}
    for name, own in scores.items():
        year, every = records[name].plan.horizon, EVERY.get(name, 1)
        last = own.xs(year, level="horizon")
        covered[name] = coverage(last["pit"][list(_SIDES)].to_numpy(), _BAND)
        cells = [
            page.figure(value) + _mark(own[score], score, 1 if ahead == "step" else year, every)
            for (score, ahead), value in whole.loc[name].items()
        ]
        origins = f"{len(last)}" + (f" (1 in {every})" if every > 1 else "")
        rows.append([f"`{name}`", origins, *cells, "{:.0f}% / {:.0f}%".format(*covered[name])])
    for label, table, names in (
        ("Prices", whole, PRICES),
        ("Prices without 2020–21", calm, PRICES),
        ("Real GDP", whole, REAL_GDP),
        ("Real GDP without 2020–21", calm, REAL_GDP),
    ):
        rows.append([f"**{label}**", "", *map(page.figure, _mean(table.loc[list(names)])), ""])
    header = [f"{s}, {a}" for s in ("Headline", "Components", "CRPS") for a in ("step", "year")]
    versions = " and ".join(map(" ".join, study.peer.versions.items()))
    minutes = sum(own.attrs["seconds"] for own in scores.values()) / 60
    ours, theirs = np.mean(list(covered.values()), axis=0)
    return page.blocks(
        [
            _lead("the headline", whole["headline", "year"]),
            _lead("the components", whole["components", "year"]),
            _lead("CRPS", whole["crps", "year"]),
            page.bullet(
                f"A year ahead, {_BAND}% bands cover {ours:.0f}% of outcomes on average, and the "
                f"peer's {theirs:.0f}%."
            ),
            page.bullet(
                "Against AutoETS of the headline alone, with no reconciliation, the mean ratio of "
                f"RMSEs a year ahead is {_mean(bare)['headline', 'year']:.2f}."
            ),
        ],
        page.table(["Breakdown", "Origins", *header, "Covered, ours / peer"], rows),
        page.paragraph("""
            Ratios are Partwise over the peer, so below 1 Partwise is ahead; bold rows are geometric
            means. A step is a month or a quarter, and stars are as above. Coverage is a year ahead.
            Where there are a few dozen origins or fewer, a single ratio and its stars are loose: go
            by the means.
        """),
        page.paragraph(f"""
            The peer is {versions}, at their default settings. AutoETS gets what Partwise gets: the
            last ten years of the headline, every group and every component, in contribution units
            at the origin's weights, with seasons allowed where the data are unadjusted. Shrunk MinT
            reconciles them, and its normal intervals, which carry the correlations of one-step
            errors to every horizon, give the density. A summing matrix holds one approach, so two
            are reconciled apart and their headlines averaged. Partwise tames outliers by default
            and the peer does not, hence the rows without 2020–21. Where AutoETS is slow, origins
            are taken at even steps from the first, and both sides are scored on exactly those. The
            peer's forecasts took {minutes:.0f} minutes of processor time.
        """),
    )


def _mean(ratios: pd.DataFrame | pd.Series) -> pd.Series | float:
    return np.exp(np.log(ratios).mean())


def _lead(what: str, ratios: pd.Series) -> str:
    behind = [f"`{name}`" for name in ratios.index[ratios >= 1]]
    return page.bullet(
        f"On {what} a year ahead, Partwise leads in {len(ratios) - len(behind)} of {len(ratios)} "
        f"breakdowns, with a mean ratio of {_mean(ratios):.2f}."
        + (f" The peer leads in {page.in_prose(behind)}." if behind else "")
    )


def _mark(scores: pd.DataFrame, score: str, horizon: int, every: int) -> str:
    losses = scores.xs(horizon, level="horizon")[list(_SIDES)].to_numpy().T
    test = diebold_mariano(*losses ** (2 if score in _SQUARED else 1), horizon=-(-horizon // every))
    return page.stars(float(test.p_value))
