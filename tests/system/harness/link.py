"""A network between a daemon and its servers, which can go silent without closing anything."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


def place_of(address):
    parts = urlsplit(address if "//" in address else f"//{address}")
    return parts.hostname, parts.port


class Link:
    """It is harsher than a cut cable: its sockets answer TCP's keepalives, so only the daemon's own timers can tell."""

    def __init__(self):
        self._flowing = threading.Event()
        self._flowing.set()
        self._listeners = []
        self._connections = set()
        self._forgotten = set()
        self._cuts = lambda _: False
        self.overhear = lambda _: None  # gets what a client sends, which waits until it returns

    def to(self, target, at="127.0.0.1:0"):
        """Returns the address that leads to `target`, an address or a URL."""
        listener = socket.create_server(place_of(at))
        self._listeners.append(listener)
        threading.Thread(target=self._accept, args=(listener, place_of(target)), daemon=True).start()
        return f"127.0.0.1:{listener.getsockname()[1]}"

    def to_kafka(self, services):
        """Only one link at a time can lead to a broker."""
        return self.to(services.env["KAFKA_BEHIND_PROXY"], at=services.env["KAFKA_PROXY"])

    def cut(self):
        """From now on nothing passes, and neither does the closing of a connection."""
        self._flowing.clear()

    def cut_at(self, cuts):
        """Cuts it as a client sends the first bytes for which `cuts` is true."""
        self._cuts = cuts

    def mend(self, forget=False):
        """What was held up arrives. With `forget`, as when a firewall has lost its state, only new connections work."""
        self._cuts = lambda _: False
        if forget:
            self._forgotten |= self._connections.copy()
        self._flowing.set()

    def _accept(self, listener, target):
        with suppress(OSError):
            while True:
                client, _ = listener.accept()
                self._connections.add(client)
                threading.Thread(target=self._serve, args=(client, target), daemon=True).start()

    def _passes(self, client):
        self._flowing.wait()
        return client not in self._forgotten

    def _serve(self, client, target):
        with client, suppress(OSError), socket.create_connection(target) as server:
            replies = threading.Thread(target=self._pass_on, args=(client, server, client), daemon=True)
            replies.start()
            self._pass_on(client, client, server)
            replies.join()
        self._connections.discard(client)
        self._forgotten.discard(client)

    def _pass_on(self, client, source, sink):
        with suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := source.recv(1 << 18):
                if source is client:
                    self.overhear(data)
                    if self._cuts(data):
                        self.cut()
                if self._passes(client):
                    sink.sendall(data)
        if self._passes(client):
            for end in (source, sink):
                with suppress(OSError):
                    end.shutdown(socket.SHUT_RDWR)

    def close(self):
        self._forgotten.clear()
        self.mend()
        for each in [*self._listeners, *self._connections.copy()]:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
        for listener in self._listeners:
            listener.close()
