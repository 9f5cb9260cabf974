"""The shift sheet: what each machine is to do in one shift."""

from collections import defaultdict

from msgspec import Struct
from msgspec.structs import replace

from majorant.document.kinds import plain_number
from majorant.model.plan import Work
from majorant.model.schedule import Number, State, Time
from majorant.week.record import Record
from majorant.week.shifts import DatedShift, ShiftTimes, coming_shift


class ShiftJob(Struct, frozen=True, omit_defaults=True):
    id: str
    start: Time
    finish: Time
    state: State
    uses: tuple[str, ...]
    name: str | None = None
    location: str | None = None
    quantity: Number | None = None  # of the whole job
    remaining: Number | None = None  # in a handover: the working time that is left


class ResourceJobs(Struct, frozen=True):
    resource: str | None  # None has the work that uses none
    jobs: tuple[ShiftJob, ...]


class Down(Struct, frozen=True, omit_defaults=True):
    since: Time
    until: Time | None  # None: nobody has said
    resource: str | None = None
    location: str | None = None
    amount: int | None = None
    reason: str | None = None
    note: str | None = None


class ShiftSheet(Struct, frozen=True):
    shift: ShiftTimes
    resources: tuple[ResourceJobs, ...]
    down: tuple[Down, ...]


def shift_sheet(record: Record, at: object = None) -> ShiftSheet:
    """Of the shift that goes on at this time, by default now, or else of the next."""
    time = record.time("at", at)
    shift = coming_shift(record.plan, record.now if time is None else time)
    return ShiftSheet(shift.written(record.scale), jobs_in(record, shift), down_between(record, shift.start, shift.end))


def jobs_in(record: Record, shift: DatedShift) -> tuple[ResourceJobs, ...]:
    """Work in parts is listed by its parts, each under the resources that it holds then."""
    parts: list[tuple[Work, State]] = [(work, "finished") for work in record.plan.facts.history.archive]
    for id, row in record.rows.items():
        whole = record.work(id)
        parts += ((replace(whole, start=a, finish=b, uses=uses), row.state) for a, b, uses in record.parts(id))
    inside = [(x, state) for x, state in parts if x.start < shift.end and max(x.finish, x.start + 1) > shift.start]
    jobs: dict[str | None, list[ShiftJob]] = defaultdict(list)
    for work, state in sorted(inside, key=lambda each: (each[0].start, each[0].finish)):
        for resource in work.uses or (None,):
            jobs[resource].append(job_of(record, work, state))
    order = dict.fromkeys([*record.plan.resources, *filter(None, jobs), None])
    return tuple(ResourceJobs(resource, tuple(jobs[resource])) for resource in order if resource in jobs)


def job_of(record: Record, work: Work, state: State) -> ShiftJob:
    start, finish = map(record.scale.write_time, (work.start, work.finish))
    quantity = None if work.quantity is None else plain_number(work.quantity)
    return ShiftJob(work.id, start, finish, state, work.uses, work.name, work.location, quantity)


def down_between(record: Record, start: int, end: int) -> tuple[Down, ...]:
    """What is down with no known end is taken to stay down."""
    write = record.scale.write_time
    return tuple(
        Down(write(x.start), None if x.is_assumed else write(x.end), resource, location, x.amount, reason, note)
        for resource, location, x, reason, note in record.stoppages
        if x.start < end and (x.end > start or x.is_assumed)
    )
