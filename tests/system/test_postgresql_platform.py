"""The daemon with a PostgreSQL that is restricted, full, frozen, replicated or behind a pooler."""

import os
import signal
import subprocess
import tempfile
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest

from harness import Cluster, books, feeds, free_port, wait_until
from harness.distance import DistantDatabase
from harness.tickets import answered, hold, quick, terms
from harness.tls_front import TlsFront


@contextmanager
def role_of(cluster, attributes="", password="plain"):
    """Gives the daemon a role of its own, which is no superuser. Yields its name."""
    name = cluster.database
    cluster.sql(
        f"""CREATE ROLE {name} LOGIN PASSWORD '{password}' {attributes};
            GRANT ALL ON SCHEMA accession TO {name};
            GRANT ALL ON ALL TABLES IN SCHEMA accession TO {name};
            GRANT ALL ON ALL SEQUENCES IN SCHEMA accession TO {name}"""
    )
    cluster.configure(database={"url": f"postgresql://{name}:{password}@{cluster.database_url.split('@')[1]}"})
    try:
        yield name
    finally:
        for daemon in cluster.daemons:
            daemon.close()
        cluster.sql(f"DROP OWNED BY {name}; DROP ROLE {name}")


def sessions(cluster, condition="true"):
    query = "SELECT pid FROM pg_stat_activity WHERE datname = %s AND application_name = 'accession' AND "
    return [pid for (pid,) in cluster.sql(query + condition, cluster.database)]


@pytest.mark.parametrize("limit", [1, 2, 3])
def test_with_fewer_connections_than_workers_every_ticket_is_answered(cluster, limit):
    with role_of(cluster, f"CONNECTION LIMIT {limit}"):
        for number in range(20):
            cluster.post(quick(cluster, f"t{number}"), key=str(number), wait=False)
        daemon = cluster.start_daemon()
        assert [event["status"] for event in cluster.events(20)][:20] == ["completed"] * 20
        assert len(answered(cluster)) == 20
        daemon.wait_ready()
        [entry] = daemon.warnings
        assert "gives no more connections" in entry and "too many connections" in entry
        assert daemon.stop() == 0


@pytest.mark.parametrize("setting", ["statement_timeout", "lock_timeout"])
def test_a_timeout_of_the_role_fails_no_ticket_that_waits(cluster, setting):
    with role_of(cluster) as role, cluster.connect(autocommit=False) as blocker:
        cluster.sql(f"ALTER ROLE {role} SET {setting} = '200ms'")
        daemon = cluster.start_daemon().wait_ready()
        blocker.execute("LOCK term")
        cluster.post(quick(cluster, "patient"))
        waited = "wait_event_type = 'Lock' AND query_start < now() - interval '1 second'"
        wait_until(lambda: sessions(cluster, waited) or answered(cluster), "a wait beyond the timeout")
        blocker.rollback()
        assert (cluster.event("patient")["status"], daemon.warnings) == ("completed", [])


def test_a_login_that_changes_its_role_keeps_a_session_that_waits_long(cluster):
    with role_of(cluster) as role, cluster.connect(autocommit=False) as blocker:
        cluster.configure(database={"url": f"{cluster.database_url}?options=-crole%3D{role}"})
        daemon = cluster.start_daemon().wait_ready()
        blocker.execute("LOCK term")
        cluster.post(quick(cluster, "patient"))
        waited = "wait_event_type = 'Lock' AND query_start < now() - interval '14 seconds'"
        wait_until(lambda: sessions(cluster, waited), "a wait beyond the daemon's patience")
        blocker.rollback()
        assert (cluster.event("patient")["status"], daemon.warnings) == ("completed", [])


def test_long_tickets_leave_one_of_few_connections_to_the_events(cluster, http_server):
    cluster.configure(fetch={"hosts": [http_server.host]})
    with role_of(cluster, "CONNECTION LIMIT 2"):
        # The server that is full is the second of two, and the first is away.
        cluster.configure(
            database={"url": cluster.settings["database"]["url"].replace("@", f"@127.0.0.1:{free_port()},")}
        )
        daemon = cluster.start_daemon().wait_ready()
        gates = [http_server.hold(f"/{name}.csv", terms(name)) for name in "abc"]
        for name in "abc":
            cluster.post({"id": name, "type": "vocabulary", "files": [http_server.url(f"/{name}.csv")]}, key=name)
        daemon.wait_for_log("gives no more connections")
        first = wait_until(lambda: http_server.requests, "a ticket to start")[0].path[1]
        gates["abc".index(first)].set()
        cluster.event(first)
        cluster.sql("INSERT INTO running (fingerprint, owner, started_at) VALUES ('stale', 1, '2000-01-01')")
        wait_until(lambda: not cluster.sql("SELECT 1 FROM running WHERE owner = 1"), "the monitor's next round")
        for gate in gates:
            gate.set()
        assert len(cluster.events(3)) == 3


