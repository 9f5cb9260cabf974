"""A workshop's table, with no links but a row for each operation of each job."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, pairwise
from typing import NamedTuple

from majorant.errors import shown
from majorant.formats.tables.contents import Contents, column_flag

NUMBER = r"(?: (?:id|no|nr|number|#|name))?"
JOB = re.compile(
    r"(?:№ |номер )?(?:job|(?:work |sales |production )?order|wo|part|batch|lot|заказа?|детал[ьи]|партия|auftrag|of|"
    rf"pedido){NUMBER}"
)
STEP = re.compile(
    rf"(?:№ |номер )?(?:op|oper|operacion|operation|step|seq|sequence|task|операци[яи]|arbeitsgang|avo)( seq)?{NUMBER}"
)


class ImpliedLinks(NamedTuple):
    ids: list[str]  # by row
    before: dict[str, list[str]]  # by id, its predecessors


def read_routings(contents: Contents) -> ImpliedLinks | None:
    """None for any other table."""
    cells = contents.cells
    if not contents.lacks_links():
        return None
    titles = contents.headings()
    job = next((at for at, title in titles.items() if JOB.fullmatch(title)), None)
    steps = [at for at, title in titles.items() if STEP.fullmatch(title)]
    if job is None or not all(jobs := cells.texts_in(job)) or len(set(jobs)) == len(jobs):
        return None
    step = max(steps, key=lambda at: all(map(str.isdecimal, cells.texts_in(at))), default=None)
    ids = cells.column("id")
    # With nothing but its job and its machine to name it, a row is that job's next operation.
    if step is None and (ids or job != cells.table.columns.get("name") or not any(cells.column("uses"))):
        return None
    counts: defaultdict[str, Iterator[int]] = defaultdict(lambda: count(1))
    labels = [str(next(counts[own])) for own in jobs] if step is None else cells.texts_in(step)
    is_numbered = all(label.isdecimal() and len(label) < 10 for label in labels)
    has_own_ids = len(set(ids)) == len(jobs)
    is_told_apart = has_own_ids or (not ids and len(set(cells.column("name"))) == len(jobs))
    if not all(labels) or len(set(zip(jobs, labels, strict=True))) < len(jobs) or (is_told_apart and not is_numbered):
        return None
    ids = ids if has_own_ids else [f"{own}/{label}" for own, label in zip(jobs, labels, strict=True)]
    by_job = defaultdict(list)
    for place, (own, label, id) in enumerate(zip(jobs, labels, ids, strict=True)):
        by_job[own].append((int(label) if is_numbered else place, id))
    _read_as_routings(contents, job, step, has_own_ids)
    pairs = (pair for route in by_job.values() for pair in pairwise(sorted(route)))
    return ImpliedLinks(ids, {later: [id] for (_, id), (_, later) in pairs})


def _read_as_routings(contents: Contents, job: int, step: int | None, has_own_ids: bool) -> None:
    cells = contents.cells
    if not has_own_ids:
        cells.assign("id", None)
    contents.add("implies" if "group" in cells.table.columns else "group", job)
    if step is not None:
        contents.add("implies", step)
    if "name" not in cells.table.columns:
        cells.assign("name", next((at for at, hint in contents.unread() if hint == "name"), None))
    order = "row" if step is None else shown(contents.title(step))
    message = (
        f"The table has no links, so the rows of each {shown(contents.title(job))} follow one another by {order}. "
        f"If they need not, give {column_flag('after', '')} with no heading."
    )
    contents.notes.add("routings_assumed", message)
