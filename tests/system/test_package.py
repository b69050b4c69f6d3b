"""Installing: from the .deb and from source, each into a throwaway overlay of this machine."""

import json
import re
import shutil
import subprocess
from contextlib import closing

import pytest

from harness import BINARY, ROOT, Daemon, run
from harness.examples import example_tickets
from harness.markdown import broken_links
from harness.systemd import Namespace

AS_SERVICE_USER = ["setpriv", "--reuid=accession", "--regid=accession", "--clear-groups", "--no-new-privs"]
pytestmark = pytest.mark.optimised


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A clone of a git URL, built as a user would, with no test tools asked for."""
    Namespace.require()
    folder = tmp_path_factory.mktemp("source")
    # The work tree is committed afresh, so that changes not yet committed are tested too.
    git = ["git", f"--git-dir={folder}/origin.git", "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for command in (
        ["git", "init", "-q", "--bare", folder / "origin.git"],
        [*git, f"--work-tree={ROOT}", "add", "--all"],
        [*git, f"--work-tree={ROOT}", "commit", "-qm", "The work tree"],
        ["git", "clone", "-q", (folder / "origin.git").as_uri(), folder / "clone"],
        [folder / "clone/scripts/build", "-DACCESSION_WERROR=ON"],
        ["cpack", "--config", folder / "clone/build/CPackConfig.cmake", "-B", folder],
    ):
        subprocess.run(command, cwd=ROOT, check=True)
    yield folder
    shutil.rmtree(folder)


@pytest.fixture
def machine(tmp_path):
    """This machine, but what is written to /etc, /usr and /var is thrown away, and no service manager is in reach."""
    Namespace.require()
    layers = tmp_path / "layers"
    layers.mkdir()
    setup = f"""
        mount -t tmpfs none {layers}
        for name in etc usr var; do
            mkdir {layers}/$name {layers}/$name.work
            mount -t overlay none -o lowerdir=/$name,upperdir={layers}/$name,workdir={layers}/$name.work /$name
        done
        mount -t tmpfs none /run"""
    with closing(Namespace(setup)) as machine:
        yield machine


def assert_it_works(machine, cluster, built, prefix):
    """With the sources hidden, runs the installed unit's command as the service's user."""
    machine.run("systemd-analyze", "verify", "accession.service", "accession-gc.service", "accession-gc.timer")
    machine.run("systemd-analyze", "verify", "accession-verify.service", "accession-verify.timer")
    assert machine.run("find", "/etc/systemd", "-name", "accession*") == ""
    assert "load publication metadata" in machine.run("man", "accession")
    unit = machine.run("cat", f"{prefix}/lib/systemd/system/accession.service")
    assert f"ExecStart={prefix}/bin/accession serve --config /etc/accession/accession.yaml\n" in unit
    machine.run("test", "-f", f"{prefix}/share/accession/schemas/loading.xsd")

    # The tests' own folder is closed to other users.
    tickets = json.dumps(example_tickets(cluster.inbox / "examples")).replace(
        cluster.inbox.as_uri(), "file:///var/inbox"
    )
    machine.run("cp", "-r", "--no-preserve=mode", cluster.inbox, "/var/inbox")
    cluster.configure(store="/var/lib/accession", fetch={"roots": ["/var/inbox"]})
    machine.run("cp", cluster.config, "/etc/accession/accession.yaml")
    for sources in (built, ROOT):
        machine.run("mount", "-t", "tmpfs", "none", sources)

    user = [*AS_SERVICE_USER, "env", "HOME=/var/lib/accession"]
    machine.run(*user, f"{prefix}/bin/accession", "doctor")
    command = re.search(r"^ExecStart=(.*)", unit, re.MULTILINE)[1].split()
    with closing(Daemon([*machine.enter, *user, *command], cluster.folder / "installed.log", None)) as daemon:
        for ticket in json.loads(tickets):
            cluster.post(ticket)
            assert cluster.event(ticket["id"])["status"] == "completed"
        assert daemon.stop() == 0
    assert set(machine.run("find", "/var/lib/accession/files", "-type", "f", "-printf", "%u\n").split()) == {
        "accession"
    }


def test_installed_from_the_deb_the_daemon_loads_tickets_as_its_own_user(built, machine, cluster):
    [package] = built.glob("accession_*.deb")
    depends = set(re.findall(r"[a-z][\w.+-]+", machine.run("dpkg-deb", "--field", package, "Depends")))
    assert {"librdkafka1", "libpq5", "libxml2", "libsystemd0", "iso-codes"} <= depends
    assert not [name for name in depends if name.endswith("-dev") or "cmocka" in name]

    machine.run("rm", "-rf", "/etc/credstore")
    machine.run("dpkg", "--install", package)
    assert machine.run("stat", "-c", "%U %a", "/etc/credstore") == "root 700\n"
    assert_it_works(machine, cluster, built, "/usr")

    machine.run("dpkg", "--remove", "accession")
    assert cluster.database in machine.run("cat", "/etc/accession/accession.yaml")
    machine.run("dpkg", "--purge", "accession")
    machine.run("test", "!", "-e", "/etc/accession", "-a", "-d", "/var/lib/accession/files")


def test_installed_from_a_clone_the_daemon_loads_tickets_as_its_own_user(built, machine, cluster):
    machine.run("cmake", "--install", built / "clone/build")
    machine.run("systemd-sysusers", "accession.conf")
    machine.run("install", "-d", "-o", "accession", "-g", "accession", "-m", "750", "/var/lib/accession")
    assert_it_works(machine, cluster, built, "/usr/local")


def test_installing_under_a_prefix_adjusts_the_unit_and_keeps_edited_settings(built, tmp_path):
    install = ["cmake", "--install", built / "clone/build", "--prefix", tmp_path]
    settings = tmp_path / "etc/accession/accession.yaml"
    subprocess.run(install, check=True)
    assert settings.read_text() == (ROOT / "config/accession.yaml").read_text()
    settings.write_text("workers: 9\n")
    subprocess.run(install, check=True)
    assert settings.read_text() == "workers: 9\n"
    unit = (tmp_path / "lib/systemd/system/accession.service").read_text()
    assert f"ExecStart={tmp_path}/bin/accession serve --config {settings}\n" in unit


def test_the_installed_manual_is_whole_and_its_links_lead_somewhere(built, tmp_path):
    subprocess.run(["cmake", "--install", built / "clone/build", "--prefix", tmp_path], check=True)
    manual = tmp_path / "share/doc/accession"
    for source in (ROOT / "docs").rglob("*.md"):
        page = manual / source.relative_to(ROOT / "docs")
        assert page.read_text().count("\n") == source.read_text().count("\n")
        assert broken_links(page) == [], page
    assert broken_links(manual / "CHANGELOG.md") == []
    assert "in `common/ticket/pipeline.c`" in (manual / "development/architecture.md").read_text()


def commands():
    return re.findall(r"^  ([a-z]+) ", run("--help").stdout, re.MULTILINE)


def test_the_man_page_describes_every_command():
    page = (ROOT / "config/package/accession.1").read_text()
    section = page.split(".SH COMMANDS")[1].split(".SH")[0]
    assert sorted(re.findall(r"^\.TP\n\.B[IR]? (\w+)", section, re.MULTILINE)) == sorted(commands())


def complete(*words):
    script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _accession "$1"; echo "${COMPREPLY[@]}"'
    command = ["bash", "-c", script, ROOT / "config/package/completion.bash", BINARY, *words]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()


def test_bash_completes_commands_options_and_ticket_types():
    schema = json.loads((ROOT / "config/schemas/ticket.schema.json").read_text())
    assert complete("") == [*commands(), "--help", "--version"]
    assert complete("doctor", "--cr") == ["--create-topics"]
    assert sorted(complete("load", "")) == sorted(schema["$defs"]["ticket"]["properties"]["type"]["enum"])
