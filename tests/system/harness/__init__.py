"""Drives the real binary against a real PostgreSQL and Kafka. CONTRIBUTING.md has a tour."""

from .cluster import Cluster
from .program import BINARY, EXAMPLES, ROOT, Daemon, run
from .schemas import validate_event, validate_ticket
from .services import Services
from .site import Site
from .waiting import free_port, wait_until
from .web import HttpServer

__all__ = [
    "BINARY",
    "EXAMPLES",
    "ROOT",
    "Cluster",
    "Daemon",
    "HttpServer",
    "Services",
    "Site",
    "free_port",
    "run",
    "validate_event",
    "validate_ticket",
    "wait_until",
]
