"""The network as Graphviz DOT, drawn as in the book: from the minorant to the majorant, with two-way contours."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, cycle, pairwise
from textwrap import wrap

from majorant.document.kinds import write_amount
from majorant.formats.captions import caption_of
from majorant.model.cycles import members_by_contour
from majorant.model.plan import Activity, Link, Plan, Use
from majorant.model.schedule import Schedule, ScheduledActivity
from majorant.model.teams import counted
from majorant.model.times import TimeScale

LARGEST_DRAWN_IN_FULL = 6  # a larger contour would be a blot of n² arcs
SMALL_PLAN = 24  # past this, frames and the arcs that sequencing dropped hide more than they tell
COLOURS = ("#0072b2", "#009e73", "#8e5bb5", "#b8860b", "#cc79a7", "#3a9ec4", "#7a6a53")
CRITICAL = "#c2410c"
CONTROL_CODES = re.compile(r"[\x00-\x1f\x7f]")
ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
PREAMBLE = (
    'graph [rankdir=LR, fontname="Helvetica", labelloc=t, nodesep=0.35, ranksep=0.55, pad=0.2]',
    'node [shape=box, style="rounded,filled", fillcolor=white, color="#475569", fontname="Helvetica", fontsize=11]',
    'edge [color="#475569", fontname="Helvetica", fontsize=10, arrowsize=0.7]',
    'minorant [label="minorant", shape=circle, fillcolor="#e2e8f0", fontsize=9]',
    'majorant [label="majorant", shape=doublecircle, fillcolor="#e2e8f0", fontsize=9]',
)


def write_dot(plan: Plan, schedule: Schedule | None = None) -> bytes:
    """With a schedule, the critical activities are marked, and each contour's chosen order is drawn in bold."""
    network = _Network(plan, schedule)
    title = [f"label={_label(plan.name, width=80)}"] if plan.name else []
    statements = [*PREAMBLE, *title, *network.activities(), *network.links(), *network.ends(), *network.contours()]
    return "".join(["digraph plan {\n", *(f"  {statement};\n" for statement in statements), "}\n"]).encode()


