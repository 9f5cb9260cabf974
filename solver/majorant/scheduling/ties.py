"""A link between two numbered activities, and what its lag does to a time."""

from msgspec import Struct

from majorant.plan import Micros
from majorant.timeline import Timeline


class Tie(Struct, frozen=True, gc=False):
    source: int
    target: int
    from_finish: bool
    to_finish: bool
    lag: Micros
    timeline: Timeline | None  # the lag's; None for elapsed time and for no lag

    def after(self, time: Micros) -> Micros:
        """The bound on the target when the source's end of the tie is at `time`."""
        if self.timeline is None:
            return time + self.lag
        worked = self.timeline.worked(time) + self.lag
        return self.timeline.opening(worked) if self.lag < 0 and not self.to_finish else self.timeline.closing(worked)

    def before(self, time: Micros) -> Micros:
        """The latest that the source's end may be when the target's is at `time`."""
        if self.timeline is None:
            return time - self.lag
        worked = self.timeline.worked(time) - self.lag
        latest = self.timeline.opening(worked)
        return latest if self.after(latest) <= time else self.timeline.closing(worked)
