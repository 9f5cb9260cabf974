"""Undo, previews and merging, on random plans through random updates."""

from contextlib import suppress
from random import Random

import majorant
from majorant.document import read_plan, write_plan
from majorant.document.updates import apply_updates, replace_plan
from majorant.document.updates.merging import merged
from majorant.errors import InputError
from majorant.model.schedule import Schedule
from majorant.model.validation import validate
from majorant_store.records import Origin
from tests.oracles.random_plans import any_update, mixed_plan, seeds
from tests.stories import as_it_stands

EFFORT = {"iterations": 200, "threads": 1}
HOURS = range(0, 12, 2)


def possible_plans(count):
    for seed in seeds(count):
        chance = Random(seed)
        document = mixed_plan(chance, (3, 12))
        try:
            validate(read_plan(document))
        except InputError:
            continue
        yield seed, chance, document


def test_the_library_undoes_its_way_back_through_every_schedule():
    for seed, chance, document in possible_plans(60):
        schedules = [majorant.solve(document, **EFFORT)]
        for hour in HOURS:
            with suppress(InputError):
                schedules.append(majorant.replan(document, schedules[-1], any_update(chance, document, hour), **EFFORT))
        schedule = schedules.pop()
        for expected in reversed(schedules):
            schedule = majorant.undo(document, Schedule.from_json(schedule.to_json()))
            assert as_it_stands(schedule) == as_it_stands(expected), seed
            assert majorant.verify(document, schedule) == majorant.verify(document, expected), seed


def test_the_service_applies_each_preview_and_undoes_its_way_back(harness):
    for seed, chance, document in possible_plans(25):
        plan = str(seed)
        harness.settle(harness.put(document, plan=plan))
        schedules = [harness.schedule(plan)]
        for hour in HOURS:
            updates = [any_update(chance, document, hour)]
            asked = harness.settle(harness.store.what_ifs.ask(plan, updates, Origin("r")))
            if asked.state == "done":
                shown = Schedule.from_json(harness.store.what_ifs.answer(asked.id))
                harness.settle(harness.store.writes.post_updates(plan, updates, Origin("r"), asked.id))
                schedules.append(harness.schedule(plan))
                assert as_it_stands(schedules[-1]) == as_it_stands(shown), seed
        for expected in reversed(schedules[:-1]):
            harness.settle(harness.undo(plan=plan))
            assert as_it_stands(harness.schedule(plan)) == as_it_stands(expected), seed


def test_merging_the_same_file_keeps_every_edit_and_merging_without_edits_is_replacing():
    def work_in(plan):
        written = write_plan(plan)
        written["activities"] = [
            each | {"after": sorted(each.get("after", ()), key=str)} for each in written["activities"]
        ]
        return {name: value for name, value in written.items() if name not in ("updates", "warnings")}

    for seed, chance, document in possible_plans(200):
        upload = current = read_plan(document)
        for hour in HOURS:
            with suppress(InputError):
                current = apply_updates(current, [any_update(chance, document, hour)])
        assert work_in(replace_plan(current, merged(upload, upload, current))) == work_in(current), seed
        assert work_in(merged(upload, current, upload)) == work_in(current), seed
