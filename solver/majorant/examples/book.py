"""Table 3.1 of S. Tsoy's book: four activities in one contour, each with a head and a tail."""

from typing import Any

ROWS = (("1", 2, 25, 15), ("2", 7, 20, 30), ("3", 1, 5, 0), ("4", 0, 3, 5))


def book_table() -> dict[str, Any]:
    return {
        "name": "The book's table",
        "unit": "days",
        "activities": [
            {"id": activity, "not_before": head, "duration": duration, "tail": tail}
            for activity, head, duration, tail in ROWS
        ],
        "contours": [{"id": "I", "activities": [activity for activity, *_ in ROWS]}],
    }
