import json
from pathlib import Path

import pytest

import majorant

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize("path", sorted([*CASES.glob("*.xer"), *CASES.glob("*.xml")]), ids=lambda path: path.stem)
def test_a_small_file_gives_its_answer(path):
    expected = json.loads(path.with_suffix(".json").read_text())["expect"]
    schedule = majorant.solve(majorant.load(path)).to_dict()
    rows = {row["id"]: row for row in schedule["activities"]}
    found = {
        "finish": schedule["finish"],
        "warns": bool(schedule["warnings"]),
        "activities": {
            id: {name: rows[id][name] for name in fields} for id, fields in expected.get("activities", {}).items()
        },
    }
    assert {name: found[name] for name in expected} == expected