def test_a_full_database_disk_is_waited_out(cluster):
    cluster.sql(
        """CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS
           $$ BEGIN RAISE disk_full USING MESSAGE = 'could not extend file: No space left on device'; END $$;
           CREATE TRIGGER no_room BEFORE INSERT ON term EXECUTE FUNCTION no_room()"""
    )
    daemon = cluster.start_daemon()
    cluster.post(quick(cluster, "patient"))
    assert "make room" in daemon.wait_unready("disk is full")
    cluster.configure(limits={"ticket_seconds": 1})
    daemon.signal(signal.SIGHUP)
    wait_until(lambda: daemon.metrics()['accession_retries_total{reason="unavailable"}'] >= 7, "more tries")
    cluster.configure(limits=None)
    daemon.signal(signal.SIGHUP)
    daemon.wait_for_log("Reloaded", 2)
    assert answered(cluster) == []

    cluster.sql("DROP FUNCTION no_room CASCADE")
    event = cluster.event("patient")
    assert (event["status"], event["attempt"]) == ("completed", 1)
    daemon.wait_ready()
    assert (len(daemon.warnings), daemon.log.count("(vocabulary) started")) == (1, 1)


def test_a_database_that_is_not_utf8_is_refused_at_the_start(cluster, services):
    name = f"{cluster.database}_latin"
    cluster.sql(f"CREATE DATABASE {name} ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0")
    cluster.cleanup.callback(services.drop_database, name)
    dump = b"".join(
        subprocess.check_output([services.programs / "pg_dump", *part, cluster.database_url])
        for part in (["--schema-only"], ["-a", "-t", "*.migration", "-t", "*.installation"])
    )
    psql = [services.programs / "psql", "-q", services.database_url(name)]
    subprocess.run(psql, input=dump, capture_output=True, check=True)
    cluster.configure(database={"url": services.database_url(name)})
    daemon = cluster.start_daemon()
    assert daemon.wait() == 2
    assert "encoding is LATIN1" in daemon.log and "createdb" in daemon.log


def test_frozen_sessions_make_the_daemon_unready_and_their_tickets_go_on(cluster, http_server):
    cluster.configure(fetch={"hosts": [http_server.host]})
    daemon = cluster.start_daemon().wait_ready()
    gate = hold(cluster, http_server, "caught", partition=0)
    resting = "state = 'idle' AND query NOT LIKE '%%set_config%%' AND state_change < now() - interval '300 ms'"
    frozen = wait_until(lambda: len(found := sessions(cluster, resting)) >= 3 and found, "a session for each thread")
    try:
        for pid in frozen:
            os.kill(pid, signal.SIGSTOP)
        gate.set()
        daemon.wait_unready("PostgreSQL")
        assert cluster.event("caught")["status"] == "completed"
        daemon.wait_unready("neither answers nor ends")
    finally:
        for pid in frozen:
            os.kill(pid, signal.SIGCONT)
    daemon.wait_ready()
    assert answered(cluster) == ["caught"]
    [entry] = daemon.warnings
    assert "stopped process" in entry


@contextmanager
def server_folder():
    """One that the server's user can write to, whoever runs the tests."""
    with tempfile.TemporaryDirectory(dir="/var/tmp") as name:
        Path(name).chmod(0o777)
        yield Path(name)


def test_of_several_hosts_the_primary_is_used_before_and_after_a_failover(private_services, tmp_path):
    services = private_services
    with closing(Cluster(services, tmp_path / "cluster")) as cluster, server_folder() as folder:
        data, port = folder / "standby", free_port()
        services.postgres_tool("pg_basebackup", "-d", cluster.database_url, "-D", data, "-R", "-c", "fast", "--no-sync")
        services.postgres_tool("pg_ctl", "start", "-s", "-D", data, "-o", f"-p {port}", "-l", folder / "log")
        standby_url = cluster.database_url.replace(f":{urlsplit(cluster.database_url).port}/", f":{port}/")
        try:
            cluster.configure(database={"url": cluster.database_url.replace("@", f"@127.0.0.1:{port},")})
            assert cluster.run("doctor").returncode == 0
            daemon = cluster.start_daemon()
            cluster.post(quick(cluster, "before"))
            assert cluster.event("before")["status"] == "completed"
            cluster.configure(database={"url": standby_url})
            wait_until(lambda: cluster.run("tickets", "before").returncode == 0, "the standby to answer a reader")

            services.control("stop-postgres")
            cluster.post(quick(cluster, "after"))
            daemon.wait_unready("PostgreSQL")
            services.postgres_tool("pg_ctl", "promote", "-s", "-D", data)
            assert cluster.event("after")["status"] == "completed"
            assert (cluster.json("gc")["files"], len(daemon.warnings), daemon.stop()) == (0, 1, 0)
        finally:
            services.postgres_tool("pg_ctl", "stop", "-s", "-D", data, "-m", "immediate")
            services.control("start-postgres")


