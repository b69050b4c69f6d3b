"""The daemon under systemd: its journal, its notifications and its unit."""

import json
import re
import signal
import subprocess
from contextlib import closing

import pytest

from harness import BINARY, ROOT, books, free_port, wait_until
from harness.examples import example_tickets
from harness.program import SANITIZED
from harness.systemd import Journal, NotifySocket

UNIT = ROOT / "systemd/accession.service"
GC_UNIT = ROOT / "systemd/accession-gc.service"
GC_TIMER = ROOT / "systemd/accession-gc.timer"
VERIFY_UNIT = ROOT / "systemd/accession-verify.service"
VERIFY_TIMER = ROOT / "systemd/accession-verify.timer"
CATALOG = ROOT / "systemd/accession.catalog"
MESSAGE_IDS = dict(re.findall(r'MESSAGE_(\w+) "(\w{32})"', (ROOT / "daemon/service/systemd/journal.h").read_text()))
TERMS = "id,label\ntheme:tides,Tides\ntheme:ice,Ice\n"


@pytest.fixture
def journal(tmp_path):
    Journal.require()
    with closing(Journal(tmp_path, CATALOG)) as journal:
        yield journal


@pytest.fixture
def notify():
    with closing(NotifySocket()) as notify:
        yield notify


def ticket(cluster, id, content=TERMS, type="vocabulary", name="terms.csv"):
    return {"id": id, "type": type, "files": [cluster.write(name, content).as_uri()]}


def test_the_journal_tells_a_tickets_story(journal, cluster):
    cluster.start_daemon(wrapper=journal.wrapper)
    cluster.post(ticket(cluster, "T-1000"), partition=2)
    cluster.post(ticket(cluster, "T-1001") | {"user": "desk\n1"}, partition=2)
    event = cluster.event("T-1001")

    [outcome] = journal.wait_for("TICKET_ID=T-1001", "STATUS=completed")
    expected = {
        "MESSAGE": f"Ticket T-1001 completed in {event['duration_ms']} ms: 2 unchanged",
        "MESSAGE_ID": MESSAGE_IDS["TICKET_COMPLETED"],
        "PRIORITY": "6",
        "SYSLOG_IDENTIFIER": "accession",
        "TICKET_TYPE": "vocabulary",
        "DURATION_MS": str(event["duration_ms"]),
        "EVENT_ID": event["event_id"],
        "KAFKA_PARTITION": "2",
        "KAFKA_OFFSET": "1",
        "_TRANSPORT": "journal",
    }
    assert {name: outcome.get(name) for name in expected} == expected
    story = [entry["MESSAGE_ID"] for entry in journal.entries("TICKET_ID=T-1001", "TICKET_USER=desk\\n1")]
    assert story == [MESSAGE_IDS["TICKET_STARTED"], MESSAGE_IDS["TICKET_COMPLETED"]]


def test_the_journal_explains_a_rejection(journal, cluster):
    cluster.start_daemon(wrapper=journal.wrapper)
    cluster.post(ticket(cluster, "T-1002", "<?xml version='1.0'?>\n<a>\n</b>", "books", "en.xml"))

    [outcome] = journal.wait_for("TICKET_ID=T-1002", "STATUS=rejected")
    code = cluster.event("T-1002")["problems"][0]["code"]
    assert (outcome["PROBLEM_CODE"], outcome["PRIORITY"]) == (code, "4")
    explained = journal.run("journalctl", "-x", "TICKET_ID=T-1002")
    assert re.search(r"Ticket T-1002: en\.xml:\d: ", explained)
    assert f"Subject: A ticket was rejected: {code}" in explained


def test_no_password_is_logged(journal, cluster, tmp_path):
    (tmp_path / "accession_database").write_text("not-the-password\n")
    daemon = cluster.start_daemon(
        wrapper=journal.wrapper,
        env={"CREDENTIALS_DIRECTORY": tmp_path},
        settings={"database": {"url": re.sub(r":\w+@", ":${credential:accession_database}@", cluster.database_url)}},
    )
    [entry] = journal.wait_for(f"MESSAGE_ID={MESSAGE_IDS['DEPENDENCY_DOWN']}", "DEPENDENCY=postgresql")
    assert "password authentication failed" in entry["MESSAGE"]
    assert "not-the-password" not in json.dumps(journal.entries()) + daemon.get("/readyz")[1]


