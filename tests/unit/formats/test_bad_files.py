import gzip
import os
import random
import re
import zipfile
from contextlib import suppress
from functools import cache
from io import BytesIO

import pytest

from majorant import InputError, limits
from majorant.formats import read, read_updates, write
from majorant.replanning import repair
from tests.unit.formats.files import (
    ms_link,
    ms_project,
    ms_task,
    p6_calendar,
    p6_link,
    p6_task,
    plan_in,
    refusal_of,
    tag,
    workbook,
    xer,
)

ROUNDS = int(os.environ.get("MAJORANT_TEST_MUTATIONS", "250"))
COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500)
SHEET = "xl/worksheets/sheet1.xml"
BOOK = workbook(Plan=[["id", "duration", "after", "due"], ["a", 1], ["b", 2.5, "a SS+1", 7]])
MOMENT = "2027-01-06T08:00:00"
PERIOD = tag("TimePeriod", FromDate=MOMENT, ToDate="2027-03-01T00:00:00")
SOUND = {
    "json": '{"activities": [{"id": "a", "duration": 1.5, "uses": ["r"]}, '
    '{"id": 2, "duration": "2h", "after": ["a"]}]}',
    "csv": "ID;Task Name;Duration;Predecessors;Resource Names;not_before;meta;Outline Level\n1;Site;;;;;;1\n"
    '2;Dig;1,5 days;;Crew[50%];14.01.2027 6:00 PM;{"a": 1};2\n3;Pour;1:30;2SS+50%;a:1|b:2[2];46401;;2\n'
    '4;Cure;2 ewks;[{"activity": "1", "lag": 1}];[{"resource": "Crew", "amount": 2}];;;1\n',
    "dated csv": "Key,WBS,Task,Days,Start,Finish,Needs,Type,Lag,% Done,Remaining,Constraint,Constraint Date,Rig\n"
    "1,1,Site,7,04/01/2027,12/01/2027,,,,,,,,\n3,1.1,Dig,2,04/01/2027 A,05/01/2027,,,,50%,1,,,x\n"
    "4,1.2,Pour,3,08/01/2027*,12/01/2027,3,FS,1,0,,SNLT,14/01/2027,x\n6,2,Cure,,13/01/2027,14/01/2027,1|4,SS,50%\n"
    "Total,,,12\n\nResource,Max Units\nx,2\n",
    "routings": "Job,Op,Work Center,Hours,Status\n,,,h,\nA,10,100,3,Done\nA,20,200,2,\nB,10,100,4,\n",
    "updates": "type,activity,at,remaining,duration,uses\nprogress,a,2027-01-04,1:30,,r\nadded,b,3,,2d,r\n",
    "xer": xer(
        p6_task("A", 8, act_start_date=MOMENT, restart_date=MOMENT, wbs_id=2),
        p6_task("B", 8, cstr_type="CS_MSOB", cstr_date=MOMENT, task_type="TT_Rsrc"),
        CALENDAR=[p6_calendar(1, exceptions="(0||0(d|46392)())", day_hr_cnt=8, base_clndr_id=1)],
        PROJWBS=[{"wbs_id": 2, "parent_wbs_id": 2, "wbs_name": "Site"}],
        TASKPRED=[p6_link("A", "B", lag=4)],
        RSRC=[{"rsrc_id": 1, "clndr_id": 1}],
        RSRCRATE=[{"rsrc_id": 1, "max_qty_per_hr": 2}],
        TASKRSRC=[{"task_id": "B", "rsrc_id": 1, "remain_qty_per_hr": 0.5}],
    ),
    "xml": ms_project(
        ms_task(1, 8, OutlineLevel=1, Deadline=MOMENT),
        ms_task(2, 8, OutlineLevel=2, PercentComplete=50, Start=MOMENT),
        ms_task(3, 8, ms_link(1, 3, 50, 19), ConstraintType=5, ConstraintDate=MOMENT, CalendarUID=1),
        calendars=tag("Calendar", tag("Exceptions", tag("Exception", PERIOD, Type=5, Period=1, MonthItem=4)), UID=1),
        resources=tag("Resource", UID=1, MaxUnits=1, CalendarUID=1),
        assignments=tag("Assignment", TaskUID=3, ResourceUID=1, Units=1),
        MinutesPerDay=480,
    ),
    "jobshop": "3 2\n0 3 1 4\n1 5 0 6\n0 1 1 1\n",
    "fjs": "2 2 1.5\n2 2 1 5 2 7 1 2 9\n1 1 1 3\n",
    "sch": "2 1 0 0\n0 1 1 1 [0]\n1 1 1 2 [3]\n2 1 2 1 3 [-5] [2]\n3 1 0\n0 1 0 0\n1 1 3 1\n2 1 2 1\n3 1 0 0\n1\n",
    "rcp": "3 1\n12\n0 0 1 2\n8 4 1 3\n0 0 0\n",
}
HOSTILE = [
    *("", "0", "-1", "-99999999999", "99999999999", "9" * 400, "1e99", "nan", "٣", "²", ".", ",", "1.2.3", "1,2", "%"),
    *("0001", "9999", "[]", "{}", "null", "true", '"', "\t", "\n", "\x00", "|", ":", "&x;", "<a/>", "é", "x" * 300),
]


