"""From a plan to its schedule: a quick repair in plain Python, and then a search."""

from majorant.replanning.baseline import Baseline, Rows, same_rules
from majorant.replanning.corrections import mistakes
from majorant.replanning.improving import by_table_method, improve
from majorant.replanning.missed import next_missed
from majorant.replanning.repairing import repair
from majorant.replanning.revision import PlanCache, Revision

__all__ = [
    "Baseline",
    "PlanCache",
    "Revision",
    "Rows",
    "by_table_method",
    "improve",
    "mistakes",
    "next_missed",
    "repair",
    "same_rules",
]
