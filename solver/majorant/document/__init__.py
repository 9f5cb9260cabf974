"""The public JSON form of plans and updates, as Python values."""

from collections.abc import Mapping

from majorant.document.reading import read_without_updates
from majorant.document.updates import apply_updates, check_updates
from majorant.document.updates.replacing import without_archived
from majorant.document.writing import write_plan
from majorant.model.plan import Plan

__all__ = ["check_updates", "read_plan", "write_plan"]


def read_plan(document: object, places: Mapping[int, str] | None = None) -> Plan:
    """Check a plan's shape and names. `places` says where each activity, by its index, stood in the file."""
    plan, updates = read_without_updates(document, places or {})
    plan = apply_updates(plan, updates) if updates else plan
    return without_archived(plan) if plan.facts.history.archive else plan
