"""The manual's examples are run, and its references are held to the program."""

import os
import re
import shlex
import subprocess

import pytest

from harness import ROOT, program

pytestmark = pytest.mark.quick

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
VOLATILE = [
    r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}",
    r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z",
    r"(?<=confirm_reload=)[0-9a-f]{32}",
    r"(?<=work:)\d+",
    r'(?<="duration_ms":) ?\d+',
]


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


@pytest.mark.parametrize(
    "page", [page for page in PAGES if page.exists() and any(examples(page))], ids=lambda page: page.name
)
def test_examples_print_what_the_manual_shows(site, page):
    (site.folder / "docs").symlink_to(ROOT / "docs")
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
    return set(re.findall(rf"^\| `({pattern})", (ROOT / "docs" / page).read_text(), re.M))


def test_every_problem_code_is_in_the_reference():
    codes = re.findall(r'^PROBLEM\(\w+,\s+"(\w+)"', (ROOT / "common/base/problem_codes.def").read_text(), re.M)
    assert first_column("codes.md", r"\w+") == set(codes)


def test_every_command_and_flag_is_in_the_reference():
    commands = re.findall(r"^  ([a-z]+) ", program.run("--help").stdout, re.M)
    assert first_column("commands.md", "[a-z]+") - {"accession"} == set(commands)
    page = (ROOT / "docs/commands.md").read_text()
    for command in commands:
        result = program.run(command, "--help")
        assert result.returncode == 0
        assert f"accession {command}" in result.stdout
        for flag in re.findall(r"^  (?:-\w, )?(--[a-z-]+)", result.stdout, re.M):
            assert flag in page, (command, flag)


def test_every_ticket_type_is_in_the_reference():
    types = program.run("load").stderr.split("one of ")[1].strip().split(", ")
    table = (ROOT / "docs/tickets.md").read_text().split("| `type` | Files")[1].split("\n\n")[0]
    assert re.findall(r"^\| `([a-z.]+)`", table, re.M) == types


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md", ROOT / "CHANGELOG.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), (name, anchor)


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\]\(docs/([\w-]+\.md)", (ROOT / "README.md").read_text()))
    assert listed == {page.name for page in PAGES[1:]}


def test_no_hint_sends_a_cataloguer_to_a_command_a_setting_or_kafka():
    hints = [(ROOT / "common/base/problem_codes.def").read_text()]
    for path in (ROOT / "common").rglob("*.c"):
        hints += re.findall(r"problems_hint\(.*?\);", path.read_text(), re.DOTALL)
    texts = [text for hint in hints for text in re.findall(r'"((?:[^"\\]|\\.)*)"', hint)]
    assert len(texts) > 200
    assert [text for text in texts if re.search(r"accession |Kafka|\b(fetch|limits)\.[a-z]", text)] == []
