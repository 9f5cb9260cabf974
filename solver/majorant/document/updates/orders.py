"""New orders, and changes to an order."""

from msgspec.structs import replace

from majorant.document.fields import ORDER
from majorant.document.orders import FOR_STEPS, OrderSteps, read_order
from majorant.document.updates.amendment import Amendment
from majorant.document.values import Fields
from majorant.document.writing import write_order
from majorant.errors import listed


def add(plan: Amendment, id: str, fields: Fields, update: Fields) -> None:
    plan.orders[id] = read_order(fields, id, plan.scale)
    steps = OrderSteps(fields, id, plan.plan(), len(plan.activities))
    steps.refuse_clashes(plan.activities)
    for activity in steps.activities(plan.reader(), plan.scale):
        plan.activities.setdefault(activity.id, activity)
        plan.added[activity.id], plan.touched[activity.id] = None, update
    plan.relinked = plan.grew = True


def change(plan: Amendment, id: str, update: Fields) -> None:
    """A new `not_before` goes to each of its activities."""
    news = update.values["set"]
    fields = update.within('its "set"', {**write_order(plan.orders[id], plan.scale), **news}, ORDER.names)
    if made := [name for name in FOR_STEPS if name in news and name != "not_before"]:
        way_out = "Change those, or remove the order and add it again."
        fields.fault("value", f"{listed(made)} went into the order's activities when it was added. {way_out}")
    plan.orders[id] = read_order(fields, id, plan.scale)
    if "not_before" in news:
        release = fields.get("not_before", plan.scale.read_time, None)
        members = [each for each in plan.activities.values() if each.order == id]
        plan.activities |= {each.id: replace(each, not_before=release) for each in members}
