"""constraints.txt and its script. Nothing here asks a package index."""

import tomllib

import pytest
import streamlit
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from scripts.pins import CHECKOUT, CONSTRAINTS, PLATFORMS, PYTHONS, recorded, unpinned

PINS = CONSTRAINTS.read_text().splitlines()
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
DEPENDENCIES = [Requirement(line) for line in PROJECT["dependencies"]]


def test_recording_keeps_markers_and_the_pins_of_other_systems():
    here, elsewhere = 'python_version >= "3"', 'python_version < "3"'
    pins = [f"a==1; {here}", f"a==0; {elsewhere}", "gone==1", f"z==1; {elsewhere}"]
    assert recorded(pins, ["a==2", "B==3"]) == [
        f"a==0; {elsewhere}",
        f"a==2; {here}",
        "B==3",
        f"z==1; {elsewhere}",
    ]


def test_a_pin_counts_only_where_its_marker_holds():
    pins, chosen = ["A_b==1", 'c==1; sys_platform == "win32"'], ["a-b==1", "c==1"]
    assert unpinned(chosen, pins, PLATFORMS["windows-x86_64"].markers("3.11")) == []
    assert unpinned(chosen, pins, PLATFORMS["macos-arm64"].markers("3.11")) == ["c==1"]


@pytest.mark.parametrize("python", PYTHONS)
def test_each_dependency_has_one_pin_within_its_bounds(python):
    for platform in PLATFORMS.values():
        markers = platform.markers(python)
        pins = [p for p in map(Requirement, PINS) if not p.marker or p.marker.evaluate(markers)]
        versions = {canonicalize_name(p.name): next(iter(p.specifier)).version for p in pins}
        assert len(versions) == len(pins)
        assert [need for need in DEPENDENCIES if versions[need.name] not in need.specifier] == []


def test_streamlit_is_bounded_to_the_release_under_test():
    allowed = next(need.specifier for need in DEPENDENCIES if need.name == "streamlit")
    major, minor = map(int, streamlit.__version__.split(".")[:2])
    assert [f"{major}.{minor + step}" in allowed for step in (-1, 0, 1)] == [False, True, False]
