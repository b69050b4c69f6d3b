"""Tickets that load the manual's examples, for tests that want every loader to have run."""

import shutil

from .program import EXAMPLES


def example_tickets(folder):
    """Copies the examples into a new folder, and returns tickets that complete if run in order."""
    shutil.copytree(EXAMPLES, folder)
    (folder / "seas-en.pdf").write_bytes(b"%PDF-1.4\n%%EOF\n")

    def ticket(id, type, /, *names, **options):
        return {"id": id, "type": type, "files": [(folder / name).as_uri() for name in names], "options": options}

    return [
        ticket("terms", "vocabulary", "vocabulary.csv"),
        ticket("book", "books", "books/en.xml", "books/fr.xml", "books/es.xml", "seas-en.pdf"),
        ticket("serial terms", "vocabulary", "serials/terms.csv"),
        ticket("serials", "serials", "serials/serials.xlsx"),
        ticket("slugs", "slugs", "metadata/slugs.csv"),
        ticket("split", "metadata.split", "metadata/periodicals.mrk", format="marc490", prefix="harbour"),
        ticket("store", "metadata.store", split="split", approve="all"),
        ticket("archive", "bepress", "bepress", files="archive"),
        ticket("undo", "revert", ticket="archive"),
    ]
