from threading import Event, current_thread

from majorant.engines import calm, search
from majorant_worker.warming import WarmUp
from tests.service import eventually


def test_a_search_that_waits_for_the_compiler_holds_up_no_other(monkeypatch):
    compiled, small_plan_done = Event(), Event()
    monkeypatch.setattr(search, "warm_up", compiled.wait)
    monkeypatch.setattr(calm, "warm_up", compiled.wait)
    warm_up = WarmUp(is_wanted=True)
    warm_up.run(lambda: compiled.wait(120))
    warm_up.run(small_plan_done.set)
    assert small_plan_done.wait(120)

    compiled.set()
    threads = []
    eventually(lambda: warm_up.run(lambda: threads.append(current_thread())) or current_thread() in threads)
