"""The few things that a manager can do, found from the chains of the late work and written as updates."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count
from typing import Any

from msgspec.structs import replace

from majorant.advice.why import Chains
from majorant.document.materials import write_material
from majorant.document.writing import write_activity, write_calendar, write_resource
from majorant.errors import listed, shown
from majorant.model.calendars import calendars_of, closed_spans, combined_timeline
from majorant.model.choices import offered_to
from majorant.model.downtime import outages
from majorant.model.facts import state_of
from majorant.model.plan import DAY, HOUR, MINUTE, UNLIMITED, Activity, Calendar, Micros, Span
from majorant.model.spans import outside
from majorant.week.pages import as_text, local
from majorant.week.record import Record

Update = dict[str, Any]
Measure = tuple[str, list[Update]]  # its summary, and its updates
Lead = tuple[Any, ...]  # the function that writes a measure, and its arguments after the record

EXTRA_SHIFT = 8 * HOUR
# Less closed time than this is a break, and a calendar with a shorter day is a window, such as for blasting.
SHORTEST_SHIFT = 4 * HOUR
MOST_CHAINS = 50


def measures(record: Record) -> Iterator[Measure]:
    """The kinds take turns, each with the measure first that the most time waits for."""
    chains, weights = Chains(record), Counter[Lead]()
    for end in _ends(record, chains):
        for id, held_by in chains.back_from(end):
            if record.rows[id].state != "finished":
                for lead, time in _leads(record, id, max(record.now, chains.ready_since(id, held_by))):
                    weights[lead] += time
    turns = {write: count() for write, *_ in weights}
    for write, *arguments in sorted((lead for lead, _ in weights.most_common()), key=lambda lead: next(turns[lead[0]])):
        yield write(record, *arguments)


def _ends(record: Record, chains: Chains) -> list[str | None]:
    """The latest of the late work, and the work that ends the plan."""
    late: list[tuple[float, str | None]] = [
        (x.late, id) for id, x in record.rows.items() if x.late and x.state != "finished"
    ]
    orders = sorted((x for x in record.schedule.orders if x.late and x.state != "finished"), key=lambda x: -x.late)
    late += ((order.late, chains.last_of(order.id)) for order in orders[:MOST_CHAINS])
    return [id for _, id in sorted(late, key=lambda each: -each[0])[:MOST_CHAINS]] + [
        *record.schedule.critical_path[-1:]
    ]


def _leads(record: Record, id: str, since: Micros) -> Iterator[tuple[Lead, Micros]]:
    """What could let this activity end sooner, and a measure of the time that is at stake."""
    plan, row, (start, finish) = record.plan, record.rows[id], record.span(id)
    activity, hold, since = plan.activities[id], row.held_by, min(since, max(start, record.now))
    if hold.resource and hold.kind in ("resource", "calendar"):
        resource = plan.resources[hold.resource]
        if not resource.is_contour and resource.capacity < UNLIMITED - 1:  # a contour is a rule, and not a machine
            yield (_one_more, resource.id), finish - since
    if row.state == "planned" and (id in plan.facts.pins or id in plan.facts.next_up):
        yield (_unpinned, id), finish - since
    if hold.material and any(record.now < at <= start for at, _ in plan.materials[hold.material].deliveries):
        delivery = max(at for at, _ in plan.materials[hold.material].deliveries if at <= start)
        yield (_earlier_delivery, hold.material, delivery), delivery - record.now
    for number, (resource_id, place, times, *_) in enumerate(record.stoppages):
        is_its_own = resource_id in offered_to(activity) or (place and place == activity.location)
        if is_its_own and times.start < finish and times.end > record.now:
            yield (_earlier_repair, number), times.end - max(times.start, record.now)
    calendars = calendars_of(plan, activity, row.uses)
    if all(each.day >= SHORTEST_SHIFT for each in calendars):
        for low, high in closed_spans(combined_timeline(plan, calendars), since, finish):
            if high - low >= SHORTEST_SHIFT:
                span = low, min(high, low + EXTRA_SHIFT)
                closed = tuple(each for each in calendars if closed_spans(combined_timeline(plan, [each]), *span))
                yield (_extra_shift, closed, span), high - low


def _one_more(record: Record, id: str) -> Measure:
    """A machine that travels, changes over or is down cannot grow into a pool, so it gets a second like it."""
    plan, scale, resource = record.plan, record.scale, record.plan.resources[id]
    is_down = resource.capacity == 1 and any(end > record.now for _, end in outages(plan, id))
    if not (resource.travel or resource.changeover or is_down):
        periods = tuple(replace(each, capacity=each.capacity + bool(each.capacity)) for each in resource.capacities)
        more = write_resource(replace(resource, capacity=resource.capacity + 1, capacities=periods), scale)
        news: Update = {name: more[name] for name in ("capacity", "capacities") if name in more}
        return f"One more {shown(id)}", [{"type": "changed", "resource": id, "set": news}]
    second = next(name for number in count(2) if (name := f"{id} ({number})") not in plan.resources)
    updates: list[Update] = []
    for activity in plan.activities.values():
        if id in offered_to(activity) and state_of(plan.facts.reports.get(activity.id)) == "planned":
            contours: dict[str, list[str]] = {name: [] for name, each in plan.resources.items() if each.is_contour}
            offered = replace(plan, resources={**plan.resources, second: resource})
            written = write_activity(_also_on(activity, id, second), offered, scale, contours)
            news = {name: written[name] for name in ("uses", "rate") if name in written}
            news["uses"] = [*news["uses"], *(name for name, members in contours.items() if members)]
            updates.append({"type": "changed", "activity": activity.id, "set": news})
    added = {"type": "added", "resource": write_resource(replace(resource, id=second, name=None), scale)}
    return f"One more {shown(id)}", [added, *updates]


def _also_on(activity: Activity, id: str, second: str) -> Activity:
    uses = (
        replace(use, options=(*use.options, *(replace(x, resource=second) for x in use.options if x.resource == id)))
        for use in activity.uses
    )
    rates = (replace(rate, machine=second) for rate in activity.rate if rate.machine == id)
    return replace(activity, uses=tuple(uses), rate=(*activity.rate, *rates))


def _unpinned(record: Record, id: str) -> Measure:
    return f"Free {shown(id)} of its pin", [{"type": "unpinned", "activity": id}]


def _earlier_delivery(record: Record, id: str, at: Micros) -> Measure:
    material, sooner = record.plan.materials[id], _halfway(record.now, at)
    moved = tuple((sooner if time == at else time, amount) for time, amount in material.deliveries)
    news = {"deliveries": write_material(replace(material, deliveries=moved), record.scale)["deliveries"]}
    summary = f"Have {shown(id)} delivered at {_when(record, sooner)}, not {_when(record, at)}"
    return summary, [{"type": "changed", "material": id, "set": news}]


def _earlier_repair(record: Record, number: int) -> Measure:
    """A second `down` of the same time replaces the first, and a later one changes its end."""
    resource, location, times, reason, note = record.stoppages[number]
    facts, write = record.plan.facts, record.scale.write_time_exactly
    switches = facts.switches[resource] if resource else facts.closures[location or ""]
    is_announced = any(each.is_announced and each.at == times.start for each in switches)
    last = max(
        each.at for each in switches if not each.up and each.at < times.end and each.is_announced == is_announced
    )
    since, sooner = (
        times.start if is_announced or times.amount else last,
        _halfway(max(times.start, record.now), times.end),
    )
    update = {
        "type": "down",
        "resource": resource,
        "location": location,
        "from" if is_announced else "at": write(since),
    }
    update |= {"until": write(sooner), "amount": times.amount, "reason": reason, "note": note}
    summary = f"Have {shown(resource or location)} back at {_when(record, sooner)}, not {_when(record, times.end)}"
    return summary, [{name: value for name, value in update.items() if value is not None}]


def _extra_shift(record: Record, calendars: tuple[Calendar, ...], span: Span) -> Measure:
    updates: list[Update] = []
    for calendar in calendars:
        written = write_calendar(_open_for(record, calendar, span), record.scale)
        news = {
            name: written.get(name) for name in ("exceptions", "closed") if name in written or getattr(calendar, name)
        }
        updates.append({"type": "changed", "calendar": calendar.id, "set": news})
    names = listed([each.id for each in calendars])
    return f"An extra shift on {names} from {_when(record, span[0])} to {_when(record, span[1])}", updates


def _open_for(record: Record, calendar: Calendar, span: Span) -> Calendar:
    still_closed = [part for each in calendar.closed for part in outside([span], *each)]
    calendar = replace(calendar, closed=tuple(still_closed))
    if not closed_spans(combined_timeline(record.plan, [calendar]), *span):
        return calendar
    begins, ends = (record.scale.to_datetime(time).replace(tzinfo=None) for time in span)
    midnight, exceptions = datetime(begins.year, begins.month, begins.day), dict(calendar.exceptions)
    usual = exceptions.get(begins.date(), calendar.week[begins.weekday()] if calendar.week else ((0, DAY),))
    low, high = ((moment - midnight) // timedelta(microseconds=1) for moment in (begins, ends))
    exceptions[begins.date()] = (*usual, (low, high))
    return replace(calendar, exceptions=tuple(sorted(exceptions.items())))


def _halfway(start: Micros, end: Micros) -> Micros:
    return start + (end - start) // 2 // MINUTE * MINUTE


def _when(record: Record, time: Micros) -> str:
    return as_text(local(record.scale.write_time(time)))
