"""Prints the tables of docs/reference/planning.md. The figures do not depend on the machine, but for one time limit."""

import argparse
import json
import math
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, stdev
from typing import Any

from forecast import FIRST_SEED, Runs, agh_market, course_lists
from harness import ROOT, Spr, build, print_table

Rows = Iterator[list[str]]

POLICIES = ["acda", "forecast", "sd", "lookahead", "cutoff", "tuned"]
RUNS = 100
FAIR_LIMIT = 10
AUDITED = 120

GENERATED: list[tuple[str, str, list[str]]] = [
    ("Nursery, common priority", "matched", ["model=nursery", "priority=common"]),
    ("The same, a tenth holding places", "matched", ["model=nursery", "priority=common", "transfers=0.1"]),
    ("Nursery, lottery order", "matched", ["model=nursery"]),
    ("Paper's, φ 0.7", "borda", ["phi=0.7"]),
    ("Paper's, φ 0.1", "borda", ["phi=0.1"]),
    ("Compatibility 0.6, φ 0.3", "borda", ["compatibility=0.6", "phi=0.3"]),
    ("Lists of 3, φ 0.3", "borda", ["list_length=3", "phi=0.3"]),
    ("6 types, φ 1.5", "borda", ["types=6", "phi=1.5"]),
]


def compare(spr: Spr, *market: object, runs: int = RUNS, seed: int = FIRST_SEED) -> Runs:
    """A policy that refuses the market has rows without a result."""
    options = ["--policy", ",".join(POLICIES), "--runs", runs, "--seed", seed, "--format", "json"]
    rows: Runs = json.loads(spr.run("compare", *market, *options, allowed=(0, 1, 2)))["rows"]
    return [row for row in rows if row.get("matched") is not None]


def summary(name: str, metric: str, runs: Runs) -> list[str]:
    """Each policy's mean with its students with envy, and the paired lead of `lookahead` over `sd`."""
    own: dict[str, Runs] = defaultdict(list)
    for run in sorted(runs, key=lambda run: run["seed"]):
        own[run["policy"]].append(run)
    digits = 2 if metric == "borda" else 1

    def cell(runs: Runs) -> str:
        if not runs:
            return "refused"
        return f"{mean(run[metric] for run in runs):.{digits}f} ({mean(run['envious_students'] for run in runs):.0f})"

    leads = [ours[metric] - theirs[metric] for ours, theirs in zip(own["lookahead"], own["sd"], strict=True)]
    lead = f"{mean(leads):+.{digits}f} ± {1.96 * stdev(leads) / len(leads) ** 0.5:.{digits}f}"
    return [name, "Borda" if metric == "borda" else "placed", *(cell(own[policy]) for policy in POLICIES), lead]


def generated(spr: Spr) -> Rows:
    for name, metric, settings in GENERATED:
        order = ["--order=priority"] if "priority=common" in settings else []
        yield summary(name, metric, compare(spr, *(f"--generate={setting}" for setting in settings), *order))


def real(spr: Spr, data: Path) -> Rows:
    for year, number in [(2003, 1), (2004, 2)]:
        lists, seeds = course_lists(data, number), range(FIRST_SEED, FIRST_SEED + RUNS)
        runs = [run for seed in seeds for run in compare(spr, agh_market(spr, lists, seed), runs=1, seed=seed)]
        yield summary(f"AGH {year}", "borda", runs)
    for line in (data / "preflib-00038" / "expected.jsonl").read_text().splitlines():
        case = json.loads(line)
        name = f"Glasgow, {len(case['instance']['students'])} students"
        yield summary(name, "matched", compare(spr, spr.write("glasgow.json", case["instance"])))
    yield summary("SDU 2016, with minimums", "matched", compare(spr, data / "sdu-2016" / "market.json", runs=20))


def match(spr: Spr, market: Path, *options: object) -> Any:
    return json.loads(spr.run("match", market, *options, "--format", "json"))


def gaps(spr: Spr) -> Rows:
    for children, towns in [(66, 10), (100, 10), (400, 5)]:
        found = []
        for seed in range(FIRST_SEED, FIRST_SEED + towns):
            town = spr.generate("town.json", model="nursery", students=children, seed=seed)
            options = ["--set=objective=matched", "--set=fair=true", "--time-limit", FAIR_LIMIT]
            fair = match(spr, town, "--policy=optimal", *options)["optimum"]
            found.append((match(spr, town, "--policy=tuned")["metrics"]["matched"], fair["value"][0], fair["bound"][0]))
        proven = sum(value == bound for _, value, bound in found)
        yield [str(children), str(towns), *(f"{mean(own):.1f}" for own in zip(*found, strict=True)), str(proven)]


def gains(spr: Spr) -> Rows:
    for children, towns in [(100, 20), (400, 8), (1600, 3)]:
        audits: list[dict[str, Any]] = []
        for seed in range(FIRST_SEED, FIRST_SEED + towns):
            settings = {"name": "tuned", "children": children, "seed": seed, "asked": AUDITED // towns}
            lines = spr.run("run", ROOT / "benches" / "gains.spr", *(f"--set={k}={v}" for k, v in settings.items()))
            audits += map(json.loads, lines.splitlines())
        winners = [own for own in audits if own["best"] and own["best"] < (own["truthful"] or math.inf)]
        rises = [own["truthful"] - own["best"] for own in winners if own["truthful"]]
        share = sum(own["share"] for own in winners) / len(audits)
        cells = [len(audits), len(winners), f"{share:.0%}", len(winners) - len(rises), f"{mean(rises or [0]):.1f}"]
        yield [f"{children:,}", *map(str, cells)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=["means", "gaps", "gains"], default=["means", "gaps", "gains"])
    parser.add_argument("--data", type=Path, help="the folder of external data, for the real lists")
    parser.add_argument("--spr", type=Path, help="a release build, instead of building one")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        spr = build(Path(folder), arguments.spr)
        if "means" in arguments.only:
            header = ["Market", "Measure", *(f"`{policy}`" for policy in POLICIES), "`lookahead` less `sd`"]
            print_table(header, [*generated(spr), *(real(spr, arguments.data.resolve()) if arguments.data else [])])
        if "gaps" in arguments.only:
            print_table(["Children", "Towns", "`tuned`", "`optimal` with `fair`", "Its bound", "Proven"], gaps(spr))
        if "gains" in arguments.only:
            header = ["Children", "Audited", "Can gain", "Share of all", "Gain a place", "Choices that the others rise"]
            print_table(header, gains(spr))


if __name__ == "__main__":
    main()
