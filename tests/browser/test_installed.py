"""Partwise as users get it: installed outside the checkout."""

import os
import socket
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Server, answer, go_to, visit

CHECKOUT = Path(__file__).resolve().parents[2]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]

# Notes every address that the server looks up or connects to, and stops any but loopback.
WATCH = """
import os, sys
def watch(event, arguments):
    if event in ("socket.connect", "socket.bind", "socket.getaddrinfo", "socket.sendto"):
        address = arguments[0] if event == "socket.getaddrinfo" else arguments[1][0]
        with open(os.environ["ADDRESS_LOG"], "a") as log:
            print(address, file=log)
        if address not in ("127.0.0.1", "localhost", "::1"):
            raise OSError("not loopback")
sys.addaudithook(watch)
"""


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([*PIP, "wheel", *OFFLINE, "-w", folder, CHECKOUT], check=True)
    return next(folder.glob("partwise-*.whl"))


def test_the_wheel_installs_one_top_level_name(wheel):
    tops = {name.split("/")[0] for name in zipfile.ZipFile(wheel).namelist()}
    assert {top for top in tops if not top.endswith(".dist-info")} == {"partwise"}


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_partwise_serves_every_page_on_loopback_alone(origin, wheel, page, tmp_path):
    if origin == "git" and not (CHECKOUT / ".git").exists():
        pytest.skip("needs a git checkout")
    home = tmp_path / "venv"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", home], check=True)
    # The dependencies are borrowed. Their folder's own .pth files, and so the checkout, are not.
    packages = next(home.glob("lib/*/site-packages"))
    (packages / "borrowed.pth").write_text(f"{sysconfig.get_path('purelib')}\nimport watch\n")
    (packages / "watch.py").write_text(WATCH)
    environment = {"ADDRESS_LOG": str(tmp_path / "addresses")}
    source = wheel if origin == "wheel" else f"git+{CHECKOUT.as_uri()}"
    subprocess.run(
        [home / "bin" / "python", *PIP[1:], "install", "--ignore-installed", *OFFLINE, source],
        check=True,
        env=os.environ | {"ADDRESS_LOG": os.devnull},
    )
    assert (packages / "partwise" / "dashboard" / ".streamlit" / "config.toml").exists()

    requested = []
    page.on("request", lambda request: requested.append(request.url))
    with Server(tmp_path / "home", [home / "bin" / "partwise"], environment) as server:
        visit(page, server.url)
        expect(answer(page)).to_contain_text("All items")
        expect(page.locator(".js-plotly-plot")).to_have_count(2)
        expect(page.get_by_text("Deploy", exact=True)).to_have_count(0)
        for title in ("Data", "Fan charts", "Grouping", "Backtest", "Present"):
            go_to(page, title)
            expect(page.get_by_test_id("stAlertContentError")).to_have_count(0)
        assert b"403" in connect_from_another_site(server)
    assert set((tmp_path / "addresses").read_text().split()) <= {"127.0.0.1", "localhost", "::1"}
    assert {url for url in requested if not url.startswith((server.url, "blob:", "data:"))} == set()
    assert "Traceback" not in server.log.read_text()


def connect_from_another_site(server):
    with socket.create_connection(("127.0.0.1", server.port)) as connection:
        connection.sendall(
            b"GET /_stcore/stream HTTP/1.1\r\nHost: 127.0.0.1\r\nOrigin: http://other.invalid\r\n"
            b"Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
            b"Sec-WebSocket-Key: MDEyMzQ1Njc4OWFiY2RlZg==\r\n\r\n"
        )
        return connection.recv(64)
