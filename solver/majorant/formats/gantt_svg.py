"""A schedule as a Gantt chart in SVG: by resource, by order, and by activity under the work breakdown."""

import re
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from html import escape
from typing import NamedTuple

from majorant.formats.captions import caption_of
from majorant.formats.notes import MAY_BE_MISREAD
from majorant.formats.time_axis import marks
from majorant.model.calendars import calendar_timeline, closed_spans
from majorant.model.plan import DAY, MINUTE, Activity, Micros, Plan, Span
from majorant.model.schedule import Schedule, ScheduledActivity, Time
from majorant.model.times import TimeScale

WIDTH, MARGIN, LEFT, RIGHT, TOP = 1400, 20, 290, 1360, 100
ROW, BAR, LETTER = 20, 14, 6.4  # LETTER is a generous mean width, for cutting text to fit
MOST_CLOSURES_SHADED = 70
NOT_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
KEY = {"planned": "Planned", "critical": "Critical", "started": "Started", "finished": "Finished", "closed": "Closed"}
STYLE = """
text { font: 11px Helvetica, Arial, sans-serif; fill: #1e293b }
.title { font-size: 19px; font-weight: bold } .heading { font-size: 13px; font-weight: bold }
.group { font-weight: bold } .note { fill: #556274 } .mark { fill: #556274; text-anchor: middle }
.inside { font-size: 10px; pointer-events: none } .late { fill: #b91c1c }
.grid { stroke: #dde3ea } .rule { stroke: #94a3b8 } .now { stroke: #0f172a; stroke-dasharray: 4 3 }
.tail { stroke: #475569; stroke-dasharray: 1 3 }
.closed { fill: #eceff3 } .due { fill: #0f172a } .summary { fill: #475569 }
.planned { fill: #bcd7f5; stroke: #4a7fbd; stroke-width: .6 }
.critical { fill: #fdba8c; stroke: #b43c0b; stroke-width: 1.3 }
.started { fill: #a7e3bd; stroke: #15733b; stroke-width: 1.3; stroke-dasharray: 3 1.5 }
.finished { fill: #cbd2db }
"""


class Bar(NamedTuple):
    start: Micros
    finish: Micros
    activity: Activity
    entry: ScheduledActivity


def write_gantt_svg(plan: Plan, schedule: Schedule) -> bytes:
    chart = _Chart(plan, schedule)
    body = [*chart.header()]
    if any(schedule.sequences.values()):
        body += chart.panel("By resource", chart.resource_rows())
    if schedule.orders:
        body += chart.panel("By order", chart.order_rows())
    body += chart.panel("By activity", chart.activity_rows())
    size = f'width="{WIDTH}" height="{chart.y}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {WIDTH} {chart.y}" role="img">'
    head = [opening, f"<title>{_safe(chart.title)}</title>", f"<style>{STYLE}</style>", f'<rect {size} fill="#fff"/>']
    return "\n".join([*head, *body, "</svg>\n"]).encode()


