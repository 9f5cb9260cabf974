"""Running work on a broken machine that could go on elsewhere."""

from collections.abc import Iterator

from majorant.errors import Problem, listed, shown
from majorant.model.choices import why_impossible
from majorant.model.parts import at_pace, whole_id
from majorant.model.teams import has_team
from majorant.problem.compiling import CompiledPlan
from majorant.problem.modes import Modes


def stuck_work(compiled: CompiledPlan) -> Iterator[Problem]:
    """Each with what `paused` would save it, if it were the next job on the best of its other machines."""
    plan, now, scale = compiled.plan, compiled.plan.facts.now, compiled.layout.scale
    down = {id for id, spans in compiled.outages.items() if any(start <= now for start, _ in spans)}
    for node, (_, finish, mode) in compiled.running.items():
        activity = plan.activities[compiled.layout.ids[node]]
        if down.isdisjoint(mode.names) or has_team(activity) or not mode.calendar or why_impossible(plan, activity):
            continue
        left, offers = mode.calendar.worked(finish) - mode.calendar.worked(now), []
        for other in Modes(plan, compiled.layout).of(activity):
            wanted = {compiled.pools.members.get(name, [name])[0] for name in other.names}.difference(mode.names)
            if wanted and down.isdisjoint(other.names):
                free = max([now, *(each.finish for each in compiled.running.values() if wanted & {*each.mode.names})])
                work = at_pace(left, other.duration, mode.duration)
                offers.append(
                    (other.calendar.first_fit(free, work)[1] if other.calendar else free + work, sorted(wanted))
                )
        if offers and (best := min(offers))[0] < finish:
            id, machines = whole_id(activity.id), listed([name for name in mode.names if name in down])
            saving = f"it could end {scale.in_words(finish - best[0])} sooner on {listed(best[1])}"
            yield Problem(
                "stuck", f'{shown(id)} waits for {machines}, which is down. If reported "paused", {saving}.', (id,)
            )
