"""The manual accounts for every code of the ONIX lists that are read, and the program does what the manual says."""

import re
from functools import cache

import pytest
from lxml import etree

import second_reading
from harness import ROOT, books, exports, feeds
from harness.exports import export
from harness.feeds import wrap

pytestmark = pytest.mark.optimised
OF_2 = {"54", "33", "7", "10"}


@cache
def official(corpus, release):
    """The codes of each list, by its number."""
    schema = etree.parse(corpus / f"schemas/onix{release}/ONIX_BookProduct_CodeLists.xsd")
    return {one.get("name")[4:]: one.xpath(".//@value") for one in schema.iterfind("{*}simpleType")}


def codes_of(corpus, number):
    releases = ["2.1"] if number in OF_2 else ["3.0", "3.1"] + ["2.1"] * (number in {"1", "17", "34", "51", "64", "65"})
    return sorted({code for release in releases for code in official(corpus, release)[number]})


def manual():
    """By list: each row's ranges, and what they become."""
    lists, rows = {}, None
    for name, codes, meaning in re.findall(
        r"^\|(.*?)\| (.*?) \| (.*) \|$", (ROOT / "docs/reference/onix-codes.md").read_text(), re.M
    ):
        if name.strip() != "List":
            rows = lists.setdefault(name.split(",")[0].strip(), []) if name.strip() else rows
            rows.append(([(one.split(" to ")[0], one.split(" to ")[-1]) for one in codes.split(", ")], meaning))
    return lists


def meanings(rows, codes):
    found = {code: [text for ranges, text in rows if any(a <= code <= b for a, b in ranges)] for code in codes}
    assert [code for code, texts in found.items() if len(texts) != 1] == [], "codes in no row, or in several"
    return {code: texts[0] for code, texts in found.items()}


def test_a_code_that_no_row_has_is_noticed():
    with pytest.raises(AssertionError, match="in no row"):
        meanings(manual()["64"], ["04", "19"])


def old(number, *content, form="BC", notification="08"):
    """A product of ONIX 2.1."""
    head = feeds.identifier(books.isbn(number)) + books.element("ProductForm", form)
    title = wrap("Title", TitleType="01", TitleText="Book")
    return wrap("Product", head, title, *content, RecordReference=number, NotificationType=notification)


def new(number, **changes):
    return feeds.product(number, **{"notification": "08", "publishing": ""} | changes)


def text(kind="03", audience="00", words="Words", *extra):
    return wrap("TextContent", *extra, TextType=kind, ContentAudience=audience, Text=words)


def dated(role):
    """The first text counts unless its date is over, and the second unless its date is to come."""
    past, future = (wrap("ContentDate", ContentDateRole=role, Date=date) for date in ("20000101", "20990101"))
    return text("03", "00", "past", past) + text("04", "00", "future", future)


def supply(*content):
    return wrap("ProductSupply", *content)


PRODUCTS = {
    "64": lambda n, code: new(n, publishing=books.element("PublishingStatus", code)),
    "68": lambda n, code: new(n, supply=supply(wrap("MarketPublishingDetail", MarketPublishingStatus=code))),
    "65": lambda n, code: new(n, supply=supply(wrap("SupplyDetail", ProductAvailability=code))),
    "54": lambda n, code: old(n, wrap("SupplyDetail", AvailabilityCode=code)),
    "1": lambda n, code: old(n, notification=code) if code in ("12", "13", "14") else new(n, notification=code),
    "17": lambda n, code: new(n, people=feeds.contributor("Ann Example", code)),
    "153": lambda n, code: new(n, collateral=text(code)),
    "33": lambda n, code: old(n, wrap("OtherText", TextTypeCode=code, Text="Words")),
    "154": lambda n, code: new(n, collateral=text("03", code, "first") + text("02") + text("04", code)),
    "34": lambda n, code: new(n, collateral=text(words="a<br>b").replace("<Text>", f'<Text textformat="{code}">')),
    "155": lambda n, code: new(n, collateral=dated(code)),
    "163": lambda n, code: new(n, publishing=wrap("PublishingDate", PublishingDateRole=code, Date="20990101")),
    "51": lambda n, code: new(n, related=feeds.related_product(code, books.isbn(n, format=1))),
    "164": lambda n, code: new(n, related=feeds.related_work(code, f"W{n}")),
    "22": lambda n, code: new(n, languages=wrap("Language", LanguageRole=code, LanguageCode="fre")),
    "150": lambda n, code: new(n, form=books.element("ProductForm", code)),
    "7": lambda n, code: old(n, form=code),
    "175": lambda n, code: new(n, form=f"<ProductForm>ED</ProductForm><ProductFormDetail>{code}</ProductFormDetail>"),
    "10": lambda n, code: old(n, books.element("EpubType", code), form="DG"),
}
STATUSES = ("64", "68", "65", "54", "1")


