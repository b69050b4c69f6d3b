"""Shorthands for the tests of tickets that take records down."""

from .shelf import flatten

WITHDRAWN = "availability:withdrawn"


def take_down(site, type, *records, **options):
    """Holds the ticket to its dry run, and to a revert and the revert of that. Returns its event."""
    options |= {"records": records} | ({"confirm_reload": True} if type == "remove" else {})
    before = site.snapshot()
    preview = site.load(type, dry_run=True, **options)
    assert (preview["status"], site.snapshot()) == ("previewed", before), preview["problems"]
    event = site.load(type, **options)
    assert (event["status"], event["records"]) == ("completed", preview["records"])
    after = site.snapshot()
    revert = site.load("revert", ticket=event["ticket_id"])
    assert (revert["status"], site.snapshot()) == ("completed", before), revert["problems"]
    assert (site.load("revert", ticket=revert["ticket_id"])["status"], site.snapshot()) == ("completed", after)
    return event


def withdrawn(record):
    """The language and medium of each withdrawn manifestation, by the place of its work."""
    return {
        (place, expression["languages"][0], manifestation["medium"].removeprefix("medium:"))
        for place, work in enumerate([record, *flatten(record)])
        for expression in work["expressions"]
        for manifestation in expression["manifestations"]
        if manifestation["availability"] == WITHDRAWN
    }
