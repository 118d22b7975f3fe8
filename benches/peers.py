"""Deferred acceptance by PyPI's `algmatch` and `matching` and by a compiled loop, with only the solve call timed."""

import random
import sys
import time
import warnings
from dataclasses import dataclass
from statistics import median
from typing import Any

import numba
import numpy as np
from algmatch import HospitalResidentsProblem
from matching.games import HospitalResident
from numpy.typing import NDArray

from harness import Timing


@dataclass(frozen=True)
class Market:
    """Fixed seats for as many as apply, and strict rankings of the applicants. Numbers start at 1."""

    lists: dict[int, list[int]]
    rankings: dict[int, list[int]]
    seats: int

    @staticmethod
    def draw(students: int, projects: int, length: int) -> "Market":
        lots = random.Random(0)
        lists = {student: lots.sample(range(1, projects + 1), length) for student in range(1, students + 1)}
        rankings: dict[int, list[int]] = {project: [] for project in range(1, projects + 1)}
        for student, wishes in lists.items():
            for project in wishes:
                rankings[project].append(student)
        for ranking in rankings.values():
            lots.shuffle(ranking)
        return Market(lists, rankings, students // projects)

    def named_lists(self) -> dict[str, list[str]]:
        return {f"r{student}": [f"h{project}" for project in wishes] for student, wishes in self.lists.items()}

    def named_rankings(self) -> dict[str, list[str]]:
        return {f"h{project}": [f"r{student}" for student in ranking] for project, ranking in self.rankings.items()}

    def for_spr(self) -> dict[str, Any]:
        projects = {name: {"ranking": ranking, "seats": self.seats} for name, ranking in self.named_rankings().items()}
        return {"students": self.named_lists(), "projects": projects}


def by_algmatch(market: Market) -> Timing:
    hospitals = {
        project: {"capacity": market.seats, "preferences": ranking} for project, ranking in market.rankings.items()
    }
    problem = HospitalResidentsProblem(dictionary={"residents": market.lists, "hospitals": hospitals})
    began = time.perf_counter()
    result = problem.get_stable_matching()
    seconds = time.perf_counter() - began
    return Timing(seconds, {student: project or None for student, project in result["resident_sided"].items()})


def by_matching(market: Market) -> Timing:
    # The library deep-copies its players, who all refer to each other.
    sys.setrecursionlimit(1_000_000)
    lists, rankings = market.named_lists(), market.named_rankings()
    with warnings.catch_warnings(action="ignore"):
        game = HospitalResident.create_from_dictionaries(lists, rankings, dict.fromkeys(rankings, market.seats))
    began = time.perf_counter()
    result = game.solve(optimal="resident")
    seconds = time.perf_counter() - began
    places = {student.name: project.name for project, students in result.items() for student in students}
    return Timing(seconds, {student: places.get(student) for student in lists})


Indices = NDArray[np.int32]


@numba.njit
def propose(lists: Indices, standings: Indices, projects: int, seats: int) -> Indices:
    """Gives each student's index in her list. A project keeps those whom it holds in a heap, the worst on top."""
    students, length = lists.shape
    choices = np.zeros(students, np.int32)
    heaps, held = np.zeros((projects + 1, seats), np.int64), np.zeros(projects + 1, np.int32)
    for student in range(students):
        while student >= 0 and choices[student] < length:
            project = lists[student, choices[student]]
            heap, key = heaps[project], np.int64(standings[student, choices[student]]) * students + student
            if held[project] < seats:
                at, student = held[project], -1
                held[project] += 1
                while at > 0 and heap[(at - 1) // 2] < key:
                    heap[at], at = heap[(at - 1) // 2], (at - 1) // 2
                heap[at] = key
                continue
            if key < heap[0]:
                student, at = heap[0] % students, 0
                while 2 * at + 1 < seats:
                    child = 2 * at + 1 + (2 * at + 2 < seats and heap[2 * at + 2] > heap[2 * at + 1])
                    if heap[child] < key:
                        break
                    heap[at], at = heap[child], child
                heap[at] = key
            choices[student] += 1
    return choices


def by_numba(market: Market) -> Timing:
    """The median of five runs on arrays that are ready, after one run to compile."""
    places = {project: {student: at for at, student in enumerate(own)} for project, own in market.rankings.items()}
    lists = np.array(list(market.lists.values()), np.int32)
    standings = np.array([[places[p][student] for p in own] for student, own in market.lists.items()], np.int32)
    seconds = []
    for _ in range(6):
        began = time.perf_counter()
        choices = propose(lists, standings, len(market.rankings), market.seats)
        seconds.append(time.perf_counter() - began)
    named = zip(market.named_lists().items(), choices, strict=True)
    return Timing(median(seconds[1:]), {student: [*own, None][choice] for (student, own), choice in named})
