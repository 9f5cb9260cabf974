"""A period against its baseline: compliance, quantities and lost time."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from msgspec import Struct, field

from majorant.document.kinds import plain_number
from majorant.errors import InputError, Problem
from majorant.model.calendars import combined_timeline
from majorant.model.history import losses_of, working_time
from majorant.model.plan import UNLIMITED, Micros, Work
from majorant.model.schedule import Number, Time
from majorant.week.record import Record, Stoppage, is_within


class Missed(Struct, frozen=True):
    id: str
    planned_finish: Time
    finish: Time | None  # actual or expected; None if it was removed


class Quantity(Struct, frozen=True):
    kind: str
    planned: Number
    done: Number


class LostTime(Struct, frozen=True):
    reason: str | None
    time: Number


class LostOnResource(Struct, frozen=True):
    resource: str | None
    location: str | None
    reason: str | None
    time: Number


class Review(Struct, frozen=True):
    start: Time = field(name="from")
    end: Time = field(name="to")
    compliance: float | None  # None where the baseline finishes nothing in the period
    planned: int  # activities that the baseline finishes in it
    kept: int  # of those, the ones that were finished by its end
    unplanned: int  # other activities that finished in it
    missed: tuple[Missed, ...]
    quantities: tuple[Quantity, ...]
    lost_time: tuple[LostTime, ...]  # the most first
    lost_by_resource: tuple[LostOnResource, ...]


def review(record: Record, start: object = None, end: object = None) -> Review:
    """By default, from the newest commitment until now."""
    since, until, commitments = (
        record.time("from", start),
        record.time("to", end),
        record.plan.facts.history.commitments,
    )
    if since is None:
        since = max((each.at for each in commitments if until is None or each.at < until), default=0)
    if until is not None and until < since:
        raise InputError(Problem("option", '"to" is before "from". Swap them.'))
    return review_between(record, since, max(since, record.now) if until is None else until)


def review_between(record: Record, start: Micros, end: Micros) -> Review:
    scale, finished = record.scale, record.finished
    planned = {
        work.id: work
        for work, (since, until) in record.agreed()
        if is_within(work.finish, start, end) and since <= work.finish <= until
    }
    done = [work for work in finished.values() if is_within(work.finish, start, end)]
    missed = [work for id, work in planned.items() if id not in finished or finished[id].finish > end]
    by_reason: Counter[str | None] = Counter()
    by_resource: Counter[tuple[str | None, str | None, str | None]] = Counter()
    for subject, reason, time in _lost(record, start, end):
        by_reason[reason] += time
        by_resource[*subject, reason] += time

    def finish_of(id: str) -> Time | None:
        if id in record.rows:
            return record.rows[id].finish
        return scale.write_time(finished[id].finish) if id in finished else None

    def length(time: Micros) -> Number:
        return scale.write_duration(time, scale.day_of(None))

    return Review(
        scale.write_time(start),
        scale.write_time(end),
        compliance=(len(planned) - len(missed)) / len(planned) if planned else None,
        planned=len(planned),
        kept=len(planned) - len(missed),
        unplanned=sum(work.id not in planned for work in done),
        missed=tuple(Missed(work.id, scale.write_time(work.finish), finish_of(work.id)) for work in missed),
        quantities=tuple(_quantities(record, list(planned.values()), start, end)),
        lost_time=tuple(LostTime(reason, length(time)) for reason, time in (+by_reason).most_common()),
        lost_by_resource=tuple(LostOnResource(*key, length(time)) for key, time in (+by_resource).most_common()),
    )


def _done_by(record: Record, work: Work, time: Micros) -> float:
    """Of its quantity: all once it has finished, and until then what was last reported as `done`."""
    if work.id in record.finished and work.finish <= time:
        return work.quantity or 0
    reported = [each.done for each in record.remarks.get(work.id, ()) if each.done is not None and each.at <= time]
    return min(reported[-1], work.quantity or 0) if reported else 0


def _quantities(record: Record, planned: list[Work], start: Micros, end: Micros) -> Iterator[Quantity]:
    def kind_of(work: Work) -> str:
        return work.kind or " + ".join(work.uses) or "other"

    totals: dict[str, list[float]] = defaultdict(lambda: [0, 0])
    for work in planned:
        if work.quantity is not None:
            totals[kind_of(work)][0] += work.quantity
    running = [record.work(id) for id, row in record.rows.items() if row.state == "started"]
    for work in (*record.finished.values(), *running):
        is_inside = work.quantity and work.start <= end and work.finish >= start
        if is_inside and (done := _done_by(record, work, end) - (_done_by(record, work, start) if start else 0)):
            totals[kind_of(work)][1] += done
    for kind, sums in sorted(totals.items()):
        yield Quantity(kind, *(plain_number(round(each, 6)) for each in sums))


def _lost(
    record: Record, start: Micros, end: Micros
) -> Iterator[tuple[tuple[str | None, str | None], str | None, Micros]]:
    """The resource or the place, the reason and the working time of each loss."""
    for each in record.stoppages:
        if each.times.start <= record.now and each.times.start < end and each.times.end > start:
            yield (each.resource, each.location), each.reason, _stopped_for(record, each, start, end)
    losses = [(work.uses, loss) for work in record.finished.values() for loss in work.losses]
    for id, row in record.rows.items():
        if row.state == "started":
            so_far = record.span(id)[0], record.now
            found = losses_of(record.plan, record.plan.activities[id], so_far, record.remarks.get(id, ()))
            losses += ((row.uses, loss) for loss in found)
    for uses, loss in losses:
        if is_within(loss.at, start, end):
            yield (uses[0] if uses else None, None), loss.reason, loss.time


def _stopped_for(record: Record, stoppage: Stoppage, start: Micros, end: Micros) -> Micros:
    """On its own calendar and the plan's, for each one of a pool. Downtime that is only assumed counts until now."""
    plan, times = record.plan, stoppage.times
    resource = plan.resources.get(stoppage.resource or "")
    subject = resource or plan.locations.get(stoppage.location or "")
    ids = filter(None, {subject.calendar if subject else None, plan.calendar})
    timeline = combined_timeline(plan, [plan.calendars[id] for id in sorted(ids)])
    time = working_time(timeline, max(times.start, start), min(record.now if times.is_assumed else times.end, end))
    return time * (times.amount or (resource.capacity % UNLIMITED if resource else 1) or 1)
