"""The check that keeps the code to its layout can fail."""

import subprocess
import sys

import pytest

from harness import ROOT


def check(folder, files):
    for name, header in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f'#include "{header}"\n')
    command = [sys.executable, ROOT / "scripts/support/check_layout.py", *files]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert (result.returncode == 0) == (result.stderr == "")
    return result.stderr


@pytest.mark.parametrize(
    ("source", "header", "complaint"),
    [
        ("base/a.c", "intake/input.h", "base may not include intake"),
        ("intake/a.c", "database/copy.h", "intake may not include database"),
        ("catalogue/query/a.c", "ticket/ledger/ledger.h", "catalogue may not include ticket"),
        ("exports/a.c", "loaders/job.h", "exports may not include loaders"),
        ("ticket/a.c", "librdkafka/rdkafka.h", "knows nothing of the daemon"),
        ("loaders/serials/a.c", "loaders/books/version.h", "no loader includes another"),
        ("loaders/support/a.c", "loaders/books/version.h", "no loader includes another"),
        ("loaders/books/formats/onix/a.c", "loaders/books/rules/family.h", "knows no rule"),
        ("loaders/books/rules/a.c", "intake/xml/xml.h", "know no format"),
        ("other/a.c", "base/text.h", "no layer"),
    ],
)
def test_an_include_that_runs_the_wrong_way_is_found(tmp_path, source, header, complaint):
    assert complaint in check(tmp_path, {f"common/{source}": header})


def test_xml_does_not_reach_the_book_rules_through_another_header(tmp_path):
    files = {"common/loaders/books/rules/a.c": "loaders/support/b.h", "common/loaders/support/b.h": "libxml/tree.h"}
    assert check(tmp_path, files) == "common/loaders/books/rules/a.c:1: libxml/tree.h: the book rules know no format\n"


def test_a_folder_has_twenty_files_at_most(tmp_path):
    files = {f"daemon/cli/{number}.{kind}": "base/text.h" for number in range(10) for kind in "ch"}
    assert check(tmp_path, files) == ""
    assert "daemon/cli: 21 C files" in check(tmp_path, files | {"daemon/cli/more.c": "base/text.h"})
