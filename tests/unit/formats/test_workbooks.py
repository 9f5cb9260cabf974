"""What only a workbook has, and our own tables once LibreOffice has saved them."""

import shutil
import subprocess
from io import BytesIO

import openpyxl
import pytest
import xlsxwriter
from openpyxl.styles import Alignment

from majorant.document import read_plan, write_plan
from majorant.examples import mine, mine_by_rounds
from majorant.formats import read, write
from majorant.replanning import repair
from tests.unit.formats.files import hours, links, plan_in, refusal_of, workbook

HEADINGS = ["id", "name", "duration", "after", "uses", "cost"]
LIKE_NUMBERS = {
    "activities": [
        {"id": "1.10", "name": "1/2", "duration": 1.5, "location": "007", "tail": 0.125, "interruptible": False},
        {"id": "1.1", "name": "50%", "duration": 1.125, "after": ["1.10"], "location": "1,5"},
        {"id": "1.2.3", "name": "true", "duration": 2, "after": ["1.1"], "location": "12:30"},
        {"id": "12345678901234567890", "name": "Jan 5", "duration": 1, "after": ["1.2.3", "1.1"], "group": "1e3"},
        {"id": "=1+1", "name": "Бурение; отпалка", "duration": 1, "after": ["12345678901234567890"], "group": "5 янв"},
    ]
}
LOCALE = (
    '<oor:items xmlns:oor="http://openoffice.org/2001/registry"><item oor:path="/org.openoffice.Setup/L10N">'
    '<prop oor:name="ooSetupSystemLocale"><value>{}</value></prop></item></oor:items>'
)
# Separators and the quote by their codes, then UTF-8. LibreOffice opens with comma, semicolon and tab all ticked.
AS_OPENED = "Text - txt - csv (StarCalc):44/59/9,34,76,1,,0,false,true"
WITH_SEMICOLONS = "csv:Text - txt - csv (StarCalc):59,34,76"


def edited(rows, change):
    book = openpyxl.load_workbook(BytesIO(workbook(Plan=rows)))
    change(book.active)
    book.save(file := BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["b", "Pour", 1, "#REF!"], 'cell D3 (after of "Pour"): "#REF!"'),
        (["b", "Pour", 1, None, "#N/A"], 'cell E3 (uses of "Pour"): "#N/A"'),
        (["#REF!", "Pour", 1], "cell A3"),
        (["b", "Pour", 1, "=A2"], "no stored result"),
    ],
)
def test_an_error_or_a_formula_with_no_value_is_refused(row, words):
    assert words in refusal_of(workbook(Plan=[HEADINGS, ["a", "Dig", 1], row])).message


def test_an_error_that_the_schedule_does_not_need_is_let_through():
    rows = [HEADINGS, ["a", "Dig", 1, None, None, "#DIV/0!"], ["Total", None, "=SUM(C2)", None, None, "=SUM(F2)"]]
    assert hours(plan_in(workbook(Plan=rows))) == {"a": 1}


def test_a_formula_is_read_by_its_stored_result_unless_that_is_a_placeholder():
    def book(*results):
        with xlsxwriter.Workbook(file := BytesIO(), {"in_memory": True}) as made:
            sheet = made.add_worksheet()
            for number, row in enumerate([["id", "duration", "after"], ["a", 1], ["b", 2]]):
                sheet.write_row(number, 0, row)
            sheet.write_formula("C3", "=A2", None, *results)
        return file.getvalue()

    assert links(plan_in(book("a")), "b") == [("a", "FS", 0)]
    assert "no stored result" in refusal_of(book()).message


def test_a_whole_day_formatted_as_a_time_is_24_hours():
    data = edited([["id", "duration"], ["a", 1]], lambda sheet: setattr(sheet["B2"], "number_format", "h:mm"))
    assert hours(plan_in(data)) == {"a": 24}


def test_indented_cells_are_an_outline_and_a_merged_cell_holds_for_each_row():
    def change(sheet):
        sheet["A3"].alignment = sheet["A4"].alignment = Alignment(indent=1)
        sheet.merge_cells("C3:C4")

    plan = plan_in(edited([["Task Name", "Duration", "Machine"], ["Site", 5], ["Dig", 2, "rig"], ["Pour", 3]], change))
    assert [(each.group, len(each.uses)) for each in plan.activities.values()] == [("Site", 1)] * 2


def test_our_csv_reads_back_after_it_was_opened_in_the_wrong_code_page():
    plan = plan_in("id,name,duration\na,Béton,1\n")
    assert read(write(plan, None, "csv").decode("cp1252").encode()) == plan


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("locale", ["en-US", "ru-RU"])
def test_our_tables_read_back_the_same_once_libreoffice_has_saved_them(locale, tmp_path):
    plans = {"mine": read_plan(mine(32)), "numbers": read_plan(LIKE_NUMBERS), "rules": read_plan(mine_by_rounds(2, 1))}
    (tmp_path / "user").mkdir()
    (tmp_path / "user" / "registrymodifications.xcu").write_text(LOCALE.format(locale))
    for source, target in (("csv", WITH_SEMICOLONS), ("csv", "xlsx"), ("xlsx", "xlsx")):
        files = [tmp_path / f"{name}.{source}" for name in plans]
        for file, plan in zip(files, plans.values(), strict=True):
            file.write_bytes(write(plan, repair(plan).schedule, source))
        saved = tmp_path / f"{source}-{target[:3]}"
        command = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}", "--headless", "--convert-to", target]
        command += [f"--infilter={AS_OPENED}"] if source == "csv" else []
        subprocess.run([*command, "--outdir", saved, *files], check=True, capture_output=True, timeout=120)
        again = {file.stem: write_plan(read(file.read_bytes())) for file in saved.iterdir()}
        assert again == {name: write_plan(plan) for name, plan in plans.items()}
