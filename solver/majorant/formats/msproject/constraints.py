"""MS Project's constraints, deadlines and manually scheduled tasks, as a plan's dates."""

from collections.abc import Iterable
from datetime import datetime

from majorant.formats.imported import Task
from majorant.formats.notes import Notes
from majorant.formats.record import Record
from majorant.formats.work_calendar import ALWAYS

AS_SOON, AS_LATE, MUST_START, MUST_FINISH, START_FROM, START_BY, FINISH_FROM, FINISH_BY = range(8)


class Constraints:
    def __init__(self, project: Record, notes: Notes) -> None:
        self._override_links = project.flag("HonorConstraints")
        self._notes = notes

    def apply(self, task: Task, record: Record, hold: str, summaries: Iterable[Record]) -> None:
        """`hold` is our mark on a constraint that an export added. A summary's dates bind all the work under it."""
        kind, moment = record.number("ConstraintType"), record.moment("ConstraintDate")
        added, _, own = hold.partition(" ")
        if added and added == record["ConstraintDate"]:
            kind, moment = START_FROM, Record({"hold": own}, record.line).moment("hold")
        if record.flag("Manual") and task.stored_start and not task.started:
            self._keep_typed_dates(task, task.stored_start)
        elif record.flag("ExternalTask"):
            self._constrain(task, START_FROM, task.stored_start)
        else:
            self._constrain(task, kind, moment)
        self._constrain(task, FINISH_BY, record.moment("Deadline"))
        for summary in summaries:
            self._constrain(task, FINISH_BY, summary.moment("Deadline"))
            if summary.flag("Manual") and not task.pin:
                self._constrain(task, START_FROM, summary.moment("Start"))
            elif (kind := summary.number("ConstraintType")) in (START_FROM, FINISH_BY) and not task.pin:
                self._constrain(task, kind, summary.moment("ConstraintDate"))

    def _keep_typed_dates(self, task: Task, start: datetime) -> None:
        self._notes.about(task.id, "manual_pinned", "Manually scheduled tasks are pinned to their typed starts: {}.")
        task.pin, task.overrides_links = start, True
        finish = task.stored_finish
        if finish and finish > start and task.calendar.worked(start, finish) != task.duration:
            # Typed dates may lie in closed time.
            task.calendar, task.follows_crews, task.duration = ALWAYS, False, ALWAYS.worked(start, finish)

    def _constrain(self, task: Task, kind: float, moment: datetime | None) -> None:
        if kind == AS_LATE:
            task.as_late_as_possible = True
            message = "{} are as late as possible without moving their successors. MS Project moves those too."
            self._notes.about(task.id, "late_within_free_float", message)
        if not moment:
            return
        task.overrides_links |= self._override_links and kind in (MUST_START, MUST_FINISH)
        if kind == MUST_START and not task.started:
            task.start_on(moment)
        if kind == START_FROM:
            task.start_from(moment)
        if kind == START_BY:
            task.start_by(moment)
        if kind in (MUST_FINISH, FINISH_FROM):
            task.finish_from(moment)
        if kind in (MUST_FINISH, FINISH_BY):
            task.finish_by(moment)
