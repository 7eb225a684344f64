"""`partwise`: start the dashboard's server in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

from partwise.commands.address import Address, in_url

# On Windows, exec returns to the prompt and leaves the server behind.
_CAN_EXEC = os.name != "nt"


def serve(address: Address, port: int | None, *, open_browser: bool) -> None:
    folder = _dashboard_folder()
    port = address.free_port(port)
    command = [
        sys.executable,
        "-P",
        str(folder / "pages" / "parts" / "server.py"),
        "run",
        str(folder / "app.py"),
        f"--server.address={address.ip}",
        f"--server.port={port}",
        f"--server.headless={str(not open_browser).lower()}",
        "--server.fileWatcherType=none",
        f"--browser.serverAddress={address.browser_host}",
        "--browser.gatherUsageStats=false",
        *(f"--server.allowedHosts={name}" for name in address.allowed_hosts),
        # A proxy may replace the Host header, which then differs from the page's origin.
        *(f"--server.corsAllowedOrigins=https://{in_url(name)}" for name in address.public_hosts),
    ]
    if exposure := address.exposure(port):
        print(f"Warning: {exposure}", file=sys.stderr, flush=True)
    # Else glibc gives each thread a heap of its own, and hundreds of freed megabytes lie unused.
    os.environ.setdefault("MALLOC_ARENA_MAX", "1")
    if not _CAN_EXEC:
        sys.exit(subprocess.call(command, env=os.environ | {"PARTWISE_LAUNCHER": str(os.getpid())}))
    os.execv(sys.executable, command)


def _dashboard_folder() -> Path:
    package = Path(__file__).resolve().parent.parent
    installed = package / "dashboard"
    return installed if installed.is_dir() else package.parent.parent
