"""An engine or a bound is never given a rule that it has not declared."""

import pytest

import majorant
from majorant.engines import selection
from majorant.engines.selection import Role, engines_for
from majorant.examples import workshop
from majorant.model.plan import HOUR
from majorant.problem import bounds
from majorant.problem.features import BASIC_FIELDS, FEATURES, PLAIN, Feature, features_of
from majorant.problem.following import Guide, accept
from majorant.problem.instance import Arc, Cost, Instance, Mode, Supply
from majorant.replanning import Revision
from majorant.verification import verify
from tests.instances import reduced
from tests.stories import entry, plan_of, update, work

ON_THE_RIG = [work("a", 3, uses=["rig"], location="north"), work("b", 4, uses=["rig"], location="south")]
CLOSES = {"calendars": [{"id": "blasting", "closed": [[2, 3]]}]}
PLANS = {
    PLAIN: plan_of(*ON_THE_RIG),
    Feature.CHOICES: plan_of(*ON_THE_RIG, work("c", 1, uses=[{"one_of": {"rig": 1, "spare": 2}}])),
    Feature.POOLS: plan_of(*ON_THE_RIG, work("c", 1, uses=["rig"]), resources=[{"id": "rig", "capacity": 2}]),
    Feature.CALENDARS: plan_of(*ON_THE_RIG, work("c", 5, uses=["rig"], calendar="blasting"), **CLOSES),
    Feature.TRAVEL: plan_of(*ON_THE_RIG, resources=[{"id": "rig", "travel": {"north": {"south": 1}}}]),
    Feature.DUE_DATES: plan_of(*ON_THE_RIG, work("c", 1, uses=["rig"], due=2)),
    Feature.PINS: plan_of(*ON_THE_RIG, updates=[{"type": "pinned", "activity": "a", "start": 1}]),
}


def test_every_field_of_an_instance_is_basic_or_belongs_to_a_feature():
    fields = {name for record in (Instance, Mode, Arc, Supply) for name in record.__struct_fields__}
    assert fields == {*BASIC_FIELDS, *(name for names, _ in FEATURES.values() for name in names)}
    assert set(FEATURES) == set(Feature)


@pytest.mark.parametrize("feature", PLANS, ids=str)
def test_an_instance_knows_its_features_and_only_engines_that_declare_them_run(feature):
    instance, _ = reduced(PLANS[feature])
    assert features_of(instance) == feature
    assert ("tabu" in engines_for(Role.LOCAL_SEARCH, instance)) == (feature in Feature.CHOICES)
    assert ("pairs" in engines_for(Role.PROOF, instance)) == (feature == PLAIN)


def test_a_feature_that_nothing_declares_is_kept_by_the_timer_and_nothing_is_claimed(monkeypatch):
    taught = majorant.solve(workshop(6), iterations=500)
    untaught = [engine._replace(supports=engine.supports & ~Feature.DUE_DATES) for engine in selection.ENGINES]
    monkeypatch.setattr(selection, "ENGINES", untaught)
    monkeypatch.setattr(bounds, "SUPPORTED", bounds.SUPPORTED & ~Feature.DUE_DATES)
    schedule = majorant.solve(workshop(6), iterations=500)
    assert majorant.verify(workshop(6), schedule) == []
    assert schedule.activities == majorant.solve(workshop(6), time_limit=0).activities != taught.activities
    assert (schedule.optimal, schedule.lower_bound) == (False, schedule.now)


def accepted(plan, **starts):
    revision = Revision(plan)
    instance = revision.instance
    start = [starts[id] * HOUR for id in plan.activities]
    modes = [modes[0] for modes in instance.modes]
    guide = Guide(start, [time + mode.duration for time, mode in zip(start, modes, strict=True)], modes)
    return revision.present(accept(instance, guide), 0, False)


def test_an_engines_wait_is_dropped_where_it_gains_nothing():
    schedule = accepted(PLANS[PLAIN], a=0, b=5)
    assert (entry(schedule, "b").start, entry(schedule, "b").held_by.kind) == (3, "resource")


def test_an_engines_wait_stays_where_a_rule_makes_it_pay_and_a_report_on_time_keeps_it(monkeypatch):
    def wanting_b_at_five(instance, starts, finishes):
        return Cost(pin_slip=abs(starts[1] - 5 * HOUR), finish=max(finishes))

    monkeypatch.setattr(Instance, "cost", wanting_b_at_five)
    plan = PLANS[PLAIN]
    schedule = accepted(plan, a=0, b=5)
    assert verify(plan, schedule) == []
    later = majorant.replan(plan, schedule, [update("started", "a", at=0)], time_limit=0)
    assert [(entry(each, "b").start, entry(each, "b").held_by.kind) for each in (schedule, later)] == [(5, "wait")] * 2
