"""Prints the table of docs/reference/optimal.md. Ends with an error if a peer contradicts a proof or a bound of ours."""

import argparse
import json
import random
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from statistics import median
from typing import Any

from harness import ROOT, Spr, build, duration, print_table
from solvers import Market, Solved, by_cp_sat, by_flow, by_highs, formulate

PEERS_LIMIT = 15.0
# To a peer, a placed student is worth more than the choices of all.
PLACE = 10_000
# The general solvers get no larger markets.
MOST_STUDENTS = 5000


@dataclass(frozen=True)
class Case:
    name: str
    market: dict[str, Any]
    goal: str = "borda"
    fair: bool = False


def department(students: int) -> dict[str, Any]:
    """Supervisors of three projects each, with a fifth more places than students, who list six by popularity."""
    lots, supervisors = random.Random(0), students // 5
    names = [f"p{number}" for number in range(3 * supervisors)]
    popularity = list(accumulate(lots.lognormvariate(0, 0.8) for _ in names))
    lists = (list(dict.fromkeys(lots.choices(names, cum_weights=popularity, k=9)))[:6] for _ in range(students))
    return {
        "students": {f"s{number}": own for number, own in enumerate(lists)},
        "projects": {name: {"max_students": lots.randint(2, 4)} for name in names},
        "resources": {f"l{n}": {"seats": 1, "count": 6, "projects": names[n::supervisors]} for n in range(supervisors)},
    }


def markets(spr: Spr, cases: Path | None, data: Path | None) -> Iterator[Case]:
    for path in filter(None, [cases, ROOT / "tests" / "cases" / "hard-limits.jsonl"]):
        for line in path.read_text().splitlines():
            case = json.loads(line)
            yield Case(case["name"], case["instance"])
    yield Case("department of 50,000", department(50_000))
    yield Case("nursery town of 2,000", json.loads(spr.run("generate", "--model=nursery", "--students=2000")))
    if data:
        yield Case("SDU 2016, `rank_sum`", json.loads((data / "sdu-2016" / "market.json").read_text()), "rank_sum")
        for year in ["2017-2018", "2018-2019"]:
            market = json.loads((data / "wpi" / f"{year}.json").read_text())
            yield Case(f"WPI {year}, `matched` and `fair`", market, "matched", fair=True)


def row(spr: Spr, case: Case) -> list[str]:
    name, market, goal = case.name, case.market, case.goal
    runs = spr.timings("optimal", spr.write("market.json", market), [0] * 3, objective=goal, fair=case.fair)
    optimum = runs[0].optimum or {}
    model = Market.of(market, len(market["projects"]) if goal == "borda" else PLACE - 1)
    program = formulate(model, goal, case.fair) if len(model.points) <= MOST_STUDENTS else None
    value, bound = (
        PLACE * own[0] - own[1] if goal == "rank_sum" else own[0] for own in (optimum["value"], optimum["bound"])
    )

    def shown(points: int) -> str:
        return f"{-points % PLACE if goal == 'rank_sum' else points:,}"

    def peer(solved: Solved) -> str:
        if solved.points > bound or solved.is_proven and solved.points < value:
            sys.exit(f"{name}: a peer has {solved.points}, and spr {value} with a bound of {bound}")
        is_same = solved.is_proven and solved.points == value
        return duration(solved.seconds) + (
            "" if is_same else f", {shown(solved.points)}{'' if solved.is_proven else ' unproven'}"
        )

    return [
        name,
        shown(value),
        "proven" if optimum["proven"] else shown(bound),
        duration(median(run.seconds for run in runs)),
        peer(by_flow(model)) if model.is_flow() and not case.fair else "",
        peer(by_highs(program, PEERS_LIMIT)) if program else "",
        peer(by_cp_sat(program, PEERS_LIMIT)) if program else "",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=Path, help="a file with a `name` and an `instance` in each line of JSON")
    parser.add_argument("--data", type=Path, help="the folder of external data, for the real markets")
    parser.add_argument("--spr", type=Path, help="a release build, instead of building one")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        spr = build(Path(folder), arguments.spr)
        rows = (row(spr, case) for case in markets(spr, arguments.cases, arguments.data))
        print_table(["Market", "Value", "Bound", "spr", "OR-Tools flow", "HiGHS", "CP-SAT"], rows)


if __name__ == "__main__":
    main()
