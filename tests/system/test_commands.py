"""The command line: usage, exit statuses, the schema's version, and output for people."""

import re
import socket

import pytest

from harness import Site, program

pytestmark = pytest.mark.quick


def test_the_version_is_printed():
    assert re.fullmatch(r"accession \d+\.\d+\.\d+\n", program.run("--version").stdout)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Usage: accession COMMAND"),
        (["shwo"], 'Did you mean "show"'),
        (["zzzzzz"], "--help"),
        (["show"], "Usage: accession show"),
        (["show", "--jsno", "x"], "--jsno"),
        (["load", "book", "a.xml"], "one of"),
        (["load", "vocabulary"], "needs at least one FILE"),
        (["load", "revert", "a.xml"], "takes no FILE"),
        (["load", "vocabulary", "a.csv", "-o", "dry_run"], "NAME=VALUE"),
        (["load", "--ticket", "a.json", "--dry-run"], "come from that file"),
        (["load", "--ticket", "missing.json"], "missing.json"),
        (["show", "x", "--config", "missing.yaml"], "missing.yaml"),
    ],
)
def test_wrong_usage_is_status_2(site, arguments, message):
    result = site.run(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize("command", ["show", "history", "tickets"])
def test_what_is_not_found_is_status_1(site, command):
    result = site.run(command, "nothing'; --")
    assert result.returncode == 1
    assert "nothing'; --" in result.stderr


def test_options_may_come_before_the_command(site):
    assert program.run("--config", site.config, "--json", "show", "igo:un").returncode == 0


def test_a_database_out_of_reach_is_status_3(site):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        site.configure(database={"url": f"postgresql://user:hush@127.0.0.1:{unused.getsockname()[1]}/none"})
        result = site.run("tickets")
    assert result.returncode == 3
    assert "PostgreSQL is out of reach" in result.stderr
    assert "hush" not in result.stderr


def test_a_malformed_database_url_is_not_quoted(site):
    site.configure(database={"url": "postgresql://user:hush%zz@127.0.0.1/none"})
    result = site.run("tickets")
    assert (result.returncode, "hush" in result.stderr) == (2, False)


def test_commands_refuse_an_older_or_newer_schema(services, tmp_path):
    site = Site(services, tmp_path, migrated=False)
    assert "run `accession migrate`" in site.run("tickets").stderr
    assert "0001_catalogue" in site.json("migrate")["applied"]
    assert site.json("migrate") == {"applied": []}
    assert site.json("tickets") == []
    site.sql("INSERT INTO migration (name) VALUES ('9999_future')")
    for command in ("tickets", "migrate"):
        result = site.run(command)
        assert (result.returncode, "upgrade Accession" in result.stderr) == (3, True)
    site.close()


def test_a_problem_prints_with_its_file_line_and_code(site):
    result = site.run("load", "books", site.write("en.xml", "<standaloneMonograph>\n<title>\n</standaloneMonograph>"))
    assert re.match(r"en\.xml:3: error: .* \[malformed_file\]\n", result.stdout)


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_users_text_cannot_steer_a_terminal(site, flags):
    site.load("vocabulary", site.write("terms.csv", "id,label\ntheme:a,A\n"), user="a\x1b[2J\x9b\u202eb\nforged")
    output = site.run("tickets", *flags).stdout + site.run("history", "theme:a", *flags).stdout
    assert "forged" in output
    assert not re.search("[\x1b\x9b\u202e]|\nforged", output)
