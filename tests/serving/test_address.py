"""Who can reach the dashboard. Every server here listens on loopback."""

import os
import socket
import sys
from contextlib import closing
from http.client import HTTPConnection

import pytest

from partwise.commands.address import Address, resolve
from partwise.errors import PartwiseError
from tests.browser.driver import Server
from tests.command_line import partwise

PARTWISE = (sys.executable, "-m", "partwise")
OPEN, REFUSED = 101, 403


def websocket_status(server, host, origin=None):
    headers = {
        "Host": host,
        "Origin": origin or f"http://{host}",
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
    }
    with closing(HTTPConnection(server.ip, server.port, timeout=120)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status


@pytest.fixture
def started(monkeypatch):
    """The server's arguments, in place of the server. Nothing is bound."""
    arguments = []
    monkeypatch.setattr(os, "environ", os.environ.copy())
    monkeypatch.setattr(os, "execv", lambda _, command: arguments.extend(command))
    monkeypatch.setattr(Address, "free_port", lambda *_: 8501)
    return arguments


@pytest.mark.parametrize(
    ("host", "ip", "shown"),
    [("LocalHost", "127.0.0.1", "localhost"), ("[::1]", "::1", "[::1]")],
)
def test_a_loopback_server_refuses_a_foreign_host(host, ip, shown, tmp_path):
    try:
        resolve(host).free_port(None)
    except PartwiseError as error:
        pytest.skip(str(error))
    with Server(tmp_path, (*PARTWISE, "--host", host), ip=ip) as server:
        assert websocket_status(server, f"{shown}:{server.port}") == OPEN
        assert websocket_status(server, f"rebound.invalid:{server.port}") == REFUSED
    assert f"http://{shown}:{server.port}" in server.log.read_text()
    assert "Warning" not in server.log.read_text()


def test_a_public_host_is_let_in_and_no_other(tmp_path):
    with Server(tmp_path, (*PARTWISE, "--public-host", "Forecasts.test")) as server:
        own, public = f"127.0.0.1:{server.port}", "https://forecasts.test"
        assert websocket_status(server, own) == OPEN
        assert websocket_status(server, "forecasts.test", public) == OPEN
        assert websocket_status(server, "forecasts.test", f"{public}:8443") == OPEN
        assert websocket_status(server, own, public) == OPEN
        assert websocket_status(server, "other.invalid") == REFUSED
        assert websocket_status(server, "forecasts.test.other.invalid") == REFUSED
        assert websocket_status(server, "forecasts.test", "https://other.invalid") == REFUSED
        assert websocket_status(server, own, "https://other.invalid") == REFUSED
    assert "also answers as forecasts.test" in server.log.read_text()


@pytest.mark.parametrize(
    "host",
    ["localhost", "LOCALHOST", "127.0.0.2", "127.1", "::1", "[::1]", "0::1", "::ffff:127.0.0.1"],
)
def test_every_spelling_of_loopback_keeps_the_check(host, started):
    assert partwise("--host", host).err == ""
    assert "--server.allowedHosts=localhost" in started
    assert "--server.allowedHosts=*" not in started


@pytest.mark.parametrize(("ip", "allowed"), [("127.0.1.1", "desk"), ("192.0.2.7", "*")])
def test_a_name_counts_as_what_it_resolves_to(ip, allowed, started, monkeypatch):
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_: [(0, 0, 0, "", (ip, 0))])
    ran = partwise("--host", "Desk")
    assert {f"--server.address={ip}", f"--server.allowedHosts={allowed}"} <= set(started)
    assert (f"open to others on {ip}, port 8501" in ran.err) == (allowed == "*")


@pytest.mark.parametrize("host", ["0.0.0.0", "::", ""])
def test_off_loopback_the_command_says_what_is_exposed(host, started):
    warning = partwise("--host", host).err
    for words in ("every network", "without encryption", "no accounts", "any host name"):
        assert words in warning
    assert "--server.allowedHosts=*" in started


def test_public_hosts_keep_the_check_off_loopback(started):
    ran = partwise("--host", "0.0.0.0", "--public-host", "a.test", "--public-host", "büro.test")
    assert "It answers as a.test, xn--bro-hoa.test." in ran.err
    assert "--server.allowedHosts=a.test" in started
    assert "--server.allowedHosts=*" not in started


@pytest.mark.parametrize("name", ["*", "*.a.test", "https://a.test", "a.test:80", "a.test/x", ""])
def test_a_public_host_is_a_bare_name(name, started):
    ran = partwise("--public-host", name)
    assert (ran.code, started) == (2, [])
    assert "Give the name alone" in ran.err


def test_a_host_with_a_port_is_refused(started, monkeypatch):
    def unknown(*_):
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    ran = partwise("--host", "localhost:8501")
    assert (ran.code, started) == (2, [])
    assert "the port with --port" in ran.err


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        ran = partwise("--port", port)
    assert ran.code == 2
    assert f"127.0.0.1:{port}: Address already in use. Try another --port" in ran.err
