"""Builds and runs `spr`, and prints tables in Markdown."""

import json
import shutil
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Timing:
    """One run of a policy, timed inside the process."""

    seconds: float
    matching: dict[str, str | None]
    optimum: dict[str, Any] | None = None


@dataclass(frozen=True)
class Spr:
    program: Path
    folder: Path

    def run(self, *arguments: object, allowed: Sequence[int] = (0,), prefix: Sequence[str] = ()) -> str:
        command = [*prefix, str(self.program), *map(str, arguments)]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        if done.returncode not in allowed:
            sys.exit(f"{' '.join(command)} ended with status {done.returncode}:\n{done.stderr}")
        return done.stdout

    def generate(self, name: str, **settings: object) -> Path:
        options = [f"--{key.replace('_', '-')}={value}" for key, value in settings.items()]
        (self.folder / name).unlink(missing_ok=True)
        self.run("generate", *options, "--out", name)
        return self.folder / name

    def write(self, name: str, market: dict[str, Any]) -> Path:
        (self.folder / name).write_text(json.dumps(market))
        return self.folder / name

    def seconds(self, *arguments: object) -> float:
        began = time.perf_counter()
        self.run(*arguments)
        return time.perf_counter() - began

    def cost(self, *arguments: object) -> Cost:
        """Wall time and peak memory of the whole process. GNU time leaves Python's own memory out of it."""
        began = time.perf_counter()
        self.run(*arguments, prefix=["time", "--format=%M", "--output=memory"])
        seconds = time.perf_counter() - began
        return Cost(seconds, int((self.folder / "memory").read_text()) * 1024 / 1e6)

    def timings(
        self,
        policy: str,
        market: Path | dict[str, Any],
        seeds: Iterable[int],
        solver: str = "microlp",
        **parameters: object,
    ) -> list[Timing]:
        """`market` is a file, or settings from which each seed generates one."""
        source = json.dumps(str(market) if isinstance(market, Path) else market)
        settings = [f"--set=name={policy}", f"--set=source={source}", f"--set=seeds={list(seeds)}"]
        settings.append(f"--set=parameters={json.dumps(parameters)}")
        lines = self.run("run", ROOT / "benches" / "time_policy.spr", *settings, "--solver", solver).splitlines()
        return [Timing(**json.loads(line)) for line in lines]


def build(folder: Path, given: Path | None, *features: str) -> Spr:
    """The program `given`, or else a release build, copied because builds share one output file."""
    if given:
        return Spr(given.resolve(), folder)
    command = [
        "cargo",
        "build",
        "--release",
        "--message-format=json-render-diagnostics",
        f"--features={','.join(features)}",
    ]
    messages = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
    built = next(path for message in messages if (path := json.loads(message).get("executable")))
    return Spr(Path(shutil.copy(built, folder / "-".join(["spr", *features]))), folder)


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Prints each row as soon as it is measured."""
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
    print()
