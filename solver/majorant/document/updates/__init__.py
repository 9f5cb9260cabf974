"""Updates: from a plan and what the site reports, the plan as it now stands."""

from majorant.document.updates.applying import apply_updates, apply_write, new_write, replay
from majorant.document.updates.replacing import replace_plan
from majorant.document.updates.shapes import check_updates

__all__ = ["apply_updates", "apply_write", "check_updates", "new_write", "replace_plan", "replay"]
