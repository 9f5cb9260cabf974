"""`solve`, `check`, `explain` and `convert`, as a user at a terminal meets them."""

import json
import logging
import os
import pty
import re
import shlex
import signal
import subprocess
import sys
from importlib.metadata import version

import click
import pytest
from click.testing import CliRunner

import majorant
from majorant.examples import mine
from majorant_cli.main import COMMANDS, main
from majorant_cli.progress import watched
from tests.example_files import FOLDER
from tests.locations import ROOT

BOOK, MINE = str(FOLDER / "book-table.json"), str(FOLDER / "mine.json")
MANUAL = (ROOT / "docs" / "command.md").read_text(encoding="utf-8")
PROCESS = [sys.executable, "-m", "majorant_cli"]


def run(*arguments, status=0, **settings):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, **settings)
    assert result.exit_code == status, result.output
    return result


def solved(*arguments, **settings):
    return json.loads(run("solve", *arguments, "--json", **settings).stdout)


@pytest.fixture
def saved(tmp_path):
    def save(document, name="plan.json"):
        (tmp_path / name).write_text(json.dumps(document))
        return tmp_path / name

    return save


@pytest.mark.parametrize("file", ["book-table.json", "book-table.csv"])
def test_the_books_example_ends_at_67_by_either_method(file):
    by_table, by_default = solved(FOLDER / file, "--method", "table"), solved(FOLDER / file)
    assert (by_table["finish"], *by_table["sequences"].values()) == (67, ["4", "2", "1", "3"])
    assert (by_default["finish"], by_default["optimal"]) == (67, True)


def test_the_readable_result_shows_each_activity_and_ends_with_the_finish():
    lines = run("solve", BOOK, "--method", "table").stdout.splitlines()
    assert lines[3].split() == ["1", "27", "52", "0", "critical", "I", "I", "after", "2"]
    assert "Order on I: 4, 2, 1, 3" in lines
    assert lines[-1].startswith("Finish: 67 days")


def test_a_small_plan_is_solved_without_loading_the_compiler():
    process = subprocess.run([sys.executable, "-X", "importtime", *PROCESS[1:], "solve", BOOK], capture_output=True)
    imported = {line.split()[-1] for line in process.stderr.decode().splitlines()}
    assert process.stdout.endswith(b"Finish: 67 days (proved optimal)\n")
    assert "click" in imported
    assert not imported & {"numpy", "numba", "ortools", "networkx", "flask", "celery", "redis"}


def test_ignoring_resources_gives_critical_path_dates():
    assert solved(BOOK, "--ignore-resources")["finish"] == 57


def test_updates_are_applied_and_accounted_for():
    schedule = solved(MINE, "--updates", FOLDER / "mine-updates.json", "--time-limit", "0")
    assert schedule["now"] == "2027-01-04T11:30:00+05:00"
    assert schedule["activities"][0]["state"] == "finished"
    assert {"type": "down", "resource": "loader-1"} in schedule["changes"]["causes"]


def test_the_plan_can_come_from_standard_input():
    assert solved("-", input='{"activities": [{"id": "a", "duration": 2}]}')["finish"] == 2


def test_flags_can_be_set_in_the_environment_and_the_command_line_wins():
    assert solved(BOOK, env={"MAJORANT_IGNORE_RESOURCES": "1"})["finish"] == 57
    assert "--time-limit" in run("solve", BOOK, env={"MAJORANT_TIME_LIMIT": "soon"}, status=2).stderr
    assert solved(BOOK, "--time-limit", "5", env={"MAJORANT_TIME_LIMIT": "soon"})["finish"] == 67


def test_reading_options_reach_the_reader():
    flags = ["--unit", "days", "--start", "2027-01-04", "--timezone", "Asia/Almaty"]
    assert solved("-", *flags, input="id,duration\na,2\n")["finish"] == "2027-01-06T00:00:00+05:00"