class _Chart:
    """Drawn from the top down: `y` is the top of the next row."""

    def __init__(self, plan: Plan, schedule: Schedule) -> None:
        self.plan, self.schedule, self.scale = plan, schedule, TimeScale(plan)
        self.title = plan.name or schedule.plan or "Schedule"
        read = self.scale.read_time
        bars = (Bar(read(row.start), read(row.finish), plan.activities[row.id], row) for row in schedule.activities)
        self.bars = {bar.entry.id: bar for bar in sorted(bars, key=lambda bar: (bar.start, bar.finish))}
        self.first = min([plan.facts.now, *(bar.start for bar in self.bars.values())])
        self.last = max(read(schedule.finish), plan.facts.now, self.first + MINUTE)
        self.y = TOP

    def header(self) -> Iterator[str]:
        schedule = self.schedule
        proof = "proved optimal" if schedule.optimal else f"lower bound {_shown(schedule.lower_bound)}"
        if any(warning.code in MAY_BE_MISREAD for warning in schedule.warnings):
            proof = "of the plan as it was read: see its warnings"
        unit = self.plan.timezone if self.plan.start else self.plan.unit
        yield _text(MARGIN, 34, self.title, "title", room=WIDTH / 2)
        yield _text(MARGIN, 54, f"Finish: {_shown(schedule.finish)} {unit} ({proof})", "note")
        for index, (kind, meaning) in enumerate(KEY.items()):
            x = RIGHT - 84 * (len(KEY) - index) - 44
            yield f'<rect class="{kind}" x="{x}" y="44" width="18" height="12" rx="2"/>{_text(x + 24, 54, meaning)}'
        yield _due_mark(RIGHT - 36, 44) + _text(RIGHT - 26, 54, "Due")

    def panel(self, heading: str, rows: Iterator[str]) -> Iterator[str]:
        top = self.y
        drawn = list(rows)
        yield _text(MARGIN, top - 8, heading, "heading")
        yield from (self._box("closed", *span, top, self.y - top) for span in self._closures())
        for time, label in marks(self.scale, self.first, self.last):
            yield _line("grid", self._x(time), top - 3, self._x(time), self.y)
            yield _text(self._x(time), top - 8, label, "mark")
        yield _line("rule", MARGIN, top, RIGHT, top) + _line("rule", MARGIN, self.y, RIGHT, self.y)
        yield from drawn
        if (now := self.plan.facts.now) > self.first:
            yield _line("now", self._x(now), top, self._x(now), self.y + 4)
            yield _text(self._x(now), self.y + 15, "now", "mark")
        self.y += 56

    def resource_rows(self) -> Iterator[str]:
        for resource in self.plan.resources.values():
            if not (sequence := self.schedule.sequences.get(resource.id)):
                continue
            yield _text(MARGIN, self.y + 14, resource.name or resource.id, room=LEFT - 2 * MARGIN)
            bars = [self.bars[activity] for activity in sequence]
            lanes = list(_lanes(bars))
            for bar, lane in zip(bars, lanes, strict=True):
                y, room = self.y + lane * ROW, self._x(bar.finish) - self._x(bar.start) - 4
                yield self._bar(bar, y)
                captions = (caption_of(bar.activity), bar.entry.id, bar.activity.location)
                if caption := next((text for text in captions if text and len(text) * LETTER < room), None):
                    yield _text(self._x(bar.start) + 3, y + 13.5, caption, "inside")
            self.y += (max(lanes) + 1) * ROW
            yield _line("grid", MARGIN, self.y, RIGHT, self.y)

    def order_rows(self) -> Iterator[str]:
        for entry in self.schedule.orders:
            order, start, finish = self.plan.orders[entry.id], *map(self.scale.read_time, (entry.start, entry.finish))
            yield _text(MARGIN, self.y + 14, order.name or order.id, room=LEFT - 2 * MARGIN)
            yield self._box(entry.state, start, finish, self.y + (ROW - BAR) / 2, BAR)
            yield from self._notes(start, finish, order.due, [f"priority {order.priority:g}"] * (order.priority != 1))
            self.y += ROW

    def activity_rows(self) -> Iterator[str]:
        groups: dict[str | None, list[Bar]] = {None: []}
        groups |= {activity.group: [] for activity in self.plan.activities.values()}
        for bar in self.bars.values():
            groups[bar.activity.group].append(bar)
        for group, bars in groups.items():
            if group:
                yield _line("grid", MARGIN, self.y, RIGHT, self.y)
                yield _text(MARGIN, self.y + 14, group, "group", room=LEFT - MARGIN - 8)
                yield self._box("summary", bars[0].start, max(bar.finish for bar in bars), self.y + 8, 4)
                self.y += ROW
            for bar in bars:
                x = MARGIN + (12 if group else 0)
                yield _text(x, self.y + 14, caption_of(bar.activity), room=LEFT - x - 8)
                yield self._bar(bar, self.y)
                if tail := bar.activity.tail:
                    middle = self.y + ROW / 2
                    yield _line("tail", self._x(bar.finish), middle, self._x(bar.finish + tail), middle)
                yield from self._notes(bar.start, bar.finish, bar.activity.due, bar.entry.uses, tail)
                self.y += ROW

    def _closures(self) -> list[Span]:
        """Every night of a long plan would be a grey blur, so then only whole days off are shaded, or nothing."""
        closed = closed_spans(calendar_timeline(self.plan, None), self.first, self.last)
        days_off = [(start, end) for start, end in closed if end - start >= DAY]
        return next((spans for spans in (closed, days_off) if len(spans) <= MOST_CLOSURES_SHADED), [])

    def _notes(
        self, start: Micros, finish: Micros, due: Micros | None, words: Sequence[str], tail: Micros = 0
    ) -> Iterator[str]:
        end = self._x(finish + tail)
        if due is not None and self.first <= due <= self.last:
            yield _due_mark(self._x(due), self.y - 3)
        late = [f"late by {self.scale.in_words(finish - due)}"] if due is not None and finish > due else []
        if note := ", ".join([*late, *words])[:60]:
            x, width = end + 8, len(note) * LETTER
            kind = "late" if late else "note"
            if x + width < WIDTH:
                yield _text(x, self.y + 14, note, kind)
            elif (x := self._x(start) - 8) - width > LEFT:
                yield f'<g text-anchor="end">{_text(x, self.y + 14, note, kind)}</g>'

    def _bar(self, bar: Bar, y: float) -> str:
        entry = bar.entry
        kind = "critical" if entry.critical and entry.state == "planned" else entry.state
        tip = f"{caption_of(bar.activity)}: {_shown(entry.start)} to {_shown(entry.finish)}, {kind}"
        if bar.start == bar.finish:
            shape = f'<path class="{kind}" d="M{self._x(bar.start)} {y + 3}l7 7-7 7-7-7z"/>'
        else:
            shape = self._box(kind, bar.start, bar.finish, y + (ROW - BAR) / 2, BAR)
        return f"<g><title>{_safe(tip)}</title>{shape}</g>"

    def _box(self, kind: str, start: Micros, end: Micros, y: float, height: float) -> str:
        width = max(1.0, self._x(end) - self._x(start))
        return f'<rect class="{kind}" x="{self._x(start)}" y="{y}" width="{width:.1f}" height="{height}"/>'

    def _x(self, time: Micros) -> float:
        return round(LEFT + (RIGHT - LEFT) * (time - self.first) / (self.last - self.first), 1)


