from tests.http_calls import WAIT
from tests.unit.formats.test_xer_out import SITE, WEEKS, rows


def test_an_xer_comes_back_with_the_sites_reports_and_is_in_no_schedule(api, path):
    assert api.put(path + WAIT, SITE.encode("cp1252")).status in (200, 201)
    assert api.post(f"{path}/updates{WAIT}", WEEKS["progress"]).status == 200
    file = api.get(f"{path}/schedule?format=xer").body
    assert [row["status_code"] for row in rows(file, "TASK")[:3]] == ["TK_Active", "TK_Complete", "TK_NotStart"]
    assert not any(
        b'"source"' in api.get(path + route).body
        for route in ("/schedule", "/schedule?format=csv", "/schedule?format=xml")
    )
    assert api.get(f"{path}/schedule?format=xer&state=open").status in (400, 422)


def test_a_merged_upload_is_the_file_that_comes_back(api, path):
    api.put(path + WAIT, SITE.encode("cp1252"))
    api.put(f"{path}{WAIT}&merge=true", SITE.replace("twice", "three times").encode("cp1252"))
    assert rows(api.get(f"{path}/schedule?format=xer").body, "TASKMEMO")[0]["task_memo"].endswith("three times")
