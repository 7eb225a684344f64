"""What the judgement slide says beside each step: the analyst's note, and all that the step's
label leaves out.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from partwise.drivers.settings import Assumption
from partwise.export.wording import entry_measure
from partwise.models.registry import MODELS
from partwise.outlook.waterfall import waterfall_steps
from partwise.periods import Frequency, period_in_words
from partwise.scenario.editing import Trust
from partwise.scenario.entries import Shock, View
from partwise.scenario.setup import Setup


def notes_by_label(setup: Setup) -> dict[str, list[str]]:
    """Under the waterfall's labels. Steps that share a label keep the waterfall's order."""
    scenario, frequency = setup.scenario, (setup.monthly_data or setup.breakdown).frequency
    notes: dict[str, list[str]] = {"Reliabilities": [_reliabilities(setup)]}
    for source in scenario.outside:
        notes[f"Outside: {source.name}"] = [
            f"Reliability {_trust(source.reliability)}, for {', '.join(source.values)}"
            + ". Taken as news, which passes in full to the totals" * source.news
        ]
    if scenario.anchor is not None:
        notes[f"Anchor: {scenario.anchor.label}"] = [scenario.anchor.note]
    steps = [
        *waterfall_steps(scenario.assumptions, "Assumption"),
        *waterfall_steps(scenario.shocks, "Shock"),
        *waterfall_steps(scenario.views, "View"),
    ]
    for label, entries in sorted(steps, key=lambda step: step[1][0].cache_key):
        views = [entry for entry in entries if isinstance(entry, View)]
        note = _of_views(views, frequency) if label.startswith("Views") else _of_entry(entries[0])
        notes.setdefault(label, []).append(note)
    return notes


def _of_entry(entry: View | Shock | Assumption) -> str:
    if isinstance(entry, View):
        return entry.note + _doubt(entry)
    if isinstance(entry, Shock) and not entry.label.startswith(", ".join(entry.names)):
        return _sentences([entry.note, f"On {'; '.join(entry.names)}"])
    return entry.note


def _of_views(views: Sequence[View], frequency: Frequency) -> str:
    """Their reasons first, since a long note is cut."""
    several = len({view.series for view in views}) > 1
    values: dict[str, list[str]] = defaultdict(list)
    for view in sorted(views, key=lambda view: (view.series, view.period)):
        units = entry_measure(view.measure, view.period, frequency)
        end = {None: "", "end": " on"}.get(view.until, f" to {view.until}")
        values[f"{view.series}. {units}" if several else units].append(
            f"{view.value:.10g} {'from' if end else 'in'} {view.period}{end}{_doubt(view)}"
        )
    reasons = dict.fromkeys(view.note for view in views)
    return _sentences([*reasons, *(f"{key}: {'; '.join(own)}" for key, own in values.items())])


def _sentences(texts: Iterable[str]) -> str:
    return ". ".join(text.strip().removesuffix(".") for text in texts if text.strip())


def _doubt(view: View) -> str:
    return "" if view.reliability == "certain" else f" (reliability {_trust(view.reliability)})"


def _reliabilities(setup: Setup) -> str:
    scenario = setup.scenario
    chosen = [f"{name} {_trust(value)}" for name, value in scenario.reliability.items()]
    chosen += [f"{MODELS[m].label} {_trust(v)}" for m, v in scenario.model_reliability.items()]
    if scenario.groupings is not None:
        chosen.insert(0, f"Groupings: {', '.join(scenario.groupings) or 'none'}")
    later = [f"{name} {_trust(value)}" for name, value in scenario.later_reliability.items()]
    near_term = period_in_words(setup.periods[setup.later_shares == 0][-1])
    change = f"After {near_term}, moving to: {'; '.join(later)}" if later else ""
    return _sentences(["; ".join(chosen), change])


def _trust(value: Trust) -> str:
    if value == "certain":
        return value
    return f"×{value:.3g}" if value else "ignored"
