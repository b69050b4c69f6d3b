"""Small tickets for tests of the daemon, where what is loaded does not matter."""

from . import books
from .waiting import wait_until


def terms(name):
    return f"id,label\ntheme:{name},{name}\n"


def quick(cluster, name):
    return {"id": name, "type": "vocabulary", "files": [cluster.write(f"{name}.csv", terms(name)).as_uri()]}


def hold(cluster, http_server, name, **where):
    """Posts a ticket, and returns when it is waiting for its file. Setting the result lets it go on."""
    gate = http_server.hold(f"/{name}.csv", terms(name))
    cluster.post({"id": name, "type": "vocabulary", "files": [http_server.url(f"/{name}.csv")]}, **where)
    wait_until(lambda: http_server.hits(f"/{name}.csv"), "the request for the file")
    return gate


def answered(cluster):
    return [ticket_id for (ticket_id,) in cluster.sql("SELECT ticket_id FROM ticket_run ORDER BY id")]


def with_full_text(site, number):
    """A ticket for a book with a file to store. It needs books.VOCABULARY."""
    paths = [*books.write(site.inbox, number), site.write(f"{number}-en.pdf", f"%PDF {number}")]
    return {"id": f"book{number}", "type": "books", "files": [path.as_uri() for path in paths]}


def cancel(target, id="stop"):
    return {"id": id, "type": "cancel", "options": {"ticket": target}}


def without_new_keys(event):
    """A dry run does not know the key that a new work will get."""
    records = [each | {"key": None} if each["action"] == "created" else each for each in event["records"]]
    return event | {"records": records}
