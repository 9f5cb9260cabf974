"""Updates: from a plan and what the site reports, the plan as it now stands."""

from majorant.updates.applying import apply_updates, replace_plan

__all__ = ["apply_updates", "replace_plan"]
