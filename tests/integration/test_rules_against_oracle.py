"""Small random plans that mix all the rules, beside an exact model that shares no code with the library."""

from random import Random

import pytest

import majorant
from majorant.document import read_plan, write_plan
from majorant.engines import selection
from majorant.engines.selection import Role
from majorant.errors import InputError
from tests.oracles.random_plans import any_update, seeds, site_reports
from tests.oracles.rules import RuledModel, RuledSite, ruled_plan, with_teams_named

EFFORT = {"time_limit": None, "iterations": 2_000, "threads": 1}
SHORTAGES = {"material_short", "material_overflow", "capacity_short", "same_as_missed"}
REACH = 70  # hours

pytestmark = pytest.mark.usefixtures("nothing_is_refused_by_the_verifier")


def cost_and_optimum(seed):
    """Half the plans are replanned after reports. None for one that is rightly refused, or has no valid schedule."""
    chance = Random(seed)
    document = ruled_plan(chance)
    updates = with_teams_named(chance, document, site_reports(chance, document)) if seed % 2 else []
    try:
        schedule = majorant.solve(document, **EFFORT)
    except InputError as error:
        codes, best = {problem.code for problem in error.problems}, RuledModel(RuledSite(document), REACH).best()
        assert best is None or (codes == {"max_lag_cycle"} and best[0] > 0), (seed, str(error))
        return None
    if updates:
        schedule = majorant.replan(document, schedule, updates, **EFFORT)
    assert majorant.verify(document, schedule) == [], seed
    site = RuledSite(document, updates)
    reach = site.hour(schedule.finish) + 24
    optimum = RuledModel(site, reach).best()
    if SHORTAGES.intersection(warning.code for warning in schedule.warnings):
        return schedule, None, optimum
    cost = RuledModel(site, reach).keep_choices(schedule).keep_times(schedule).best()
    assert cost is not None, seed
    assert cost[1:] == (2 * (schedule.weighted_lateness or 0), site.hour(schedule.finish)), seed
    return schedule, cost, optimum


def test_plans_with_every_rule_are_solved_to_the_exact_models_optimum():
    answers = {seed: answer for seed in seeds(50) if (answer := cost_and_optimum(seed))}
    assert [seed for seed, (_, cost, optimum) in answers.items() if cost != optimum] == []
    proved = [schedule.optimal for schedule, cost, _ in answers.values() if cost]
    assert sum(proved) >= 0.95 * len(proved) > 30


def test_the_list_search_alone_keeps_every_rule_and_nearly_always_finds_the_optimum(monkeypatch):
    heuristic = [engine for engine in selection.ENGINES if engine.role not in (Role.SHORTCUT, Role.PROOF)]
    monkeypatch.setattr(selection, "ENGINES", heuristic)
    answers = list(filter(None, map(cost_and_optimum, seeds(30))))
    assert all(cost == optimum for schedule, cost, optimum in answers if schedule.optimal)
    assert sum(cost == optimum for _, cost, optimum in answers) >= 0.85 * len(answers)


@pytest.mark.parametrize("block", seeds(2))
def test_larger_plans_stay_valid_through_any_updates_and_read_back_the_same(block):
    for seed in range(4 * block, 4 * block + 4):
        chance = Random(seed)
        document = ruled_plan(chance, (8, 30), 0.6)
        try:
            schedule = majorant.replan(document, majorant.solve(document, time_limit=0), [], time_limit=0)
        except InputError:
            continue
        plan = read_plan(document)
        assert read_plan(write_plan(plan)) == plan, seed
        for now in range(0, 24, 2):
            try:
                schedule = majorant.replan(plan, schedule, any_update(chance, document, now), iterations=now % 3 * 50)
            except InputError:
                continue
            assert majorant.verify(plan, schedule) == [], (seed, now)
