"""A plain reading of ONIX and Crossref with ElementTree, for comparing the loader with."""

import datetime
import html.entities
import json
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree


@cache
def reference_names(corpus):
    """By short tag, from the official schemas."""
    names = {}
    for schema in sorted(corpus.glob("schemas/onix*/*reference.xsd")):
        for definition in schema.read_text().split('<xs:element name="')[1:]:
            if short := re.search(r'name="shortname"(?:[^>]*fixed|.*?enumeration value)="(\w+)"', definition, re.S):
                names.setdefault(short[1], set()).add(definition.split('"')[0])
    return names


@cache
def languages():
    entries = json.loads(Path("/usr/share/iso-codes/json/iso_639-2.json").read_text())["639-2"]
    return {entry.get("bibliographic", entry["alpha_3"]): entry.get("alpha_2", entry["alpha_3"]) for entry in entries}


def decode(data):
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def parse(path, corpus):
    text = re.sub(r"<\?xml.*?\?>|<!DOCTYPE.*?>", "", decode(path.read_bytes()), flags=re.S)
    text = re.sub(r"&(\w+);", lambda entity: f"&#{html.entities.name2codepoint.get(entity[1], 39)};", text)
    root = ElementTree.fromstring(text)
    for element in root.iter():
        name = element.tag.split("}")[-1]
        element.tag = min(reference_names(corpus).get(name, {name})) if "onix" in str(path.parent) else name
    return root


def text(element, *paths):
    """Of the first path that has one."""
    for found in (found for path in paths for found in element.findall(path)):
        if value := " ".join(html.unescape("".join(found.itertext())).split()):
            return value
    return None


def spaced(element, *paths):
    return " ".join(filter(None, (text(element, path) for path in paths)))


def isbn13(written):
    digits = re.sub(r"\W", "", written)
    stem = digits[:12] if len(digits) == 13 else "978" + digits[:9]
    return stem + str(-sum(int(digit) * (3 if i % 2 else 1) for i, digit in enumerate(stem)) % 10)


ROLES = {"author": "A01 A02 A14 A38", "editor": "B01 B10 B11 B12 B13 B15 B16 B20 B21 B24", "translator": "B06 B08 B10"}
ROLES |= {"illustrator": "A07 A08 A12 A13 A35 A39 A40"}
STATES = {"cancelled": "01", "forthcoming": "02 03", "published": "04 13 14 18", "discontinued": "05 06 07 08 10 17"}
STATES |= {"withdrawn": "11 12 15", "suspended": "16"}
SUPPLIES = {"forthcoming": "09 10 11 12", "published": "20 21 22 23 30 31 32 33 45", "discontinued": "40 41 42 51"}


class Facts(NamedTuple):
    title: str
    date: str | None
    languages: list
    names: list
    roles: list
    availability: str | None
    edition: tuple


def named(table, codes):
    return [name for name, listed in table.items() if set(listed.split()) & set(codes)]


def all_of(element, name):
    return [(one.text or "").strip() for one in element.iter(name)]


def by_date(date):
    return date and ("forthcoming" if date > datetime.date.today().isoformat() else "published")


def availability(product, date):
    notification = text(product, "NotificationType")
    stated = [
        *named(STATES, all_of(product, "PublishingStatus")),
        *named(STATES, all_of(product, "MarketPublishingStatus")),
        *named(SUPPLIES, all_of(product, "ProductAvailability")),
        *["forthcoming"] * (notification in ("01", "02")),
    ]
    if stated or "09" in all_of(product, "PublishingStatus"):
        return next(iter(stated), None)
    return by_date(date) or ("published" if notification == "03" else None)


def edition(number, statement=None):
    """One wholesaler puts a code of five digits there, which is no number of an edition."""
    if number and number.isdigit():
        return (int(number) if 0 < int(number) < 10000 else None), statement
    return None, statement or number


