"""What Accession is compared with: the rows that it wrote, sent again by COPY, as arrays or by one INSERT each."""

import multiprocessing
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import psycopg
from psycopg import pq
from psycopg.types.string import TextLoader

from harness import Site

from .measuring import Bench, timed

# The catalogue's tables, each with the join from its row `t` to the work `w` that it belongs to.
TABLES = {
    "work": "JOIN work w ON w.id = t.id",
    "work_term": "JOIN work w ON w.id = t.work_id",
    "contributor": "JOIN work w ON w.id = t.work_id",
    "subject": "JOIN work w ON w.id = t.work_id",
    "expression": "JOIN work w ON w.id = t.work_id",
    "manifestation": "JOIN expression e ON e.id = t.expression_id JOIN work w ON w.id = e.work_id",
    "manifestation_link": "JOIN manifestation m ON m.id = t.manifestation_id "
    "JOIN expression e ON e.id = m.expression_id JOIN work w ON w.id = e.work_id",
    "work_words": "JOIN work w ON w.id = t.record_id",
}

SUCCESS = (pq.ExecStatus.COMMAND_OK, pq.ExecStatus.TUPLES_OK)

# One transaction's rows by table, in COPY's text format or as a binary array.
Rows = dict[str, bytes]


def row_counts(site: Site) -> dict[str, int]:
    return {table: site.sql(f"SELECT count(*) FROM {table}")[0][0] for table in TABLES}


def rows_of(site: Site, table: str) -> bytes:
    with site.connect() as connection, connection.cursor().copy(f"COPY {table} TO STDOUT") as copy:
        return b"".join(bytes(line) for line in copy)


def rows_by_record(site: Site) -> list[Rows]:
    records: dict[int, dict[str, list[bytes]]] = defaultdict(lambda: defaultdict(list))
    with site.connect() as connection:
        for table, join in TABLES.items():
            query = f"COPY (SELECT w.record_id, t.* FROM {table} t {join} ORDER BY t.ctid) TO STDOUT"
            with connection.cursor().copy(query) as copy:
                for line in copy:
                    record, row = bytes(line).split(b"\t", 1)
                    records[int(record)][table].append(row)
    return [{table: b"".join(rows) for table, rows in tables.items()} for _, tables in sorted(records.items())]


def arrays_by_record(site: Site) -> list[Rows]:
    records: dict[int, Rows] = defaultdict(dict)
    with site.connect() as connection:
        for table, join in TABLES.items():
            query = f"SELECT w.record_id, array_send(array_agg(t ORDER BY t.ctid)) FROM {table} t {join} GROUP BY 1"
            for record, array in connection.execute(query):
                records[record][table] = array
    return [tables for _, tables in sorted(records.items())]


def connect(url: str) -> psycopg.Connection[Any]:
    """With the planner's settings that Accession's sessions have, so that foreign keys are checked the same way."""
    options = "-c search_path=accession -c enable_seqscan=off -c jit=off"
    connection = psycopg.connect(url, autocommit=True, options=options, prepare_threshold=None)
    for table in TABLES:
        connection.execute(f"PREPARE {table} AS INSERT INTO {table} SELECT * FROM unnest($1::{table}[])")
    return connection


def copy_in(connection: pq.abc.PGconn, rows: Rows) -> None:
    """Bare libpq calls, so that the client adds next to nothing."""
    connection.exec_(b"BEGIN")
    for table, data in rows.items():
        connection.exec_(f"COPY {table} FROM STDIN".encode())
        for start in range(0, len(data), 1 << 18):
            connection.put_copy_data(data[start : start + (1 << 18)])
        connection.put_copy_end()
        while result := connection.get_result():
            assert result.status == pq.ExecStatus.COMMAND_OK, result.error_message
    assert connection.exec_(b"COMMIT").command_status == b"COMMIT"


def in_one_trip(connection: pq.abc.PGconn, calls: Sequence[tuple[bytes, list[Any]]], binary: bool = False) -> None:
    """Runs prepared statements, by name and with their values, as one transaction unless one is open."""
    connection.enter_pipeline_mode()
    for name, values in calls:
        connection.send_query_prepared(name, values, param_formats=[binary] * len(values))
    connection.pipeline_sync()
    for _ in calls:
        result = connection.get_result()
        assert result and result.status in SUCCESS, connection.error_message
        connection.get_result()
    connection.get_result()
    connection.exit_pipeline_mode()


def insert_arrays(connection: pq.abc.PGconn, rows: Rows) -> None:
    in_one_trip(connection, [(table.encode(), [array]) for table, array in rows.items()], binary=True)


Way = Callable[[pq.abc.PGconn, Rows], None]


def floor(url: str, transactions: Sequence[Rows], connections: int = 1, way: Way = copy_in) -> float:
    """Each connection has a process, since threads would wait for each other in the driver."""
    connected, finished = multiprocessing.Barrier(connections + 1), multiprocessing.Barrier(connections + 1)

    def send(share: int) -> None:
        with connect(url) as session:
            session.pgconn.nonblocking = 0
            connected.wait()
            try:
                for rows in transactions[share::connections]:
                    way(session.pgconn, rows)
            finally:
                finished.wait()

    senders = [multiprocessing.Process(target=send, args=[share]) for share in range(connections)]
    for sender in senders:
        sender.start()
    connected.wait(timeout=60)
    seconds = timed(finished.wait)
    for sender in senders:
        sender.join()
        assert sender.exitcode == 0
    return seconds


class Floor:
    """A contender that sends all the rows of one ticket again."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.rows: Rows = {}
        self.counts: dict[str, int] = {}

    def take_rows(self, site: Site) -> None:
        self.rows = {table: rows_of(site, table) for table in TABLES}
        self.counts = row_counts(site)

    def __call__(self) -> float:
        with self.bench.site() as site:
            seconds = floor(site.database_url, [self.rows])
            assert row_counts(site) == self.counts
            return seconds


# One transaction's statements, with their parameters.
Inserts = list[tuple[str, list[str | None]]]


def inserts_by_record(site: Site) -> list[Inserts]:
    records: dict[int, Inserts] = defaultdict(list)
    with site.connect() as connection:
        for kind in ("jsonb", "bool", "timestamptz", "int4", "int8"):
            connection.adapters.register_loader(kind, TextLoader)
        for table, join in TABLES.items():
            # The schema refuses a translation that comes before its master.
            order = "NOT t.master, t.ctid" if table == "expression" else "t.ctid"
            cursor = connection.execute(f"SELECT w.record_id, t.* FROM {table} t {join} ORDER BY {order}")
            insert = f"INSERT INTO {table} VALUES ({', '.join(['%s'] * (len(cursor.description) - 1))})"
            for record, *values in cursor:
                records[int(record)].append((insert, values))
    return [inserts for _, inserts in sorted(records.items())]


def row_by_row(url: str, transactions: Sequence[Inserts]) -> float:
    """As an ORM does it: through the driver, with parameters, unprepared."""
    with connect(url) as connection, connection.cursor() as cursor:
        start = time.perf_counter()
        for inserts in transactions:
            with connection.transaction():
                for insert, values in inserts:
                    cursor.execute(insert, values)
        return time.perf_counter() - start
