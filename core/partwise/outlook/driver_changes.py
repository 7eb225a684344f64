"""What a change of a breakdown's drivers does to the saved scenarios."""

from collections.abc import Sequence

from partwise.breakdown.definition import Breakdown
from partwise.errors import PartwiseError
from partwise.measures import in_words, measure_label
from partwise.memo import memoise_briefly
from partwise.outlook.outlook import forecast
from partwise.periods import period_in_words
from partwise.scenario.carry_over import carry_over
from partwise.scenario.focus import measures_for, year_ahead
from partwise.scenario.settings import Scenario


def scenario_moves(before: Breakdown, after: Breakdown, scenarios: Sequence[Scenario]) -> list[str]:
    """A sentence on each scenario's headline a year ahead, then the notices that are new."""
    moves = [_move(before, after, scenario) for scenario in scenarios]
    notices = dict.fromkeys(notice for _, own in moves for notice in own)
    return [*(sentence for sentence, _ in moves), *notices]


@memoise_briefly
def _move(before: Breakdown, after: Breakdown, scenario: Scenario) -> tuple[str, tuple[str, ...]]:
    # A tree can take minutes, and does not use drivers.
    name = scenario.name + ", leaving its tree aside" * (scenario.tree is not None)
    scenario = scenario.replace(tree=None)
    try:
        carried, dropped = carry_over(scenario, after, before=before)
        old, new = forecast(before, scenario), forecast(after, carried)
    except PartwiseError as error:
        return f"{name} has no forecast to compare. {error}", ()
    setup = new._setup
    measure, period = measures_for(setup)[0], setup.periods[year_ahead(setup)]
    was, now = (in_words(o.path(measure).loc[period, o.headline], measure) for o in (old, new))
    move = f"stays at {now}" if was == now else f"goes from {was} to {now}"
    label = measure_label(measure, setup.breakdown.frequency).lower()
    sentence = f"{name}: {new.headline}, {label}, {move} in {period_in_words(period)}."
    notices = [notice for notice in new.notices if notice.startswith("Driver")]
    return " ".join([sentence, *dropped]), tuple(n for n in notices if n not in old.notices)
