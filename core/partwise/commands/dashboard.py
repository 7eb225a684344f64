"""`partwise`: start the dashboard's server in a process of its own."""

import os
import socket
import subprocess
import sys
from pathlib import Path

from partwise.errors import PartwiseError

LOOPBACK = "127.0.0.1"
_USUAL_PORTS = range(8501, 8601)


def serve(host: str, port: int | None, *, open_browser: bool) -> None:
    folder = _dashboard_folder()
    command = [
        sys.executable,
        "-P",
        str(folder / "pages" / "parts" / "server.py"),
        "run",
        str(folder / "app.py"),
        f"--server.address={host}",
        f"--server.port={_free_port(host, port)}",
        f"--server.headless={str(not open_browser).lower()}",
        "--server.fileWatcherType=none",
        "--browser.gatherUsageStats=false",
    ]
    if host != LOOPBACK:
        command.append("--server.allowedHosts=*")
    if os.name == "nt":  # There, exec returns to the prompt and leaves the server behind.
        sys.exit(subprocess.call(command))
    os.execv(sys.executable, command)


def _dashboard_folder() -> Path:
    package = Path(__file__).resolve().parent.parent
    installed = package / "dashboard"
    return installed if installed.is_dir() else package.parent.parent


def _free_port(host: str, wanted: int | None) -> int:
    reason = None
    for port in [wanted] if wanted else _USUAL_PORTS:
        try:
            family = socket.AF_INET6 if ":" in host else socket.AF_INET
            socket.create_server((host, port), family=family).close()
        except OSError as error:
            reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        else:
            return port
    raise PartwiseError(f"Cannot listen on {host}:{port}: {reason}. Try another --port or --host.")
