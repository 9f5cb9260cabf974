"""A junction is a list of links that many activities share, so that n predecessors of m successors cost n + m.

Removing a well-linked activity makes one. Users never see it: documents and files get the links that it stands for.
"""

from collections.abc import Iterable, Mapping

from msgspec.structs import replace

from majorant.model.plan import Link, Plan


def spelled_out(links: Iterable[Link], junctions: Mapping[str, tuple[Link, ...]]) -> tuple[Link, ...]:
    """The links, with each junction replaced by those that it stands for."""
    each = (junctions[link.predecessor] if link.junction else (link,) for link in links)
    return tuple(dict.fromkeys(link for some in each for link in some))


def without_junctions(plan: Plan) -> Plan:
    """The same plan, with every link on its own activity."""
    if not plan.junctions:
        return plan
    activities = {id: replace(a, after=spelled_out(a.after, plan.junctions)) for id, a in plan.activities.items()}
    return replace(plan, activities=activities, junctions={})
