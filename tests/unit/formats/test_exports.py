import csv
import importlib.util
import json
import shutil
import subprocess
import sys
from datetime import UTC, datetime
from functools import cache
from io import BytesIO, StringIO
from itertools import pairwise
from xml.etree import ElementTree

import icalendar
import openpyxl
import pytest
from msgspec.structs import replace

import majorant
from majorant.document import read_plan, write_plan
from majorant.examples import EXAMPLES
from majorant.formats import EXPORTS, export_named, read, write
from majorant.replanning import repair
from tests.unit.formats.files import codes, links, plan_in, refusal_of

AWKWARD = {
    "name": "--> ]]> <b>&",
    "unit": "days",
    "activities": [
        {"id": "=1+1", "name": "=HYPERLINK(1)", "duration": 1, "uses": ["@rig", "Rig"], "meta": {"n": [1, None]}},
        {"id": "1.0", "name": " <script>\x01\r\n", "duration": "20m", "uses": [{"one_of": {"rig": 1, "a|b": 2}}]},
        {"id": "a, b", "name": "'-x", "duration": 0.1, "after": [{"activity": "1.0", "type": "SS", "lag": -0.5}]},
        {"id": "1.0 SS", "name": "x" * 40_000, "duration": 2, "after": ["a, b", {"contour": "rig"}], "due": 1},
        {"id": "Total", "name": "", "duration": 0, "after": [{"activity": "1.0", "type": "SS"}], "group": "A / B"},
        {"id": "NA", "duration": 1, "after": [{"activity": "Total", "lag": 2, "elapsed": True}], "uses": ["history"]},
        {"id": "z", "duration": 1, "after": ["NA"], "uses": [{"one_of": {"rig": 1.5, "Rig": 2}}]},
    ],
    "updates": [{"type": "progress", "activity": "=1+1", "at": 0.5, "remaining": 2}],
    "meta": {"text": "я" * 50_000},
}
DATED = ["mine", "building-site", "workshop"]
READ_WITH_MPXJ = """
import json, sys, jpype, mpxj
jpype.startJVM("-XX:TieredStopAtLevel=1")
from org.mpxj.cpm import MicrosoftScheduler
from org.mpxj.mspdi import MSPDIReader

def dates(project):
    tasks = [task for task in project.getTasks() if not task.getSummary()]
    return {str(task.getText(28)): [str(task.getStart()), str(task.getFinish())] for task in tasks}

for path in sys.argv[1:]:
    project = MSPDIReader().read(path)
    as_read = dates(project)
    MicrosoftScheduler().schedule(project, project.getProjectProperties().getStartDate())
    print(json.dumps([as_read, dates(project)]))
"""


@cache
def solved(name):
    plan = read_plan(AWKWARD if name == "awkward" else EXAMPLES[name]())
    return plan, repair(plan).schedule


def as_ms_project_saves_it(xml):
    return xml.partition(b"<!--")[0]


@pytest.mark.parametrize("format", ["csv", "xlsx", "xml"])
@pytest.mark.parametrize("name", [*EXAMPLES, "awkward"])
def test_an_export_reads_back_as_the_same_plan(name, format):
    plan, schedule = solved(name)
    again = read(write(plan, schedule, format))
    assert write_plan(again) == write_plan(plan)


@pytest.mark.parametrize(
    "format", [name for name, export in EXPORTS.items() if name != "dot" and not export.needs_schedule]
)
def test_a_plan_alone_reads_back_too(format):
    plan, _ = solved("awkward")
    assert write_plan(read(write(plan, None, format))) == write_plan(plan)


def test_a_duration_edited_in_an_exported_table_counts_and_the_calendars_stay():
    plan, schedule = solved("mine")
    rows = list(csv.reader(StringIO(write(plan, schedule, "csv").decode("utf-8-sig"))))
    rows[1][rows[0].index("duration")] = "99"
    csv.writer(text := StringIO(), delimiter=";").writerows([rows[0], *reversed(rows[1:])])
    again = plan_in(text.getvalue())
    assert (again.activities[rows[1][0]].duration, again.calendars) == (99 * 3.6e9, plan.calendars)