def _lanes(bars: list[Bar]) -> Iterator[int]:
    """For bars in order of start, the top lane that is free."""
    busy: list[tuple[Micros, int]] = []
    free: list[int] = []
    for bar in bars:
        while busy and busy[0][0] <= bar.start:
            heappush(free, heappop(busy)[1])
        lane = heappop(free) if free else len(busy)
        heappush(busy, (bar.finish, lane))
        yield lane


def _text(x: float, y: float, text: str, kind: str = "", room: float = WIDTH) -> str:
    most = int(room / LETTER)
    shown = _safe(text if len(text) <= most else text[: most - 1] + "…")
    styled = f' class="{kind}"' if kind else ""
    return f'<text x="{x:.1f}" y="{y}"{styled}>{shown}</text>'


def _line(kind: str, x1: float, y1: float, x2: float, y2: float) -> str:
    return f'<line class="{kind}" x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>'


def _due_mark(x: float, y: float) -> str:
    return f'<path class="due" d="M{x - 4:.1f} {y + 2}h8l-4 8z"/>'


def _shown(time: Time) -> str:
    return time[:16].replace("T", " ") if isinstance(time, str) else f"{round(time, 3):,.12g}"


def _safe(text: str) -> str:
    return escape(NOT_XML.sub(" ", text), quote=False)