def test_the_journal_has_the_verdict_of_each_verification(journal, site):
    site.load("vocabulary", site.write("terms.csv", books.VOCABULARY))
    site.load("books", *books.write(site.inbox, 1), site.write("1-en.pdf", b"%PDF-1"))
    assert site.run("verify", wrapper=journal.wrapper).returncode == 0
    [sound] = journal.wait_for(f"MESSAGE_ID={MESSAGE_IDS['STORE_SOUND']}")
    [stored] = (site.store / "files").glob("*/*")
    stored.unlink()
    assert site.run("verify", wrapper=journal.wrapper).returncode == 1
    [damaged] = journal.wait_for(f"MESSAGE_ID={MESSAGE_IDS['STORE_DAMAGED']}")
    assert [(entry["PRIORITY"], entry["FAULTY_FILES"]) for entry in (sound, damaged)] == [("6", "0"), ("3", "1")]


def test_without_a_journal_the_log_is_readable_lines(cluster):
    daemon = cluster.start_daemon(env={"JOURNAL_STREAM": "1:1"})
    cluster.post(ticket(cluster, "T-1003"))
    daemon.wait_for_log("T-1003 completed")
    assert re.search(r"^\S+Z info: Ticket T-1003 completed in \d+ ms: 2 created$", daemon.log, re.MULTILINE)


def test_the_catalog_explains_every_message_id():
    assert sorted(re.findall(r"^-- (\w+)$", CATALOG.read_text(), re.MULTILINE)) == sorted(MESSAGE_IDS.values())


def test_an_outage_at_boot_is_waited_out_with_the_watchdog_fed(notify, cluster):
    nowhere = f"127.0.0.1:{free_port()}"
    daemon = cluster.start_daemon(
        env={"NOTIFY_SOCKET": notify.address, "WATCHDOG_USEC": 400_000},
        settings={"database": {"url": f"postgresql://{nowhere}/none"}, "kafka": {"brokers": nowhere}},
    )
    notify.wait_for("READY=1")
    position = max(notify.wait_for("STATUS=", "PostgreSQL"), notify.wait_for("STATUS=", "Kafka"))
    for _ in range(5):
        position = notify.wait_for("WATCHDOG=1", after=position)

    status, missing = daemon.get("/readyz")
    assert status == 503 and "PostgreSQL" in missing and "Kafka" in missing
    assert daemon.get("/healthz") == (200, "ok\n")
    assert daemon.stop() == 0
    notify.wait_for("STOPPING=1")


def test_wrong_settings_end_the_start_without_ready(notify, cluster):
    daemon = cluster.start_daemon(env={"NOTIFY_SOCKET": notify.address}, settings={"wokers": 2})
    assert daemon.wait() == 2
    assert "wokers" in daemon.log
    assert "READY=1" not in notify.lines


def test_a_reload_takes_good_settings_and_keeps_the_old_ones_over_a_bad_file(notify, cluster):
    def reload():
        position = len(notify.lines)
        daemon.signal(signal.SIGHUP)
        notify.wait_for("READY=1", after=notify.wait_for("RELOADING=1", after=position))
        return daemon.metrics()["accession_last_reload_successful"]

    def outcome(id):
        cluster.post(ticket(cluster, id))
        return cluster.event(id)["status"]

    cluster.configure(fetch={"roots": []})
    daemon = cluster.start_daemon(env={"NOTIFY_SOCKET": notify.address})
    assert outcome("before") == "rejected"

    cluster.configure(fetch={"roots": [cluster.inbox]})
    assert (reload(), outcome("after")) == (1, "completed")

    cluster.configure(fetch={"roots": []}, wokers=2)
    assert (reload(), outcome("after a bad file")) == (0, "completed")


def analyze(*args):
    return subprocess.run(["systemd-analyze", *args], capture_output=True, text=True)


def values(unit, name):
    return re.findall(rf"^{name}=(.*)$", unit.read_text(), re.MULTILINE)


def test_the_units_verify_cleanly(tmp_path):
    units = [tmp_path / unit.name for unit in (UNIT, GC_UNIT, GC_TIMER, VERIFY_UNIT, VERIFY_TIMER)]
    for unit in units:
        unit.write_text((UNIT.parent / unit.name).read_text().replace("/usr/bin/accession", str(BINARY)))
    result = analyze("verify", "--man=no", *units)
    assert (result.returncode, result.stdout + result.stderr) == (0, "")


@pytest.mark.parametrize("unit", [UNIT, GC_UNIT, VERIFY_UNIT], ids=lambda unit: unit.name)
def test_a_unit_has_an_exposure_of_at_most_1_5_and_waits_for_remote_file_systems(unit):
    report = analyze("security", "--offline=true", unit).stdout
    assert float(re.search(r"Overall exposure level for \S+ ([\d.]+)", report)[1]) <= 1.5
    assert "remote-fs.target" in " ".join(values(unit, "After")).split()


def run_line(site, line):
    """Runs a command of a unit with this site's settings."""
    program, *arguments = line.replace("/etc/accession/accession.yaml", str(site.config)).split()
    assert program == "/usr/bin/accession"
    return site.run(*arguments)


