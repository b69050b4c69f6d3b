"""A client of the HTTP API, which holds every answer to config/schemas/openapi.yaml."""

import http.client
import json
import re
import socket
from contextlib import closing
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cache
from urllib.parse import quote, urlencode

import yaml
from jsonschema import Draft202012Validator

from .program import ROOT
from .waiting import TIMEOUT, free_port

TOKEN = "Kc2v-s3cret/token+1"
OPENAPI = ROOT / "config/schemas/openapi.yaml"
DESCRIPTION = yaml.safe_load(OPENAPI.read_text())


def resolved(node):
    if "$ref" not in node:
        return node
    kind, name = node["$ref"].split("/")[-2:]
    return DESCRIPTION["components"][kind][name]


@cache
def validator(schema):
    return Draft202012Validator({**json.loads(schema), "components": DESCRIPTION["components"]})


def check_described(path, answer):
    routes = [route for route in DESCRIPTION["paths"] if re.fullmatch(re.sub(r"\{\w+\}", ".+", route), path)]
    if not routes and answer.status < 400:
        assert not path.startswith("/v1/"), f"{path} is not described"
        return
    responses = DESCRIPTION["paths"][max(routes, key=len, default="/v1/summary")]["get"]["responses"]
    described = resolved(responses.get(str(answer.status)) or responses[f"{answer.status // 100}XX"])
    if answer.body:
        media_type = answer.headers.get_content_type()
        [content] = [content for pattern, content in described["content"].items() if fnmatch(media_type, pattern)]
        if "schema" in content:
            validator(json.dumps(content["schema"])).validate(answer.json)


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def refusal(self):
        return self.status, self.json["code"]


def address(*steps, **parameters):
    given = {name: value for name, value in parameters.items() if value is not None}
    query = f"?{urlencode(given, doseq=True)}" if given else ""
    return "/v1/" + "/".join(quote(str(step), safe="") for step in steps) + query


class Api:
    """Turns the API on in a cluster's settings. `start` starts a daemon that serves it."""

    def __init__(self, cluster, **settings):
        self.cluster = cluster
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        usual = {"listen": f"127.0.0.1:{self.port}", "tokens": {"Tests": TOKEN}, "public_url": self.url}
        cluster.configure(api=usual | settings)

    def start(self):
        self.daemon = self.cluster.start_daemon()
        self.daemon.wait_for_log("The API listens")
        return self

    def run(self, ticket):
        """Posts a ticket, and gives the event that comes for it from Kafka."""
        sent = self.cluster.post(ticket)
        source = {"topic": sent.topic, "partition": sent.partition, "offset": sent.offset}
        return self.cluster.event(ticket["id"], source=source)

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=TIMEOUT)

    def request(self, target, method="GET", token=TOKEN, headers=None, body=None):
        with closing(self.connect()) as connection:
            signed = {"Authorization": f"Bearer {token}"} if token else {}
            connection.request(method, target, body, signed | (headers or {}))
            response = connection.getresponse()
            answer = Answer(response.status, response.headers, response.read())
        check_described(target.split("?")[0], answer)
        return answer

    def ask(self, *steps, **parameters):
        return self.request(address(*steps, **parameters))

    def get(self, *steps, **parameters):
        answer = self.ask(*steps, **parameters)
        assert answer.status == 200, answer.body
        return answer.json

    def pages(self, *steps, **parameters):
        pages = [self.get(*steps, **parameters)]
        while pages[-1]["next"]:
            pages.append(self.get(*steps, **parameters, after=pages[-1]["next"]))
        return [page["items"] for page in pages]

    def all(self, *steps, **parameters):
        return [item for page in self.pages(*steps, **parameters) for item in page]

    def stall(self, target=None, whole=True):
        """A connection that sends nothing, half a request or a whole one, and reads nothing."""
        client = socket.socket()
        client.settimeout(TIMEOUT)
        client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        client.connect(("127.0.0.1", self.port))
        if target:
            head = f"GET {target} HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer {TOKEN}\r\n"
            client.sendall((head + "\r\n" * whole).encode())
        return client
