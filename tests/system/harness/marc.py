"""MARC records for tests, and the preview of a split. A field is a tag and its text: ("245", "10$aTitle")."""

import json

from lxml import etree

SLIM = "{http://www.loc.gov/MARC21/slim}"


def binary(*fields, coding="a"):
    """One ISO 2709 record. Text is written in UTF-8, and bytes as they are."""
    directory = data = b""
    for tag, text in fields:
        content = (text.encode() if isinstance(text, str) else text) + b"\x1e"
        content = (
            content if tag < "010" else content[:2] + content[2:].replace(b"$", b"\x1f").replace(b"\x1b\x1f", b"\x1b$")
        )
        directory += f"{tag}{len(content):04}{len(data):05}".encode()
        data += content
    base = 24 + len(directory) + 1
    return f"{base + len(data) + 1:05}nam {coding}22{base:05} a 4500".encode() + directory + b"\x1e" + data + b"\x1d"


def numbered(number, *fields, title=None):
    """A record whose identifier is `number`, in the format marc490."""
    return binary(("001", str(number)), ("245", f"10$a{title or f'Title {number}'}"), ("490", f"0 $v{number}"), *fields)


def preview(site, ticket, *options):
    result = site.run("preview", ticket, "--json", *options)
    assert result.returncode == 0, result.stderr
    return [json.loads(line) for line in result.stdout.split("\n") if line]


def split(site, content, format="marc490", **options):
    """Splits a path, text or bytes, which must complete. Returns the event and the staged records."""
    path = site.write("records", content) if isinstance(content, str | bytes) else content
    event = site.load("metadata.split", path, format=format, **options)
    assert event["status"] == "completed", event["problems"]
    return event, preview(site, event["ticket_id"])


def fields_of(record):
    """The fields in a staged record's XML."""
    return [
        (
            field.get("tag"),
            field.text
            if field.tag == f"{SLIM}controlfield"
            else field.get("ind1") + field.get("ind2") + "".join(f"${s.get('code')}{s.text or ''}" for s in field),
        )
        for field in etree.fromstring(record["xml"].encode()).iter(f"{SLIM}controlfield", f"{SLIM}datafield")
    ]


def codes_of(holder):
    """The codes of an event's or a staged record's problems."""
    return [problem["code"] for problem in holder["problems"]]
