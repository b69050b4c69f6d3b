"""What the tests of fetching share. They post vocabulary tickets, whose files are the smallest that load."""

import io
import tarfile
import uuid
import warnings
import zipfile

TERMS = "id,label\ntheme:tides,Marées\n".encode()
PDF = b"%PDF-1.4\n"


def ticket(*files, type="vocabulary"):
    urls = [file.as_uri() if hasattr(file, "as_uri") else file for file in files]
    return {"id": str(uuid.uuid4()), "type": type, "files": urls}


def fetch(site, *files):
    return site.load_ticket(ticket(*files))


def assert_loaded(site, event):
    assert (event["status"], event["problems"]) == ("completed", [])
    assert "Marées" in site.run("vocabulary").stdout


def refusal(event, code, status="rejected"):
    """The message of the event's only problem."""
    assert (event["status"], [problem["code"] for problem in event["problems"]]) == (status, [code]), event["problems"]
    return event["problems"][0]["message"]


def names_of_pdfs(event):
    """A PDF is no vocabulary, so each one that arrives is named in a problem."""
    assert all("a PDF" in problem["message"] for problem in event["problems"]), event["problems"]
    return [problem["file"] for problem in event["problems"]]


def zip_of(*members, compression=zipfile.ZIP_DEFLATED):
    """Members are pairs of a name or ZipInfo and bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive, warnings.catch_warnings(action="ignore"):
        for name, content in members:
            archive.writestr(name, content)
    return buffer.getvalue()


def tar_of(*members, compression="", **options):
    """Members are pairs of a name and either bytes or the attributes of a TarInfo."""
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=f"w:{compression}", **options) as archive:
        for name, content in members:
            member = tarfile.TarInfo(name)
            data = content if isinstance(content, bytes) else b""
            for attribute, value in ({"size": len(data)} if isinstance(content, bytes) else content).items():
                setattr(member, attribute, value)
            archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()
