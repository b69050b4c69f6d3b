"""The manual's examples are run, and its references are held to the program."""

import json
import os
import re
import shlex
import subprocess

import pytest

from harness import ROOT, program, schemas
from harness.markdown import anchors, broken_links, links

pytestmark = pytest.mark.quick

DOCS = ROOT / "docs"
MANUAL = sorted(DOCS.rglob("*.md"))
PAGES = [ROOT / "README.md", *MANUAL]
VOLATILE = [
    r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}",
    r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z",
    r"(?<=confirm_reload=)[0-9a-f]{32}",
    r"(?<=work:)\d+",
    r'(?<="duration_ms":) ?\d+',
]


def name_of(page):
    return str(page.relative_to(ROOT))


def masked(text):
    for pattern in VOLATILE:
        text = re.sub(pattern, "X", text)
    return "".join(line.rstrip() + "\n" for line in text.splitlines())


def examples(page):
    """Each command of the page's console blocks, with the output that the page shows."""
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.M | re.S):
        yield from re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.M)


def shows(expected, output):
    lines = masked(expected).splitlines()
    pattern = "".join(r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line) + "\n" for line in lines)
    return re.fullmatch(pattern, masked(output))


def test_an_example_with_other_output_is_noticed():
    assert shows("a\n...\nd\n", "a\nb\nc\nd\n")
    assert not shows("a\n...\nd\n", "a\nb\nc\n")
    assert not shows("a\n", "a\nb\n")


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=name_of)
def test_examples_print_what_the_manual_shows(site, page):
    (site.folder / "docs").symlink_to(DOCS)
    (site.folder / "config").symlink_to(ROOT / "config")
    environment = os.environ | {
        "ACCESSION_CONFIG": str(site.config),
        "DATABASE_URL": site.database_url,
        "LC_ALL": "C.UTF-8",
    }
    for command, expected in examples(page):
        script = f'accession() {{ {shlex.quote(str(program.BINARY))} "$@"; }}\n{command}'
        result = subprocess.run(
            ["bash", "-c", script],
            cwd=site.folder,
            env=environment,
            text=True,
            check=False,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        assert shows(expected, result.stdout), f"$ {command}\n{result.stdout}"


def first_column(page, pattern):
    return set(re.findall(rf"^\| `({pattern})", (DOCS / "reference" / page).read_text(), re.M))


def test_every_problem_code_is_in_the_reference():
    codes = re.findall(r'^PROBLEM\(\w+,\s+"(\w+)"', (ROOT / "common/base/problem_codes.def").read_text(), re.M)
    assert first_column("codes.md", r"\w+") == set(codes)


def test_every_command_and_flag_is_in_the_reference():
    commands = re.findall(r"^  ([a-z]+) ", program.run("--help").stdout, re.M)
    assert first_column("commands.md", "[a-z]+") - {"accession"} == set(commands)
    page = (DOCS / "reference/commands.md").read_text()
    for command in commands:
        result = program.run(command, "--help")
        assert result.returncode == 0
        assert f"accession {command}" in result.stdout
        for flag in re.findall(r"^  (?:-\w, )?(--[a-z-]+)", result.stdout, re.M):
            assert flag in page, (command, flag)


def test_every_ticket_type_is_in_the_reference():
    types = program.run("load").stderr.split("one of ")[1].strip().split(", ")
    table = (DOCS / "reference/tickets.md").read_text().split("| `type` | Files")[1].split("\n\n")[0]
    assert re.findall(r"^\| \[`([a-z.]+)`", table, re.M) == types


def test_the_example_messages_fit_their_schemas():
    blocks = [block for page in MANUAL for block in re.findall(r"^```json\n(\{.*?)^```", page.read_text(), re.M | re.S)]
    checks = {
        "event_id": schemas.validate_event,
        "sequence": schemas.CHANGE.validate,
        "stage": schemas.PROGRESS.validate,
        "type": schemas.validate_ticket,
    }
    seen = set()
    for message in map(json.loads, blocks):
        [key] = checks.keys() & message.keys()
        checks[key](message)
        seen.add(key)
    assert seen == set(checks)


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md", ROOT / "CHANGELOG.md"], ids=name_of)
def test_links_lead_somewhere(page):
    assert broken_links(page) == []


def test_a_link_to_a_missing_page_or_heading_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A title\n[a](#a-title) [b](page.md#other) ![c](gone.svg)\n```sh\n# other\n```\n")
    assert broken_links(page) == [("page.md", "other"), ("gone.svg", "")]


def test_the_readme_lists_every_group_and_the_index_every_page():
    index = DOCS / "README.md"
    assert {DOCS / name for name, _ in links(index) if name} == set(MANUAL) - {index}
    groups = {anchor for name, anchor in links(ROOT / "README.md") if name == "docs/README.md"}
    assert groups == anchors(index) - {"the-accession-manual"}


def test_the_users_pages_stay_short():
    assert sum(len(page.read_text().split()) for page in MANUAL if page.parent.name != "development") < 32_000


def test_no_hint_sends_a_cataloguer_to_a_command_a_setting_or_kafka():
    hints = [(ROOT / "common/base/problem_codes.def").read_text()]
    for path in (ROOT / "common").rglob("*.c"):
        hints += re.findall(r"problems_hint\(.*?\);", path.read_text(), re.DOTALL)
    texts = [text for hint in hints for text in re.findall(r'"((?:[^"\\]|\\.)*)"', hint)]
    assert len(texts) > 200
    assert [text for text in texts if re.search(r"accession |Kafka|\b(fetch|limits)\.[a-z]", text)] == []
