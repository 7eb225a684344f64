"""Replies that the services really gave, replayed."""

import json

import numpy as np
import pytest

import partwise as pw
from partwise.services import Access, FetchError, bls, fetch_breakdown, fetch_drivers, hicp
from partwise.services.eurostat import cube
from tests.loopback import Reply
from tests.services.offices import CPI, KEY
from tests.shared import shared_path

ACCESS = Access(keys={"FRED": KEY})


def recorded(name):
    return json.loads(shared_path("responses", f"{name}.json").read_bytes())


def replay(service, name, status=200):
    reply = Reply(recorded(name), status)
    service.answer = lambda _: reply


def test_indices_and_weights(service):
    indices = json.loads(json.dumps(recorded("eurostat_minr_index_BG")).replace("I15", "I25"))
    weights = recorded("eurostat_iw_weights_BG")
    service.answer = lambda asked: weights if asked.path.endswith("_iw") else indices
    published = hicp.published_hicp(ACCESS, "BG")
    assert published.names["CP01"] == "Food and non-alcoholic beverages"
    assert published.levels["CP01"]["2026-06"] == 184.98
    assert published.companions["CP01"]["2025-12"] == 223.23
    breakdown, notices = hicp.hicp_breakdown(published, "BG")
    assert breakdown.weights.sum(axis=1).iloc[0] == pytest.approx(1000, abs=0.1)
    assert "no core" in notices[0]  # The recording stops short of classes.


def test_a_flash_month_has_only_the_total(service):
    replay(service, "eurostat_minr_flash_BG")
    wanted = {"geo": ["BG"], "coicop18": hicp.CODES}
    table = cube(ACCESS, hicp.INDICES, "monthly", wanted)[0]["BG"]
    assert list(table.loc["2026-07"].dropna().index) == ["TOTAL"]


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [
        ("eurostat_200_empty_for_old_code_CP00", 200, "has no data"),
        ("eurostat_404_unknown_dataset", 404, "not available for dissemination"),
        ("eurostat_minr_rates_BG", 200, "has no data"),
        ("eurostat_inw_frozen_weights_BG", 200, "not in the form"),
    ],
)
def test_what_is_not_the_index_is_refused(service, name, status, words):
    replay(service, name, status)
    with pytest.raises(FetchError, match=words):
        fetch_breakdown("eurostat-hicp", ["BG"], ACCESS)


def test_fred_and_alfred_agree(service):
    replay(service, "fred_GDP_observations")
    plain = fetch_drivers(CPI, ["GDP"], ACCESS)
    replay(service, "alfred_GDP_all_vintages")
    revised = fetch_drivers(CPI, ["GDP"], ACCESS, vintages=True).breakdown
    assert revised.drivers["GDP"].equals(plain.breakdown.drivers["GDP"])
    assert revised.vintages.at("drivers", "1992-01").loc["1991-Q4", "GDP"] == 5736.6
    assert "seems to have stopped" in plain.warnings[0]
    replay(service, "alfred_GDP_first_releases")
    with pytest.raises(pw.DataError, match="whole vintages"):
        fetch_drivers(CPI, ["GDP"], ACCESS, vintages=True)


def test_bls_agrees_with_the_example(service):
    reply = recorded("bls_api_CUSR0000SA0")
    (series,) = reply["Results"]["series"]
    reply["Results"]["series"] = [series | {"seriesID": code} for code in bls.CODES]
    service.answer = lambda _: reply
    values = bls.published_cpi(ACCESS, 2026).levels["CUSR0000SA0"]
    assert np.array_equal(values, CPI.series["All items"].loc["2020-01":"2026-06"].dropna())
