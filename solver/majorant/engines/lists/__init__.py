"""The search for any instance: orders of activities, turned into schedules by a serial generator.

An iteration is the work of generating one whole schedule.
"""

from majorant.engines.lists.search import search, warm_up

__all__ = ["search", "warm_up"]
