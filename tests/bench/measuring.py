"""Fresh sites, contenders that take turns, and the rows of the table."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import Cluster, Services, Site, books, program


@dataclass
class Bench:
    services: Services
    folder: Path
    rounds: int
    scale: float

    def scaled(self, count: int) -> int:
        return max(4, round(count * self.scale))

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        yield folder
        shutil.rmtree(folder)

    @contextmanager
    def site(self, with_topics: bool = False) -> Iterator[Site]:
        """A catalogue that holds only terms, on a server with nothing left to write."""
        with self.scratch() as folder, closing((Cluster if with_topics else Site)(self.services, folder)) as site:
            assert site.sql("SELECT current_setting('fsync'), current_setting('synchronous_commit')") == [("on", "on")]
            site.load("vocabulary", site.write("terms.csv", books.VOCABULARY))
            site.configure(fetch={"roots": [self.folder]})
            settle(site)
            yield site

    def medians(self, contenders: Mapping[str, Callable[[], float]]) -> dict[str, float]:
        """Each contender returns its time in seconds."""
        times: dict[str, list[float]] = {name: [] for name in contenders}
        for _ in range(self.rounds):
            for name, contender in contenders.items():
                times[name].append(contender())
                print(f"    {name}: {times[name][-1]:.3f} s", file=sys.stderr)
        return {name: statistics.median(values) for name, values in times.items()}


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


def load(site: Site, *arguments: str | Path) -> Load:
    return measure(site, "load", *arguments)


def measure(site: Site, *arguments: str | Path) -> Load:
    """Runs a command that must succeed and prints counts. GNU time gives its peak memory without this process's."""
    command = ["time", "-f", "%M", program.BINARY, "--config", site.config, *arguments, "--json"]
    start = time.perf_counter()
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    assert result.returncode == 0, result.stdout[:2000] + result.stderr
    return Load(seconds, int(result.stderr.split()[-1]) * 1024 / 1e6, json.loads(result.stdout)["counts"])


def report(workload: str, measured: str, figure: float, *, at_most: float = 0, at_least: float = 0, unit: str) -> None:
    met = figure <= at_most if at_most else figure >= at_least
    target = f"at most {at_most:g}" if at_most else f"at least {at_least:g}"
    print(f"| {workload} | {measured} | {figure:.2f} {unit} | {target} | {'met' if met else 'missed'} |", flush=True)