def test_gc_runs_as_the_daemon_does(site):
    def surroundings(unit):
        lines = unit.read_text().split("User=")[1].split("[Install]")[0].split()
        return [line for line in lines if not line.startswith("LimitNOFILE")]

    assert surroundings(GC_UNIT) == surroundings(VERIFY_UNIT) == surroundings(UNIT)
    assert run_line(site, *values(GC_UNIT, "ExecStart")).stdout.startswith("Removed 0")
    assert run_line(site, *values(VERIFY_UNIT, "ExecStart")).stdout.startswith("The store is sound")


def test_a_reload_fails_on_a_broken_file_but_not_in_an_outage(site):
    signalling, checking = values(UNIT, "ExecReload")
    assert signalling == "/bin/kill -HUP $MAINPID"
    site.configure(database={"url": f"postgresql://127.0.0.1:{free_port()}/none"})
    assert run_line(site, checking).returncode == 0
    site.configure(wokers=2)
    result = run_line(site, checking)
    assert (result.returncode, "wokers is not a setting" in result.stdout) == (2, True)


def test_the_settings_the_manual_and_the_hint_name_the_credentials_that_the_unit_loads(site):
    loaded = set(values(UNIT, "LoadCredential"))
    for path in (ROOT / "config/accession.yaml", *(ROOT / "docs").rglob("*.md")):
        assert set(re.findall(r"\$\{credential:([\w-]+)\}", path.read_text())) - {"NAME"} <= loaded, path

    site.configure(database={"url": "password=${credential:accession_database}"})
    result = site.run("migrate")
    assert (result.returncode, set(re.findall(r"LoadCredential=(\w+)", result.stderr))) == (2, loaded)
    assert f"systemd-run --pipe --wait --uid={values(UNIT, 'User')[0]} " in result.stderr


def test_the_commands_that_the_journal_suggests_run_as_the_daemons_user(site):
    suggested = re.findall(r"^(.*)\baccession (tickets|doctor)\b", CATALOG.read_text(), re.MULTILINE)
    assert {before.strip() for before, _ in suggested} == {f"sudo -u {values(UNIT, 'User')[0]}"}

    site.configure(database={"url": site.database_url.replace("//accession:", "//root:")})
    assert "sudo -u accession" in site.run("tickets").stderr


def expand(name):
    if not name.startswith("@"):
        return {name}
    members = re.findall(r"^\s+(@?[\w-]+)$", analyze("syscall-filter", name).stdout, re.MULTILINE)
    return set().union(*map(expand, members))


def allowed_system_calls():
    allowed = set()
    for line in re.findall(r"^SystemCallFilter=(.*)$", UNIT.read_text(), re.MULTILINE):
        names = set().union(*map(expand, line.lstrip("~").split()))
        allowed = allowed - names if line.startswith("~") else allowed | names
    return allowed


@pytest.mark.optimised
@pytest.mark.skipif(SANITIZED, reason="sanitizers make system calls of their own")
def test_a_real_run_stays_within_the_units_filters(notify, cluster, http_server, tmp_path):
    trace = tmp_path / "trace"
    cluster.configure(fetch={"hosts": [http_server.host]})
    daemon = cluster.start_daemon(
        wrapper=["strace", "--daemonize", "--follow-forks", "-o", trace],
        env={"NOTIFY_SOCKET": notify.address, "WATCHDOG_USEC": 400_000},
    )
    tickets = [
        {"id": "http", "type": "vocabulary", "files": [http_server.route("/terms.csv", TERMS)]},
        *example_tickets(cluster.inbox / "examples"),
    ]
    for each in tickets:
        cluster.post(each, key="in order")
    assert {cluster.event(each["id"])["status"] for each in tickets} == {"completed"}
    assert cluster.stored_files() and daemon.metrics()
    daemon.signal(signal.SIGHUP)
    notify.wait_for("RELOADING=1")
    assert daemon.stop() == 0
    wait_until(lambda: re.search(rf"^{daemon.pid} +\+\+\+ exited", trace.read_text(), re.MULTILINE), "the trace's end")

    calls = trace.read_text()
    made = set(re.findall(r"^\d+ +(\w+)\(", calls, re.MULTILINE))
    assert {"connect", "exit_group"} <= made
    assert made - allowed_system_calls() == set()
    families = re.search(r"^RestrictAddressFamilies=(.*)$", UNIT.read_text(), re.MULTILINE)[1].split()
    # glibc asks netlink which address families are configured, and assumes both if it is refused.
    assert set(re.findall(r"socket\((AF_\w+)", calls)) <= {*families, "AF_NETLINK"}
    assert "PROT_WRITE|PROT_EXEC" not in calls
