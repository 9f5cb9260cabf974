"""What a drawing or a calendar calls an activity."""

from majorant.model.plan import Activity


def caption_of(activity: Activity) -> str:
    """A step has the same name in every order and round, so it is given with them."""
    if activity.name and activity.order and activity.id.startswith(f"{activity.order}/"):
        return f"{activity.id.rpartition('/')[0]}: {activity.name}"
    return activity.name or activity.id
