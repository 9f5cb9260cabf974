"""A junction is a list of links that many activities share, so that n predecessors of m successors cost n + m.

Removing a well-linked activity makes one. Users never see it: documents and files get the links that it stands for.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from msgspec.structs import replace

from majorant.model.plan import Activity, Link, Plan


def spelled_out(links: Iterable[Link], junctions: Mapping[str, tuple[Link, ...]]) -> tuple[Link, ...]:
    """The links, with each junction replaced by those that it stands for."""
    each = (junctions[link.predecessor] if link.junction else (link,) for link in links)
    return tuple(dict.fromkeys(link for some in each for link in some))


def direct_links(plan: Plan, activity: Activity, members: Mapping[str, Sequence[str]]) -> Iterator[Link]:
    """Its links, each from one activity. `members` has the activities of each contour."""
    for link in spelled_out(activity.after, plan.junctions) if plan.junctions else activity.after:
        if link.whole_contour:
            yield from (replace(link, predecessor=id, whole_contour=False) for id in members.get(link.predecessor, ()))
        else:
            yield link


def without_junctions(plan: Plan) -> Plan:
    """The same plan, with every link on its own activity."""
    if not plan.junctions:
        return plan
    activities = {id: replace(a, after=spelled_out(a.after, plan.junctions)) for id, a in plan.activities.items()}
    return replace(plan, activities=activities, junctions={})
