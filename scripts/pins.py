"""Keep constraints.txt: `record` this environment's versions, or `check` the pins everywhere.

`check` asks the package index, so it is not one of the tests.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

CHECKOUT = Path(__file__).resolve().parent.parent
CONSTRAINTS = CHECKOUT / "constraints.txt"
PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
# Pure Python that only the tests use, published without a wheel.
_SOURCE_ONLY = {"odfpy"}

# `--python-version` and `--platform` choose wheels, but pip still evaluates markers for the
# interpreter that runs it. This pip takes the target's markers as its first argument.
_PIP_WITH_MARKERS = """
import json, runpy, sys
from pip._vendor.packaging import markers
target = markers.default_environment() | json.loads(sys.argv.pop(1))
markers.default_environment = target.copy
runpy.run_module("pip", run_name="__main__")
"""


@dataclass(frozen=True)
class Platform:
    system: str
    machine: str
    wheel_tags: tuple[str, ...]

    def markers(self, python: str) -> dict[str, str]:
        return {
            "os_name": "nt" if self.system == "Windows" else "posix",
            "sys_platform": "win32" if self.system == "Windows" else self.system.lower(),
            "platform_system": self.system,
            "platform_machine": self.machine,
            "python_version": python,
            "python_full_version": f"{python}.0",
            "implementation_version": f"{python}.0",
        }


def _linux(machine: str) -> Platform:
    """With glibc 2.28. pip does not take a manylinux tag to include the older ones."""
    tags = [f"manylinux_2_{minor}_{machine}" for minor in range(28, 16, -1)]
    return Platform("Linux", machine, (*tags, f"manylinux2014_{machine}"))


PLATFORMS = {
    "linux-x86_64": _linux("x86_64"),
    "linux-arm64": _linux("aarch64"),
    "windows-x86_64": Platform("Windows", "AMD64", ("win_amd64",)),
    "macos-arm64": Platform("Darwin", "arm64", ("macosx_14_0_arm64",)),
    "macos-x86_64": Platform("Darwin", "x86_64", ("macosx_14_0_x86_64",)),
}


def recorded(pins: Iterable[str], installed: Iterable[str]) -> list[str]:
    """The installed versions, with the markers that they had, and the pins for other systems."""
    marked = [pin for pin in map(Requirement, pins) if pin.marker]
    markers_here = {_name(pin): pin.marker for pin in marked if _applies(pin)}
    kept = [pin for pin in marked if not _applies(pin)]
    for pin in map(Requirement, installed):
        pin.marker = markers_here.get(_name(pin))
        kept.append(pin)
    return [str(pin) for pin in sorted(kept, key=lambda pin: (_name(pin), str(pin.marker)))]


def unpinned(chosen: Iterable[str], pins: Iterable[str], markers: dict[str, str]) -> list[str]:
    """Those of the chosen `name==version` whose version no pin decided on this target."""
    pinned = {_name(pin) for pin in map(Requirement, pins) if _applies(pin, markers)}
    return [choice for choice in chosen if _name(Requirement(choice)) not in pinned]


def record() -> None:
    freeze = [sys.executable, "-m", "pip", "freeze", "--exclude-editable"]
    installed = subprocess.check_output(freeze, text=True).splitlines()
    CONSTRAINTS.write_text("\n".join(recorded(_pins(), installed)) + "\n")


def check(pythons: Iterable[str], platforms: Iterable[str]) -> bool:
    sound = True
    for python in pythons:
        for platform in platforms:
            fault = _fault(python, PLATFORMS[platform])
            print(f"Python {python} on {platform}: {fault or 'resolves'}", flush=True)
            sound = sound and not fault
    return sound


def _fault(python: str, platform: Platform) -> str | None:
    markers = platform.markers(python)
    with tempfile.TemporaryDirectory() as nowhere:
        command = [
            *(sys.executable, "-c", _PIP_WITH_MARKERS, json.dumps(markers)),
            *("install", "--dry-run", "--ignore-installed", "--only-binary=:all:", "--quiet"),
            *("--disable-pip-version-check", "--report=-", f"--target={nowhere}"),
            f"--python-version={python}",
            "--ignore-requires-python",  # Older pips hold it against their own; checked below.
            *(f"--platform={tag}" for tag in platform.wheel_tags),
            f"--constraint={CONSTRAINTS}",
            *_requirements(),
        ]
        ran = subprocess.run(command, capture_output=True, encoding="utf-8")
    if ran.returncode:
        return f"does not resolve. Pin a version with wheels, under a marker.\n{ran.stderr}"
    packages = [package["metadata"] for package in json.loads(ran.stdout)["install"]]
    for package in packages:
        if python not in SpecifierSet(package.get("requires_python", "")):
            return f"{package['name']} needs Python {package['requires_python']}. Pin another."
    loose = unpinned((f"{p['name']}=={p['version']}" for p in packages), _pins(), markers)
    return f"add {', '.join(loose)} to {CONSTRAINTS.name}, under a marker." if loose else None


def _requirements() -> list[str]:
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    return [line for group in groups for line in group if line not in _SOURCE_ONLY]


def _pins() -> list[str]:
    return CONSTRAINTS.read_text().splitlines()


def _name(pin: Requirement) -> str:
    return canonicalize_name(pin.name)


def _applies(pin: Requirement, markers: dict[str, str] | None = None) -> bool:
    return pin.marker is None or pin.marker.evaluate(markers)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["record", "check"])
    parser.add_argument("--python", nargs="+", choices=PYTHONS, default=PYTHONS)
    parser.add_argument("--platform", nargs="+", choices=PLATFORMS, default=list(PLATFORMS))
    arguments = parser.parse_args()
    if arguments.action == "record":
        record()
    elif not check(arguments.python, arguments.platform):
        sys.exit(1)


if __name__ == "__main__":
    main()
