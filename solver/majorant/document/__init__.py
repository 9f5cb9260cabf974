"""The public JSON form of plans and updates, as Python values."""

from majorant.document.reading import read_plan
from majorant.document.update_shapes import check_updates
from majorant.document.writing import write_plan

__all__ = ["check_updates", "read_plan", "write_plan"]
