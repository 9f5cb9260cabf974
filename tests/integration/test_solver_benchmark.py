from xml.etree import ElementTree

import pytest

from benchmarks.__main__ import main
from benchmarks.solver.families import best_known
from benchmarks.solver.problems import Option, Problem, checked_finish
from majorant import load
from majorant.problem.bounds import clique_bound, quick_bound
from tests.instances import reduced
from tests.locations import DATA, needs_data

FILES = {  # with their optimal finishes
    "jobshop/ta01.txt": ("2 2\n0 3 1 2\n1 4 0 1\n", 6),
    "openshop/ta2x2_1.txt": ("2 2\n3 2\n1 4\n", 6),
    "flexible/mk01.fjs": ("2 2 1.3\n2 1 1 3 1 2 1\n1 2 1 4 2 5\n", 6),
    "rcpsp/j30_1_1.rcp": ("4 1\n3\n0 0 2 2 3\n2 2 1 4\n3 2 1 4\n0 0 0\n", 5),
}


def data_in(folder, off_by=0):
    for name, (text, _) in FILES.items():
        (folder / "benchmarks" / name).parent.mkdir(parents=True)
        (folder / "benchmarks" / name).write_text(text)
    rows = "".join(f"{name},{best + off_by},{best + off_by}\n" for name, (_, best) in FILES.items())
    (folder / "benchmarks/best-known.csv").write_text("file,lower_bound,best_known\n" + rows)
    return ["--data", str(folder), "solver", "--limits", "60"]


def test_a_run_reports_each_family_and_is_resumed_from_its_results(tmp_path, capsys):
    command = [*data_in(tmp_path), "--results", str(tmp_path / "runs.jsonl"), "--plot", str(tmp_path / "gaps.svg")]
    main(command)
    first = capsys.readouterr()
    assert first.out.count("| 60 s | 1 | 0.00% | 1 |") == first.out.count("| 0.00% (2 workers) |") == len(FILES)
    assert len(ElementTree.parse(tmp_path / "gaps.svg").findall(".//{*}polyline")) == 2 * len(FILES)
    main(command)
    assert tuple(capsys.readouterr()) == (first.out, "")


def test_a_finish_below_the_published_bound_stops_the_benchmark(tmp_path):
    with pytest.raises(SystemExit, match="the optimum lies between 7 and 7"):
        main(data_in(tmp_path, off_by=1))


@pytest.mark.parametrize(("links", "capacity", "fault"), [([(0, 1)], 2, "link"), ([], 1, "resource")])
def test_the_peers_schedules_are_checked(links, capacity, fault):
    with pytest.raises(ValueError, match=fault):
        checked_finish(Problem([[Option(2, ((0, 1),))]] * 2, links, [capacity]), [0, 1], [0, 0])


@needs_data
def test_no_bound_passes_a_best_known_finish():
    folder = DATA / "benchmarks"
    known = best_known(folder)
    for file in [*folder.glob("flexible/mk*"), *folder.glob("rcpsp/j[36]0*"), *folder.glob("openshop/ta?x*")]:
        instance, _ = reduced(load(file))
        assert max(quick_bound(instance), clique_bound(instance)).finish <= known[file.name].finish, file.name