def archive(parts):
    with zipfile.ZipFile(file := BytesIO(), "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, content in parts.items():
            zipped.writestr(name, content)
    return file.getvalue()


@cache
def parts_of_book():
    zipped = zipfile.ZipFile(BytesIO(BOOK))
    return {name: zipped.read(name).decode() for name in zipped.namelist()}


def mutated(text, chance):
    tokens = re.findall(r"\w+|\W", text)
    # Most of a file's tokens are its syntax, and breaking that tests only the first check.
    values = [place for place, token in enumerate(tokens) if token[0].isdigit()] or [0]
    for _ in range(chance.randint(1, 3)):
        place = chance.choice(values) if chance.random() < 0.6 else chance.randrange(len(tokens))
        tokens[place] = chance.choice(HOSTILE if chance.random() < 0.8 else tokens)
    return "".join(tokens)


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        (COMPOUND, "Save As"),
        (COMPOUND + "Workbook".encode("utf-16-le"), ".xlsx"),
        (b"%PDF-1.7", "PDF"),
        (b"\x89PNG\r\n", "picture"),
        (gzip.compress(b"id,duration"), "Unpack"),
        (archive({"plan.csv": "id,duration"}), "Unpack"),
        (b"<!DOCTYPE html><html></html>", "web page"),
        (b"<APIBusinessObjects/>", "XER"),
        (b"<svg/>", "not from MS Project"),
        (random.Random(0).randbytes(5000), "binary"),
        (b"Dear all,\nthe plan follows tomorrow.\n", "No plan was found"),
        (b" \n", "empty"),
    ],
    ids=range(12),
)
def test_a_file_of_another_kind_is_told_what_to_do(data, advice):
    assert advice in refusal_of(data).message


@pytest.mark.parametrize("data", [SOUND["json"], SOUND["xer"], SOUND["xml"], BOOK], ids=["json", "xer", "xml", "xlsx"])
def test_a_file_cut_off_anywhere_is_refused(data):
    plan_in(data)
    for length in range(20, len(data) - 5, len(data) // 40):
        assert "cut off" in refusal_of(data[:length]).message


@pytest.mark.parametrize("text", ['id,duration,name\na,1,"Dig', "id,duration,after\na,1,\nb,1,a\nc,1"])
def test_a_table_that_shows_it_is_cut_off_is_refused(text):
    assert "cut off" in refusal_of(text).message


def test_xml_with_entities_is_refused_unread():
    assert (
        refusal_of('<?xml version="1.0"?><!DOCTYPE Project [<!ENTITY a "aaaa">]><Project>&a;</Project>').code == "limit"
    )


def test_a_calendar_of_centuries_of_exceptions_is_refused():
    period = tag("TimePeriod", FromDate="1900-01-01", ToDate="2300-01-01")
    exceptions = tag("Exceptions", tag("Exception", period, DayWorking=0) * 1000)
    assert refusal_of(ms_project(ms_task(1, 8), calendars=tag("Calendar", exceptions, UID=1))).code == "limit"


@pytest.mark.parametrize("cell", ['<c r="XFD1048576">', "<c t='n' x='>' r = 'xfd1048576'>"])
def test_a_workbook_with_a_cell_in_the_far_corner_is_refused(cell):
    sheet = parts_of_book()[SHEET].replace("</row>", f"{cell}<v>1</v></c></row>", 1)
    assert refusal_of(archive(parts_of_book() | {SHEET: sheet})).code == "limit"


def test_a_far_cell_that_only_has_a_style_does_no_harm():
    sheet = parts_of_book()[SHEET].replace(
        "</sheetData>", '<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    )
    assert read(archive(parts_of_book() | {SHEET: sheet})) == read(BOOK)


def test_input_past_the_size_limits_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 100_000)
    monkeypatch.setattr(limits, "EXPANDED_BYTES", 1_000_000)
    shared = {"xl/sharedStrings.xml": f"<sst><si><t>{'x' * 30_000}</t></si></sst>"}
    copies = {SHEET: parts_of_book()[SHEET].replace("</row>", '<c t="s"><v>0</v></c>' * 99 + "</row>", 1)}
    bombs = [
        b" " * 100_001,
        archive(parts_of_book() | {"x": " " * 1_000_000}),
        archive(parts_of_book() | shared | copies),
    ]
    assert [refusal_of(bomb).code for bomb in [*bombs, "999999999 5\n0 1\n"]] == ["limit"] * 4


@pytest.mark.parametrize("name", [*SOUND, "exported csv", "exported xml"])
def test_a_damaged_file_raises_nothing_but_our_own_error(name):
    plan = plan_in(SOUND["json"])
    text = SOUND.get(name) or write(plan, repair(plan).schedule, name.split()[1]).decode()
    reader = read_updates if name == "updates" else read
    assert reader(text.encode())
    chance = random.Random(name)
    for _ in range(ROUNDS):
        with suppress(InputError):
            reader(mutated(text, chance).encode(chance.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace"))


def test_a_damaged_workbook_raises_nothing_but_our_own_error():
    chance = random.Random(0)
    for _ in range(ROUNDS // 2):
        name = chance.choice([SHEET, SHEET, SHEET, "xl/workbook.xml", "xl/styles.xml"])
        flipped = bytearray(BOOK)
        flipped[-chance.randrange(1, 1200)] = chance.randrange(256)
        for data in (archive(parts_of_book() | {name: mutated(parts_of_book()[name], chance)}), bytes(flipped)):
            with suppress(InputError):
                read(data)
