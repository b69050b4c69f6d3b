"""A PostgreSQL and a Kafka broker from scripts/services."""

import subprocess
import uuid
from pathlib import Path

import psycopg

from .program import ROOT, run


class Services:
    def __init__(self, folder):
        """Attaches to a set that is up."""
        self.folder = Path(folder).resolve()
        self.env = dict(line.split("=", 1) for line in (self.folder / "env").read_text().splitlines())
        self.brokers = self.env.get("KAFKA_BROKERS")
        self.programs = self.folder / "postgres/bin"  # pg_dump must be as new as the server
        self.certificate = self.folder / "kafka/certificate.pem"
        self._template = None

    @classmethod
    def up(cls, folder):
        subprocess.run([ROOT / "scripts/services", "up", folder, "--tls"], check=True)
        return cls(folder)

    @classmethod
    def lone_postgres(cls, folder, primary=None):
        """With no broker. It is a synchronous standby if it is given a `primary`."""
        arguments = ["follow", folder, primary.folder] if primary else ["up-postgres", folder]
        subprocess.run([ROOT / "scripts/services", *arguments], check=True)
        return cls(folder)

    def control(self, command, *args):
        """Runs a command of scripts/services, such as "down" or "kill-kafka"."""
        subprocess.run([ROOT / "scripts/services", command, self.folder, *args], check=True)

    def database_url(self, name):
        return f"{self.env['DATABASE_URL'].rsplit('/', 1)[0]}/{name}"

    def create_database(self, migrated=True):
        name = f"test_{uuid.uuid4().hex}"
        self.execute(f"CREATE DATABASE {name} TEMPLATE {self._migrated_template() if migrated else 'template0'}")
        return name

    def drop_database(self, name):
        self.execute(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")

    def postgres_tool(self, name, *args):
        """Runs one of the server's own programs, as its user."""
        script = 'DIR=$1; shift; source "$0/common.sh"; source "$0/postgres.sh"; postgres_tool "$@"'
        subprocess.run(["bash", "-c", script, ROOT / "scripts/support", self.folder, name, *args], check=True)

    def close(self):
        if self._template:
            self.drop_database(self._template)

    def _migrated_template(self):
        if not self._template:
            name = self.create_database(migrated=False)
            settings = self.folder / f"{name}.yaml"
            settings.write_text(f'database: {{url: "{self.database_url(name)}"}}\nstore: "{self.folder}/no store"\n')
            result = run("migrate", "--config", settings)
            settings.unlink()
            assert result.returncode == 0, result.stderr
            self._template = name
        return self._template

    def execute(self, statement):
        with psycopg.connect(self.env["DATABASE_URL"], autocommit=True) as connection:
            connection.execute(statement)
