"""The known cases, through the library and through the command."""

import json

import msgspec
import pytest
from click.testing import CliRunner

import majorant
from majorant_cli.main import main
from tests.cases.loader import CASES, FILE_CASES

SOLVABLE = [case for case in CASES if not case.is_refused]
REFUSED = [case for case in CASES if case.is_refused]


def saved(path, document):
    path.write_text(json.dumps(document))
    return str(path)


@pytest.mark.parametrize("case", SOLVABLE, ids=str)
def test_the_library_gives_the_known_answer(case, tmp_path):
    plan = majorant.load(saved(tmp_path / "plan.json", case.plan))
    schedule = majorant.solve(plan)
    for update in case.updates:
        schedule = majorant.replan(plan, schedule, [update])
    if case.then_put:
        schedule = majorant.replan(plan := case.then_put, schedule, [])
    case.check(schedule.to_dict())
    assert schedule.optimal or any(update["type"] == "next" for update in case.updates)
    assert majorant.verify(plan, schedule) == []


@pytest.mark.parametrize("case", [case for case in SOLVABLE if not case.then_put], ids=str)
def test_the_command_gives_the_known_answer(case, tmp_path):
    plan, updates = saved(tmp_path / "plan.json", case.plan), saved(tmp_path / "updates.json", case.updates)
    result = CliRunner().invoke(main, ["solve", plan, "--updates", updates, "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    case.check(json.loads(result.stdout))


@pytest.mark.parametrize("case", FILE_CASES, ids=str)
def test_the_library_gives_a_files_known_answer(case):
    plan = majorant.load(case.path, **case.options)
    schedule = majorant.solve(plan)
    for update in case.updates:
        schedule = majorant.replan(plan, schedule, [update])
    case.check(schedule.to_dict())
    assert majorant.verify(plan, schedule) == []


@pytest.mark.parametrize("case", FILE_CASES, ids=str)
def test_the_command_gives_a_files_known_answer(case, tmp_path):
    arguments = ["solve", str(case.path), *case.args, "--updates", saved(tmp_path / "updates.json", case.updates)]
    result = CliRunner().invoke(main, [*arguments, "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    case.check(json.loads(result.stdout))


@pytest.mark.parametrize("case", REFUSED, ids=str)
def test_the_library_refuses_an_impossible_plan(case):
    with pytest.raises(majorant.InputError) as refusal:
        majorant.solve(case.plan)
    case.check_refusal(msgspec.to_builtins(refusal.value.problems))


@pytest.mark.parametrize("case", REFUSED, ids=str)
def test_the_command_refuses_an_impossible_plan(case, tmp_path):
    result = CliRunner().invoke(main, ["check", saved(tmp_path / "plan.json", case.plan), "--json"])
    assert result.exit_code == 1
    case.check_refusal(json.loads(result.stdout)["problems"])
