"""Small plans with known answers, which the library, the command and the service must all give."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from operator import eq, ge, le
from pathlib import Path

FOLDER = Path(__file__).parent


def meets(found, expected):
    """A field's name may end in a bound. The dates of one case all have the same offset, so they compare as text."""
    for key, value in expected.items():
        field, _, bound = key.partition("_at_")
        if not {"": eq, "most": le, "least": ge}[bound](found.get(field) if value is None else found[field], value):
            return False
    return True


@dataclass(frozen=True)
class Case:
    name: str
    about: str
    updates: list
    expect: dict
    plan: dict | None = None
    file: str | None = None  # in place of a plan, beside the case
    args: Sequence[str] = ()  # the flags that the file is read with
    then_put: dict | None = None

    def __str__(self):
        return self.name

    @property
    def is_refused(self):
        return "cycle" in self.expect

    @property
    def path(self):
        return FOLDER / "files" / self.file

    @property
    def options(self):
        return {flag[2:].replace("-", "_"): value for flag, value in zip(self.args[::2], self.args[1::2], strict=True)}

    def check(self, schedule):
        """Takes a schedule as JSON values."""
        assert meets(schedule, {key: self.expect[key] for key in self.expect if key.startswith("finish")}), self.about
        scheduled = {activity["id"]: activity for activity in schedule["activities"]}
        for activity, expected in self.expect.get("activities", {}).items():
            assert meets(scheduled[activity], expected), (self.about, scheduled[activity])
        if "warnings" in self.expect:
            assert [warning["code"] for warning in schedule["warnings"]] == self.expect["warnings"], self.about
        if self.expect.get("warns"):
            assert schedule["warnings"], self.about

    def check_refusal(self, problems):
        """Takes problems as JSON values. A cycle may be listed from any of its activities."""
        cycle = self.expect["cycle"]
        rotations = [cycle[first:] + cycle[:first] for first in range(len(cycle))]
        assert [problem["code"] for problem in problems] == ["cycle"], self.about
        assert list(problems[0]["activities"]) in rotations, self.about


def cases_in(folder):
    return [Case(path.stem, **json.loads(path.read_bytes())) for path in sorted(folder.glob("*.json"))]


CASES = cases_in(FOLDER)
FILE_CASES = cases_in(FOLDER / "files")
