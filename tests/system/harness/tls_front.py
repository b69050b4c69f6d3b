"""Ends TLS in front of the tests' PostgreSQL, as a proxy or a hosted server does, with the largest records."""

import select
import socket
import ssl
import subprocess
from contextlib import suppress

from .proxy import DatabaseProxy

LARGEST_RECORD = 16384
REQUEST_FOR_TLS = bytes.fromhex("0000000804d2162f")


class TlsFront(DatabaseProxy):
    def __init__(self, url, folder):
        key, certificate = folder / "key.pem", folder / "certificate.pem"
        request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost"
        subprocess.run([*request.split(), "-keyout", key, "-out", certificate], capture_output=True, check=True)
        self._context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self._context.load_cert_chain(certificate, key)
        super().__init__(url)
        self.url = self.url.replace("sslmode=disable", "sslmode=require&channel_binding=disable")

    def _serve(self, plain):
        with plain, socket.create_connection(self._target) as server, suppress(OSError):
            if plain.recv(len(REQUEST_FOR_TLS), socket.MSG_WAITALL) != REQUEST_FOR_TLS:
                return
            plain.sendall(b"S")
            with self._context.wrap_socket(plain, server_side=True) as client:
                while self._pass_one(client, server):
                    pass

    def _pass_one(self, client, server):
        if client.pending() or client in select.select([client, server], [], [])[0]:
            server.sendall(data := client.recv(LARGEST_RECORD))
            return data
        data = server.recv(LARGEST_RECORD)
        while data and len(data) < LARGEST_RECORD and select.select([server], [], [], 0.01)[0]:
            if not (more := server.recv(LARGEST_RECORD - len(data))):
                break
            data += more
        client.sendall(data)
        return data
