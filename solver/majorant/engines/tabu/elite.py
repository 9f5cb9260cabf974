"""A pool of good schedules, held apart early and allowed to converge late (Constantino and Segura)."""

import numpy as np

from majorant.engines.tabu.graph import Integers
from majorant.engines.tabu.workspace import Candidate, sorted_by

_SPREAD = 0.4  # the least distance at the outset, as a share of the first members' mean distance
_WEIGHTS = 1024


class Elite:
    def __init__(self) -> None:
        self.members: list[Candidate] = []
        self._distances = np.zeros((0, 0), np.int64)
        self._first_spread = 0.0

    def add(self, newcomer: Candidate) -> None:
        count = len(self.members)
        distances = np.zeros((count + 1, count + 1), np.int64)
        distances[:count, :count] = self._distances
        distances[count, :count] = distances[:count, count] = [
            np.abs(member.centres - newcomer.centres).sum() for member in self.members
        ]
        self.members.append(newcomer)
        self._distances = distances

    def trim(self, size: int, spent: float) -> None:
        """Drop the worse of the closest two while they are too close, and otherwise the worst of all."""
        while (count := len(self.members)) > size:
            self._first_spread = self._first_spread or int(self._distances.sum()) / (count * (count - 1))
            apart = np.where(np.eye(count, dtype=bool), np.iinfo(np.int64).max, self._distances)
            too_close = apart.min() <= _SPREAD * self._first_spread * max(0, 1 - spent)
            rivals = sorted(divmod(int(apart.argmin()), count)) if too_close else range(count)
            dropped = max(rivals, key=lambda index: self.members[index].cost)
            del self.members[dropped]
            self._distances = np.delete(np.delete(self._distances, dropped, 0), dropped, 1)

    def parents(self, random: np.random.Generator) -> tuple[Candidate, Candidate]:
        count = len(self.members)
        first = int(random.random() * count)
        return self.members[first], self.members[(first + 1 + int(random.random() * (count - 1))) % count]


def blend(first: Candidate, second: Candidate, random: np.random.Generator) -> tuple[Integers, Integers]:
    """An order and modes between two schedules: the path relinking of Peng, Lü and Cheng, in one step.

    A weighted mean of their times keeps every precedence that both have, and so every link.
    """
    share = 0.3 + 0.4 * random.random()
    weight = int(share * _WEIGHTS)
    order = sorted_by(weight * first.centres + (_WEIGHTS - weight) * second.centres)
    return order, np.where(random.random(len(order)) < share, first.modes, second.modes)
