"""Feeds whose second record is past a limit, for the tests of limits and their benchmark."""

from harness import feeds
from harness.feeds import wrap


def onix(inside="", people="", items=""):
    people = people or feeds.contributor("First Author")
    return feeds.onix(feeds.product(1), feeds.product(2, descriptive=inside, people=people, content=items))


def crossref_books(inside="", people="", items=""):
    return feeds.book(1), feeds.book(2, "en", items, extra=inside + wrap("contributors", people))


def deposit(**parts):
    return feeds.deposit(*crossref_books(**parts))


def harvest(**parts):
    return feeds.harvest(*crossref_books(**parts))


FEEDS = {"ONIX": onix, "Crossref deposit": deposit, "Crossref harvest": harvest}


def with_bytes(feed, count):
    """In texts that are each within the parser's own bound."""
    return feed(inside=f"<a>{'x' * 1000}</a>" * (count // 1000))


def with_elements(feed, count):
    return feed(inside="<a/>" * count)


def with_depth(feed, count):
    return feed(inside="<a>" * count + "</a>" * count)


def with_text(feed, count):
    return feed(inside=f"<a>{'x' * count}</a>")


def with_attributes(feed, count):
    return feed(inside="<a" + "".join(f' a{number}=""' for number in range(count)) + "/>")


def with_attribute_text(feed, count):
    return feed(inside=f'<a b="{"x" * count}"/>')


def with_names(feed, count):
    return feed(inside="".join(f"<a{number}/>" for number in range(count)))


def with_people(feed, count):
    if feed is onix:
        return feed(people="".join(feeds.contributor(f"Author {number}") for number in range(count)))
    person = 'person_name contributor_role="author"'
    return feed(people="".join(wrap(person, surname=f"Author {number}") for number in range(count)))


def with_component_depth(feed, count):
    """The items stand side by side, and say how deep they are."""
    levels = range(1, count + 1)
    if feed is onix:
        return feed(items="".join(feeds.content_item(".".join("1" * level), "Part") for level in levels))
    return feed(items="".join(feeds.item("Part", attributes=f'level_sequence_number="{level}"') for level in levels))