@contextmanager
def pooler(cluster, mode, round_robin=0):
    url, port = urlsplit(cluster.database_url), free_port()
    with server_folder() as folder:
        (folder / "users").write_text(f'"{url.username}" "{url.password}"\n')
        (folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={url.port}\n[pgbouncer]\nlisten_addr = 127.0.0.1\n"
            f"listen_port = {port}\nunix_socket_dir =\nauth_type = scram-sha-256\nauth_file = {folder}/users\n"
            f"pool_mode = {mode}\nserver_round_robin = {round_robin}\n"
        )
        user = ["-u", "postgres"] if os.geteuid() == 0 else []
        process = subprocess.Popen(["/usr/sbin/pgbouncer", "-q", *user, folder / "pgbouncer.ini"])
        pooled = cluster.database_url.replace(f":{url.port}/", f":{port}/")

        def has_three_sessions():
            with suppress(psycopg.OperationalError), ExitStack() as clients:
                return [clients.enter_context(psycopg.connect(pooled)).execute("SELECT 1") for _ in range(3)]

        try:
            wait_until(has_three_sessions, "the pooler")
            cluster.configure(database={"url": pooled})
            yield
        finally:
            process.terminate()
            process.wait()


@pytest.mark.parametrize("round_robin", [0, 1])
def test_doctor_refuses_a_pooler_in_transaction_mode(cluster, round_robin):
    with pooler(cluster, "transaction", round_robin):
        result = cluster.run("doctor")
    assert (result.returncode, "Set its pool_mode to session" in result.stdout) == (3, True)


def test_a_pooler_in_session_mode_will_do(cluster):
    with pooler(cluster, "session"):
        assert cluster.run("doctor").returncode == 0
        daemon = cluster.start_daemon()
        cluster.post(quick(cluster, "pooled"))
        assert (cluster.event("pooled")["status"], daemon.stop(), daemon.warnings) == ("completed", 0, [])


@pytest.mark.parametrize(
    "login", ["me:hush/secret", "me:1234/secret", "me:hush@secret", "me:hush@sec/ret", "me@there:secret"]
)
def test_a_password_that_breaks_the_url_is_never_quoted(cluster, login):
    cluster.configure(database={"url": f"postgresql://{login}@127.0.0.1:{free_port()}/none"})
    daemon = cluster.start_daemon()
    assert daemon.wait() == 2
    said = daemon.log + cluster.run("doctor").stdout + cluster.run("migrate").stderr
    assert said.count("database.url") == 3
    assert not [part for part in ("hush", "1234/", "sec/", "secret") if part in said]


def test_a_password_from_a_credential_needs_no_escaping(cluster):
    with role_of(cluster, password="a/b@c?d+e=%zz") as role:
        (cluster.folder / "accession_database").write_text("a/b@c?d+e=%zz\n")
        server = cluster.database_url.split("@")[1]
        cluster.configure(database={"url": f"postgresql://{role}:${{credential:accession_database}}@{server}"})
        result = cluster.run("tickets", env={"CREDENTIALS_DIRECTORY": cluster.folder})
        assert result.returncode == 0, result.stderr


def test_a_book_ticket_takes_six_round_trips(cluster):
    cluster.load("vocabulary", cluster.write("vocabulary.csv", books.VOCABULARY))
    with closing(DistantDatabase(cluster.database_url)) as proxy:
        cluster.start_daemon(settings={"database": {"url": proxy.url}, "workers": 1})
        for number in range(8):
            files = [path.as_uri() for path in books.write(cluster.inbox, number, 3, 23)]
            cluster.post({"id": f"T{number}", "type": "books", "files": files}, partition=0)
        assert cluster.event("T7")["status"] == "completed"
    # The daemon's other threads borrow the connection now and then.
    assert min(proxy.round_trips) == 6


def test_answers_of_any_length_arrive_behind_tls_with_large_records(site):
    def product(words):
        abstract = feeds.wrap("TextContent", TextType="03", ContentAudience="00", Text=" ".join(["word"] * words))
        return feeds.product(words, content="".join(feeds.content_item(n, "Part", extra=abstract) for n in range(1, 9)))

    lengths = range(900, 1500, 40)
    site.load("books", site.write("feed.xml", feeds.onix(*map(product, lengths))))
    with closing(TlsFront(site.database_url, site.folder)) as front:
        site.configure(database={"url": front.url})
        shown = [site.run("show", books.isbn(words), "--json", timeout=30).stdout for words in lengths]
    assert [text.count("word") - text.count("keyword") for text in shown] == [8 * words for words in lengths]
