"""Deferred acceptance by PyPI's `algmatch` and `matching`, with only the solve call timed."""

import random
import sys
import time
import warnings
from dataclasses import dataclass
from typing import Any

from algmatch import HospitalResidentsProblem
from matching.games import HospitalResident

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
