"""A sheet, a handover or a review as titled tables, which a terminal, a browser and a workbook can all show."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from majorant.model.schedule import Time
from majorant.week.handover import Handover
from majorant.week.review import Review
from majorant.week.sheet import Down, ResourceJobs, ShiftSheet
from majorant.week.shifts import ShiftTimes

Cell = str | int | float | datetime | None


class Table(NamedTuple):
    title: str
    columns: tuple[str, ...]
    rows: list[tuple[Cell, ...]]
    bars: tuple[str, ...] = ()  # the columns that are also drawn as bars, to one scale


class Page(NamedTuple):
    title: str
    summary: str
    tables: list[Table]


def page_of(answer: ShiftSheet | Handover | Review, unit: str) -> Page:
    """Tables without rows are left out."""
    if isinstance(answer, Review):
        title, summary = f"Review, {_period(answer.start, answer.end)}", _compliance(answer)
        tables = _review(answer, unit)
    elif isinstance(answer, Handover):
        title, summary = f"Handover of {_shift(answer.shift)}", _compliance(answer.review)
        tables = _handover(answer, unit)
    else:
        title, summary = f"Sheet for {_shift(answer.shift)}", "" if answer.resources else "No work is scheduled."
        tables = [_jobs("Jobs", answer.resources), _down(answer.down)]
    return Page(title, summary, [table for table in tables if table.rows])


def as_text(cell: Cell) -> str:
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "minutes")
    return "" if cell is None else f"{cell:.2f}".rstrip("0").rstrip(".") if isinstance(cell, float) else str(cell)


def local(time: Time | None) -> Cell:
    """As the site's clocks show it."""
    return datetime.fromisoformat(time).replace(tzinfo=None) if isinstance(time, str) else time


def _handover(handover: Handover, unit: str) -> list[Table]:
    done = [(x.id, x.name, x.location, x.quantity, ", ".join(x.uses), local(x.finish)) for x in handover.done]
    running = [(x.id, x.name, x.location, ", ".join(x.uses), x.remaining, local(x.finish)) for x in handover.running]
    notes = [(local(x.at), x.type, x.activity or x.resource or x.location, x.reason, x.note) for x in handover.notes]
    return [
        Table("Done", ("Job", "Name", "Place", "Quantity", "On", "Finished"), [*done]),
        *_review(handover.review, unit),
        Table("Running", ("Job", "Name", "Place", "On", f"Left, {unit}", "Finish"), [*running]),
        _down(handover.down),
        Table("Notes", ("At", "Report", "On", "Reason", "Note"), [*notes]),
        Table("Reports to check", ("Warning",), [(each.message,) for each in handover.missing]),
        _jobs(f"First jobs of {_shift(handover.next_shift)}", handover.next),
    ]


def _review(review: Review, unit: str) -> list[Table]:
    lost, unexplained = f"Lost, {unit}", "no reason given"
    missed = [
        (x.id, local(x.planned_finish), "removed" if x.finish is None else local(x.finish)) for x in review.missed
    ]
    by_resource = [(x.resource or x.location, x.reason or unexplained, x.time) for x in review.lost_by_resource]
    amounts = [(x.kind, x.planned, x.done) for x in review.quantities]
    return [
        Table("Quantities", ("Kind", "Planned", "Done"), [*amounts], ("Planned", "Done")),
        Table("Lost time", ("Reason", lost), [(x.reason or unexplained, x.time) for x in review.lost_time], (lost,)),
        Table("Lost time by machine", ("Machine or place", "Reason", lost), [*by_resource], (lost,)),
        Table("Not finished as planned", ("Job", "Planned finish", "Finish"), [*missed]),
    ]


def _jobs(title: str, resources: Iterable[ResourceJobs]) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (each.resource, job.id, job.name, job.location, job.quantity, local(job.start), local(job.finish), job.state)
        for each in resources
        for job in each.jobs
    ]
    return Table(title, ("Machine", "Job", "Name", "Place", "Quantity", "Start", "Finish", "State"), rows)


def _down(down: Iterable[Down]) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (x.resource or x.location, x.amount, local(x.since), local(x.until), x.reason, x.note) for x in down
    ]
    return Table("Down or closed", ("Machine or place", "Amount", "Since", "Until", "Reason", "Note"), rows)


def _compliance(review: Review) -> str:
    if review.compliance is None:
        return f"The baseline finishes nothing in this period. Finished: {review.unplanned:,}."
    kept = f"{review.kept:,} of {review.planned:,} planned jobs finished"
    return f"Compliance: {review.compliance:.0%} ({kept}). Finished beside those: {review.unplanned:,}."


def _shift(shift: ShiftTimes) -> str:
    return f"{shift.id}, {_period(shift.start, shift.end)}"


def _period(start: Time, end: Time) -> str:
    return f"{as_text(local(start))} to {as_text(local(end))}"
