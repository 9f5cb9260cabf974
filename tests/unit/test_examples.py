from datetime import datetime, timedelta

import openpyxl
import pytest

import majorant
from majorant.document import read_plan, write_plan
from majorant.examples import EXAMPLES, mine
from majorant.model.validation import validate
from majorant.replanning import repair
from tests import example_files
from tests.example_workbooks import sheets_of


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_a_clean_plan_in_which_the_order_matters(name):
    plan = read_plan(EXAMPLES[name]())
    validate(plan)
    assert plan.name
    assert plan.warnings == ()
    assert majorant.solve(plan, ignore_resources=True).finish < repair(plan).schedule.finish


@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize("size", [1, 13, 100, 2_500])
def test_a_mine_has_as_many_activities_as_were_asked_for(size, full):
    plan = read_plan(mine(size, full=full))
    validate(plan)
    assert len(plan.activities) == size


def test_the_seed_decides_the_mine():
    assert mine(100, seed=1) == mine(100, seed=1) != mine(100, seed=2)


def test_a_plain_mine_has_only_contours_and_links():
    document = mine(200, full=False)
    assert document.keys() == {"name", "unit", "activities"}
    assert all(isinstance(use, str) for activity in document["activities"] for use in activity.get("uses", ()))


def test_a_thousand_activities_take_about_a_month_and_nobody_works_during_a_blast():
    schedule = repair(read_plan(mine(1000))).schedule
    assert (
        timedelta(days=24)
        < datetime.fromisoformat(schedule.finish) - datetime.fromisoformat(schedule.now)
        < timedelta(days=35)
    )
    blasts = {entry.start[11:16] for entry in schedule.activities if entry.id.endswith("blast")}
    assert blasts == {"05:30", "17:30"}
    assert not blasts & {entry.start[11:16] for entry in schedule.activities if entry.uses}


def test_the_example_files_are_what_the_generators_make():
    for name, text in example_files.contents().items():
        assert (example_files.FOLDER / name).read_text(encoding="utf-8") == text, "run: python -m tests.example_files"


@pytest.mark.parametrize("name", example_files.WORKBOOKS)
def test_an_example_workbook_is_the_same_plan_as_its_document(name):
    path, document = example_files.FOLDER / name, example_files.WORKBOOKS[name]()
    sheets = {sheet.title: list(map(list, sheet.values)) for sheet in openpyxl.load_workbook(path)}
    assert sheets == sheets_of(document), "run: python -m tests.example_files"
    assert write_plan(majorant.load(path)) == write_plan(read_plan(document))
