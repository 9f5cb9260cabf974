"""Where the marks go on a chart's time axis: round numbers, or round times on the site's clocks."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count

from majorant.model.plan import DAY, HOUR, MINUTE, Micros
from majorant.model.times import TimeScale

MOST_MARKS = 14
CLOCK_STEPS = (*(n * MINUTE for n in (1, 5, 15, 30)), *(n * HOUR for n in (1, 2, 3, 6, 12, 24, 48, 7 * 24, 14 * 24)))
MONTH_STEPS = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600)


def marks(scale: TimeScale, first: Micros, last: Micros) -> list[tuple[Micros, str]]:
    if scale.start is None:
        step = next(step for step in _round_lengths(scale.read_lag(1)) if step * MOST_MARKS >= last - first)
        times = range(-(-first // step) * step, last + 1, step)
        return [(time, f"{scale.write_duration(time):,.10g}") for time in times]
    found = []
    for moment, label in _round_moments(scale.to_datetime(first), (last - first) // MOST_MARKS):
        if (time := scale.from_datetime(moment)) > last:
            break
        if time >= first:
            found.append((time, label))
    return found


def _round_lengths(unit: Micros) -> Iterator[Micros]:
    return (unit * digit * 10**power // 10_000 for power in count() for digit in (1, 2, 5))


def _round_moments(first: datetime, least_step: Micros) -> Iterator[tuple[datetime, str]]:
    midnight = first.replace(hour=0, minute=0, second=0, microsecond=0)
    if step := next((step for step in CLOCK_STEPS if step >= least_step), None):
        origin = midnight - timedelta(days=midnight.weekday() if step >= 7 * DAY else 0)
        for index in count():
            moment = origin + timedelta(microseconds=index * step)
            yield moment, f"{moment:%H:%M}" if moment.hour or moment.minute else f"{moment:%a} {moment.day} {moment:%b}"
    months = next((months for months in MONTH_STEPS if months * 31 * DAY >= least_step), MONTH_STEPS[-1])
    for index in count(first.year * 12 // months * months, months):
        moment = midnight.replace(year=index // 12, month=index % 12 + 1, day=1)
        yield moment, f"{moment:%b %Y}" if months < 12 else f"{moment:%Y}"
