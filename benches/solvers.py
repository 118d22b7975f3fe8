"""The best assignment by OR-Tools' minimum-cost flow, by HiGHS and by CP-SAT, with only the solve call timed."""

import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import highspy
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from ortools.sat.python import cp_model


@dataclass(frozen=True)
class Solved:
    seconds: float
    points: int
    is_proven: bool


def tiers(entries: list[Any]) -> list[list[str]]:
    return [[entry] if isinstance(entry, str) else entry for entry in entries]


@dataclass(frozen=True)
class Market:
    """Each acceptable pair's points, each project's terms, and each resource's copies with its seats at projects."""

    points: dict[str, dict[str, int]]
    terms: dict[str, dict[str, int]]
    resources: list[tuple[int, dict[str, int]]]
    data: dict[str, Any]

    @staticmethod
    def of(market: dict[str, Any], top: int) -> "Market":
        """A first choice earns `top` points, and one less for each project that is strictly higher."""
        terms: dict[str, Any] = {
            name: {"ranking": own} if isinstance(own, list) else own for name, own in market["projects"].items()
        }
        accepted = {name: set().union(*tiers(own["ranking"])) for name, own in terms.items() if "ranking" in own}
        points: dict[str, dict[str, int]] = {student: {} for student in market["students"]}
        for student, wishes in market["students"].items():
            above = 0
            for tier in tiers(wishes):
                points[student] |= {name: top - above for name in tier if student in accepted.get(name, {student})}
                above += len(tier)
        resources = []
        for own in market.get("resources", {}).values():
            seats = own["seats"] if isinstance(own["seats"], dict) else dict.fromkeys(own["projects"], own["seats"])
            resources.append((own.get("count", 1), seats))
        return Market(points, terms, resources, market)

    def is_flow(self) -> bool:
        are_units = all(set(seats.values()) == {1} for _, seats in self.resources)
        has_rules = "limits" in self.data or "budget" in self.data
        return are_units and not has_rules and not any("min_students" in own for own in self.terms.values())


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


@dataclass
class Program:
    """Maximises points over whole variables from 0 to their bounds. A row is a sum and the most that it may be."""

    bounds: list[int] = field(default_factory=list)
    points: list[int] = field(default_factory=list)
    rows: list[tuple[dict[int, int], int]] = field(default_factory=list)

    def variable(self, most: int = 1, points: int = 0) -> int:
        self.bounds.append(most)
        self.points.append(points)
        return len(self.bounds) - 1

    def at_most(self, terms: dict[int, int], most: int) -> None:
        self.rows.append((terms, most))


def ones(variables: Iterable[int]) -> dict[int, int]:
    return dict.fromkeys(variables, 1)


def formulate(market: Market, goal: str, fair: bool) -> Program:
    """The textbook model. Of limits it knows `at_most` and `open_at_most`, without weights."""
    program = Program()
    places: dict[str, dict[str, int]] = {project: {} for project in market.terms}
    for student, own in market.points.items():
        for project, points in own.items():
            places[project][student] = program.variable(1, 1 if goal == "matched" else points)
        program.at_most(ones(places[project][student] for project in own), 1)
    seats: dict[str, dict[int, int]] = defaultdict(dict)
    costs: dict[int, int] = {}
    for (copies, offers), terms in zip(market.resources, market.data.get("resources", {}).values(), strict=True):
        counts = {project: program.variable(copies) for project in offers}
        program.at_most(ones(counts.values()), copies)
        for project, count in counts.items():
            seats[project][count] = -offers[project]
            costs[count] = terms.get("cost", 0)
    if "budget" in market.data:
        program.at_most(costs, market.data["budget"])
    for project, terms in market.terms.items():
        heads = ones(places[project].values())
        program.at_most(heads | seats[project], terms.get("seats", 0))
        most = min(terms.get("max_students", len(heads)), len(heads) if seats[project] else terms.get("seats", 0))
        if "min_students" in terms:
            is_open = program.variable()
            program.at_most(heads | {is_open: -most}, 0)
            program.at_most(dict.fromkeys(heads, -1) | {is_open: terms["min_students"]}, 0)
        else:
            program.at_most(heads, most)
        if fair:
            forbid_envy(program, market, places, project)
    for limit in market.data.get("limits", {}).values():
        add_limit(program, market, places, limit)
    return program


def forbid_envy(program: Program, market: Market, places: dict[str, dict[str, int]], project: str) -> None:
    """If the project takes anybody from below a tier, everybody in that tier does at least as well as there."""
    ranking = tiers(market.terms[project].get("ranking", []))
    applicants = [kept for tier in ranking if (kept := [student for student in tier if student in places[project]])]
    previous = None
    for upper, lower in pairwise(applicants):
        takes_lower = program.variable()
        for student in lower:
            program.at_most({places[project][student]: 1, takes_lower: -1}, 0)
        for student in upper:
            own = market.points[student]
            as_good = (places[other][student] for other in own if own[other] >= own[project])
            program.at_most(dict.fromkeys(as_good, -1) | {takes_lower: 1}, 0)
        if previous is not None:
            program.at_most({takes_lower: 1, previous: -1}, 0)
        previous = takes_lower


def add_limit(program: Program, market: Market, places: dict[str, dict[str, int]], limit: dict[str, Any]) -> None:
    attributes = market.data.get("attributes", {}).get("students", {})
    condition = limit.get("students", {}).items()
    groups = [
        [place for student, place in places[project].items() if condition <= attributes.get(student, {}).items()]
        for project in limit.get("projects", places)
    ]
    if "at_most" in limit:
        for counted in groups if limit.get("each") else [[place for group in groups for place in group]]:
            program.at_most(ones(counted), limit["at_most"])
    if "open_at_most" in limit:
        are_open = [program.variable() for _ in groups]
        program.at_most(ones(are_open), limit["open_at_most"])
        for group, is_open in zip(groups, are_open, strict=True):
            for place in group:
                program.at_most({place: 1, is_open: -1}, 0)


def by_highs(program: Program, limit: float) -> Solved:
    highs = highspy.Highs()
    for option, value in [("output_flag", False), ("mip_rel_gap", 0.0), ("time_limit", limit)]:
        highs.setOptionValue(option, value)
    for most, points in zip(program.bounds, program.points, strict=True):
        highs.addIntegral(ub=most, obj=-points)
    for terms, most in program.rows:
        highs.addRow(-highspy.kHighsInf, most, len(terms), list(terms), list(terms.values()))
    began = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - began
    is_proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Solved(seconds, round(max(0.0, -highs.getObjectiveValue())), is_proven)


def by_cp_sat(program: Program, limit: float) -> Solved:
    """Eight workers give it its usual portfolio of searches, however few the cores."""
    model = cp_model.CpModel()
    variables = [model.new_int_var(0, most, "") for most in program.bounds]
    for terms, most in program.rows:
        model.add(cp_model.LinearExpr.weighted_sum([variables[at] for at in terms], list(terms.values())) <= most)
    model.maximize(cp_model.LinearExpr.weighted_sum(variables, program.points))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = 8
    began = time.perf_counter()
    status = solver.solve(model)
    seconds = time.perf_counter() - began
    has_solution = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Solved(seconds, round(solver.objective_value) if has_solution else 0, status == cp_model.OPTIMAL)
