"""A loopback HTTP server whose answers a test scripts."""

import threading
from contextlib import suppress
from dataclasses import dataclass
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@dataclass
class Request:
    method: str
    path: str
    headers: Message


class Handler(BaseHTTPRequestHandler):
    disable_nagle_algorithm = True

    def setup(self):
        super().setup()
        self.server.owner.peers.append(self.client_address)
        self.protocol_version = "HTTP/1.1" if self.server.owner.keep_alive else "HTTP/1.0"

    def do_GET(self):
        owner = self.server.owner
        owner.requests.append(Request(self.command, self.path, self.headers))
        answers = owner.routes.get(self.path) or owner.routes.get(self.path.split("?")[0]) or [(404, b"")]
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        with suppress(ConnectionError):
            if callable(answer):
                answer = answer(self)
            if answer is not None:
                self.reply(*(answer if isinstance(answer, tuple) else (200, answer)))

    do_HEAD = do_GET

    def reply(self, status, body=b"", headers=None):
        body = body.encode() if isinstance(body, str) else body
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **(headers or {})}.items():
            self.send_header(name, str(value))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(body)

    def log_message(self, *args):
        pass


class HttpServer:
    def __init__(self, ssl_context=None, keep_alive=False):
        self.keep_alive = keep_alive
        self.peers = []
        self.routes = {}
        self.requests = []
        self._gates = []
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self._server.owner = self
        if ssl_context:
            self._server.socket = ssl_context.wrap_socket(self._server.socket, server_side=True)
        self.scheme = "https" if ssl_context else "http"
        self.port = self._server.server_port
        self.host = f"127.0.0.1:{self.port}"
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()

    @property
    def connections(self):
        return len(self.peers)

    def url(self, path):
        return f"{self.scheme}://{self.host}{path}"

    def route(self, path, *answers):
        """Gives the answers in turn, then the last one again and again. Returns the URL.

        An answer is a body, a tuple (status, body[, headers]), or a function of the request handler that returns
        either, or None after answering by itself.
        """
        self.routes[path] = list(answers)
        return self.url(path)

    def hold(self, path, answer):
        """Keeps requests for a path waiting until the threading.Event that this returns is set."""
        gate = threading.Event()
        self._gates.append(gate)
        self.route(path, lambda _: gate.wait() and answer)
        return gate

    def hits(self, path):
        return sum(request.path == path for request in self.requests)

    def close(self):
        for gate in self._gates:
            gate.set()
        self._server.shutdown()
        self._server.server_close()
