"""`--column` through the command, the client and the API."""

from click.testing import CliRunner

from majorant.client import Client
from majorant_cli.main import main
from tests.http_calls import WAIT

TABLE = b"Lp,Czas,Po\n1,3,\n3,5,1\n"


def test_repeated_columns_are_kept_for_a_merge(api, path):
    assert api.put(path + WAIT, TABLE).status == 400
    assert api.put(f"{path}{WAIT}&column=id=Lp&column=duration=Czas&column=after=Po", TABLE).json["finish"] == 8
    assert api.put(f"{path}{WAIT}&merge=true", TABLE.replace(b"5", b"7")).json["finish"] == 10


def test_the_client_and_the_command_name_columns(service, plan_id, tmp_path):
    assert Client(service.url).submit(plan_id, TABLE, column="id=Lp; duration=Czas; after=Po").schedule.finish == 8
    (file := tmp_path / "plan.csv").write_bytes(TABLE.replace(b"5", b"7"))
    flags = ["--column", "id=Lp", "--column", "duration=Czas", "--column", "after=Po"]
    for command in (["solve", str(file)], ["submit", str(file), plan_id]):
        assert "Finish: 10" in CliRunner().invoke(main, [*command, *flags], env={"MAJORANT_URL": service.url}).output
