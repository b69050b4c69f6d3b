"""Clients of the daemons' APIs, who look at books while tickets write them."""

import http.client
import json
import random
import threading
from collections import Counter
from contextlib import closing, suppress
from dataclasses import dataclass

from harness import books
from harness.api import TOKEN, address

PAUSE = 0.02
LOOKS = 4


@dataclass(frozen=True)
class Sighting:
    number: int
    versions: tuple  # (language, title, chapters in that language), sorted
    components: int
    formatless: int  # versions of the book itself


def sighting_of(number, record):
    def chapters(language):
        versions = (each for component in record["components"] for each in component["expressions"])
        return sum(language in each["titles"] for each in versions)

    titles = (title for version in record["expressions"] for title in version["titles"].items())
    versions = tuple(sorted((language, title, chapters(language)) for language, title in titles))
    formatless = sum(not version["manifestations"] for version in record["expressions"])
    return Sighting(number, versions, len(record["components"]), formatless)


class Reader:
    """Asks one API which tickets are in flight, and reads their books as records and as exports."""

    def __init__(self, port, workload):
        self.port = port
        self.workload = workload
        self.sightings = Counter()
        self.statuses = Counter()
        self._random = random.Random(port)
        self._stopping = threading.Event()
        self._fault = None
        self._thread = threading.Thread(target=self._read_on, daemon=True)

    def start(self):
        self._thread.start()
        return self

    def stop(self):
        self._stopping.set()
        self._thread.join()
        if self._fault:
            raise self._fault

    def get(self, *steps, **parameters):
        """None unless a whole answer came with the status 200."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        with closing(connection), suppress(OSError, http.client.HTTPException):
            connection.request("GET", address(*steps, **parameters), headers={"Authorization": f"Bearer {TOKEN}"})
            response = connection.getresponse()
            body = response.read()
            self.statuses[response.status] += 1
            return json.loads(body) if response.status == 200 else None

    def look_at(self, number):
        isbn = books.isbn(number)
        record = self.get("records", isbn) if self._random.random() < 0.7 else self.get("exports", "jsonl", id=isbn)
        if record:
            self.sightings[sighting_of(number, record)] += 1

    def _read_on(self):
        try:
            while not self._stopping.wait(PAUSE):
                flights = self.get("tickets", status="running,queued", limit=LOOKS * 2) or {"items": []}
                numbers = [self.workload.book_of.get(flight["ticket_id"]) for flight in flights["items"]]
                for number in list(filter(None, numbers))[:LOOKS]:
                    self.look_at(number)
                if not any(numbers):
                    self._stopping.wait(10 * PAUSE)
        except Exception as fault:
            self._fault = fault
