"""What a summary row's links and dates mean for the work under it."""

from collections.abc import Callable, Sequence
from datetime import datetime

from majorant.formats.notes import Notes
from majorant.formats.outline import Outline, RowLink
from majorant.formats.source import Document
from majorant.formats.tables.dates import is_date
from majorant.formats.tables.links import Links
from majorant.formats.tables.lists import lag_of, linked_id

Measure = Callable[[object], float]  # a length that has been read from a cell, in seconds

PASSES = 3  # each can settle a link that depends on the one before


class Summaries:
    """`rows` has each row's fields."""

    def __init__(self, outline: Outline, ids: Sequence[str], rows: Sequence[Document], measure: Measure) -> None:
        self._outline, self._ids, self._rows, self._measure = outline, ids, rows, measure
        self.places = [place for place in range(len(ids)) if outline.is_summary(place)]
        self._finishes: Sequence[float] = range(len(ids))

    def mention(self, notes: Notes) -> None:
        for place in self.places:
            name = self._rows[place].get("name") or self._ids[place]
            message = "Summary rows became the groups of the rows under them, which take their links and dates: {}."
            notes.add("summary_rows", message, name)
            if self._rows[place].get("uses"):
                message = "Resources assigned to the summary rows {} are not levelled there."
                notes.add("assignment_left_out", message, name)

    def links_between_leaves(self, links: Links, notes: Notes) -> Links:
        if not self.places:
            return links
        rows = {id: row for row, id in enumerate(self._ids)}
        result: Links = [[] for _ in links]
        details: list[str | Document] = []
        known: list[RowLink] = []
        for row, link in ((row, link) for row, own in enumerate(links) for link in own):
            detail = link if isinstance(link, dict) else {}
            kind = str(detail.get("type", "FS")).upper()
            if linked_id(link) in rows and kind in ("FS", "SS", "FF", "SF"):
                is_lead = str(detail.get("lag")).startswith("-")
                known.append(RowLink(rows[linked_id(link)], row, kind, is_lead, len(details)))
                details.append(link)
            else:
                result[self._outline.leaves(row)[0]].append(link)
        for row_link in self._spread(known, details, notes):
            link, source = details[row_link.detail], self._ids[row_link.predecessor]
            unchanged = link == source and known[row_link.detail] == row_link
            result[row_link.successor].append(
                link if unchanged else (link if isinstance(link, dict) else {}) | {"activity": source}
            )
        return result

    def bind_dates(self) -> None:
        """The later start and the earlier due date hold. An earliest finish falls to the row that finishes last."""
        for place in self.places:
            summary = self._rows[place]
            for field, stricter in (("not_before", max), ("due", min), ("finish_not_before", max)):
                leaves = self._outline.leaves(place) if field in summary else []
                if leaves and field == "finish_not_before":
                    leaves = [max(reversed(leaves), key=self._finishes.__getitem__)]
                for leaf in map(self._rows.__getitem__, leaves):
                    leaf[field] = stricter(leaf.get(field, summary[field]), summary[field], key=self._time)

    def _spread(self, links: list[RowLink], details: list[str | Document], notes: Notes) -> list[RowLink]:
        """A summary starts with its first row to start, and finishes with its last: the links alone tell which."""
        is_summary = self._outline.is_summary
        by_one_row = {
            link.detail: link.predecessor if from_start else link.successor
            for link in links
            if (from_start := link.type[0] == "S" and is_summary(link.predecessor))
            or (link.type[1] == "F" and is_summary(link.successor))
        }
        spread = list(self._outline.between_leaves(links, float))
        if not by_one_row and not any("finish_not_before" in self._rows[place] for place in self.places):
            return spread
        for place in by_one_row.values():
            message = (
                "A link from the start or to the finish of {} is tied to the row that would start first or end last."
            )
            notes.add("summary_link", message, self._rows[place].get("name") or self._ids[place])
        lags = [self._measure(lag_of(link)) for link in details]
        spread = [link for link in spread if link.detail not in by_one_row]
        for _ in range(PASSES):
            starts, self._finishes = self._early_times(spread, lags)
            spread = list(self._outline.between_leaves(links, starts.__getitem__, self._finishes.__getitem__))
        return spread

    def _early_times(self, links: Sequence[RowLink], lags: Sequence[float]) -> tuple[list[float], list[float]]:
        """By the links alone, and roughly: they serve only to rank the rows."""
        lengths = [self._measure(row.get("duration")) for row in self._rows]
        heads = [self._time(row["not_before"]) if "not_before" in row else None for row in self._rows]
        dates = [head for head, row in zip(heads, self._rows, strict=True) if head and is_date(row["not_before"])]
        starts = [0 if head is None else head - min(dates, default=0) for head in heads]
        waiting = [0] * len(lengths)
        leaving: list[list[RowLink]] = [[] for _ in lengths]
        for link in links:
            waiting[link.successor] += 1
            leaving[link.predecessor].append(link)
        ready = [row for row, count in enumerate(waiting) if not count]
        for row in ready:
            for _, successor, type, _, detail in leaving[row]:
                start = starts[row] + lengths[row] * (type[0] == "F") + lags[detail]
                starts[successor] = max(starts[successor], start - lengths[successor] * (type[1] == "F"))
                waiting[successor] -= 1
                ready += [] if waiting[successor] else [successor]
        return starts, [start + length for start, length in zip(starts, lengths, strict=True)]

    def _time(self, time: object) -> float:
        if not is_date(time):
            return self._measure(time)
        return (datetime.fromisoformat(str(time)[:19]) - datetime.min).total_seconds()
