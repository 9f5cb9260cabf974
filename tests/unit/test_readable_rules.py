"""What `majorant solve` prints of the rules."""

import pytest
from click.testing import CliRunner

from majorant.document import read_plan
from majorant.examples import mine_by_rounds, workshop_by_routings
from majorant.replanning import repair
from majorant_cli.commands.solve import command
from majorant_cli.readable import schedule_lines

ROUNDS = """{"templates": [{"id": "round", "activities": [{"id": "drill", "duration": 3}]}],
 "locations": [{"id": "face"}],
 "orders": [{"id": "north", "template": "round", "due": 1, "priority": 3, "location": "face"},
            {"id": "south", "template": "round", "location": "face"}]}"""


def solved(text, *flags):
    return CliRunner().invoke(command, ["-", *flags], input=text)


def test_orders_are_listed_with_their_weighted_lateness():
    lines = [" ".join(line.split()) for line in solved(ROUNDS).output.splitlines()]
    assert lines[lines.index("Order Start Finish Late Priority") + 1] == "north 0 3 2 3"
    assert "Late: 1 order, by 2 hours in all, or 6 weighted by priority" in lines
    assert lines[2].endswith("room at face after north/drill")


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (mine_by_rounds(), "the stock of ore-pass after"),
        (mine_by_rounds(), "the maximum lag to"),
        (workshop_by_routings(), "and a changeover"),
    ],
)
def test_an_activity_says_which_rule_it_waits_for(document, words):
    plan = read_plan(document)
    assert any(words in line for line in schedule_lines(repair(plan).schedule, plan))


def test_a_table_that_may_have_lost_its_links_is_not_called_optimal():
    assert "proved optimal" in solved("id,duration,after\na,1,\nb,2,a\n").output
    assert solved("id,duration\na,1\nb,2\n").output.endswith("(of the plan as it was read: see the warnings)\n")


def test_a_refused_update_is_named_by_its_row(tmp_path):
    (orders := tmp_path / "orders.csv").write_text("New this week\norder,template\neast,round\nwest,rond\n")
    assert str(solved(ROUNDS, "--updates", str(orders)).exception).startswith("row 4 (added)")
