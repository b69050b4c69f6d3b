"""Holds messages to the published JSON Schemas."""

import json

from jsonschema import Draft202012Validator

from .program import ROOT


def _validator(name):
    schema = json.loads((ROOT / "config/schemas" / name).read_text())
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


EVENT = _validator("event.v2.schema.json")
PROGRESS = _validator("progress.schema.json")
CHANGE = _validator("change.schema.json")
TICKET = _validator("ticket.schema.json")


def validate_event(event):
    EVENT.validate(event)
    return event


def validate_ticket(ticket):
    TICKET.validate(ticket)
    return ticket


def check_verdicts_agree(ticket, event):
    """A ticket that the program took must be one that the schema allows."""
    if event["status"] in ("completed", "previewed", "needs_confirmation"):
        validate_ticket(ticket)
