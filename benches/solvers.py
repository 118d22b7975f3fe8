"""The best assignment by OR-Tools' minimum-cost flow and by HiGHS, with only the solve call timed."""

import time
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import highspy
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow


@dataclass(frozen=True)
class Solved:
    seconds: float
    points: int
    is_proven: bool


@dataclass(frozen=True)
class Market:
    """Each acceptable pair's points, each project's terms, and each resource's copies with its seats at projects."""

    points: dict[str, dict[str, int]]
    terms: dict[str, dict[str, int]]
    resources: list[tuple[int, dict[str, int]]]

    @staticmethod
    def of(market: dict[str, Any], top: int) -> "Market":
        """A first choice earns `top` points, and one less for each project that is strictly higher."""
        terms: dict[str, Any] = {
            name: {"ranking": own} if isinstance(own, list) else own for name, own in market["projects"].items()
        }
        accepted = {name: set(own["ranking"]) for name, own in terms.items() if "ranking" in own}
        points: dict[str, dict[str, int]] = {student: {} for student in market["students"]}
        for student, wishes in market["students"].items():
            above = 0
            for tier in ([wish] if isinstance(wish, str) else wish for wish in wishes):
                points[student] |= {name: top - above for name in tier if student in accepted.get(name, {student})}
                above += len(tier)
        resources = []
        for own in market.get("resources", {}).values():
            seats = own["seats"] if isinstance(own["seats"], dict) else dict.fromkeys(own["projects"], own["seats"])
            resources.append((own.get("count", 1), seats))
        return Market(points, terms, resources)

    def is_flow(self) -> bool:
        are_units = all(set(seats.values()) == {1} for _, seats in self.resources)
        return are_units and not any("min_students" in own for own in self.terms.values())


def by_flow(market: Market) -> Solved:
    flow, students = SimpleMinCostFlow(), len(market.points)
    nodes: dict[object, int] = defaultdict(lambda: len(nodes))

    def arc(start: object, end: object, capacity: int, cost: int = 0) -> None:
        flow.add_arc_with_capacity_and_unit_cost(nodes[start], nodes[end], capacity, cost)

    for student, own in market.points.items():
        arc(("student", student), "sink", 1)
        for project, points in own.items():
            arc(("student", student), ("entry", project), 1, -points)
        flow.set_node_supply(nodes["student", student], 1)
    for project, terms in market.terms.items():
        arc(("entry", project), ("exit", project), terms.get("max_students", students))
        arc(("exit", project), "sink", terms.get("seats", 0))
    for index, (copies, seats) in enumerate(market.resources):
        arc(index, "sink", copies)
        for project in seats:
            arc(("exit", project), index, copies)
    flow.set_node_supply(nodes["sink"], -students)
    began = time.perf_counter()
    status = flow.solve()
    return Solved(time.perf_counter() - began, -flow.optimal_cost(), status == flow.OPTIMAL)


def by_highs(market: Market, limit: float) -> Solved:
    highs = highspy.Highs()
    for option, value in [("output_flag", False), ("mip_rel_gap", 0.0), ("time_limit", limit)]:
        highs.setOptionValue(option, value)
    heads: dict[str, list[Any]] = defaultdict(list)
    seats: dict[str, list[Any]] = defaultdict(list)
    for own in filter(None, market.points.values()):
        places = {project: highs.addBinary(obj=-points) for project, points in own.items()}
        highs.addConstr(highs.qsum(places.values()) <= 1)
        for project, place in places.items():
            heads[project].append(place)
    for copies, offers in market.resources:
        counts = {project: highs.addIntegral(ub=copies) for project in offers}
        highs.addConstr(highs.qsum(counts.values()) <= copies)
        for project, count in counts.items():
            seats[project].append(offers[project] * count)
    for project, own_heads in heads.items():
        terms, total = market.terms[project], highs.qsum(own_heads)
        highs.addConstr(total - highs.qsum(seats[project]) <= terms.get("seats", 0))
        most = min(
            terms.get("max_students", len(own_heads)), len(own_heads) if seats[project] else terms.get("seats", 0)
        )
        if "min_students" in terms:
            is_open = highs.addBinary()
            highs.addConstr(total <= most * is_open)
            highs.addConstr(total >= terms["min_students"] * is_open)
        else:
            highs.addConstr(total <= most)
    began = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - began
    return Solved(
        seconds, round(-highs.getObjectiveValue()), highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    )
