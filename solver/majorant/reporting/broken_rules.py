"""The rules that a schedule could not keep: stock, varying capacities, maximum lags and `same_as`."""

from collections.abc import Iterator

from majorant.errors import Problem, listed, shown
from majorant.model.materials import in_words
from majorant.model.parts import whole_id
from majorant.problem.compiling import CompiledPlan
from majorant.problem.timetable import Timetable

SHORTAGES = ("material_short", "material_overflow", "capacity_short")  # the codes


def broken_rules(compiled: CompiledPlan, table: Timetable) -> Iterator[Problem]:
    yield from _stock(compiled, table)
    layout = compiled.layout
    for node, resource in table.short.items():
        id, name = layout.ids[node], shown(layout.supply_ids[resource])
        message = (
            f"{shown(id)} has too little of {name}: no time was found at which there is enough. Raise its capacities."
        )
        yield Problem("capacity_short", message, (id,))
    for lag in table.instance.max_lags:
        if excess := lag.excess(table.start, table.finish):
            first, second = whole_id(layout.ids[lag.source]), layout.ids[lag.target]
            by = layout.scale.in_words(excess, layout.days[lag.source] if lag.calendar else None)
            message = f"{shown(second)} waits {by} longer after {shown(first)} than its maximum lag allows."
            yield Problem("max_lag_missed", message, (second, first))
    for pair in layout.ties:
        nodes = [layout.number[each.activity] for each in pair]
        taken = [names[x.place] for x, node in zip(pair, nodes, strict=True) if (names := table.mode[node].names)]
        if len(set(taken)) > 1 and not all(map(compiled.has_begun, nodes)):
            ids = [each.activity for each in pair]
            message = f"{listed(ids)} are to take the same resource, but cannot: they have {listed(taken)}."
            yield Problem("same_as_missed", message, tuple(ids))


def _stock(compiled: CompiledPlan, table: Timetable) -> Iterator[Problem]:
    layout = compiled.layout
    for stock in table.instance.stocks:
        if not (shortages := list(stock.shortages(table.start, table.finish))):
            continue
        name, times = shown(layout.material_ids[stock.material]), {time for time, _ in shortages}
        taken_at, _ = stock.ends(table.start, table.finish)
        nodes = [node for node in stock.takes if taken_at[node] in times]
        nodes += (node for time, amount, node in stock.changes if amount < 0 <= node and time in times)
        ids = [whole_id(layout.ids[node]) for node in sorted(nodes, key=taken_at.__getitem__)]
        since, most = layout.scale.write_time(shortages[0][0]), in_words(max(amount for _, amount in shortages))
        if stock.is_room:
            cause = f"{name} is up to {most} over its limit from {since}, through {listed(ids) or 'a delivery'}"
            yield Problem("material_overflow", f"{cause}. No order of the work that was tried avoids that.", tuple(ids))
        else:
            cause = f"{name} is up to {most} short from {since}, for {listed(ids)}"
            yield Problem("material_short", f"{cause}. No order of the work that was tried avoids that.", tuple(ids))