@pytest.mark.parametrize(
    ("ending", "opening"),
    [
        ("json", b'{\n  "now"'),
        ("xlsx", b"PK"),
        ("xml", b"<?xml"),
        ("ics", b"BEGIN:VCALENDAR"),
        ("SVG", b"<svg"),
        ("dot", b"digraph"),
    ],
)
def test_the_outputs_ending_chooses_its_format(ending, opening, tmp_path):
    output = tmp_path / f"schedule.{ending}"
    assert "Finish: 2027-01" in run("solve", MINE, "--method", "table", "-o", output).stdout
    assert output.read_bytes().startswith(opening)


def test_an_export_can_go_to_standard_output():
    calendar = run("solve", MINE, "--method", "table", "--format", "ics", "--resource", "scaler-1").stdout
    assert calendar.count("BEGIN:VEVENT") == 8
    assert calendar.endswith("END:VCALENDAR\n")


def test_a_converted_plan_gives_the_same_schedule(tmp_path):
    run("convert", FOLDER / "book-table.csv", tmp_path / "book.xlsx")
    as_json = run("convert", tmp_path / "book.xlsx").stdout
    assert solved("-", input=as_json)["activities"] == solved(FOLDER / "book-table.csv")["activities"]


def test_converting_to_a_format_that_needs_dates_schedules_the_plan(tmp_path):
    run("convert", BOOK, "-o", tmp_path / "book.svg")
    assert "Finish: 67 days" in (tmp_path / "book.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", ["solve", "convert"])
def test_the_input_is_never_overwritten(command, saved):
    plan = saved({"activities": [{"id": "a", "duration": 1}]})
    assert "would replace the input" in run(command, plan, "-o", plan, status=2).stderr
    assert list(majorant.load(plan).activities) == ["a"]


def test_check_lists_every_problem(saved):
    plan = saved({"activities": [{"id": "a", "duration": -1}, {"id": "drill", "duration": 1, "after": ["b"]}]})
    assert run("check", plan, status=1).stderr.count("Error: ") == 2
    verdict = json.loads(run("check", plan, "--json", status=1).stdout)
    assert (verdict["valid"], len(verdict["problems"])) == (False, 2)


def test_check_passes_a_good_plan_and_shows_its_warnings(saved):
    plan = saved(
        {"activities": [{"id": "a", "duration": 1, "after": ["b"]}, {"id": "b", "duration": 1, "after": ["a"]}]}
    )
    warning, verdict = run("check", plan).stdout.splitlines()
    assert warning.startswith("Warning: ")
    assert verdict == "The plan is valid: 2 activities, 1 contour."
    assert json.loads(run("check", plan, "--json").stdout)["warnings"][0]["code"] == "two_way_arcs"


def test_explain_shows_the_books_rounds():
    lines = [line.strip() for line in run("explain", BOOK).stdout.splitlines()]
    assert "Try 1: (3.3) 43 > 42 holds, (3.4) 53 < 42 fails." in lines
    assert [line for line in lines if line.startswith("Place")] == ["Place 4.", "Place 2.", "Place 1.", "Place 3."]
    assert lines[-2:] == ["Order on I: 4, 2, 1, 3", "Finish: 67"]


def test_explain_can_keep_to_one_contour():
    [contour] = json.loads(run("explain", MINE, "--contour", "scaler-1", "--json").stdout)["contours"]
    assert len(contour["rounds"]) == 8
    assert 'Did you mean "scaler-1"' in run("explain", MINE, "--contour", "scaler", status=1).stderr


