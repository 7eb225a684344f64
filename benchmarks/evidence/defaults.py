"""The accuracy and calibration of the default settings on every real breakdown."""

import pandas as pd

import partwise as pw
from benchmarks import accuracy, calibration
from benchmarks.evidence import page
from benchmarks.evidence.study import BREAKDOWNS, LATER, SIGNIFICANCE, Study, refuse
from partwise.evaluation.density_summary import FAN_LABELS, calibration_tests
from partwise.evaluation.plan import make_plan
from partwise.evaluation.record import Record, run_backtest
from partwise.periods import period_label

SOURCES = {
    "us-cpi": "Bureau of Labor Statistics, 2026; bundled",
    "us-pce": "Bureau of Economic Analysis, NIPA tables 1.5.4 and 1.5.5, August 2024",
    "us-pce-200": "Bureau of Economic Analysis, tables 2.4.4U and 2.4.5U, 2022; shares from a "
    "researcher's extract",
    "uk-cpi": "Office for National Statistics, detailed reference tables, February 2026",
    "uk-cpi-85": "The same",
    "france-hicp": "Eurostat, prc_hicp_midx and prc_hicp_inw, 2024",
    "us-gdp": "Bureau of Economic Analysis, November 2022; bundled",
    "euro-area-gdp": "Eurostat, namq_10_gdp, June 2024",
    "france-gdp": "Eurostat, namq_10_a10, September 2021",
    "germany-gdp": "The same",
    "italy-gdp": "OECD Quarterly National Accounts, 2026; bundled",
    "uk-gdp": "Eurostat, namq_10_a10, September 2021",
    "australia-gdp": "Australian Bureau of Statistics 5206.0, as assembled by Athanasopoulos, "
    "Gamakumara, Panagiotelis, Hyndman and Affan",
    "canada-cpi": "Statistics Canada, 18-10-0004-01 and 18-10-0007-01, April 2022",
    "euro-area-hicp": "Eurostat, prc_hicp_midx and prc_hicp_inw, July 2025",
    "euro-area-hicp-2026": "Eurostat, prc_hicp_minr and prc_hicp_iw, October 2026",
    "germany-hicp": "Eurostat, prc_hicp_midx and prc_hicp_inw, 2026",
    "japan-cpi": "Statistics Bureau of Japan, 2020 base, June 2026",
    "switzerland-cpi": "Federal Statistical Office, June 2020",
    "turkey-cpi": "TurkStat, May 2025",
}


def backtests(study: Study) -> dict[str, Record]:
    return {name: backtest(study, study.load(name)) for name in (*BREAKDOWNS, *LATER)}


def backtest(study: Study, breakdown: pw.Breakdown) -> Record:
    scenario = pw.Scenario(horizon=breakdown.periods_per_year)
    plan = make_plan(breakdown, scenario)
    record = run_backtest(breakdown, scenario, plan, density=True, control=study.control)
    refuse(record.failures)
    return record


def write_data(records: dict[str, Record]) -> str:
    rows = []
    for name, record in records.items():
        data = record.breakdown
        span = " to ".join(map(period_label, data.series.index[[0, -1]]))
        title = data.title + ("" if data.seasonally_adjusted else ", unadjusted")
        rows.append([f"`{name}`", title, SOURCES[name], span, len(data.structure)])
    return page.blocks(
        page.table(["Name", "Data", "Source", "Span", "Components"], rows, labels=4),
        page.paragraph("""
            Only the bundled sets come with Partwise. The command looks for the others in
            `../shared/breakdowns`, or in the folder given as `--breakdowns`: one breakdown folder
            for each name. All are single vintages, so revisions and the offices' own seasonal
            adjustment are known too early, to every method alike. Origins before a breakdown's
            first basket use that basket, carried back.
        """),
    )


def write_accuracy(records: dict[str, Record]) -> str:
    table = pd.DataFrame.from_dict(
        {name: accuracy.accuracy_of(record) for name, record in records.items()}, orient="index"
    )
    parts = [accuracy.summary(table.loc[list(names)]) for names in (BREAKDOWNS, LATER)]
    summaries = pd.concat(parts, axis=1)
    sure = (table["p_value"] < SIGNIFICANCE).sum()
    return page.blocks(
        page.table(
            ["One year ahead", "First thirteen", "Last seven"],
            (
                [label, *("" if pd.isna(ratio) else page.figure(ratio, 3) for ratio in ratios)]
                for label, *ratios in summaries.itertuples()
            ),
        ),
        f"The gap to `ao` is significant at 5% in {sure} of {len(table)} breakdowns.",
        page.table(
            [
                "Breakdown",
                "Outcomes",
                "RMSE, %",
                "Over `ao`",
                "Components, plain",
                "Components, tamed",
            ],
            (
                [
                    f"`{name}`",
                    row["outcomes"],
                    page.figure(row["rmse"]),
                    page.figure(row["relative"]) + page.stars(row["p_value"]),
                    page.figure(row["plain"], 3),
                    page.figure(row["tamed"], 3),
                ]
                for name, row in table.iterrows()
            ),
        ),
        page.paragraph("""
            The default scenario forecasts the headline's level one year ahead, from every origin
            with ten years of history, crises included. `ao` lets the last year's average growth
            continue, with nothing tamed. The components' error is the root mean square of their
            summed absolute contribution errors, over that of bottom-up AR(1): plain, as the
            papers fit it, and with its outliers tamed as the defaults do. One, two and three stars
            mark Diebold-Mariano p-values under 10%, 5% and 1%. The default models were compared
            with about forty alternatives on the first thirteen. The third model for prices was
            added because the first two failed on `turkey-cpi` and `switzerland-cpi`, and its weight
            was set with those, `canada-cpi` and `germany-hicp` in view. How its parts fade was
            chosen on those four, `us-cpi` and `uk-cpi`. So little here is a test on unseen
            countries.
        """),
    )


def write_calibration(records: dict[str, Record]) -> str:
    table = pd.DataFrame.from_dict(
        {name: calibration.calibration_row(r.breakdown, r.fans) for name, r in records.items()},
        orient="index",
    )
    rows = []
    for name, row in table.iterrows():
        p_values = calibration_tests(records[name].fans, 1)[FAN_LABELS[0]]
        rows.append(
            [
                f"`{name}`",
                *(f"{row[f'covered, {ahead}']:.1f}%" for ahead in calibration.HORIZONS),
                *(page.figure(row[f"CRPS ratio, {ahead}"]) for ahead in calibration.HORIZONS),
                f"{(p_values < SIGNIFICANCE).sum()} of {p_values.count()}",
            ]
        )
    columns = [f"{what}, {ahead}" for what in ("Covered", "CRPS") for ahead in calibration.HORIZONS]
    return page.blocks(
        page.table(
            ["Over breakdowns", *map(str.capitalize, calibration.HORIZONS)],
            calibration.summary(table).itertuples(),
        ),
        page.table(["Breakdown", *columns, "Tests failed"], rows),
        page.paragraph(f"""
            The default fans at the same origins: the outcomes inside the {calibration.BAND}% band,
            and the mean CRPS over that of a plain AR(1) of the headline. A range runs from the
            lowest breakdown to the highest. The last column counts the Berkowitz, Anderson-Darling,
            chi-squared and Ljung-Box tests that reject at 5%, one step ahead. The fans' defaults
            were also chosen with these data in view, and their widening under high inflation
            on `turkey-cpi` alone.
        """),
    )
