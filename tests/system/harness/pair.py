"""Two PostgreSQL servers of a test's own, of which one is the other's synchronous standby."""

from urllib.parse import urlsplit

from .services import Services


class Pair:
    """It stands in for `services` in a Cluster, with that set's broker."""

    def __init__(self, services, folder):
        self.kafka = services
        self.brokers = services.brokers
        self.primary = Services.lone_postgres(folder / "first")
        try:
            self.standby = Services.lone_postgres(folder / "second", self.primary)
        except BaseException:
            self.primary.control("down")
            raise
        self.addresses = [
            urlsplit(each.env["DATABASE_URL"]).netloc.split("@")[1] for each in (self.primary, self.standby)
        ]

    def create_database(self, migrated=True):
        return self.primary.create_database(migrated)

    def drop_database(self, name):
        """It goes with its servers."""

    def database_url(self, name, addresses=None):
        """Of both servers, or of the `addresses` that lead to them."""
        login = self.primary.env["DATABASE_URL"].split("@")[0]
        return f"{login}@{','.join(addresses or self.addresses)}/{name}"

    def control(self, command, *arguments):
        (self.kafka if command.endswith("kafka") else self.primary).control(command, *arguments)

    def cut_standby_off(self):
        """From now on it lags, and commits do not wait for it."""
        self.standby.control("stop-postgres")
        for statement in ("ALTER SYSTEM SET synchronous_standby_names = ''", "SELECT pg_reload_conf()"):
            self.primary.execute(statement)

    def fail_over(self):
        """The old primary comes back as the standby. Until then, commits wait."""
        self.primary.control("kill-postgres")
        self.standby.control("start-postgres")
        self.primary, self.standby = self.standby, self.primary
        self.primary.control("promote")
        self.standby.control("follow", self.primary.folder)

    def close(self):
        for server in (self.primary, self.standby):
            server.control("down")