@pytest.mark.parametrize("command", ["solve", "check", "explain", "convert"])
def test_a_missing_or_unreadable_file_is_the_inputs_fault(command, tmp_path):
    assert run(command, "missing.json", status=1).stderr == "Error: missing.json: No such file or directory.\n"
    assert "Is a directory" in run(command, tmp_path, status=1).stderr
    assert "line 1" in run(command, "-", input='{"activities": [', status=1).stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ["slove", BOOK],
        ["solve"],
        ["solve", BOOK, "--time-limit", "nan"],
        ["solve", BOOK, "--threads", "0"],
        ["solve", BOOK, "--timezone", "Mars/Olympus"],
        ["solve", BOOK, "-o", "schedule.pdf"],
        ["solve", BOOK, "--format", "svg", "--resource", "I"],
    ],
)
def test_wrong_usage_ends_with_status_2(arguments):
    assert "Usage:" in run(*arguments, status=2).stderr


@pytest.mark.parametrize("command", [["solve"], ["solve", "--json"], ["explain"], ["check"]])
@pytest.mark.parametrize("is_valid", [True, False])
def test_users_text_cannot_drive_the_terminal(command, is_valid, saved):
    text = "\x1b[2J\x9b\r\u202e"
    name = "a\u202e"
    warnings = [{"code": "import", "message": text, "activities": []}]
    activities = [{"id": name, "name": text, "duration": 1, "uses": [name], **({} if is_valid else {text: 1})}]
    plan = saved({"activities": activities, "warnings": warnings})
    printed = run(*command, plan, status=0 if is_valid else 1, color=True).output
    assert "\\u202e" in printed
    assert not set(printed) & set("\x1b\x9b\r\u202e")


def test_an_export_printed_on_a_terminal_cannot_drive_it(saved):
    plan = saved({"activities": [{"id": "a", "name": "\x1b[2J\x9b", "duration": 1}]})
    screen, terminal = pty.openpty()
    subprocess.run([*PROCESS, "convert", plan], stdout=terminal, check=True)
    os.close(terminal)
    shown = b""
    while b"duration" not in shown or b"[2J" not in shown:
        shown += os.read(screen, 4096)
    os.close(screen)
    assert not set(shown.decode()) & set("\x1b\x9b")


def test_a_closed_pipe_ends_the_command_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    process = subprocess.run([*PROCESS, "explain", BOOK], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (process.returncode, process.stderr) == (1, b"")


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_schedule(saved):
    plan = saved(mine(1000, full=False))
    screen, terminal = pty.openpty()
    command = [*PROCESS, "solve", plan, "--time-limit", "300", "--threads", "1", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        try:
            shown = b""
            while b"lower bound" not in shown:
                shown += os.read(screen, 1024)
            process.send_signal(signal.SIGINT)
            printed, _ = process.communicate(timeout=120)
            shown += os.read(screen, 4096)
        finally:
            process.kill()
            os.close(screen)
    assert process.returncode == 0
    assert b"Interrupted" in shown
    assert majorant.verify(majorant.load(plan), majorant.Schedule.from_json(printed)) == []


def test_compilation_is_mentioned_once(capsys):
    with watched():
        for _ in range(3):
            logging.getLogger("majorant.compiling").info("Compiling the search")
    assert capsys.readouterr().err.count("Compiling the search") == 1


def test_the_version_is_the_distributions():
    assert run("--version").stdout == f"majorant {version('majorant')}\n"


@pytest.mark.parametrize("name", COMMANDS)
def test_every_listed_command_loads_and_has_help(name):
    assert f"  {name} " in run("--help").stdout
    assert run(name, "--help").stdout.startswith(f"Usage: majorant {name}")


@pytest.mark.parametrize("name", ["solve", "check", "explain", "convert"])
def test_the_manual_names_every_flag(name):
    options = [each for each in main.get_command(click.Context(main), name).params if isinstance(each, click.Option)]
    assert [flag for option in options for flag in option.opts if f"`{flag}" not in MANUAL] == []


def test_the_manuals_examples_print_what_it_says(monkeypatch):
    monkeypatch.chdir(ROOT)
    sessions = re.findall(r"```console\n\$ majorant (.*?)\n(.*?)```", MANUAL, re.DOTALL)
    assert sessions
    for arguments, printed in sessions:
        assert printed.replace("...\n", "") in run(*shlex.split(arguments)).stdout
