"""Dispatching by apparent tardiness cost."""

import majorant
from majorant.engines import tardiness
from majorant.examples import workshop_by_routings
from tests.instances import reduced
from tests.stories import plan_of, work


def orders_of(plan):
    instance, _ = reduced(plan)
    found = list(tardiness.dispatched(instance, len(tardiness.SCALES), lambda: False))
    return {tuple(sorted(range(len(each.starts)), key=each.starts.__getitem__)) for each in found}


def test_of_late_jobs_the_one_with_most_priority_for_its_time_goes_first():
    jobs = (work(id, time, uses=["saw"], due=0, priority=p) for id, time, p in (("a", 4, 1), ("b", 6, 3), ("c", 3, 1)))
    assert orders_of(plan_of(*jobs)) == {(1, 2, 0)}


def test_a_machine_stays_with_its_family_while_the_others_are_as_urgent():
    jobs = (work(f"{n}", 2, uses=["saw"], due=0, family=family) for n, family in enumerate("xyxy"))
    saw = {"id": "saw", "changeover": {"*": {"*": 2}}}
    assert orders_of(plan_of(*jobs, resources=[saw])) == {(0, 2, 1, 3)}


def test_it_gives_nothing_once_time_is_up():
    instance, _ = reduced(plan_of(*(work(id, 2, uses=["saw"], due=1) for id in "ab")))
    assert list(tardiness.dispatched(instance, 1, lambda: True)) == []


def test_the_search_of_an_overloaded_shop_starts_from_it(monkeypatch):
    def lateness():
        return majorant.solve(workshop_by_routings(150, 1), time_limit=None, iterations=1, threads=1).weighted_lateness

    without = lateness()
    monkeypatch.setattr("majorant.engines.search.ITERATIONS_PER_DISPATCH", 1)
    assert lateness() < without
