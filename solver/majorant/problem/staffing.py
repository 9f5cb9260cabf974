"""From a timetable on pools to one on the people in them."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from majorant.problem.compiling import CompiledPlan
from majorant.problem.pooling import Roster
from majorant.problem.timetable import Timetable


def staffed(compiled: CompiledPlan, table: Timetable, had: Mapping[int, Sequence[str]]) -> Timetable:
    """With the same times. `had` has the resources that planned activities were last given."""
    instance, layout, pools = table.instance, compiled.layout, compiled.pools
    if not pools.members:
        return table
    own = len(layout.supplies)
    in_teams = [nodes for nodes in instance.alike if any(r >= own for m in instance.modes[nodes[0]] for r, _ in m.uses)]
    nodes = sorted((node for each in in_teams for node in each), key=lambda node: (table.start[node], node))
    roster = Roster(pools, layout, instance.supplies, {node: had[node] for node in nodes if node in had}, table.start)
    named, reasons, modes = list(table.mode), list(table.reason), list(instance.modes)
    for node in nodes:
        activity = compiled.plan.activities[layout.ids[node]]
        named[node], reasons[node] = roster.named(
            node, activity, (table.start[node], table.finish[node], named[node], reasons[node])
        )
    for node in (*nodes, *(node for tie in instance.ties for node, _ in tie)):
        modes[node] = (named[node],)
    return table.in_modes(replace(instance, modes=modes, supplies=instance.supplies[:own], ties=()), named, reasons)
