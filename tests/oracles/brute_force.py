"""The earliest finish of a plain plan, by trying every order of every contour."""

from itertools import pairwise, permutations, product


def best_finish(plan):
    contours = {}
    for activity in plan["activities"]:
        for contour in activity["uses"] if activity["duration"] else ():
            contours.setdefault(contour, []).append(activity["id"])
    finishes = (finish_in_orders(plan, orders) for orders in product(*map(permutations, contours.values())))
    return min(finish for finish in finishes if finish is not None)


def finish_in_orders(plan, orders):
    """None if the orders contradict the links."""
    duration = {activity["id"]: activity["duration"] for activity in plan["activities"]}
    gaps = [(first, second, duration[first]) for order in orders for first, second in pairwise(order)]
    for activity in plan["activities"]:
        for link in activity["after"]:
            source, target = link["activity"], activity["id"]
            from_finish, to_finish = (end == "F" for end in link["type"])
            gaps.append((source, target, link["lag"] + from_finish * duration[source] - to_finish * duration[target]))
    start = {activity["id"]: activity.get("not_before", 0) for activity in plan["activities"]}
    for _ in range(len(start) + 1):
        before = dict(start)
        for source, target, gap in gaps:
            start[target] = max(start[target], start[source] + gap)
        if start == before:
            return max(start[each["id"]] + each["duration"] + each.get("tail", 0) for each in plan["activities"])
    return None
