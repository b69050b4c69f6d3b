"""Fresh sites, contenders that take turns, and the rows of the table."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from harness import Cluster, Services, Site, books, program

Name = TypeVar("Name", bound=Hashable)


@dataclass(frozen=True)
class Build:
    binary: Path
    label: str = ""  # what its rows start with

    def __str__(self) -> str:
        return str(self.binary)


OURS = Build(program.BINARY)


@dataclass
class Bench:
    services: Services
    folder: Path
    rounds: int
    scale: float

    @property
    def builds(self) -> list[Build]:
        other = os.environ.get("ACCESSION_OTHER_BIN")
        return [OURS, Build(Path(other).resolve(), "Other build: ")] if other else [OURS]

    def scaled(self, count: int) -> int:
        return max(4, round(count * self.scale))

    def tenfold(self, count: int) -> tuple[int, int]:
        smaller = max(1, round(count * self.scale))
        return smaller, smaller * 10

    def tidy(self, site: Site) -> None:
        """Does now what PostgreSQL would do during the measuring. A quick look goes without."""
        if self.scale >= 1:
            site.sql("VACUUM ANALYZE")
            settle(site)

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        yield folder
        shutil.rmtree(folder)

    @contextmanager
    def site(self, with_topics: bool = False, build: Build = OURS, every_topic: bool = False) -> Iterator[Site]:
        """A catalogue that holds only terms, on a server with nothing left to write."""
        kind = Cluster if with_topics else Site
        with (
            self.scratch() as folder,
            closing(kind(self.services, folder, migrated=build == OURS, shipped=every_topic)) as site,
        ):
            site.binary = build.binary
            assert build == OURS or site.run("migrate").returncode == 0
            assert site.sql("SELECT current_setting('fsync'), current_setting('synchronous_commit')") == [("on", "on")]
            site.load("vocabulary", site.write("terms.csv", books.VOCABULARY))
            site.configure(fetch={"roots": [self.folder]})
            settle(site)
            yield site

    def medians(self, contenders: Mapping[Name, Callable[[], float]]) -> dict[Name, float]:
        """Each contender returns its time in seconds."""

        def one_step(contender: Callable[[], float]) -> Callable[[], dict[str, float]]:
            return lambda: {"": contender()}

        medians = self.medians_of_steps({name: one_step(contender) for name, contender in contenders.items()})
        return {name: steps[""] for name, steps in medians.items()}

    def medians_of_steps(
        self, contenders: Mapping[Name, Callable[[], dict[str, float]]]
    ) -> dict[Name, dict[str, float]]:
        """Each contender returns the times of its steps."""
        rounds: dict[Name, list[dict[str, float]]] = {name: [] for name in contenders}
        for _ in range(self.rounds):
            for name, contender in contenders.items():
                rounds[name].append(contender())
                steps = ", ".join(f"{step} {seconds:.3f} s".strip() for step, seconds in rounds[name][-1].items())
                print(f"    {name}: {steps}", file=sys.stderr)
        return {
            name: {step: statistics.median(steps[step] for steps in each) for step in each[0]}
            for name, each in rounds.items()
        }


def settle(site: Site) -> None:
    site.sql("CHECKPOINT")
    os.sync()


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


@dataclass
class Load:
    seconds: float
    megabytes: float
    counts: dict[str, Any]
    confirmation: str | None = None
    messages: Sequence[str] = ()  # of its problems


def load(site: Site, *arguments: str | Path, status: int = 0) -> Load:
    return measure(site, "load", *arguments, status=status)


def measure(site: Site, *arguments: str | Path, status: int = 0, wrapper: Sequence[str] = ()) -> Load:
    """Runs a command that prints counts. GNU time gives its peak memory without this process's."""
    command = ["time", "-f", "%M", *wrapper, site.binary, "--config", site.config, *arguments, "--json"]
    start = time.perf_counter()
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    assert result.returncode == status, result.stdout[:2000] + result.stderr
    printed = json.loads(result.stdout)
    megabytes = int(result.stderr.split()[-1]) * 1024 / 1e6
    messages = [problem["message"] for problem in printed["problems"]]
    return Load(seconds, megabytes, printed["counts"], printed.get("confirmation"), messages)


def report(workload: str, measured: str, figure: float, *, at_most: float = 0, at_least: float = 0, unit: str) -> None:
    met = figure <= at_most if at_most else figure >= at_least
    target = f"at most {at_most:g}" if at_most else f"at least {at_least:g}"
    print(f"| {workload} | {measured} | {figure:.2f} {unit} | {target} | {'met' if met else 'missed'} |", flush=True)


def report_growth(name: str, count: int, seconds: Sequence[float], megabytes: Sequence[float]) -> None:
    """Each sequence has the figure for `count` of the input, and that for ten times as much."""
    workload = f"{count:,} to {count * 10:,} {name}"
    short, long = seconds
    report(workload, f"{short:.3g} s to {long:.3g} s", long / short, at_most=12, unit="× the time")
    report(workload, f"peak memory from {megabytes[0]:.0f} MB", megabytes[1], at_most=256, unit="MB")
