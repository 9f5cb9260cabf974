"""Reading and writing an activity's `rate`."""

from majorant.document.kinds import plain_number, read_rate
from majorant.document.values import Fields, read_id
from majorant.errors import listed, shown
from majorant.model.choices import offered_to
from majorant.model.plan import Activity, Micros, Rate
from majorant.model.quantities import at_its_rate
from majorant.model.times import TimeScale


def read_rates(fields: Fields, unit: Micros) -> tuple[Rate, ...]:
    if not isinstance(given := fields.values.get("rate"), dict) or not given:
        return (Rate(fields.get("rate", read_rate, 1.0), unit),) if fields.has("rate") else ()
    return tuple(
        Rate(fields.read(f"rate of {id}", rate, read_rate, 1.0), unit, fields.read("rate", id, read_id, ""))
        for id, rate in given.items()
    )


def with_rate(fields: Fields, activity: Activity, scale: TimeScale, is_step: bool = False) -> Activity:
    """With the durations that its rate gives, if it has one."""
    if not activity.rate:
        if activity.setup:
            fields.fault("value", '"setup" goes with a "rate". Add one, or count the setup in the duration.')
        return activity
    if fields.has("duration") or any(o.duration is not None for use in activity.uses for o in use.options):
        fields.fault("value", 'it has both a "rate" and a duration. Keep one.')
    if not fields.has("quantity") and not is_step:
        fields.fault("missing_field", 'it has a "rate" but no "quantity". Add one.')
    rated = {rate.machine for rate in activity.rate if rate.machine}
    if unused := sorted(rated.difference(offered_to(activity))):
        fields.fault("value", f'"rate" names {listed(unused)}, which it does not use. Offer it, or remove its rate.')
    for names in ([option.resource for option in use.options] for use in activity.uses):
        if not rated.isdisjoint(names) and (missing := [name for name in names if name not in rated]):
            fields.fault("value", f'"rate" has none for {listed(missing)}. Give each machine its own.')
    return timed_by_rate(fields, activity, scale)


def timed_by_rate(fields: Fields, activity: Activity, scale: TimeScale) -> Activity:
    if any((activity.quantity or 0) * rate.per / rate.quantity > scale.horizon for rate in activity.rate):
        fields.fault("limit", f"at its rate, {shown(activity.id)} would go on past the plan's horizon. Correct it.")
        return activity
    return at_its_rate(activity, scale.start is not None)


def write_rates(activity: Activity, unit: Micros) -> object:
    rates = {
        rate.machine: plain_number(rate.quantity if rate.per == unit else rate.quantity * unit / rate.per)
        for rate in activity.rate
    }
    return rates.get(None) or rates or None
