"""`?from=` and `?to=`, which are times of a plan."""

from collections.abc import Mapping

from majorant.errors import InputError, Problem
from majorant.model.plan import Micros
from majorant.model.times import BadValue, TimeScale

REVERSED = Problem("option", "?to= is before ?from=. Swap them.")


def period_in(query: Mapping[str, str], scale: TimeScale) -> tuple[Micros | None, Micros | None]:
    def read(name: str) -> Micros | None:
        try:
            return scale.read_time(query[name]) if name in query else None
        except BadValue as bad:
            raise InputError(Problem("option", f"?{name}= {bad}")) from None

    start, end = read("from"), read("to")
    if start is not None and end is not None and end < start:
        raise InputError(REVERSED)
    return start, end
