"""Small plans with known answers, which the library, the command and the service must all give."""

import json
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Case:
    name: str
    about: str
    plan: dict
    updates: list
    expect: dict

    def __str__(self):
        return self.name

    @property
    def is_refused(self):
        return "cycle" in self.expect

    def check(self, schedule):
        """Takes a schedule as JSON values."""
        assert schedule["finish"] == self.expect["finish"], self.about
        scheduled = {activity["id"]: activity for activity in schedule["activities"]}
        for activity, expected in self.expect.get("activities", {}).items():
            assert {field: scheduled[activity][field] for field in expected} == expected, self.about
        if self.expect.get("warns"):
            assert schedule["warnings"], self.about

    def check_refusal(self, problems):
        """Takes problems as JSON values. A cycle may be listed from any of its activities."""
        cycle = self.expect["cycle"]
        rotations = [cycle[first:] + cycle[:first] for first in range(len(cycle))]
        assert [problem["code"] for problem in problems] == ["cycle"], self.about
        assert list(problems[0]["activities"]) in rotations, self.about


CASES = [Case(path.stem, **json.loads(path.read_bytes())) for path in sorted(Path(__file__).parent.glob("*.json"))]
