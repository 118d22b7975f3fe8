"""Several places: `draft` and `optimal` beside fairpyx and HiGHS. Only solving is timed, and each time is a median."""

import argparse
import json
import random
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import fairpyx
import highspy

from harness import Spr, build, duration, print_table

Market = dict[str, Any]
RUNS = 5
HIGHS_SECONDS = 120.0


def courses(students: int, projects: int, length: int, *, has_periods: bool) -> Market:
    """Each student wants three places, and there is a tenth more seats than that."""
    draw = random.Random(1)
    names = [f"p{number}" for number in range(projects)]
    appeal = {name: draw.gauss(0, 1) for name in names}
    seats = round(3.3 * students / projects)
    return {
        "students": {
            f"s{number}": sorted(names, key=lambda name: appeal[name] + draw.gauss(0, 1))[:length]
            for number in range(students)
        },
        "projects": {
            name: {"seats": seats, "periods": [f"day{number % 3}"] if has_periods else []}
            for number, name in enumerate(names)
        },
        "places": 3,
    }


def points(market: Market) -> dict[str, dict[str, int]]:
    """Each student's Borda points for each project that she lists."""
    projects = market["projects"]
    table: dict[str, dict[str, int]] = {}
    for student, wishes in market["students"].items():
        table[student] = {}
        topics: set[str] = set()
        for entry in wishes:
            tier = [entry] if isinstance(entry, str) else entry
            table[student] |= dict.fromkeys(tier, len(projects) - len(topics))
            topics |= {projects[name].get("topic", name) for name in tier}
    return table


def by_fairpyx(market: Market, algorithm: Callable[..., Any]) -> float:
    values = {student: dict.fromkeys(market["projects"], 0) | own for student, own in points(market).items()}
    seats = {name: terms["seats"] for name, terms in market["projects"].items()}
    instance = fairpyx.Instance(valuations=values, agent_capacities=market["places"], item_capacities=seats)

    def once() -> float:
        began = time.perf_counter()
        fairpyx.divide(algorithm, instance=instance)
        return time.perf_counter() - began

    return statistics.median(once() for _ in range(RUNS))


def by_highs(market: Market) -> str:
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("time_limit", HIGHS_SECONDS)
    solver.setOptionValue("mip_rel_gap", 0.0)
    at_project = defaultdict(list)
    for student, own in points(market).items():
        chosen = {name: solver.addBinary(obj=-worth) for name, worth in own.items()}
        clashing = defaultdict(list)
        for name, variable in chosen.items():
            terms = market["projects"][name]
            at_project[name].append(variable)
            for clash in [*terms.get("periods", []), ("topic", terms.get("topic", name))]:
                clashing[clash].append(variable)
        places = market["places"]
        solver.addConstr(solver.qsum(chosen.values()) <= (places if isinstance(places, int) else places[student]))
        for variables in clashing.values():
            if len(variables) > 1:
                solver.addConstr(solver.qsum(variables) <= 1)
    for name, variables in at_project.items():
        solver.addConstr(solver.qsum(variables) <= market["projects"][name]["seats"])
    began = time.perf_counter()
    solver.run()
    return f"{duration(time.perf_counter() - began)}, {round(-solver.getInfo().objective_function_value):,} points"


def by_spr(spr: Spr, policy: str, market: Path) -> str:
    runs = spr.timings(policy, market, range(RUNS))
    seconds = duration(statistics.median(run.seconds for run in runs))
    optima = [run.optimum for run in runs if run.optimum]
    if not optima:
        return seconds
    worst = min(optima, key=lambda optimum: optimum["value"][0])
    return f"{seconds}, {worst['value'][0]:,} points, {'proven' if worst['proven'] else 'not proven'}"


def rows(spr: Spr, data: Path | None) -> Iterator[list[str]]:
    for has_periods in (True, False):
        market = courses(1000, 50, 50, has_periods=has_periods)
        path = spr.write("courses.json", market)
        name = "1,000 × 50, " + ("3 periods" if has_periods else "no periods")
        round_robin = duration(by_fairpyx(market, fairpyx.algorithms.round_robin))
        yield [name, "`draft`", by_spr(spr, "draft", path), round_robin, ""]
        utilitarian = duration(by_fairpyx(market, fairpyx.algorithms.utilitarian_matching))
        yield [name, "`optimal`", by_spr(spr, "optimal", path), utilitarian, by_highs(market)]
    if data:
        path = data.resolve() / "umass-2024" / "market.json"
        yield ["UMass 2024", "`optimal`", by_spr(spr, "optimal", path), "", by_highs(json.loads(path.read_text()))]
    path = spr.write("large.json", courses(100_000, 60, 12, has_periods=True))
    yield ["100,000 × 60, 3 periods", "`draft`", by_spr(spr, "draft", path), "", ""]
    path = spr.generate("week.json", model="week")
    yield ["`example:week`", "`optimal`", by_spr(spr, "optimal", path), "", ""]
    path = spr.generate("school.json", model="week", students=100_000, projects=60)
    yield ["A week of 100,000, with rooms", "`draft`", by_spr(spr, "draft", path), "", ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="the folder of external data, for the real market")
    parser.add_argument("--spr", type=Path, help="a release build, instead of building one")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        spr = build(Path(folder), arguments.spr)
        print_table(["Market", "Policy", "spr", "fairpyx", "HiGHS"], rows(spr, arguments.data))


if __name__ == "__main__":
    main()
