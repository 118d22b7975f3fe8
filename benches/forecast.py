"""Prints the tables of docs/reference/forecast.md."""

import argparse
import json
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, stdev
from typing import Any

from harness import Spr, build, print_table

Runs = list[dict[str, Any]]
Rows = Iterator[list[str]]

RIVALS = ["acda", "svda", "sda"]
POLICIES = [*RIVALS, "forecast", "sd"]
RUNS = 1000
# The constants of `forecast` were chosen on seeds below 500.
FIRST_SEED = 10_000

GENERATED: list[tuple[str, str, dict[str, object]]] = [
    ("Paper's, φ 0.1", "borda", {"phi": 0.1}),
    ("Paper's, φ 0.7", "borda", {"phi": 0.7}),
    ("Compatibility 0.6, φ 0.3", "borda", {"compatibility": 0.6, "phi": 0.3}),
    ("Nursery, 400 children", "matched", {"model": "nursery"}),
    ("Uniform lists, φ 0", "borda", {"phi": 0}),
    ("Nearly equal lists, φ 2", "borda", {"phi": 2}),
    ("Lists of 3, φ 0.3", "borda", {"list_length": 3, "phi": 0.3}),
    ("2 types, φ 1.5, compatibility 0.4", "borda", {"types": 2, "phi": 1.5, "compatibility": 0.4}),
    ("3 types, φ 0.7", "borda", {"types": 3}),
    ("6 types, φ 1.5", "borda", {"types": 6, "phi": 1.5}),
]


def compare(spr: Spr, *market: object, runs: int = RUNS, seed: int = FIRST_SEED) -> Runs:
    options = ["--policy", ",".join(POLICIES), "--runs", runs, "--seed", seed, "--format", "json"]
    rows: Runs = json.loads(spr.run("compare", *market, *options))["rows"]
    return rows


def summary(name: str, metric: str, runs: Runs) -> list[str]:
    """Each policy's mean, and the paired lead of `forecast` over its best rival with a 95% interval."""
    values: dict[str, list[float]] = defaultdict(list)
    for run in sorted(runs, key=lambda run: run["seed"]):
        values[run["policy"]].append(run[metric])
    best = max(RIVALS, key=lambda policy: mean(values[policy]))
    leads = [ours - theirs for ours, theirs in zip(values["forecast"], values[best], strict=True)]
    margin, digits = 1.96 * stdev(leads) / len(leads) ** 0.5, 2 if metric == "borda" else 1
    means = [f"{mean(values[policy]):.{digits}f}" for policy in POLICIES]
    lead = f"{mean(leads):+.{digits + 1}f} ± {margin:.{digits + 1}f}"
    return [name, "Borda" if metric == "borda" else metric, *means, lead]


def generated(spr: Spr) -> Rows:
    for name, metric, settings in GENERATED:
        yield summary(name, metric, compare(spr, *(f"--generate={key}={value}" for key, value in settings.items())))


def course_lists(data: Path, number: int) -> list[list[str]]:
    """A PrefLib line `4: 9,2,5` stands for four students."""
    file = data / "preflib-00009-agh" / f"00009-0000000{number}.soc"
    lines = (line.split(":") for line in file.read_text().splitlines() if not line.startswith("#"))
    return [[f"p{course.strip()}" for course in order.split(",")] for count, order in lines for _ in range(int(count))]


def agh_market(spr: Spr, lists: list[list[str]], seed: int) -> Path:
    """The data has only lists, so priorities and 153 seats are drawn as in the paper's market."""
    sizes = ["--students", len(lists), "--projects", len(lists[0]), "--resources", 15]
    market = json.loads(spr.run("generate", *sizes, "--seed", seed))
    market["students"] = dict(zip(market["students"], lists, strict=True))
    return spr.write("agh.json", market)


def agh(spr: Spr, data: Path) -> Rows:
    for year, number in [(2003, 1), (2004, 2)]:
        lists, seeds = course_lists(data, number), range(FIRST_SEED, FIRST_SEED + RUNS)
        runs = [run for seed in seeds for run in compare(spr, agh_market(spr, lists, seed), runs=1, seed=seed)]
        yield summary(f"AGH {year}, {len(lists)} students", "borda", runs)


def glasgow(spr: Spr, data: Path) -> Rows:
    for line in (data / "preflib-00038" / "expected.jsonl").read_text().splitlines():
        case = json.loads(line)
        name = f"Glasgow {case['name']}, {len(case['instance']['students'])} students"
        yield summary(name, "matched", compare(spr, spr.write("glasgow.json", case["instance"])))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="the folder of external data, for the AGH and Glasgow rows")
    parser.add_argument("--spr", type=Path, help="a release build, instead of building one")
    arguments = parser.parse_args()
    header = ["Market", "Measure", *(f"`{policy}`" for policy in POLICIES), "Lead"]
    with tempfile.TemporaryDirectory() as folder:
        spr = build(Path(folder), arguments.spr)
        print_table(header, generated(spr))
        if arguments.data:
            print_table(header, (row for source in [agh, glasgow] for row in source(spr, arguments.data)))


if __name__ == "__main__":
    main()
