"""A site with topics, a consumer group and daemons of its own, seen through an independent Kafka client."""

import json
from contextlib import ExitStack, closing, suppress
from functools import cached_property

from kafka import KafkaAdminClient, KafkaConsumer, KafkaProducer, TopicPartition
from kafka.errors import CoordinatorLoadInProgressError, CoordinatorNotAvailableError, NotCoordinatorError

from .program import REPORT, Daemon
from .schemas import CHANGE, PROGRESS, check_verdicts_agree, validate_event
from .site import Site, merged, write_settings
from .waiting import TIMEOUT, free_port, wait_until

LARGEST_MESSAGE = 16 * 1024 * 1024
LARGEST_EVENT = 256 * 1024


class Cluster(Site):
    def __init__(self, services, folder, partitions=4, migrated=True, shipped=True):
        super().__init__(services, folder, migrated, shipped)
        self.partitions = partitions
        self.group = self.database.replace("_", "-")
        roles = self.settings["kafka"].get("topics", ["tickets", "results", "errors"])
        self.topics = {role: f"{self.group}.{role}" for role in roles}
        self.daemons = []
        self.cleanup = ExitStack()  # closed after the daemons
        self.messages = []
        self._events = []
        self._posted = {}
        self._readers = {}
        self.configure(kafka={"group": self.group, "topics": dict(self.topics)})
        self.create_topics(*self.topics)

    def create_topics(self, *roles, **configs):
        """`configs` are the topics' own settings, with _ for each dot."""
        layout = {
            "num_partitions": self.partitions,
            "replication_factor": 1,
            "configs": {name.replace("_", "."): str(value) for name, value in configs.items()},
        }
        with self.admin() as admin:
            admin.create_topics({self.topics[role]: layout for role in roles}, wait_for_metadata=True)
        # A partition answers only a moment after it is listed, and this client asks until it does.
        with closing(KafkaConsumer(bootstrap_servers=self.services.brokers)) as consumer:
            consumer.end_offsets([partition for role in roles for partition in self._partitions(role)])

    def name_missing_topic(self, role):
        """Puts a topic in the settings that does not exist until create_topics makes it."""
        self.topics[role] += ".later"
        self.configure(kafka={"topics": {role: self.topics[role]}})

    def turn_off(self, *roles):
        """Leaves the progress or the changes topic out of the settings."""
        self.configure(kafka={"topics": dict.fromkeys(roles)})

    def delete_topic(self, role):
        with self.admin() as admin:
            admin.delete_topics([self.topics[role]])
            wait_until(lambda: self.topics[role] not in admin.list_topics(), "the topic to go")
        if "producer" in vars(self):
            vars(self).pop("producer").close()
        if role in self._readers:
            self._readers.pop(role)[0].close()

    def remake_topic(self, role, **configs):
        self.delete_topic(role)
        self.create_topics(role, **configs)

    def sign_in_over_tls(self):
        """The program then reaches the broker as a user to whom access lists apply."""
        env = self.services.env
        properties = {
            "security.protocol": "SASL_SSL",
            "ssl.ca.location": self.services.certificate,
            "ssl.endpoint.identification.algorithm": "https",
            "sasl.mechanism": "PLAIN",
            "sasl.username": env["KAFKA_SASL_USER"],
            "sasl.password": env["KAFKA_SASL_PASSWORD"],
        }
        self.configure(kafka={"brokers": env["KAFKA_TLS_BROKERS"], "properties": properties})

    def admin(self):
        return closing(KafkaAdminClient(bootstrap_servers=self.services.brokers))

    @cached_property
    def producer(self):
        return KafkaProducer(bootstrap_servers=self.services.brokers, max_request_size=LARGEST_MESSAGE)

    @cached_property
    def consumer(self):
        consumer = KafkaConsumer(
            bootstrap_servers=self.services.brokers,
            auto_offset_reset="earliest",
            enable_auto_commit=False,
            fetch_max_wait_ms=50,
        )
        consumer.assign(self._partitions("results") + self._partitions("errors"))
        return consumer

    def post(self, ticket, key=None, partition=None, headers=None, wait=True, timestamp=None):
        """Posts a dict as JSON, or bytes or None as they are. Returns the topic, partition and offset it got."""
        if isinstance(ticket, dict):
            self._posted.setdefault(str(ticket.get("id")), []).append(ticket)
            ticket = json.dumps(ticket).encode()
        key = key.encode() if isinstance(key, str) else key
        sent = self.producer.send(
            self.topics["tickets"], ticket, key=key, partition=partition, headers=headers, timestamp_ms=timestamp
        )
        return sent.get(TIMEOUT) if wait else sent

    def events(self, count=0, timeout=TIMEOUT):
        """Every event published so far, repeats included, after waiting for at least `count`."""
        wait_until(lambda: len(self._poll()) >= count, f"{count} events", timeout)
        ends = self.consumer.end_offsets(list(self.consumer.assignment()))

        def caught_up():
            self._poll()
            return all(self.consumer.position(partition) >= end for partition, end in ends.items())

        wait_until(caught_up, "the end of the event topics")
        return list(self._events)

    def event(self, ticket_id, timeout=TIMEOUT, **fields):
        """Waits for the first event of a ticket that has these fields, such as attempt=2."""
        wanted = {"ticket_id": ticket_id, **fields}.items()
        event = wait_until(
            lambda: next((event for event in self._poll() if wanted <= event.items()), None),
            f"an event of {ticket_id}",
            timeout,
        )
        if len(posted := self._posted.get(ticket_id, [])) == 1:
            check_verdicts_agree(posted[0], event)
        return event

    def message(self, event):
        """The Kafka record that carried an event, with its topic, key and headers."""
        return self.messages[self._events.index(event)]

    def read(self, role):
        """The Kafka records that a topic has now, each partition's in order."""
        if role not in self._readers:
            reader = KafkaConsumer(
                bootstrap_servers=self.services.brokers, auto_offset_reset="earliest", fetch_max_wait_ms=50
            )
            self.cleanup.callback(reader.close)
            reader.assign(self._partitions(role))
            self._readers[role] = reader, []
        reader, records = self._readers[role]
        ends = reader.end_offsets(self._partitions(role))

        def caught_up():
            for batch in reader.poll(timeout_ms=20, max_records=100_000).values():
                records.extend(batch)
            return all(reader.position(partition) >= end for partition, end in ends.items())

        wait_until(caught_up, f"the end of the {role} topic", timeout=600)
        return list(records)

    def progress(self, ticket_id, **fields):
        """Waits for a progress message of a ticket that has these fields. Returns all that the ticket has so far."""

        def messages():
            found = [json.loads(each.value) for each in self.read("progress") if each.key == ticket_id.encode()]
            return any(fields.items() <= each.items() for each in found) and found

        found = wait_until(messages, f"progress of {ticket_id} with {fields}")
        for message in found:
            PROGRESS.validate(message)
        return found

    def changes(self):
        """Every message of the changes topic, once their outbox is empty."""
        waiting = " UNION ALL ".join(
            f"SELECT FROM {each}" for each in ("change_outbox", "change_queue", "doubtful_record")
        )
        wait_until(lambda: not self.sql(waiting), "the changes to be published")
        changes = [json.loads(each.value) for each in self.read("changes")]
        for change in changes[:500]:
            CHANGE.validate(change)
        return changes

    def committed(self):
        """The group's committed offsets, by partition."""
        with self.admin() as admin:

            def answer():
                # A broker makes its coordinator when it is first asked for one.
                with suppress(CoordinatorNotAvailableError, CoordinatorLoadInProgressError, NotCoordinatorError):
                    return admin.list_group_offsets(self.group)

            offsets = wait_until(answer, "the group coordinator")[self.group]
        ours = {place: entry for place, entry in offsets.items() if place.topic == self.topics["tickets"]}
        return {place.partition: entry.offset for place, entry in ours.items() if entry.offset >= 0}

    def start_daemon(self, env=None, wrapper=(), binary=None, settings=None, **keywords):
        """Starts `serve` with a metrics port of its own, and returns at once. `wrapper` goes before the command."""
        port = free_port()
        name = f"daemon-{len(self.daemons) + 1}"
        config = self.folder / f"{name}.yaml"
        own = merged({"metrics": {"listen": f"127.0.0.1:{port}"}}, settings or {})
        write_settings(config, merged(self.settings, own))
        daemon = Daemon(
            [*wrapper, binary or self.binary, "serve", "--config", config],
            self.folder / f"{name}.log",
            port,
            env,
            **keywords,
        )
        daemon.config = config
        daemon.own_settings = own
        self.daemons.append(daemon)
        return daemon

    def configure(self, **settings):
        """Also rewrites each daemon's file, ready for a SIGHUP."""
        super().configure(**settings)
        for daemon in getattr(self, "daemons", []):
            write_settings(daemon.config, merged(self.settings, daemon.own_settings))

    def close(self):
        for daemon in self.daemons:
            daemon.close()
        self.cleanup.close()
        for client in ("producer", "consumer"):
            if client in vars(self):
                getattr(self, client).close()
        with self.admin() as admin:
            admin.delete_topics(list(self.topics.values()), raise_errors=False)
        super().close()
        for daemon in self.daemons:
            assert not REPORT.search(daemon.log), daemon.log

    def _partitions(self, role):
        return [TopicPartition(self.topics[role], number) for number in range(self.partitions)]

    def _poll(self):
        for batch in self.consumer.poll(timeout_ms=20, max_records=10000).values():
            for message in batch:
                assert len(message.value) <= LARGEST_EVENT
                self._events.append(validate_event(json.loads(message.value)))
                self.messages.append(message)
        return self._events
