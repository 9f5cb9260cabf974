"""Which column holds a table's links, and which holds the ids that they name."""

import re
from collections.abc import Iterator
from itertools import pairwise

from majorant.errors import shown
from majorant.formats.tables.cells import NOTHING
from majorant.formats.tables.contents import SIGNS, Contents, column_flag
from majorant.formats.tables.headers import IGNORED, RULES, folded, name_and_unit
from majorant.formats.tables.hints import HINTS
from majorant.formats.tables.matching import Match, Matcher
from majorant.formats.tables.sheets import text_of

FIRST_ID = re.compile(r"\d++(?![.,]?\d)|[^,;|:\s]*")
PLAINLY_IDS = re.compile(r"((task|activity|issue) )?key|(task|activity|op|operation) (no|nr|number|#|ref)")
ROW_COUNTERS = ("#", "no", "nr", "№", "№ п/п", "n°", "number")
# MS Project's "Unique ID Predecessors" and "WBS Predecessors" say which numbers they hold.
OTHER_NUMBERS = re.compile(r"unique|uid|wbs")


class References:
    def __init__(self, contents: Contents) -> None:
        self._contents, self._cells = contents, contents.cells
        self._match = Matcher(self._cells).match

    def settle(self) -> None:
        contents = self._contents
        if contents.lacks_links():
            self._find_links()
        self._forget_zeros()
        columns = self._cells.table.columns
        filled = (columns[field] for field in ("after", "before") if field in columns)
        links = next(filter(contents.sample, filled), None)
        if not contents.vocabulary.is_settled("id"):
            self._find_ids(links)
        if links is not None and links == columns.get("after"):
            self._add_unheaded(links)
        if links is not None:
            self._find_details(links)

    def _find_links(self) -> None:
        contents = self._contents
        unread = [(column, hint) for column, hint in contents.unread() if hint in ("after", "before", "id", None)]
        for column, hint in sorted(unread, key=lambda each: ("after", "before", None, "id").index(each[1])):
            title = contents.title(column)
            if title[0].isdecimal():  # a day of a Gantt chart that is drawn in cells
                continue
            if (rule := RULES.heading(title)) and rule.field != "order":
                continue
            match = self._best_match(column)
            if hint in ("after", "before") and match.share >= 0.5:
                self._cells.assign(hint, column)
                if not re.search(HINTS[hint], folded(title)) or not match.is_notation:
                    contents.mention(column, "predecessors" if hint == "after" else "successors")
            elif hint == "after" and (match.share or contents.mostly(column, lambda text: len(text.split()) < 3)):
                raise self._may_be_links(title, "but they do not name this table's activities")
            elif not match.is_sound or not match.bindings:
                continue
            elif match.looks_back and (match.is_notation or len({named for _, named in match.bindings}) > 2):
                self._cells.assign("after", column)
                contents.mention(column, "predecessors, since it names earlier rows")
            elif match.is_notation or (match.looks_back and len(match.bindings) > 1):
                raise self._may_be_links(title, "since they name other rows")
            else:
                continue
            return

    def _may_be_links(self, title: str, reason: str) -> Exception:
        return self._contents.doubt(
            f"the cells under {shown(title)} may be links, {reason}. Give {column_flag('after', title)} for "
            f"predecessors, before= for successors, or {IGNORED}= if they are neither."
        )

    def _forget_zeros(self) -> None:
        """Where the first row comes after 0, that means "nothing"."""
        column = self._cells.table.columns.get("after")
        if column is not None and self._contents.sample(column)[:1] == ["0"] and "0" not in self._cells.column("id"):
            rows = self._cells.rows.values()
            if "id" in self._cells.table.columns or next(iter(rows))[column] == "0":
                for row in (row for row in rows if row[column] == "0"):
                    row[column] = ""

    def _find_ids(self, links: int | None) -> None:
        columns, contents = self._cells.table.columns, self._contents
        own, candidates = columns.get("id"), list(self._candidates())
        if links is None:
            hinted = [column for column, is_likely in candidates if is_likely and column != columns.get("wbs")]
            is_headed = hinted and ("name" not in columns or PLAINLY_IDS.fullmatch(folded(contents.title(hinted[0]))))
            if own is None and is_headed and self._share_told_apart(hinted[0]) == 1:
                self._cells.assign("id", hinted[0])
        elif candidates and (chosen := self._named_by(links, own, candidates)) is not None:
            self._cells.assign("id", chosen)

    def _named_by(self, links: int, own: int | None, candidates: list[tuple[int, bool]]) -> int | None:
        """The column that the links name, if it is not the one that they would be taken to."""
        contents, wbs = self._contents, self._cells.table.columns.get("wbs")
        if numbers := OTHER_NUMBERS.search(folded(contents.title(links))):
            return next((at for at, _ in candidates if numbers[0] in folded(contents.title(at))), None)
        is_counter = own is None or folded(contents.title(own)) in ROW_COUNTERS
        if own is not None and not is_counter and self._plainly_name(links, own):
            return None
        name = self._cells.table.columns.get("name")
        if own is None and name is not None and self._match(links, name).share > 0.5:
            return None
        usual = self._match(links, own)
        for column, is_likely in candidates:
            match = self._match(links, column)
            is_better = match.share > usual.share or (match.is_sound and not usual.is_sound)
            if is_better and (match.share == 1 or (is_likely and match.share >= 0.5)):
                return column
            # A file for merging may name more finished work than it lists.
            is_headed = PLAINLY_IDS.fullmatch(folded(contents.title(column))) and (match.share or not usual.is_sound)
            if own is None and (is_headed or (is_likely and column != wbs and match.share >= 0.5)):
                return column
            if match.is_sound and match.bindings != usual.bindings and is_counter and self._is_rising(column):
                # The outline number 2,1 is no list of two rows.
                if (match.looks_back and not usual.looks_back) or len(match.bindings) < len(usual.bindings):
                    return column
                if match.looks_back or not usual.looks_back:
                    raise self._may_be_ids(column, own)
        return None

    def _may_be_ids(self, column: int, own: int | None) -> Exception:
        title, usual = self._contents.title(column), "" if own is None else self._contents.title(own)
        return self._contents.doubt(
            f"the links could name the numbers under {shown(title)}, or {shown(usual) if usual else 'count the rows'}. "
            f"Say which with {column_flag('id', title)}, or with --column id={usual or ' and no heading'}."
        )

    def _candidates(self) -> Iterator[tuple[int, bool]]:
        """Columns that tell the activities apart, and whether their heading or place suggests ids."""
        columns = self._cells.table.columns
        found = [(at, hint) for at, hint in self._contents.unread() if hint in ("id", "wbs", None)]
        found += [(columns["wbs"], "wbs")] if "wbs" in columns else []
        for column, hint in sorted(found, key=lambda each: ("id", "wbs", None).index(each[1])):
            sample = self._contents.sample(column)
            # Under a heading for ids, one that is missing or repeated is a fault to be named.
            least = 0.7 if hint == "id" else 1
            if len(set(sample)) >= least * len(sample) and self._share_told_apart(column) >= least:
                yield column, hint is not None or column < min(columns.values())

    def _share_told_apart(self, column: int) -> float:
        cells = self._cells
        texts = [cells.rows[row][column] for row in cells.rows if cells.text(row, "duration")] or cells.texts_in(column)
        return len(set(texts) - {""}) / len(texts)

    def _add_unheaded(self, links: int) -> None:
        """One heading may span several columns, with a predecessor in each."""
        unread = dict(self._contents.unread())
        for column in range(links + 1, len(self._cells.table.titles)):
            if text_of(self._cells.table.titles[column]) or column not in unread:
                return
            if self._best_match(column).is_sound:
                self._contents.add("after", column)

    def _find_details(self, links: int) -> None:
        """Types and lags under other headings. A lag stands only beside a link."""
        contents, rows = self._contents, self._cells.rows.values()
        for column, hint in list(contents.unread()):
            if contents.may_find("link") and all(map(SIGNS["link"], contents.sample(column))) and hint != "description":
                field = "link"
            elif contents.may_find("lag") and hint == "lag" and contents.mostly(column, contents.is_a_length):
                if RULES.heading(contents.title(column)):  # a maximum lag
                    continue
                field = "lag"
            else:
                continue
            if all(row[links] or row[column].lower() in NOTHING | {"0", "fs"} for row in rows):
                self._cells.assign(field, column, name_and_unit(contents.title(column))[1])
                contents.mention(column, "the links' types" if field == "link" else "the links' lags")

    def _best_match(self, links: int) -> Match:
        columns = self._cells.table.columns
        targets = [columns.get("id"), *([columns["name"]] if "name" in columns else [])]
        targets += [column for column, is_likely in self._candidates() if is_likely]
        matches = (self._match(links, target) for target in targets if target != links)
        return max(matches, key=lambda match: (match.is_sound, match.share))

    def _plainly_name(self, links: int, ids: int) -> bool:
        """A quick look, which spares most tables the rest."""
        known, sample = set(self._cells.texts_in(ids)), self._contents.sample(links)
        return all(text in known or ((first := FIRST_ID.match(text)) and first[0] in known) for text in sample)

    def _is_rising(self, column: int) -> bool:
        numbers = [[*map(int, re.findall(r"\d{1,9}", text))] for text in self._contents.sample(column)]
        return all(before < after for before, after in pairwise(numbers))
