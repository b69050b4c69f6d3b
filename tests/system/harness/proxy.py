"""Stands between a daemon and the tests' PostgreSQL, to do harm at an exact point of their talk."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class DatabaseProxy:
    def __init__(self, url, marker=None, harm=None, overhear=None):
        """Just before `marker` first passes either way, calls harm(), and cuts that connection unless it returns
        true. overhear(data) gets what a client sends, in a thread for each connection."""
        target = urlsplit(url)
        self._target = (target.hostname, target.port)
        self._marker = marker
        self._harm = harm
        self._overhear = overhear
        self.struck = threading.Event()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = url.replace(f":{target.port}/", f":{self._listener.getsockname()[1]}/") + "?sslmode=disable"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                threading.Thread(target=self._serve, args=(client,), daemon=True).start()

    def _serve(self, client):
        with client, socket.create_connection(self._target) as server:
            replies = threading.Thread(target=self._pass_on, args=(server, client), daemon=True)
            replies.start()
            self._pass_on(client, server, self._overhear)
            replies.join()

    def _pass_on(self, source, sink, overhear=None):
        with suppress(OSError):
            while data := source.recv(65536):
                if overhear:
                    overhear(data)
                if self._marker and self._marker in data and not self.struck.is_set():
                    before, marker, rest = data.partition(self._marker)
                    sink.sendall(before)
                    data = marker + rest
                    self.struck.set()
                    if not self._harm():
                        break
                sink.sendall(data)
        for end in (source, sink):
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
