"""What a scenario's forecast is compared with, to show what the latest release did to it."""

from dataclasses import dataclass
from itertools import pairwise

from partwise.breakdown.definition import Breakdown
from partwise.scenario.carry_over import carry_over
from partwise.scenario.settings import Scenario
from partwise.workspace.records import Saved
from partwise.workspace.vintages import is_release
from partwise.workspace.workspace import Workspace


@dataclass(frozen=True)
class BeforeRelease:
    """`notices` say what the release did to the scenarios."""

    breakdown: Breakdown
    scenario: Scenario
    notices: tuple[str, ...]


def before_release(workspace: Workspace, saved: Saved) -> BeforeRelease | None:
    """The data before the latest release, with the scenario as it then stood, or as it is if it
    is newer. Later edits of the data's description or structure are passed over.
    """
    datasets = workspace.datasets
    vintages = datasets.vintages(saved.dataset)
    for newer, older in pairwise(reversed(vintages)):
        before = datasets.breakdown(older)
        if is_release(before, datasets.breakdown(newer)):
            history = workspace.scenarios.history(saved.id)
            if then := [past for past in history if past.vintage < newer.id]:
                scenario = then[-1].scenario
            else:
                scenario, _ = carry_over(
                    saved.scenario, before, before=datasets.breakdown(vintages[-1])
                )
            return BeforeRelease(before, scenario, newer.notices)
    return None
