"""Every public function, class and method has an example, and the example runs."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import partwise as pw

REFERENCE = (Path(__file__).parents[1] / "docs" / "reference.md").read_text("utf-8")


def public():
    """The exports, and the methods of the data, the scenario and the results."""
    found = {name: getattr(pw, name) for name in pw.__all__ if callable(getattr(pw, name))}
    for owner in (pw.Outlook, pw.Fan, pw.Backtest, pw.Check, pw.Breakdown, pw.Scenario, pw.Round):
        for base in reversed(owner.__mro__):
            if not base.__module__.startswith("partwise"):
                continue
            for name in vars(base):
                member = getattr(owner, name, None)
                if name[0] != "_" and (inspect.isfunction(member) or inspect.ismethod(member)):
                    found[f"{owner.__name__}.{name}"] = member
    return found


PUBLIC = public()


@pytest.fixture(scope="module")
def names():
    """What an example may use without making it."""
    cpi = pw.load("us-cpi")
    outlook = pw.forecast(cpi)
    past = pw.backtest(cpi, pw.Scenario(models=["ar1"], horizon=2), start="2024", jobs=1)
    return {"pw": pw, "cpi": cpi, "outlook": outlook, "fan": outlook.fan(), "past": past}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, names, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__ or "", names, name, None, 0)
    assert test.examples, f"{name} has no example"
    output = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE)
    assert not runner.run(test, out=output.append).failed, "".join(output)


def test_the_reference_names_all_that_is_public():
    quoted = set(re.findall(r"`(\w+)", REFERENCE))
    assert [name for name in PUBLIC if name.rpartition(".")[2] not in quoted] == []
