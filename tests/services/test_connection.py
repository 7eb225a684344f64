"""Every failure has a plain message and changes nothing, and requests go only where they should."""

import socket
import ssl
import time
import traceback

import pytest

from partwise.breakdown.files import to_files
from partwise.services import Access, FetchError, connection, fetch_breakdown, fetch_drivers
from partwise.services.connection import BLS_SERVICE, EUROSTAT_SERVICE, FRED_SERVICE, ask
from tests.command_line import partwise
from tests.loopback import BASE_VARIABLES, Loopback, Reply
from tests.services.offices import CPI, KEY, PRICES, json_stat

SERVICES = (EUROSTAT_SERVICE, FRED_SERVICE, BLS_SERVICE)
QUEUED = {"warning": {"status": 413, "label": "ASYNCHRONOUS_RESPONSE. Your request is queued."}}
SPENT = {"status": "REQUEST_NOT_PROCESSED", "message": [f"The threshold of {KEY} is reached."]}
ELSEWHERE = json_stat(["unit", "coicop18", "geo"], {("I25", "TOTAL", "ES"): PRICES["TOTAL"]})
HICP, FRED = ["eurostat-hicp", "BG"], ["fred", "GDP"]


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The waits between tries, noted and not made."""

    class Clock:
        monotonic, waits = time.monotonic, []
        sleep = waits.append

    monkeypatch.setattr(connection, "time", Clock)
    monkeypatch.setenv("FRED_API_KEY", KEY)
    monkeypatch.setenv("BLS_API_KEY", KEY)
    return Clock.waits


@pytest.mark.parametrize(
    ("source", "reply", "words", "tries"),
    [
        (HICP, Reply({"value": {}, "dimension": {}}), "has no data", 1),
        (HICP, Reply(ELSEWHERE), "has no data", 1),
        (HICP, Reply({"value": [1], "dimension": 3}), "not in the form", 1),
        (HICP, Reply(QUEUED), "in a queue", 3),
        (HICP, Reply(QUEUED, 413), "in a queue", 3),
        (HICP, Reply({"error": [{"label": "ERR_NOT_FOUND_4"}]}, 404), "ERR_NOT_FOUND_4", 1),
        (HICP, Reply(b"<html>Log in</html>"), "log in", 1),
        (HICP, Reply(status=407), "log in", 1),
        (HICP, Reply(b""), "holds no data", 1),
        (HICP, Reply(b'{"value": {"0": 1', headers={"Content-Length": None}), "cut off", 1),
        (HICP, Reply(b"{}", headers={"Content-Length": 99}), "cut off", 1),
        (HICP, Reply(b"{}", headers={"Content-Length": 10**9}), "too large", 1),
        (HICP, Reply(b" " * 200_000, headers={"Content-Length": None}), "too large", 1),
        (HICP, Reply(status=503), "busy or down", 3),
        (FRED, Reply(status=429), "too many requests", 3),
        (FRED, Reply(status=429, headers={"Retry-After": 3600}), "too many requests", 1),
        (FRED, Reply({"error_message": f"Bad api_key={KEY}"}, 400), "Bad api_key=…", 1),
        (FRED, Reply({"count": 0, "observations": []}), "no data for GDP", 1),
        (FRED, Reply({"count": 9, "observations": []}), "cut off", 1),
        (FRED, Reply({"observations": [{"date": "soon", "value": "1"}]}), "not in the form", 1),
        (["bls"], Reply(SPENT), "quota is spent", 1),
        (["bls"], Reply({"status": "REQUEST_SUCCEEDED", "Results": {}}), "sent no data", None),
    ],
)
def test_a_failure_is_plain(service, pauses, monkeypatch, tmp_path, source, reply, words, tries):
    monkeypatch.setattr(connection, "MOST_BYTES", 100_000)
    service.answer = lambda _: reply
    ran = partwise("fetch", *source, "--out", tmp_path / "out")
    assert ran.code == 2
    assert words in ran.err
    assert ran.err.endswith("Nothing was changed.\n")
    assert KEY not in ran.err
    assert "127.0.0.1" not in ran.err
    assert not (tmp_path / "out").exists()
    assert tries in (None, len(service.asked))
    assert pauses == [3, 10][: (tries or 1) - 1]


def test_a_queue_is_waited_for(service, pauses):
    replies = iter([Reply(status=429, headers={"Retry-After": 20}), QUEUED, {"ready": 1}])
    service.answer = lambda _: next(replies)
    assert ask(EUROSTAT_SERVICE, Access(), "data") == {"ready": 1}
    assert pauses == [20, 10]


def test_new_data_are_not_kept_if_the_drivers_fail(offices, service, tmp_path):
    held = fetch_drivers(CPI, ["Brent"], Access()).breakdown
    for name, content in to_files(held).items():
        (tmp_path / name).write_bytes(content)
    offices.cpi.loc[CPI.series.index[-1] + 1] = offices.cpi.iloc[-1]
    service.answer = lambda asked: offices(asked) if asked.body else Reply(status=500)
    assert partwise("fetch", "update", "--out", tmp_path).code == 2
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == to_files(held)


def test_no_network_and_no_answer(monkeypatch):
    monkeypatch.setattr(connection, "SILENCE_SECONDS", 0.2)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        access = Access(f"http://127.0.0.1:{own.getsockname()[1]}")
        with pytest.raises(FetchError, match=r"cannot be reached|did not answer") as failure:
            fetch_drivers(CPI, ["GDP"], access)
        assert KEY not in "".join(traceback.format_exception(failure.value))
        own.listen()
        with pytest.raises(FetchError, match="did not answer in time"):
            fetch_breakdown("bls", [], access)


def test_an_unknown_certificate_is_named_as_the_cause():
    assert "SSL_CERT_FILE" in connection._trouble(FRED_SERVICE, ssl.SSLCertVerificationError())


def test_a_redirect_is_followed_only_within_the_service(service):
    def moved_to(target):
        redirect = Reply(status=302, headers={"Location": target})
        service.answer = lambda asked: redirect if asked.path == "/fred/old" else {"here": 1}
        return ask(FRED_SERVICE, Access(), "old")

    assert moved_to("/fred/new") == {"here": 1}
    with Loopback() as other:
        for target in (f"{other.url}/fred/new", "/login", f"{service.url}/fred/%2e%2e/login"):
            with pytest.raises(FetchError, match="redirected away"):
                moved_to(target)
        assert other.asked == []
    assert {asked.path for asked in service.asked} == {"/fred/old", "/fred/new"}


def test_the_systems_proxy_is_used(service, monkeypatch):
    with Loopback() as proxy:
        proxy.answer = lambda _: {"by": "proxy"}
        monkeypatch.delenv("no_proxy")
        monkeypatch.delenv("NO_PROXY", raising=False)
        monkeypatch.setenv("http_proxy", proxy.url)
        assert ask(FRED_SERVICE, Access(), "series") == {"by": "proxy"}
    assert ([asked.target for asked in proxy.asked], service.asked) == (
        [f"{service.url}/fred/series"],
        [],
    )


def test_the_flag_comes_before_the_environment(service, tmp_path):
    with Loopback() as other:
        partwise("fetch", "bls", "--out", tmp_path, "--base-url", other.url + "/")
    assert (len(other.asked), service.asked) == (1, [])


def test_the_default_addresses_and_that_the_suite_overrides_them(service):
    assert [one.base + one.root for one in SERVICES] == [
        "https://ec.europa.eu/eurostat/api/dissemination/",
        "https://api.stlouisfed.org/fred/",
        "https://api.bls.gov/publicAPI/",
    ]
    assert tuple(one.base_variable for one in SERVICES) == BASE_VARIABLES
    assert all(Access().root(one).startswith(service.url) for one in SERVICES)
    assert KEY not in repr(Access(keys={"FRED": KEY}))