def onix_product(product, default_language):
    detail = product.find("DescriptiveDetail") or product
    isbn = text(product, *(f"ProductIdentifier[ProductIDType='{kind}']/IDValue" for kind in ("15", "03", "02")), "ISBN")
    doi = text(product, "ProductIdentifier[ProductIDType='06']/IDValue")
    key = isbn13(isbn) if re.match(r"97|\w{10}$", isbn or "") else doi and doi.lower()
    if not re.fullmatch("[BE].|D[GH]", text(detail, "ProductForm") or "") or not key:
        return {}
    holders = ["TitleDetail[TitleType='01']/TitleElement[TitleElementLevel='01']", "TitleDetail/TitleElement"]
    holder = next(found for path in [*holders, "Title[TitleType='01']", "Title", "."] for found in detail.findall(path))
    title = text(holder, "TitleText", "DistinctiveTitle") or spaced(holder, "TitlePrefix", "TitleWithoutPrefix")
    title = re.sub(r"^(L|l)(['’]) ", r"\1\2", title)
    dates = [f"PublishingDetail/PublishingDate[PublishingDateRole='{role}']/Date" for role in ("01", "19")]
    digits = re.sub(r"\D", "", text(product, *dates, "PublicationDate") or "")
    date = "-".join(filter(None, (digits[:4], digits[4:6], digits[6:8]))) or None
    stated = [one for one in detail.findall("Language") if text(one, "LanguageRole") in ("01", "06", "07")]
    codes = [text(one, "LanguageCode").lower() for one in stated] or [
        text(detail, "LanguageOfText") or default_language
    ]
    people = sorted(detail.findall("Contributor"), key=lambda person: int(text(person, "SequenceNumber") or 0))
    parts = ("NamesBeforeKey", "PrefixToKey", "KeyNames", "SuffixToKey")
    names = [
        text(person, "PersonName", "PersonNameInverted") or spaced(person, *parts) or text(person, "CorporateName")
        for person in people
    ]
    roles = [
        named(ROLES, all_of(person, "ContributorRole") or ["A01"])
        + ["other"] * any(not named(ROLES, [code]) for code in all_of(person, "ContributorRole"))
        for person, name in zip(people, names, strict=True)
        if name
    ]
    stated = edition(text(detail, "EditionNumber"), text(detail, "EditionStatement"))
    codes = [languages()[code] for code in dict.fromkeys(codes)]
    return {key: Facts(title, date, codes, list(filter(None, names)), roles, availability(product, date), stated)}


def crossref_book(book):
    metadata = book[0]
    people = [person for person in metadata.findall("contributors/*") if person.tag != "anonymous"]
    names = [spaced(person, "given_name", "surname", "suffix") or text(person, ".") for person in people]
    formats = {isbn13(isbn.text): isbn.get("media_type") for isbn in reversed(metadata.findall("isbn"))}
    roles = [person.get("contributor_role", "author") for person in people]
    roles = [[role if role in ROLES else "other"] for role in roles]
    found = {}
    for key, medium in (formats or {text(metadata, "doi_data/doi").lower(): None}).items():
        wanted = "online" if medium == "electronic" else "print"
        date = min(metadata.findall("publication_date"), key=lambda date: date.get("media_type", "print") != wanted)
        written = "-".join(value.zfill(2) for part in ("year", "month", "day") if (value := text(date, part)))
        described = text(metadata, "titles/title"), written, [metadata.get("language", "und")], names, roles
        found[key] = Facts(*described, by_date(written), edition(text(metadata, "edition_number")))
    return found


def read(path, corpus):
    """The Facts by ISBN or DOI; and how many products give them."""
    root = parse(path, corpus)
    default_language = text(root, ".//DefaultLanguageOfText") or "und"
    products = [onix_product(product, default_language) for product in root.iter("Product")]
    books = [crossref_book(book) for book in root.iter("book")]
    found = {key: facts for product in products + books for key, facts in product.items()}
    return found, len(books) or len(found)
