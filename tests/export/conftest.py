from dataclasses import replace

import pytest

import partwise as pw
from partwise.evaluation.runner import Control
from partwise.export.record_slide import recent_record
from partwise.plotting.chart import Target
from tests.export.cases import briefing_of
from tests.made_up import national_accounts


@pytest.fixture(scope="package")
def briefing():
    """Three scenarios with every kind of judgement, a target and a track record."""
    breakdown = replace(national_accounts(), title="Made-up accounts", source="A seeded walk")
    main = pw.Scenario(
        name="Spring round",
        note="As agreed",
        reliability={"Exports": 0.25},
        shocks=[pw.Shock(series="Investment", period="2015-Q2", percent=-5, note="Rates rose")],
        views=[pw.View(series="Government", period="2015-Q4", growth=1.5, note="The budget")],
        outside=[
            pw.Outside(name="Desk", measure="growth", values={"Households": {"2015-Q1": 0.9}})
        ],
        risk=pw.Risk(skew=0.3),
    )
    slump = pw.Scenario(
        name="Slump", horizon=6, shocks=[pw.Shock(series="Exports", period="2015-Q1", percent=-10)]
    )
    return briefing_of(
        breakdown,
        main,
        pw.Scenario(name="Models"),
        slump,
        targets={"Total": Target(2.0, (1.0, 3.0))},
        record=recent_record(breakdown, main, Control(jobs=1)),
    )
