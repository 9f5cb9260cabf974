"""An independent check of a schedule against its plan.

It shares only the value types with the code that makes schedules: it reads times, expands calendars and
interprets reports by itself, so that one mistake cannot both produce a bad schedule and approve it.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice

from majorant.errors import Problem
from majorant.limits import PROBLEMS_LISTED
from majorant.model.plan import Plan
from majorant.model.schedule import Schedule
from majorant.verification.activities import check_activities
from majorant.verification.capacities import check_locations
from majorant.verification.floats import check_floats
from majorant.verification.links import check_links
from majorant.verification.materials import check_materials
from majorant.verification.readback import Readback, UnreadableError
from majorant.verification.reasons import check_labels, check_reasons
from majorant.verification.resources import check_resources
from majorant.verification.totals import check_totals

__all__ = ["Verifier", "verify"]

Check = Callable[[Readback], Iterator[Problem]]

RULES: tuple[Check, ...] = (
    check_activities,
    check_links,
    check_resources,
    check_locations,
    check_materials,
    check_totals,
    check_labels,
)
# These cost about as much as making a schedule, and make sense only for one that keeps the rules.
EXPLANATIONS: tuple[Check, ...] = (check_reasons, check_floats)


def verify(plan: Plan, schedule: Schedule) -> list[Problem]:
    """All that is wrong with a schedule, and with what it says of itself. It need not be a good one."""
    return Verifier().check(plan, schedule, EXPLANATIONS)


class Verifier:
    """Checks one plan's schedules in turn. Finished work that it has passed, and that is the same, it passes again."""

    def __init__(self) -> None:
        self._passed: Readback | None = None

    def check(self, plan: Plan, schedule: Schedule, then: Sequence[Check] = ()) -> list[Problem]:
        try:
            table = Readback(plan, schedule, self._passed)
            problems = _run(RULES, table) or _run(then, table)
        except UnreadableError as error:
            return error.problems[:PROBLEMS_LISTED]
        if not problems:
            self._passed = table
        return problems


def _run(checks: Sequence[Check], table: Readback) -> list[Problem]:
    return list(islice(chain.from_iterable(check(table) for check in checks), PROBLEMS_LISTED))
