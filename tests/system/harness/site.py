"""One installation: its own database, store, inbox and settings file."""

import json
from pathlib import Path

import psycopg
import yaml
from psycopg import sql

from . import program
from .schemas import check_verdicts_agree, validate_event

BOOKKEEPING = {"ticket_run", "ticket_detail", "delivery", "running", "outbox", "history", "installation", "migration"}
BOOKKEEPING |= {"flight", "change_outbox", "change_turn", "change_queue", "doubtful_record", "claim", "ticket_session"}
EXIT_STATUS = {"completed": 0, "previewed": 0, "needs_confirmation": 1, "rejected": 1, "failed": 3}
SHIPPED = yaml.safe_load((program.ROOT / "config/accession.yaml").read_text())


def merged(base, changes):
    result = dict(base)
    for key, value in changes.items():
        if value is None:
            result.pop(key, None)
        elif isinstance(value, dict) and isinstance(base.get(key), dict):
            result[key] = merged(base[key], value)
        else:
            result[key] = value
    return result


def write_settings(path, settings):
    """Replaces the file in one step, since a daemon may be reading it."""
    draft = path.with_suffix(".new")
    draft.write_text(yaml.safe_dump(json.loads(json.dumps(settings, default=str))))
    draft.replace(path)


def option_text(value):
    if isinstance(value, bool):
        return str(value).lower()
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def ticket_arguments(id=None, user=None, dry_run=False, **options):
    arguments = ["--dry-run"] if dry_run else []
    for flag, value in (("--id", id), ("--user", user)):
        if value is not None:
            arguments += [flag, value]
    for name, value in options.items():
        arguments += ["-o", f"{name}={option_text(value)}"]
    return arguments


def event_of(result):
    assert result.stdout, f"exit status {result.returncode} and no event:\n{result.stderr}"
    event = validate_event(json.loads(result.stdout))
    assert result.returncode == EXIT_STATUS[event["status"]], result.stderr
    return event


class Site:
    def __init__(self, services, folder, migrated=True, shipped=True):
        """Its settings start from the shipped file. Without `shipped` they start empty, for any release."""
        self.services = services
        self.folder = Path(folder)
        self.inbox = self.folder / "inbox"
        self.store = self.folder / "store"
        self.config = self.folder / "accession.yaml"
        self.inbox.mkdir(parents=True)
        self.store.mkdir()
        self.database = services.create_database(migrated)
        self.database_url = services.database_url(self.database)
        self.settings = SHIPPED if shipped else {}
        self.binary = program.BINARY
        self.configure(
            database={"url": self.database_url},
            kafka={"brokers": services.brokers},
            store=self.store,
            fetch={"roots": [self.inbox]},
            metrics={"listen": ""},
        )

    def configure(self, **settings):
        """Merges settings into the file. None removes a key."""
        self.settings = merged(self.settings, settings)
        write_settings(self.config, self.settings)

    def write(self, name, content):
        """Puts text or bytes into the inbox, and returns the path."""
        path = self.inbox / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def run(self, *args, env=None, **keywords):
        return program.run(*args, env={"ACCESSION_CONFIG": self.config, **(env or {})}, binary=self.binary, **keywords)

    def json(self, *args):
        """The output of a command that must succeed."""
        result = self.run(*args, "--json")
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    def load(self, type, /, *paths, **options):
        return event_of(self.run("load", type, *paths, "--json", *ticket_arguments(**options)))

    def load_ticket(self, ticket):
        path = self.folder / "ticket.json"
        path.write_text(json.dumps(ticket))
        event = event_of(self.run("load", "--ticket", path, "--json"))
        check_verdicts_agree(ticket, event)
        return event

    def check(self, type, /, *paths, **options):
        """Runs without this site's settings, as at a supplier's."""
        return event_of(program.run("check", type, *paths, "--json", *ticket_arguments(**options)))

    def show(self, id):
        """The record, or None if there is none."""
        result = self.run("show", id, "--json")
        assert result.returncode in (0, 1), result.stderr
        return json.loads(result.stdout) if result.returncode == 0 else None

    def connect(self, autocommit=True):
        primary = {"target_session_attrs": "primary"} if "," in self.database_url else {}
        options = "-c search_path=accession,public"
        return psycopg.connect(self.database_url, autocommit=autocommit, options=options, **primary)

    def sql(self, query, *params):
        """The rows, as tuples. Parameters are written %s."""
        with self.connect() as connection:
            cursor = connection.execute(query, params or None)
            return cursor.fetchall() if cursor.description is not None else []

    def snapshot(self):
        """Every row of the catalogue, by table."""
        rows = sql.SQL("SELECT to_jsonb(t.*) FROM {} t ORDER BY 1")
        with self.connect() as connection:
            tables = connection.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'accession'").fetchall()
            return {
                table: [row for (row,) in connection.execute(rows.format(sql.Identifier("accession", table)))]
                for (table,) in sorted(tables)
                if table not in BOOKKEEPING
            }

    def stored_files(self):
        return sorted(path for path in (self.store / "files").rglob("*") if path.is_file())

    def close(self):
        self.services.drop_database(self.database)
