"""A network drawn with activities on its arrows: each row runs from one numbered event to another."""

import re
from collections import defaultdict

from majorant import limits
from majorant.formats.source import check_count
from majorant.formats.tables.contents import Contents, column_flag
from majorant.formats.tables.routings import ImpliedLinks

FROM = re.compile(r"i|i node|(from|start|tail)( event| node)|from|начальное событие")
TO = re.compile(r"j|j node|(to|end|finish|head)( event| node)|to|конечное событие")
ARROW = re.compile(r"\(?(\d{1,6}) ?[-–—,] ?(\d{1,6})\)?")


def read_events(contents: Contents) -> ImpliedLinks | None:
    """From columns such as i and j, or ids such as 1-2. None for any other table."""
    cells = contents.cells
    if not contents.lacks_links():
        return None
    headings = contents.headings().items()
    ends = [at for end in (FROM, TO) for at in [at for at, title in headings if end.fullmatch(title)][:1]]
    labels = cells.column("id") or cells.column("name")
    codes = list(map("-".join, zip(*map(cells.texts_in, ends), strict=True))) if len(ends) == 2 else labels
    if not codes or not all(map(ARROW.fullmatch, codes)):
        return None
    arrows = [(int(found[1]), int(found[2])) for found in map(ARROW.fullmatch, codes) if found]
    sources, targets = map(set, zip(*arrows, strict=True))
    # Events are numbered along the arrows from one start. A job's operations 1-1 and 1-2 are not.
    if any(start >= end for start, end in arrows) or len(sources - targets) > 1 or not sources & targets:
        return None
    for column in ends if len(ends) == 2 else ():
        contents.add("implies", column)
    labels = cells.column("id") or cells.column("name")
    ids = labels if all(labels) and len(set(labels)) == len(codes) else codes
    arriving = defaultdict(list)
    for id, (_, end) in zip(ids, arrows, strict=True):
        arriving[end].append(id)
    check_count(sum(len(arriving[start]) for start, _ in arrows), "links", limits.LINKS)
    message = f"Each row follows those that end at its first event. If not, give {column_flag('after', '')} alone."
    contents.notes.add("events_assumed", message)
    return ImpliedLinks(ids, {id: arriving[start] for id, (start, _) in zip(ids, arrows, strict=True)})
