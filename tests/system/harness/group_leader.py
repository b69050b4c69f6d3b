"""A consumer group's leader that deals out no partitions, as librdkafka's does while the topic is away.

It speaks the protocol itself, since a client library gives up on a slow rebalance and loses the leadership.
"""

import io
import socket
import struct

from .waiting import TIMEOUT

JOIN, HEARTBEAT, LEAVE, SYNC = (11, 2), (12, 1), (13, 1), (14, 1)  # each request's key and version
REBALANCING = 27


def text(value):
    return struct.pack(">h", len(value)) + value.encode()


def block(value):
    return struct.pack(">i", len(value)) + value


def array(items):
    return struct.pack(">i", len(items)) + b"".join(items)


class Answer(io.BytesIO):
    def number(self, size):
        return int.from_bytes(self.read(size), "big", signed=True)

    def text(self):
        return self.read(self.number(2)).decode()


class EmptyHandedLeader:
    def __init__(self, cluster):
        cluster.committed()  # waits for the coordinator, which is the only broker
        host, port = cluster.services.brokers.split(":")
        self.socket = socket.create_connection((host, port), TIMEOUT)
        self.stream = self.socket.makefile("rb")
        self.group, self.topic = cluster.group, cluster.topics["tickets"]
        self.member, self.generation = "", 0
        self._deal()

    def keep_leading(self):
        """Takes part in a rebalance, if one has begun."""
        error = self._ask(HEARTBEAT, self._identity()).number(2)
        assert error in (0, REBALANCING), error
        if error:
            self._deal()

    def close(self):
        self._ask(LEAVE, text(self.member))
        self.stream.close()
        self.socket.close()

    def _identity(self):
        return struct.pack(">i", self.generation) + text(self.member)

    def _ask(self, request, body):
        self.socket.sendall(block(struct.pack(">hhi", *request, 0) + text("leader") + text(self.group) + body))
        answer = Answer(self.stream.read(int.from_bytes(self.stream.read(4), "big")))
        answer.read(8)  # the correlation id and the throttle time
        return answer

    def _deal(self):
        subscription = block(bytes(2) + array([text(self.topic)]) + block(b""))
        timeouts = struct.pack(">ii", TIMEOUT * 1000, TIMEOUT * 1000)
        answer = self._ask(
            JOIN, timeouts + text(self.member) + text("consumer") + array([text("range") + subscription])
        )
        assert answer.number(2) == 0
        self.generation, _, leader, self.member = answer.number(4), answer.text(), answer.text(), answer.text()
        assert leader == self.member

        nothing = block(bytes(2) + array([]) + block(b""))
        shares = []
        for _ in range(answer.number(4)):
            shares.append(text(answer.text()) + nothing)
            answer.read(answer.number(4))
        assert self._ask(SYNC, self._identity() + array(shares)).number(2) in (0, REBALANCING)
