"""Holds the given C files to the rule that includes run one way, and that no loader includes another."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

MAY_INCLUDE = {
    "base": {"base"},
    "intake": {"base", "intake"},
    "catalogue": {"base", "catalogue"},
    "loaders": {"base", "intake", "catalogue", "loaders"},
    "ticket": {"base", "intake", "catalogue", "loaders", "ticket"},
}
INCLUDE = re.compile(r'\s*#\s*include\s*(?:"([^"]+)"|<((?:librdkafka|systemd)/[^>]+)>)')


def objection(source: tuple[str, ...], header: tuple[str, ...]) -> str | None:
    """Says why a file may not include a header. Both paths are relative to common/."""
    if ".." in header:
        return "write the path from common/ or daemon/"
    if header[0] in ("librdkafka", "systemd", "cli", "service", "daemon") or Path("daemon", *header).exists():
        return "common/ knows nothing of the daemon, Kafka or systemd"
    if header[0] in MAY_INCLUDE and header[0] not in MAY_INCLUDE[source[0]]:
        return f"{source[0]} may not include {header[0]}"
    if source[0] == header[0] == "loaders" and len(source) > 2 and len(header) > 2 and source[1] != header[1]:
        return "no loader includes another"
    return None


def findings(path: Path) -> Iterator[str]:
    for number, line in enumerate(path.read_text().splitlines(), 1):
        if match := INCLUDE.match(line):
            header = match[1] or match[2]
            if reason := objection(path.parts[1:], Path(header).parts):
                yield f"{path}:{number}: {header}: {reason}"


if __name__ == "__main__":
    found = [finding for name in sys.argv[1:] if name.startswith("common/") for finding in findings(Path(name))]
    sys.exit("\n".join(found) or None)
