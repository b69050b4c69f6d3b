"""Puts the tests' PostgreSQL far away, and counts the round trips to it."""

import queue
import socket
import threading
import time
from contextlib import suppress

from .proxy import DatabaseProxy

COMMITTED = b"C\0\0\0\x0bCOMMIT\0"


class DistantDatabase(DatabaseProxy):
    """`round_trips` gets a number for each COMMIT: how often its client has spoken and been answered since the last."""

    def __init__(self, url, round_trip_seconds=0.0):
        self.round_trips = []
        self._delay = round_trip_seconds
        super().__init__(url)

    def _serve(self, client):
        on_the_way = queue.SimpleQueue()
        talk = {"trips": 0, "answered": True}

        def listen():
            with suppress(OSError):
                while data := client.recv(1 << 20):
                    talk["trips"] += talk["answered"]
                    talk["answered"] = False
                    on_the_way.put((time.perf_counter() + self._delay, data))
            on_the_way.put(None)

        def deliver():
            with suppress(OSError):
                for due, data in iter(on_the_way.get, None):
                    time.sleep(max(0, due - time.perf_counter()))
                    server.sendall(data)
                server.shutdown(socket.SHUT_RDWR)

        with client, socket.create_connection(self._target) as server, suppress(OSError):
            for end, task in ((client, listen), (server, deliver)):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(target=task, daemon=True).start()
            while data := server.recv(1 << 20):
                talk["answered"] = True
                if COMMITTED in data:
                    self.round_trips.append(talk["trips"])
                    talk["trips"] = 0
                client.sendall(data)
