"""An independent check of a schedule against its plan.

It shares only the value types with the code that makes schedules: it reads times, expands calendars and
interprets reports by itself, so that one mistake cannot both produce a bad schedule and approve it.
"""

from itertools import chain, islice

from majorant.errors import Problem
from majorant.limits import PROBLEMS_LISTED
from majorant.plan import Plan
from majorant.schedule import Schedule
from majorant.verification.activities import check_activities
from majorant.verification.links import check_links
from majorant.verification.resources import check_resources
from majorant.verification.timetable import Timetable, UnreadableError
from majorant.verification.totals import check_totals

__all__ = ["verify"]


def verify(plan: Plan, schedule: Schedule) -> list[Problem]:
    """The ways in which the schedule breaks the plan: none if it is valid. It need not be a good one."""
    try:
        table = Timetable(plan, schedule)
        checks = chain(check_activities(table), check_links(table), check_resources(table), check_totals(table))
        return list(islice(checks, PROBLEMS_LISTED))
    except UnreadableError as error:
        return error.problems[:PROBLEMS_LISTED]
