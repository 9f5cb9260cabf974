"""Undo, previews, conditions and merged uploads, over HTTP and through the client and the command."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from click.testing import CliRunner

from majorant.client import Client, ServiceError
from majorant_cli.main import main
from tests.acceptance.api.plans import RIG, activity_in, lasting
from tests.http_calls import WAIT, Api
from tests.shops import chain, job_shop
from tests.stories import as_it_stands, update


def test_the_log_shows_uploads_undos_and_what_is_withdrawn(api, rig):
    before = api.final(rig)
    api.report(rig, lasting("access", 9))
    api.submit(rig, chain(a=1))
    first, again = (api.post(f"{rig}/undo{WAIT}", None, idempotency_key="k") for _ in range(2))
    undone = api.post(f"{rig}/undo{WAIT}", {"revision": 2}).json

    assert first.headers["Location"] == again.headers["Location"]
    assert (undone["activities"], undone["revision"], undone["final"]) == (before["activities"], 5, True)
    log = api.get(f"{rig}/updates").json
    assert [(row["type"], row["revision"], row.get("undoes"), row.get("withdrawn_by")) for row in log["updates"]] == [
        ("duration", 2, None, 5),
        ("plan", 3, None, 4),
        ("undo", 4, 3, None),
        ("undo", 5, 2, None),
    ]
    assert (log["created"]["type"], log["created"]["revision"]) == ("plan", 1)


def test_an_undo_that_cannot_be_done_says_why(api, rig):
    assert api.post(f"{rig}/undo{WAIT}", None).refusal == (422, "nothing_to_undo")
    assert api.post(f"{rig}/undo?revision=2", None).refusal == (400, "parameter")
    assert api.post(f"{rig}-not/undo", None).refusal == (404, "no_plan")
    for body in ({"revison": 2}, {"revision": 0}, {"revision": "2"}, b"2,", b"\xff"):
        assert api.post(f"{rig}/undo", body).refusal == (400, "format")


def test_a_reporter_may_undo_reports_and_not_edits(start_service):
    service, path = start_service(), "/v1/plans/p"
    planner, reporter = (Api(service.url, service.store.tokens.create(role, role)) for role in ("plan", "report"))
    planner.submit(path, RIG)
    planner.report(path, update("pinned", "b", start=1))
    planner.report(path, lasting("a", 4))
    assert reporter.post(f"{path}/undo{WAIT}", None).status == 200
    assert reporter.post(f"{path}/undo{WAIT}", None).refusal == (403, "role")
    assert planner.post(f"{path}/undo{WAIT}", None).status == 200


def test_an_upload_can_be_previewed_and_then_applied_as_shown(service, plan_id):
    client = Client(service.url)
    client.submit(plan_id, job_shop(4, 4))
    preview = client.preview_upload(plan_id, job_shop(12, 12))
    assert preview.schedule.changes.causes[0].type == "plan"
    assert (client.schedule(plan_id).revision, len(client.plan(plan_id).activities)) == (1, 16)
    applied = client.submit(plan_id, job_shop(12, 12), preview=preview.job).schedule
    assert as_it_stands(applied) == as_it_stands(preview.schedule)


def test_of_several_planners_who_edit_one_revision_only_one_gets_through(api, rig):
    tag = api.get(rig).headers["ETag"]
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda n: api.put(rig, chain(a=n), if_match=tag, idempotency_key=str(n)), range(6)))
    assert sorted(answer.status for answer in answers) == [202, 412, 412, 412, 412, 412]
    winner = next(n for n, answer in enumerate(answers) if answer.status == 202)
    assert api.final(rig)["finish"] == winner
    assert api.put(rig, chain(a=winner), if_match=tag, idempotency_key=str(winner)).status == 202
    assert api.call("DELETE", rig, if_match=tag).refusal == (412, "precondition")
    assert api.call("DELETE", rig, if_none_match="*").status == 412
    assert api.call("DELETE", rig, if_match=api.get(f"{rig}/schedule").headers["ETag"]).status == 204


def test_a_plan_can_be_put_only_if_it_is_new_or_only_if_it_is_not(service, api, path, plan_id):
    assert api.put(path, RIG, if_match="*").refusal == (412, "precondition")
    assert api.get(path).refusal == (404, "no_plan")
    client = Client(service.url)
    client.submit(plan_id, RIG, if_new=True)
    with pytest.raises(ServiceError, match="exists"):
        client.submit(plan_id, RIG, if_new=True)
    assert client.submit(plan_id, RIG, if_match=client.tag(plan_id)).schedule.revision == 2


def test_a_merged_file_is_read_as_the_last_was_and_keeps_edits_until_undone(api, path):
    first, second = b"id,duration,after\na,60,\nb,60,a\nc,60,b\n", b"id,duration,after\nb,60,a\nc,30,b\n"
    assert api.put(f"{path}{WAIT}&unit=minutes&merge=true", first).json["finish"] == 180
    api.report(path, [update("finished", "a", at=70), lasting("b", 100)])
    assert api.put(f"{path}?merge=true&what_if=true", second).json["finish"] == 200
    for _ in range(2):
        merged = api.put(f"{path}{WAIT}&merge=true", second, idempotency_key="k").json
        assert (merged["revision"], merged["finish"], activity_in(merged, "a")["state"]) == (3, 200, "finished")

    assert api.put(f"{path}{WAIT}&merge=true", second.replace(b"30", b"10")).json["finish"] == 180
    assert api.post(f"{path}/undo{WAIT}", None).json["finish"] == 200
    assert api.put(f"{path}{WAIT}&merge=true", second).json["finish"] == 200
    fallen = api.post(f"{path}/undo{WAIT}", {"revision": 2}).json
    assert (fallen["finish"], [warning["code"] for warning in fallen["warnings"]]) == (180, ["writes_dropped"])


def test_the_commands_preview_apply_merge_and_undo(service, plan_id, tmp_path):
    def majorant(*arguments):
        result = CliRunner().invoke(main, list(map(str, arguments)), None, {"MAJORANT_URL": service.url}, False)
        assert result.exit_code == 0, result.output
        return result.output

    (file := tmp_path / "plan.csv").write_text("id,duration,after\na,1,\nb,1,a\n")
    majorant("submit", file, plan_id, "--if-new")
    (job,) = re.findall(r"--preview (\w+)", majorant("report", plan_id, "duration", "a", 5, "--what-if"))
    assert "Finish: 6" in majorant("report", plan_id, "duration", "a", 5, "--preview", job)
    file.write_text("id,duration,after\na,1,\nb,3,a\n")
    assert "The plan is unchanged" in majorant("submit", file, plan_id, "--merge", "--what-if")
    assert "Finish: 8" in majorant("submit", file, plan_id, "--merge")
    assert "Finish: 4" in majorant("undo", plan_id, 2)
    assert "Finish: 2" in majorant("undo", plan_id)
