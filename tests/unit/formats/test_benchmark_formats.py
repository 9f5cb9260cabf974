import pytest

from majorant.document import write_plan
from majorant.formats import read
from tests.locations import DATA, needs_data
from tests.unit.formats.files import hours, links, plan_in, refusal_of

SINGLE_MODE = """************************************************************************
jobs (incl. supersource/sink ):  3
RESOURCES
  - renewable                 :  1   R
  - nonrenewable              :  0   N
************************************************************************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          1           2
   2        1          1           3
   3        1          0
************************************************************************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1
------------------------------------------------------------------------
  1      1     0       0
  2      1     8       4
  3      1     0       0
************************************************************************
RESOURCEAVAILABILITIES:
  R 1
   12
************************************************************************
"""


def resources_of(plan, id):
    return [option.resource for use in plan.activities[id].uses for option in use.options]


def test_a_job_shop_is_chains_of_operations_on_machines():
    plan = plan_in("# two jobs\n2 2\n0 3 1 4\n1 5 0 6 -1 -1\n")
    assert hours(plan) == {"j1-1": 3, "j1-2": 4, "j2-1": 5, "j2-2": 6}
    assert (links(plan, "j2-2"), resources_of(plan, "j2-2")) == ([("j2-1", "FS", 0)], ["m0"])


def test_an_open_shop_has_contours_and_no_links():
    plan = plan_in("2 3\n30 40 50\n60 70 80\n")
    assert (hours(plan)["j2-3"], links(plan, "j2-3"), resources_of(plan, "j2-3")) == (80, [], ["j2", "m3"])


def test_a_flexible_operation_takes_the_time_of_the_machine_chosen():
    options = plan_in("1 2 1.5\n2  2 1 5 2 7  1 2 9\n").activities["j1-1"].uses[0].options
    assert [(option.resource, option.duration / 3.6e9) for option in options] == [("m1", 5), ("m2", 7)]


def test_both_project_formats_give_the_same_plan():
    plan = plan_in(SINGLE_MODE)
    assert plan == plan_in("3 1\n12\n0 0 1 2\n8 4 1\n 3\n0 0 0\n")
    assert (plan.resources["R1"].capacity, plan.activities["2"].uses[0].amount) == (12, 4)


def test_numbers_that_fit_two_formats_ask_for_the_option_that_settles_it():
    assert "--input-format" in refusal_of("2 2\n1 3\n0 4\n").message
    assert len(plan_in("2 2\n1 3\n0 4\n", input_format="openshop").activities) == 4


@pytest.mark.parametrize("text", ["3 2\n0 3 1 4\n1 5 0 6\n", "2 2\n0 3 1 4\n1 5 0", "2 2\n", SINGLE_MODE[:-120]])
def test_a_file_that_is_cut_off_is_refused(text):
    assert "cut off" in refusal_of(text).message


def test_a_lag_that_points_back_is_a_maximum_lag():
    text = "2 1 0 0\n0 1 1 1 [0]\n1 1 1 2 [3]\n2 1 2 1 3 [-5] [2]\n3 1 0\n0 1 0 0\n1 1 3 1\n2 1 2 1\n3 1 0 0\n1\n"
    [link] = write_plan(plan_in(text))["activities"][2]["after"]
    assert link == {"activity": "1", "type": "SS", "lag": 3, "max_lag": 5}


@needs_data
@pytest.mark.parametrize(
    ("name", "activities", "resources"),
    [
        ("jobshop/ta21.txt", 400, 20),
        ("openshop/ta4x4_1.txt", 16, 8),
        ("flexible/mk01.fjs", 55, 6),
        ("rcpsp/j120_11_1.rcp", 122, 4),
        ("maxlag/ubo100-psp13.sch", 102, 5),
    ],
)
def test_the_public_benchmarks_are_recognised_by_content(name, activities, resources):
    plan = read((DATA / "benchmarks" / name).read_bytes())
    assert (len(plan.activities), len(plan.resources)) == (activities, resources)
