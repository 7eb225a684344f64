"""The defaults beside published forecasts, and the nowcast in real time."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

import partwise as pw
from benchmarks.evidence import page
from benchmarks.evidence.study import SIGNIFICANCE, Study, refuse
from partwise.evaluation.density_summary import coverage, score_table
from partwise.evaluation.plan import make_plan
from partwise.evaluation.record import Record, run_backtest
from partwise.evaluation.rival_files import Rival, read_rivals, rival_named
from partwise.evaluation.rivals import beside, origins_of, usual_delay
from partwise.evaluation.scores import Scores
from partwise.readers import File
from partwise.readers.drivers import read_drivers

TITLE = "Beside the professionals"
REAL_TIME = "realtime/us-gdp"
_US = {"Brent": "brent-daily", "Petrol": "gasoline-us-weekly"}
_EURO = {"Brent": "brent-daily", "Rate": "eur-per-usd"}
_SAMPLES = {
    "2000-09": ("2010", "2100"),
    "2010-19": ("1900", "2009", "2020", "2100"),
    "2000-19": ("2020", "2100"),
    "2020-23": ("1900", "2019"),
}


@dataclass(frozen=True)
class Contest:
    """`horizons` count the targets' own periods, and `steps` the data's."""

    label: str
    file: str
    variable: str | None
    breakdown: str
    horizons: tuple[int, ...]
    steps: int
    lead: float = 0.0
    drivers: Mapping[str, str] = field(default_factory=dict)


CONTESTS = (
    Contest("Cleveland Fed, US CPI", "cleveland-cpi", None, "us-cpi", (1,), 1, 0.4, _US),
    Contest("SPF, US CPI", "spf-cpi", None, "us-cpi", (1, 2, 4), 12, 1.2, _US),
    Contest("SPF, US GDP, lead 0", "spf-gdp", None, REAL_TIME, (1, 2, 4), 4),
    Contest("SPF, US GDP, lead 1", "spf-gdp", None, REAL_TIME, (1, 2, 4), 4, 1),
    Contest(
        "Bank of England, CPI",
        "bank-of-england",
        "cpi_sa",
        "uk-cpi",
        (1, 4, 8),
        24,
        1.0,
        {"Brent": "brent-daily", "Rate": "gbp-per-usd"},
    ),
    Contest("Bank of England, GDP", "bank-of-england", "real_gdp", "uk-gdp", (1, 4, 8), 8),
    *(
        Contest(f"Eurosystem, {name}", "eurosystem-hicp", area, data, (1, 2), 24, 0.5, _EURO)
        for name, area, data in (
            ("euro area", "U2", "euro-area-hicp"),
            ("Germany", "DE", "germany-hicp"),
            ("France", "FR", "france-hicp"),
        )
    ),
)


def backtest(study: Study, contest: Contest) -> tuple[Record, Rival]:
    """From the origins that the rival's rounds meet."""
    shared = study.folder.parent
    file = File.at(shared / "professionals" / f"{contest.file}.csv")
    rival = rival_named(read_rivals(file), contest.variable)
    is_real_time = contest.breakdown == REAL_TIME
    data = pw.load(shared / REAL_TIME) if is_real_time else study.load(contest.breakdown)
    if contest.drivers:
        files = {n: File.at(shared / "drivers" / f"{f}.csv") for n, f in contest.drivers.items()}
        data = replace(data, drivers={name: read_drivers(f)[0][0] for name, f in files.items()})
    ties = [pw.Conversion(price="Brent", rate="Rate")] * ("Rate" in contest.drivers)
    scenario = pw.Scenario(horizon=contest.steps, conversions=ties)
    plan = make_plan(data, scenario, lead=contest.lead, outcome="first")
    met = set(origins_of(rival, data.series.index.freqstr, usual_delay(rival, data.frequency)))
    plan = replace(plan, origins=tuple(origin for origin in plan.origins if origin in met))
    record = run_backtest(data, scenario, plan, control=study.control)
    refuse(record.failures)
    return record, rival


def without(record: Record, *years: str) -> Record:
    """Without forecasts that run into the spans, given as first and last years in turn."""
    ends = [
        pd.Period(year).asfreq(record.origins.freq, how="se"[n % 2]) for n, year in enumerate(years)
    ]
    return record.leaving_out(tuple(zip(ends[::2], ends[1::2], strict=True)))


def results(study: Study) -> Iterator[dict[str, object]]:
    for contest in CONTESTS:
        record, rival = backtest(study, contest)
        whole, early = beside(record, rival), beside(without(record, "2020", "2100"), rival)
        for horizon in contest.horizons:
            years = whole.at(horizon)["round"].dt.year
            yield {
                "label": contest.label,
                "target": whole.in_words(horizon).removeprefix("the "),
                "span": f"{years.min()}-{years.max() % 100:02}",
                **whole.accuracy.loc[horizon],
                **early.accuracy.loc[horizon].add_prefix("early_"),
            }


