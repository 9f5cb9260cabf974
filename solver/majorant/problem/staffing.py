"""From a timetable on pools to one on the people in them."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from majorant.problem.compiling import CompiledPlan
from majorant.problem.following import Guide, accept
from majorant.problem.pooling import Roster
from majorant.problem.timetable import Timetable


def staffed(compiled: CompiledPlan, table: Timetable, had: Mapping[int, Sequence[str]]) -> Timetable:
    """No activity ends later. `had` has the resources that planned activities were last given."""
    instance, layout, plan = table.instance, compiled.layout, compiled.plan
    if not compiled.pools.members:
        return table
    roster, named = Roster(compiled.pools, layout, instance.supplies, had, table.start), list(table.mode)
    for node in sorted((node for node in instance.free if node < layout.count), key=table.start.__getitem__):
        activity = plan.activities[layout.ids[node]]
        named[node] = roster.named(node, activity, named[node], table.start[node], table.finish[node])
    modes = [(mode,) for mode in named]
    on_people = replace(instance, modes=modes, supplies=instance.supplies[: len(layout.supplies)], ties=())
    return accept(on_people, Guide(table.start, table.finish, named))
