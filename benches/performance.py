"""Prints the tables of docs/reference/performance.md. Ends with an error if two programs' matchings differ."""

import argparse
import json
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median
from typing import Any

from harness import ROOT, Cost, Spr, Timing, build, duration, print_table

Rows = Iterator[list[str]]

SEEDS = 1000
REPEATS = 5
HARD_LIMIT = 20


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def versus(work: str, ours: float, baseline: str, theirs: float, target: int) -> list[str]:
    ratio = theirs / ours
    return [
        work,
        duration(ours),
        f"{baseline} {duration(theirs)}",
        f"{ratio:,.0f}×",
        f"{target:,}×",
        verdict(ratio >= target),
    ]


def within(work: str, seconds: float, target: float) -> list[str]:
    return [work, duration(seconds), "", "", duration(target), verdict(seconds <= target)]


def require_same(work: str, ours: list[Timing], theirs: list[Timing]) -> None:
    if [run.matching for run in ours] != [run.matching for run in theirs]:
        sys.exit(f"{work}: the matchings differ")


def match(spr: Spr, market: Path, policy: str, repeats: int = REPEATS) -> Cost:
    """The median time and the highest peak of memory."""
    costs = [
        spr.cost("match", market, "--policy", policy, "--seed", 0, "--out", "outcome.json") for _ in range(repeats)
    ]
    return Cost(median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def ilp(spr: Spr, highs: Spr) -> Rows:
    """The baseline is slow, so it runs on the first few seeds, and a ratio compares just those."""
    markets: list[tuple[str, dict[str, Any], int, int]] = [
        ("paper's market", {}, 1000, 10),
        ("compatibility 0.6, φ 0.1", {"compatibility": 0.6, "phi": 0.1}, 100, 2),
        ("compatibility 1.0, φ 0.1", {"compatibility": 1.0, "phi": 0.1}, 100, 2),
    ]
    for name, settings, target, shared in markets:
        slowest = 0.0
        for policy in ["sd", "ada"]:
            work = f"`{policy}`, {name}"
            theirs = highs.timings(policy, settings, range(shared), "plain-highs")
            ours = spr.timings(policy, settings, [*range(SEEDS), *range(shared)])
            require_same(work, ours[SEEDS:], theirs)
            slowest = max(slowest, *(run.seconds for run in ours))
            yield versus(
                work, mean(run.seconds for run in ours[SEEDS:]), "HiGHS", mean(run.seconds for run in theirs), target
            )
        if settings:
            yield within(f"Slowest of both on {SEEDS:,} such markets", slowest, 0.1)


def cases(spr: Spr, _: Spr) -> Rows:
    seconds = 0.0
    for line in (ROOT / "tests" / "cases" / "hard.jsonl").read_text().splitlines():
        case, seconds = json.loads(line), 0.0
        market = spr.write("case.json", case["instance"])
        for run in case["runs"]:
            settings = [f"--set={name}={value}" for name, value in run["parameters"].items()]
            began = time.perf_counter()
            outcome = spr.run(
                "match", market, "--policy", run["policy"], *settings, "--seed", run["seed"], "--format", "json"
            )
            seconds += time.perf_counter() - began
            if json.loads(outcome)["matching"] != run["matching"]:
                sys.exit(f"{case['name']}: the matching by {run['policy']} differs")
    yield within("Last market of `hard.jsonl`, `svda` and `sd` together", seconds, 10)


def da(spr: Spr, _: Spr) -> Rows:
    import peers  # Only these rows need its libraries.

    for name, shape in [("10,000 × 500, lists of 10", (10_000, 500, 10)), ("2,000 × 100, complete", (2_000, 100, 100))]:
        market = peers.Market.draw(*shape)
        ours = spr.timings("acda", spr.write("da.json", market.for_spr()), [0] * REPEATS)
        for library, solve in [("`algmatch`", peers.by_algmatch), ("`matching`", peers.by_matching)]:
            theirs = solve(market)
            require_same(f"{name} by {library}", ours[:1], [theirs])
            yield versus(f"DA, {name}", median(run.seconds for run in ours), library, theirs.seconds, 100)
        compiled = peers.by_numba(market)
        require_same(f"{name} by numba", ours[:1], [compiled])
        (spr.folder / "step.spr").write_text(
            'let y = start(load("da.json")); let all = rest(y);\n'
            f"for i in 0..{REPEATS} {{ let began = timestamp(); da(y, all); print(began.elapsed); }}"
        )
        seconds = median(map(float, spr.run("run", "step.spr").split()))
        baseline = f"a numba loop {duration(compiled.seconds)}"
        yield [
            f"The step `da` alone, {name}",
            duration(seconds),
            baseline,
            f"{compiled.seconds / seconds:.2f}×",
            "",
            "",
        ]


def city(spr: Spr, _: Spr) -> Rows:
    large = spr.generate("city.json", model="nursery", students=100_000)
    small = spr.generate("town.json", model="nursery", students=10_000)
    checks = 0.0
    for policy in ["svda", "acda", "sd", "ada", "sda", "forecast"]:
        tenth, whole = match(spr, small, policy), match(spr, large, policy)
        ratios = whole.seconds / tenth.seconds, whole.megabytes / tenth.megabytes
        yield [
            f"`{policy}`, 100,000 children",
            f"{duration(whole.seconds)}, {whole.megabytes:.0f} MB",
            f"10,000 children {duration(tenth.seconds)}, {tenth.megabytes:.0f} MB",
            "{:.1f}×, {:.1f}×".format(*ratios),
            "3 s; at most 12×",
            verdict(whole.seconds <= 3 and max(ratios) <= 12),
        ]
        began = time.perf_counter()
        findings = json.loads(spr.run("check", large, "outcome.json", "--format", "json"))
        checks = max(checks, time.perf_counter() - began)
        if any(finding["holds"] is None for finding in findings.values()):
            sys.exit(f"a check of {policy} is undecided")
    yield within("All checks, slowest of those six outcomes", checks, 10)


def planning(spr: Spr, _: Spr) -> Rows:
    town = spr.generate("town.json", model="nursery", priority="common", transfers=0.1)
    large = spr.generate("city.json", model="nursery", priority="common", transfers=0.1, students=100_000)
    for policy in ["lookahead", "tuned"]:
        for name, market, repeats, target in [("400", town, REPEATS, 1), ("100,000", large, 1, 60)]:
            command = ["match", market, "--policy", policy, "--order", "priority", "--out", "outcome.json"]
            yield within(f"`{policy}`, {name} children", median(spr.seconds(*command) for _ in range(repeats)), target)


def commitments(spr: Spr, _: Spr) -> Rows:
    large = spr.generate("city.json", model="nursery", students=100_000, siblings=0.1, transfers=0.1)
    yield within("`team_da`, 100,000 children, a tenth with a sibling", match(spr, large, "team_da", 3).seconds, 10)
    market = json.loads(spr.generate("city.json", model="nursery", students=100_000).read_text())
    lots = random.Random(0)
    for attributes in market["attributes"]["students"].values():
        attributes.update({kind: lots.random() < 0.3 for kind in "abc"})
    kinds = spr.write("kinds.json", market)
    (spr.folder / "reserves.spr").write_text(
        "policy plain { allocate by even; match rest by da; }\n"
        "policy kept { allocate by even; match rest by da(#{ reserves: #{ a: 0.3, b: 0.2, c: 0.2 } }); }\n"
        f"let y = start(load({json.dumps(str(kinds))}));\n"
        "for p in [plain, kept] { let began = timestamp(); for i in 0..5 { run(p, y); } print(began.elapsed / 5.0); }"
    )
    plain, kept = map(float, spr.run("run", "reserves.spr").split())
    work = "`da` with three kinds of reserve, 100,000 children"
    yield [
        work,
        duration(kept),
        f"none {duration(plain)}",
        f"{kept / plain:.1f}×",
        "at most 3×",
        verdict(kept <= 3 * plain),
    ]


def rules(spr: Spr, _: Spr) -> Rows:
    plain = spr.generate("city.json", model="nursery", students=100_000)
    market = json.loads(plain.read_text())
    lots = random.Random(0)
    for attributes in market["attributes"]["students"].values():
        attributes["extra_care"] = lots.random() < 0.2
    projects = list(market["projects"])
    for index, project in enumerate(projects):
        market["attributes"]["projects"].setdefault(project, {})["district"] = 50 * index // len(projects)
    plain = spr.write("city.json", market)
    market["limits"] = {f"district {d}": {"projects": {"district": d}, "at_most": 1_500} for d in range(50)}
    market["limits"]["extra care"] = {"students": {"extra_care": True}, "each": True, "at_most": 2}
    capped = spr.write("capped.json", market)
    for policy in ["sd", "acda"]:
        without, kept = match(spr, plain, policy).seconds, match(spr, capped, policy).seconds
        work = f"`{policy}`, 100,000 children, 50 district caps and a group's cap at each project"
        ratio = kept / without
        yield [work, duration(kept), f"no rules {duration(without)}", f"{ratio:.1f}×", "at most 2×", verdict(ratio <= 2)]


def million(spr: Spr, _: Spr) -> Rows:
    for ending in ["json", "spr"]:
        market = spr.generate(f"million.{ending}", model="nursery", students=1_000_000)
        cost = match(spr, market, "svda", 3)
        measured, met = (
            f"{duration(cost.seconds)}, {cost.megabytes:.0f} MB",
            cost.seconds <= 20 and cost.megabytes <= 2000,
        )
        yield [f"`svda`, 1,000,000 children from `.{ending}`", measured, "", "", "20 s, 2 GB", verdict(met)]


def start(spr: Spr, _: Spr) -> Rows:
    campus = ROOT / "stdlib" / "markets" / "campus.spr"
    yield within(
        "Start-up to the result, four students", median(spr.seconds("match", campus) for _ in range(200)), 0.01
    )


def shapes(spr: Spr) -> Rows:
    """Twenty students and two resources a project, so that seats are about as many as students."""
    for projects, compatibility in [(50, 0.1), (50, 0.6), (150, 0.04), (500, 0.004), (500, 0.01)]:
        sizes = {"students": 20 * projects, "projects": projects, "resources": 2 * projects}
        market = spr.generate("shape.json", **sizes, compatibility=compatibility, phi=0.01, list_length=10)
        row = [" / ".join(f"{size:,}" for size in sizes.values()), f"{compatibility * projects:.0f}"]
        for policy in ["acda", "svda", "sd"]:
            began = time.perf_counter()
            outcome = spr.run(
                "match", market, "--policy", policy, "--format", "csv", "--time-limit", HARD_LIMIT, allowed=(0, 3)
            )
            row.append(duration(time.perf_counter() - began) if outcome else f"undecided at {HARD_LIMIT} s")
        yield row


def main() -> None:
    parts = {part.__name__: part for part in [ilp, cases, da, city, planning, commitments, rules, million, start]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=[*parts, "shapes"], default=[*parts, "shapes"])
    parser.add_argument("--spr", type=Path, help="a default release build, instead of building one")
    parser.add_argument("--spr-highs", type=Path, help="a release build with HiGHS, instead of building one")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        highs = build(Path(folder), arguments.spr_highs, "highs") if "ilp" in arguments.only else None
        spr = build(Path(folder), arguments.spr)
        if chosen := [part for name, part in parts.items() if name in arguments.only]:
            rows = (row for part in chosen for row in part(spr, highs or spr))
            print_table(["Work", "spr", "Baseline", "Ratio", "Target", "Result"], rows)
        if "shapes" in arguments.only:
            print_table(
                ["Students / projects / resources", "Projects a resource", "`acda`", "`svda`", "`sd`"], shapes(spr)
            )


if __name__ == "__main__":
    main()
