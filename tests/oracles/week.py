"""What a raw log of updates says of a site, worked out with none of the library's code."""

from collections import defaultdict


class Week:
    """`log` has the accepted updates that stand, in order of arrival, each with an `at` in whole hours."""

    def __init__(self, log):
        self.on_work, self.on_machines, self.moments = defaultdict(list), defaultdict(list), [0]
        for update in log:
            kind, activity = update["type"], update.get("activity")
            if kind in ("started", "progress", "paused", "finished", "duration"):
                self.on_work[activity].append(update)
            elif kind in ("down", "up"):
                self.on_machines[update["resource"]].append(update)
            elif kind == "retracted":
                self.on_work.pop(activity, None)
            else:
                self.moments.append(update["at"])
                if kind == "removed":
                    self.moments += [each["at"] for each in self.standing(activity)]
                    self.on_work.pop(activity, None)

    @property
    def now(self):
        of_work = (each["at"] for activity in list(self.on_work) for each in self.standing(activity))
        of_machines = (each["at"] for reports in self.on_machines.values() for each in reports if "from" not in each)
        return max([*self.moments, *of_work, *of_machines])

    def standing(self, activity):
        """A finish that is sent again replaces the first, and so does a start unless a pause lies between."""
        reports = self.on_work.get(activity, [])
        pauses = [each["at"] for each in reports if each["type"] == "paused"]
        by_kind = {}
        for number, each in enumerate(reports):
            kinds = {"finished": "finished", "started": ("started", sum(at < each["at"] for at in pauses))}
            by_kind[kinds.get(each["type"], number)] = each
        return sorted(by_kind.values(), key=lambda each: each["at"])

    def state(self, activity):
        """One of planned, started, paused and finished."""
        reports = [each for each in self.standing(activity) if each["type"] != "duration"]
        finish = self.finish(activity)
        if finish is not None:
            return "finished"
        return "planned" if not reports else "paused" if reports[-1]["type"] == "paused" else "started"

    def start(self, activity):
        for each in self.standing(activity):
            if each["type"] in ("started", "paused"):
                return each["at"] if each["type"] == "started" else None
        return None

    def finish(self, activity):
        reports = self.standing(activity)
        at = next((each["at"] for each in reports if each["type"] == "finished"), None)
        progress = [each for each in reports if each["type"] == "progress"]
        return None if at is None or (progress and progress[-1]["at"] > at and progress[-1]["remaining"]) else at

    def down_until(self, machine):
        """The end of a breakdown that is known to last past now."""
        reports = sorted((each for each in self.on_machines[machine] if "from" not in each), key=lambda e: e["at"])
        until = reports[-1].get("until") if reports and reports[-1]["type"] == "down" else None
        return until if until is not None and until > self.now else None
