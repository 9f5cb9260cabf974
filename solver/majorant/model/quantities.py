"""Work that is given as a quantity and a rate."""

from majorant.model.choices import with_duration
from majorant.model.plan import SECOND, Activity, Micros, Rate


def at_its_rate(activity: Activity, has_dates: bool) -> Activity:
    """With the durations that its quantity, rates and setup give. With no quantity, only the setup counts."""

    def time_at(rate: Rate) -> Micros:
        return activity.setup + _rounded((activity.quantity or 0) * rate.per / rate.quantity, has_dates)

    times = {rate.machine: time_at(rate) for rate in activity.rate}
    return with_duration(activity, min(times.values()), lambda option: times.get(option.resource))


def time_left(activity: Activity, duration: Micros, done: float, has_dates: bool) -> Micros:
    """Of work that takes `duration` in all, once so much of its quantity is done. The setup is then behind it."""
    share = max(0.0, 1 - done / activity.quantity) if activity.quantity else 0.0
    return _rounded(share * (duration - activity.setup if duration > activity.setup else duration), has_dates)


def _rounded(time: float, has_dates: bool) -> Micros:
    """Nobody wants fractions of a second in a date."""
    return max(round(time / SECOND), time > 0) * SECOND if has_dates else round(time)