def observed(number, book):
    """In the manual's words."""
    version = book["expressions"][0]
    format = version["manifestations"][0]
    abstract = next(iter(version["abstracts"].values()), None)
    contents = version["table_of_contents_html"]
    if number in STATUSES:
        return [format["availability"].split(":")[1]] if format["availability"] else []
    if number in ("150", "7", "175", "10"):
        medium = format["medium"].split(":")[1]
        return [] if medium == "download" and number in ("175", "10") else [medium]
    words = {
        "17": book["contributors"] and book["contributors"][0]["roles"],
        "153": ["abstracts"] * bool(abstract) + ["table_of_contents_html"] * bool(contents),
        "154": ["first"] if abstract == "first" else ["second"] * bool(contents),
        "34": ["plain" if abstract == "a<br>b" else "markup"],
        "155": ["from"] * (not contents) + ["until"] * (not abstract),
        "163": ["publication_date"] * bool(format["publication_date"]),
        "51": [link["relation"] for link in format["links"]],
        "22": ["languages"] * (version["languages"] == ["fr"]),
    }
    return words[{"33": "153", "164": "51"}.get(number, number)]


def test_every_code_has_a_row_and_becomes_what_that_says(site, corpus):
    lists = manual()
    assert set(lists) == set(PRODUCTS)
    cases = [(n, *row) for n, rows in lists.items() for row in meanings(rows, codes_of(corpus, n)).items()]
    products = [PRODUCTS[number](place, code) for place, (number, code, _) in enumerate(cases, 1)]
    site.load("books", site.write("codes.xml", feeds.onix(*products)), skip_invalid=True, id="codes")
    stored = {book["expressions"][0]["manifestations"][0]["isbn13"]: book for book in export(site, "jsonl").lines()}
    written = export(site, "onix")
    exports.assert_valid("onix", written.files, corpus)
    out = {one.findtext("{*}RecordReference"): one for one in etree.parse(written.path).iterfind("{*}Product")}

    for place, (number, code, meaning) in enumerate(cases, 1):
        isbn, words = books.isbn(place), re.findall(r"`(\w+)`", meaning)
        if words in (["skipped"], ["refused"]):
            assert isbn not in stored, (number, code)
            continue
        assert observed(number, stored[isbn]) == words, (number, code)
        if number in STATUSES:
            status = next(iter(re.findall(r"\((\d\d)\)", meaning)), code) if words else "09"
            assert out[isbn].findtext(".//{*}PublishingStatus") == status, (number, code)
        if number == "17":
            assert [role.text for role in out[isbn].iterfind(".//{*}ContributorRole")] == [code]


def test_every_language_leaves_as_it_came_and_marc_gets_one_of_its_own(site, corpus):
    codes = codes_of(corpus, "74")
    languages = [wrap("Language", LanguageRole="01", LanguageCode=code) for code in codes]
    products = [feeds.product(place, languages=language) for place, language in enumerate(languages, 1)]
    event = site.load("books", site.write("languages.xml", feeds.onix(*products)))
    assert feeds.codes(event) == ["missing_value"], "und states no language"
    today = {"mol": "rum", "scc": "srp", "scr": "hrv"}
    assert export(site, "onix").find("//LanguageCode") == [today.get(code, code) for code in codes]
    in_marc = dict(zip(codes, (record["041"]["a"] for record in export(site, "marc").marc()), strict=True))
    assert set(in_marc.values()) <= set(second_reading.languages())
    assert {"cmn": "chi", "yue": "chi", "ckb": "kur", "qav": "cat", "crk": "cre"}.items() <= in_marc.items()
    unplaced = {code for code, marc in in_marc.items() if marc == "mis"}
    assert unplaced == {"mis", "aav", "esx", "hmx", "jpx", "urj", "qsp", "qsw"}


def test_every_subject_scheme_leaves_as_it_came_but_hidden_keywords(site, corpus):
    codes = codes_of(corpus, "27")
    subjects = "".join(wrap("Subject", SubjectSchemeIdentifier=code, SubjectHeadingText=f"of {code}") for code in codes)
    site.load("books", site.write("subjects.xml", feeds.onix(feeds.product(1, descriptive=subjects))))
    assert sorted(export(site, "onix").find("//SubjectSchemeIdentifier")) == [code for code in codes if code != "B2"]
    marks = {field["a"]: field.indicator2 for field in export(site, "marc").marc()[0].get_fields("650")}
    assert [marks[f"of {code}."] for code in ("04", "06", "10", "24")] == ["0", "2", "7", "4"]