class _Network:
    def __init__(self, plan: Plan, schedule: Schedule | None) -> None:
        self.plan = plan
        self.scale = TimeScale(plan)
        self.nodes = {activity: f"a{number}" for number, activity in enumerate(plan.activities, 1)}
        self.members = members_by_contour(plan.activities.values())
        self.orders = schedule.sequences if schedule else {}
        self.scheduled = {entry.id: entry for entry in schedule.activities} if schedule else {}

    def activities(self) -> Iterator[str]:
        for activity in self.plan.activities.values():
            entry = self.scheduled.get(activity.id)
            style = f', color="{CRITICAL}", penwidth=2, fillcolor="#ffedd5"' if entry and entry.critical else ""
            yield f"{self.nodes[activity.id]} [label={self._caption(activity, entry)}{style}]"

    def links(self) -> Iterator[str]:
        junctions: dict[str, str] = {}
        for activity in self.plan.activities.values():
            for link in activity.after:
                if link.whole_contour:
                    source = junctions.setdefault(link.predecessor, f"all{len(junctions) + 1}")
                else:
                    source = self.nodes[link.predecessor]
                yield _arc(source, self.nodes[activity.id], self._link_text(link))
        for contour, junction in junctions.items():
            yield f"{junction} [label={_label(f'all of {contour}')}, shape=ellipse, style=dashed, fontsize=9]"
            yield from (_arc(self.nodes[member], junction) for member in self.members.get(contour, ()))

    def ends(self) -> Iterator[str]:
        links = [link for activity in self.plan.activities.values() for link in activity.after]
        followed = {link.predecessor for link in links if not link.whole_contour}
        for contour in {link.predecessor for link in links if link.whole_contour}:
            followed.update(self.members.get(contour, ()))
        for activity in self.plan.activities.values():
            node, head, tail = self.nodes[activity.id], activity.not_before, activity.tail
            if head or not activity.after:
                yield _arc("minorant", node, f"L = {self._time(self.scale.write_time(head))}" if head else "")
            if tail or activity.id not in followed:
                yield _arc(node, "majorant", f"L* = {self.scale.write_duration(tail):.10g}" if tail else "")

    def contours(self) -> Iterator[str]:
        colours = cycle(COLOURS)
        for number, resource in enumerate(self.plan.resources.values(), 1):
            order = self.orders.get(resource.id, [])
            members = order or self.members.get(resource.id, [])
            if resource.capacity > 1 or len(members) < 2:
                continue
            colour = next(colours)
            style = f'color="{colour}", fontcolor="{colour}", tooltip={_label(resource.id)}'
            nodes = [self.nodes[member] for member in members]
            if len(nodes) <= LARGEST_DRAWN_IN_FULL and (len(self.nodes) <= SMALL_PLAN or not order):
                yield from self._full_contour(number, resource.id, members, style, is_ordered=bool(order))
            elif order:
                for first, second in pairwise(nodes):
                    yield f"{first} -> {second} [{style}, penwidth=2]"
            else:
                yield f"r{number} [label={_label(resource.id)}, shape=hexagon, style=bold, {style}]"
                yield from (
                    f"r{number} -> {node} [{style}, dir=both, style=dashed, constraint=false]" for node in nodes
                )

    def _full_contour(
        self, number: int, name: str, members: Sequence[str], style: str, is_ordered: bool
    ) -> Iterator[str]:
        nodes = [self.nodes[member] for member in members]
        # Graphviz can frame an activity only once.
        if len(self.nodes) <= SMALL_PLAN and all(len(self.plan.activities[each].uses) == 1 for each in members):
            frame = f"graph [label={_label(name)}, style=rounded, {style}]"
            yield f"subgraph cluster{number} {{ {frame}; {'; '.join(nodes)} }}"
        chosen = set(pairwise(nodes)) if is_ordered else set()
        for pair in combinations(nodes, 2):
            drawn = "penwidth=2" if pair in chosen else "dir=both, style=dashed, constraint=false"
            yield f"{pair[0]} -> {pair[1]} [{style}, {drawn}]"

    def _caption(self, activity: Activity, entry: ScheduledActivity | None) -> str:
        lines = [caption_of(activity)]
        if entry:
            lines.append(f"{self._time(entry.start)} – {self._time(entry.finish)}")
        else:
            lines.append(self.scale.in_words(activity.duration, self.scale.day_of(activity.calendar)))
        held = entry.uses if entry else [_use_text(use, count) for use, count in counted(activity.uses)]
        takes = [f"takes {write_amount(amount)} {material}" for material, amount in activity.consumes]
        gives = [f"gives {write_amount(amount)} {material}" for material, amount in activity.produces]
        place = f"at {activity.location}" if activity.location in self.plan.locations else ""
        return _label(*lines, ", ".join(held), place, ", ".join(takes + gives))

    def _link_text(self, link: Link) -> str:
        if not link.lag and link.max_lag is None:
            return "" if link.type == "FS" else link.type
        predecessors = None if link.whole_contour else self.plan.activities[link.predecessor].calendar
        day = None if link.elapsed else self.scale.day_of(link.calendar or predecessors)
        words: list[str] = [link.type]
        if link.lag:
            words.append(f"{'+' if link.lag > 0 else '−'}{self.scale.in_words(abs(link.lag), day)}")
        if link.max_lag is not None:
            words.append(f"at most {'−' * (link.max_lag < 0)}{self.scale.in_words(abs(link.max_lag), day)}")
        return " ".join(words) + " elapsed" * link.elapsed

    @staticmethod
    def _time(time: float | str) -> str:
        return time[:16].replace("T", " ") if isinstance(time, str) else f"{round(time, 3):.12g}"


def _use_text(use: Use, count: int) -> str:
    choice = f"any with {use.skill}" if use.skill else " or ".join(option.resource for option in use.options)
    return f"{count} × " * (count > 1) + choice + (f" as in {use.same_as}" if use.same_as else "")


def _arc(source: str, target: str, text: str = "") -> str:
    return f"{source} -> {target}" + (f" [label={_label(text)}]" if text else "")


def _label(*paragraphs: str, width: int = 36) -> str:
    lines = (line for text in paragraphs for line in wrap(CONTROL_CODES.sub(" ", text), width, max_lines=3))
    return '"' + "\\n".join(line.translate(ESCAPES) for line in lines) + '"'
