"""Warnings for reports whose time is probably a mistake."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from majorant.errors import Problem, listed
from majorant.model.facts import last_heard
from majorant.model.parts import whole_id
from majorant.model.plan import DAY, MINUTE
from majorant.model.schedule import Cause, Schedule
from majorant.model.times import BadValue
from majorant.problem.compiling import CompiledPlan

CLOCKS_MAY_DIFFER_BY = 5 * MINUTE
WAY_OUT = 'If the time is wrong, undo the report or send it again. To announce downtime ahead, give "down" a "from".'


def leap_of_now(compiled: CompiledPlan, old: Schedule, causes: Sequence[Cause]) -> Iterator[Problem]:
    """When a report takes now more than a day (in a plan of days, a week) past the next thing that was expected.

    For a `down` it is enough to pass the plan's finish, since that is how a coming absence is most often misreported.
    """
    plan, read, scale = compiled.plan, compiled.layout.read_time, compiled.layout.scale
    types, now = {cause.type for cause in causes} - {"clock", "plan"}, plan.facts.now
    try:
        if plan.clock == "wall" or not types or now <= (then := read(old.now)):
            return
        times = {
            row.start if row.state == "planned" else row.finish for row in old.activities if row.state != "finished"
        }
        expected, finish = min(map(read, times), default=now), read(old.finish)
    except BadValue:
        return
    if now - expected > (scale.read_duration(7) if plan.unit == "days" else DAY) or (
        "down" in types and now > finish > then
    ):
        leap = f"A report moved now {scale.in_words(now - then)} ahead, to {scale.write_time(now)}"
        yield Problem("now_leapt", f"{leap}, and all work that has not begun with it. {WAY_OUT}")


def reports_from_the_future(compiled: CompiledPlan) -> Iterator[Problem]:
    facts, ids = compiled.plan.facts, compiled.layout.ids
    if compiled.plan.clock != "wall":
        return
    limit = facts.now + CLOCKS_MAY_DIFFER_BY
    late = takewhile(lambda done: done.finish > limit, reversed(compiled.finished.log))
    begun = [ids[node] for node in (*compiled.running, *(done.node for done in late))]
    work = list(dict.fromkeys(whole_id(id) for id in begun if (last_heard(facts.reports[id]) or 0) > limit))
    machines = [id for id, each in facts.switches.items() if any(s.at > limit and not s.is_announced for s in each)]
    if work or machines:
        yield Problem(
            "future_report", f"Reports on {listed(work + machines)} lie in the future. {WAY_OUT}", tuple(work)
        )