def test_a_table_that_lost_part_of_its_settings_is_refused():
    lines = write(*solved("awkward"), "csv").splitlines(keepends=True)
    assert '"plan" column' in refusal_of(b"".join(lines[:1] + lines[2:])).message


def test_no_cell_of_a_csv_is_a_formula():
    cells = [cell for row in csv.reader(StringIO(write(*solved("awkward"), "csv").decode())) for cell in row]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "@", "+"))]


def test_a_workbook_has_a_sheet_for_each_resource_and_no_formulas():
    plan, schedule = solved("awkward")
    book = openpyxl.load_workbook(BytesIO(write(plan, schedule, "xlsx")))
    assert [row[1] for row in book["@rig"].values] == ["id", "=1+1"]
    assert len(book.worksheets) == 2 + sum(map(bool, schedule.sequences.values()))
    assert not [cell for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f"]


def test_markup_stays_text_in_xml():
    xml = write(*solved("awkward"), "xml")
    assert b"<script>" not in xml
    assert ElementTree.fromstring(xml).findtext("{*}Title") == AWKWARD["name"]


@pytest.mark.parametrize("name", DATED)
def test_ms_projects_own_fields_give_our_dates_without_levelling(name):
    plan, schedule = solved(name)
    unmarked = (
        as_ms_project_saves_it(write(plan, schedule, "xml"))
        .replace(b"Majorant order", b"")
        .replace(b"Majorant hold", b"")
    )
    again = majorant.solve(read(unmarked), ignore_resources=True)
    assert {a.id: (a.start[:19], a.finish[:19]) for a in again.activities} == {
        a.id: (a.start[:19], a.finish[:19]) for a in schedule.activities
    }


def test_the_links_that_kept_our_sequence_are_dropped_when_the_file_comes_back_edited():
    plan = plan_in("id,duration,after,uses\na,1,,rig\nb,2,,rig\nc,3,b,\n")
    xml = write(plan, repair(plan).schedule, "xml")
    again = read(xml.replace(b"PT3H", b"PT5H"))
    assert xml.count(b"<PredecessorLink>") == 2
    assert [links(again, id) for id in "abc"] == [[], [], [("b", "FS", 0)]]
    assert (again.activities["c"].duration, codes(again)) == (5 * 3.6e9, ["export_edited"])


@pytest.mark.skipif(not (importlib.util.find_spec("mpxj") and shutil.which("java")), reason="needs MPXJ and Java")
def test_mpxj_reads_our_dates_and_gets_them_again_by_ms_projects_rules(tmp_path):
    for name in DATED:
        (tmp_path / name).write_bytes(write(*solved(name), "xml"))
    output = subprocess.run(
        [sys.executable, "-c", READ_WITH_MPXJ, *DATED], cwd=tmp_path, capture_output=True, check=True
    )
    for name, line in zip(DATED, output.stdout.splitlines()[-len(DATED) :], strict=True):
        assert json.loads(line) == [{a.id: [a.start[:16], a.finish[:16]] for a in solved(name)[1].activities}] * 2


def test_a_format_is_named_by_its_ending_and_an_unknown_one_is_refused():
    assert [export_named(name) for name in (".XLSX", "mspdi")] == ["xlsx", "xml"]
    with pytest.raises(majorant.InputError, match='Did you mean "xlsx"'):
        export_named("xls")


def test_a_moved_event_has_a_higher_sequence_and_the_stamp_of_its_writing():
    plan, first = solved("workshop")
    moved = majorant.replan(plan, first, [{"type": "clock", "at": "2027-01-05T07:00"}], method="table")
    published = [replace(first, revision=revision, final=final) for revision in (1, 2) for final in (False, True)]
    began = datetime.now(UTC).replace(microsecond=0)
    for schedules in ([first, moved], published):
        events = [icalendar.Calendar.from_ical(write(plan, each, "ics")).events[0] for each in schedules]
        assert all(earlier["SEQUENCE"] < later["SEQUENCE"] for earlier, later in pairwise(events))
        assert all(began <= event["DTSTAMP"].dt <= datetime.now(UTC) for event in events)
