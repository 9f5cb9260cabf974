"""How one version of a plan differs from the one before."""

from msgspec import Struct

from majorant.model.facts import state_of
from majorant.model.memo import changed_keys
from majorant.model.parts import whole_duration
from majorant.model.plan import Micros, Plan

MOST_NAMED = 100  # in each list


class Differences(Struct, frozen=True, omit_defaults=True):
    added: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    altered: tuple[str, ...] = ()
    dropped: tuple[str, ...] = ()  # the activities whose reports or estimate are gone
    counts: tuple[int, int, int, int] = (0, 0, 0, 0)  # of those four, whose lists may be cut short
    work: Micros = 0  # the change in the sum of the durations of unfinished work


def differences_between(old: Plan, new: Plan) -> Differences:
    changed = list(changed_keys(old.activities, new.activities))
    lists = (
        [id for id in changed if id not in old.activities],
        [id for id in changed if id not in new.activities],
        [id for id in changed if id in old.activities and id in new.activities],
        [id for id in changed_keys(old.facts.reports, new.facts.reports) if id not in new.facts.reports],
    )
    added, removed, altered, dropped = (tuple(ids[:MOST_NAMED]) for ids in lists)
    counts = len(lists[0]), len(lists[1]), len(lists[2]), len(lists[3])
    is_open = [id for id in changed if all(state_of(each.facts.reports.get(id)) != "finished" for each in (old, new))]
    return Differences(added, removed, altered, dropped, counts, sum(_work(new, id) - _work(old, id) for id in is_open))


def _work(plan: Plan, id: str) -> Micros:
    if (activity := plan.activities.get(id)) is None:
        return 0
    report = plan.facts.reports.get(id)
    return whole_duration(activity, report.uses) if report and report.uses else activity.duration