def nowcast_rows(study: Study) -> Iterator[list[str]]:
    data = pw.load(study.folder.parent / REAL_TIME)
    runs = [("No indicators", pw.Scenario(pass_through=[]), 0)]
    for method, label in {"bridge": "Bridge", "factor": "Factor", "both": "**Both**"}.items():
        scenario = pw.Scenario(nowcast=pw.Nowcast(method=method))
        runs += [(f"{label}, lead {lead}", scenario, lead) for lead in range(3)]
    for label, scenario, lead in runs:
        scenario, with_fans = scenario.replace(horizon=1), label.startswith(("No", "**"))
        plan = make_plan(data, scenario, lead=lead, outcome="first")
        record = run_backtest(data, scenario, plan, density=with_fans, control=study.control)
        refuse(record.failures)
        parts = [without(record, *years) for years in _SAMPLES.values()]
        errors = [Scores(part, "annualised_growth").rmse_by_horizon().iloc[0, 0] for part in parts]
        fans = ["", ""]
        if record.fans is not None:
            calm = record.fans.scored_by(parts[2].plan)
            covered = float(coverage(calm.pit[0, :, 0], 90))
            fans = [page.figure(score_table(calm, 1).iloc[0, 0], 3), f"{covered:.0f}%"]
        yield [label, *map(page.figure, errors), *fans]
    survey = read_rivals(File.at(study.folder.parent / "professionals" / "spf-gdp.csv"))[0]
    theirs = [beside(part, survey).accuracy.loc[1, "rival_rmse"] for part in parts]
    yield ["SPF median", *map(page.figure, theirs), "", ""]


def write(study: Study) -> str:
    table = pd.DataFrame(results(study))
    behind, significant = table["relative"] > 1, table["p_value"] < SIGNIFICANCE
    rows = [
        [
            *(row.label, row.target, row.span, f"{row.outcomes:.0f}"),
            *(page.figure(error, 3 if error < 0.2 else 2) for error in (row.rival_rmse, row.rmse)),
            page.figure(row.relative) + page.stars(row.p_value),
            page.figure(row.early_relative) + page.stars(row.early_p_value),
            page.figure(row.mean_rmse / row.rival_rmse),
        ]
        for row in table.itertuples()
    ]
    header = ["Forecaster", "Target", "Rounds", "Outcomes", "Theirs", "Partwise", "Ratio"]
    return page.blocks(
        page.paragraph(f"""
            Partwise's defaults are behind in {behind.sum()} of {len(table)} comparisons. The gap is
            significant at 5% in {(behind & significant).sum()} of the losses and
            {(~behind & significant).sum()} of the wins.
        """),
        page.table([*header, "Ratio to 2019", "Mean of both"], rows, labels=3),
        page.paragraph("""
            Errors are RMSEs in each forecaster's own measure, on the rounds that both sides made
            ([Rivals](backtests.md#rivals)). Ratios are Partwise's error over theirs, and the last
            column is that of the mean of the two forecasts. Stars are as above.
            `ARGS="--only professionals"` renews this section.
        """),
        page.table(["Forecaster", "Measure", "They knew", "Partwise knew"], _KNEW, labels=4),
        page.paragraph("""
            Only the US GDP rows are in real time, and scored on the first release. Elsewhere
            Partwise forecasts today's figures from today's figures, while the others forecast
            those of their day. That flatters it a little on US prices, through revised seasonal
            factors and a basket carried back, and greatly on UK GDP, where three quarters of the
            first annual rate are revised history. The euro area's index has today's members
            throughout. The Cleveland record is a third party's extract, without Januaries. The
            petrol prices end in 2025, so the rounds of 2026 have oil alone.
        """),
        "### The nowcast",
        page.table(["US GDP", *_SAMPLES, "CRPS, 2000-19", "Covered"], nowcast_rows(study)),
        page.paragraph("""
            The RMSE of the current quarter's annualised growth against its first release, on the
            Philadelphia Fed's vintages and nine indicators from those of FRED-MD. At lead 1 the
            [nowcast](nowcast.md) has the quarter's first month; the survey closes between leads 0
            and 1. The CRPS is in percent of the level, and coverage is of the 90% band. Settings
            were chosen by the errors of 2000-09, with the later ones in view, so those are not
            wholly unseen. No other country's vintages have been tried.
        """),
    )


_KNEW = (
    (
        "Cleveland Fed",
        "monthly growth",
        "last month's CPI; daily oil and weekly petrol to the day of its release",
        "the same, to the twelfth (lead 0.4)",
    ),
    (
        "SPF, CPI",
        "annualised growth",
        "prices to the last quarter's end; all news for five weeks more",
        "the same prices; oil and petrol for five weeks more (lead 1.2)",
    ),
    (
        "SPF, GDP",
        "annualised growth",
        "the last quarter's first release, the first month's jobs report, and markets",
        "that release, and no month (lead 0) or the whole first month (lead 1) of the indicators",
    ),
    (
        "Bank of England, CPI",
        "annual growth",
        "prices to the last quarter's end; futures, announced energy caps and taxes",
        "the same prices; oil and sterling for a month more (lead 1)",
    ),
    (
        "Bank of England, GDP",
        "annual growth",
        "the last quarter's first estimate or its own, and surveys",
        "GDP to the last quarter as revised by 2021; no indicators",
    ),
    (
        "Eurosystem",
        "calendar-year growth",
        "prices to two months before the round, at times a later flash; futures and budgets",
        "prices to two months before; oil for half a month more (lead 0.5), and the euro",
    ),
)
