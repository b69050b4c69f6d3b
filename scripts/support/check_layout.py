"""Holds the given C files to the architecture's layout: includes run one way, and folders stay small."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# From the bottom up. A folder of common/ may include itself and the layers below its own.
LAYERS = [{"base"}, {"database", "intake"}, {"catalogue", "formats"}, {"loaders", "exports"}, {"ticket"}]
LEVEL = {folder: level for level, layer in enumerate(LAYERS) for folder in layer}
MOST_FILES = 20
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')
BOOKS = "loaders/books/"


def loader_of(path: str) -> str | None:
    parts = path.split("/")
    return parts[1] if parts[0] == "loaders" and len(parts) > 2 else None


def objection(source: str, header: str) -> str | None:
    """Says why a file may not include a header. Both paths are relative to common/."""
    own, other = source.split("/")[0], header.split("/")[0]
    if own not in LEVEL:
        return f"{own} is no layer of common/"
    if ".." in header:
        return "write the path from common/ or daemon/"
    if other in ("librdkafka", "systemd") or Path("daemon", header).exists():
        return "common/ knows nothing of the daemon, Kafka or systemd"
    if other in LEVEL and other != own and LEVEL[other] >= LEVEL[own]:
        return f"{own} may not include {other}"
    if loader_of(source) and loader_of(header) not in (None, "support", loader_of(source)):
        return "no loader includes another"
    if source.startswith(BOOKS + "formats/") and header.startswith(BOOKS + "rules/"):
        return "a book format knows no rule"
    if source.startswith(BOOKS + "rules/") and header.startswith((BOOKS + "formats/", "intake/xml/", "libxml/")):
        return "the book rules know no format"
    return None


def includes_of(path: Path) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(path.read_text().splitlines(), 1):
        if match := INCLUDE.match(line):
            yield number, match[1]


def reached_through(header: str, seen: set[str]) -> set[str]:
    """Adds the header to `seen`, with all that it includes in turn."""
    if header not in seen:
        seen.add(header)
        if (path := Path("common", header)).is_file():
            for _, inner in includes_of(path):
                reached_through(inner, seen)
    return seen


def include_findings(path: Path) -> Iterator[str]:
    source = path.relative_to("common").as_posix()
    for number, header in includes_of(path):
        for reached in [header, *sorted(reached_through(header, set()))]:
            if reason := objection(source, reached):
                yield f"{path}:{number}: {reached}: {reason}"
                break


def size_findings(folder: Path) -> Iterator[str]:
    if (count := len(list(folder.glob("*.[ch]")))) > MOST_FILES:
        yield f"{folder}: {count} C files, headers included; split it, so that no folder has more than {MOST_FILES}"


def findings(paths: list[Path]) -> Iterator[str]:
    for path in paths:
        if path.parts[0] == "common":
            yield from include_findings(path)
    for folder in sorted({path.parent for path in paths}):
        yield from size_findings(folder)


if __name__ == "__main__":
    sys.exit("\n".join(findings([Path(name) for name in sys.argv[1:]])) or None)
