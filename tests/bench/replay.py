"""Notes the statements that a daemon sends for one request, and sends them again through bare libpq calls."""

import struct
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from psycopg import pq

from harness import Site
from harness.proxy import DatabaseProxy

from . import baselines


def messages(stream: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The kind and body of each that a client sent after its first."""
    at = int.from_bytes(stream[:4], "big")
    while at < len(stream):
        end = at + 1 + int.from_bytes(stream[at + 1 : at + 5], "big")
        yield stream[at : at + 1], stream[at + 5 : end]
        at = end


def bound(body: bytes) -> tuple[bytes, list[Any]]:
    """The statement's name and the values of a Bind, which are all text."""
    _, name, rest = body.split(b"\0", 2)
    values = []
    [formats] = struct.unpack_from(">h", rest)
    at = 4 + 2 * formats
    for _ in range(struct.unpack_from(">h", rest, at - 2)[0]):
        [size] = struct.unpack_from(">i", rest, at)
        at += 4 + max(size, 0)
        values.append(None if size < 0 else rest[at - size : at])
    return name, values


def run_script(session: pq.abc.PGconn, script: bytes) -> None:
    assert session.exec_(script).status in baselines.SUCCESS


class Recorder:
    def __init__(self, url: str) -> None:
        self.sent: dict[int, bytes] = defaultdict(bytes)  # by connection
        self.proxy = DatabaseProxy(url, overhear=self.note)
        self.url = self.proxy.url

    def note(self, data: bytes) -> None:
        self.sent[threading.get_native_id()] += data

    @contextmanager
    def replaying(self, site: Site, word: str) -> Iterator[Callable[[], None]]:
        """Gives what runs the one transaction that had this word in it. No result is looked at but for its status."""
        [stream] = [stream for stream in self.sent.values() if word.encode() in stream]
        with baselines.connect(site.database_url) as connection:
            session = connection.pgconn
            session.nonblocking = 0
            calls: list[Callable[[], Any]] = []
            queued: list[tuple[bytes, list[Any]]] = []
            for kind, body in messages(stream):
                if kind == b"P":
                    name, sql, _ = body.split(b"\0", 2)
                    session.prepare(name, sql)
                elif kind == b"B":
                    queued.append(bound(body))
                elif kind == b"S":
                    calls.append(partial(baselines.in_one_trip, session, queued))
                    queued = []
                elif kind == b"Q":
                    calls = [] if body.startswith(b"BEGIN") else calls
                    calls.append(partial(run_script, session, body[:-1]))
            assert len(calls) > 2

            def replay() -> None:
                for call in calls:
                    call()

            yield replay

    def close(self) -> None:
        self.proxy.close()
