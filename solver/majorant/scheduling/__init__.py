"""From a plan to its schedule: a quick repair in plain Python, and then a search."""

from majorant.scheduling.changes import causes_of
from majorant.scheduling.draft import Baseline, Draft, compile_plan
from majorant.scheduling.explanation import ContourRounds, by_table_method, explain
from majorant.scheduling.improving import improve
from majorant.scheduling.missed import next_missed
from majorant.scheduling.repairing import repair

__all__ = [
    "Baseline",
    "ContourRounds",
    "Draft",
    "by_table_method",
    "causes_of",
    "compile_plan",
    "explain",
    "improve",
    "next_missed",
    "repair",
]
