"""Measure, and rewrite the tables of docs/performance.md between their markers."""

import argparse
import os
import platform
import re
from datetime import date
from importlib.metadata import version
from pathlib import Path

import psutil

from benchmarks.speed import commands, dashboard, kept, peers, worksheet
from benchmarks.speed.figures import CHECKOUT

PAGE = CHECKOUT / "docs" / "performance.md"
SECTIONS = {
    "peers": peers.races,
    "responses": dashboard.responses,
    "worksheet": worksheet.typed_cells,
    "crowd": dashboard.crowd,
    "backtests": commands.backtests,
    "kept": kept.kept_results,
    "memory": dashboard.memory,
    "scaling": commands.scaling,
}
_HEADER = "| Work | Measured | Beside |\n|---|--:|---|"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--breakdowns", type=Path, default=CHECKOUT.parent / "shared" / "breakdowns"
    )
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    arguments = parser.parse_args()
    if not arguments.breakdowns.is_dir():
        parser.error("give --breakdowns, a folder that holds us-pce, us-pce-200 and uk-cpi")
    for name in arguments.only:
        rows = []
        for figure in SECTIONS[name](arguments.breakdowns.resolve()):
            rows.append(figure.row())
            print(rows[-1], flush=True)
        _write(name, "\n".join([_HEADER, *rows]))
    _write("machine", _machine())


def _write(name: str, text: str) -> None:
    between = re.compile(rf"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    page = PAGE.read_text(encoding="utf-8")
    PAGE.write_text(between.sub(lambda _: f"\n{text}\n\n", page, count=1), encoding="utf-8")


def _machine() -> str:
    details = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "pandas", "streamlit"))
    return (
        f"Measured on {date.today()}: {os.cpu_count()} cores of "
        f"{named[1] if named else platform.machine()}, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}, "
        f"Python {platform.python_version()}, {libraries}."
    )


if __name__ == "__main__":
    main()
