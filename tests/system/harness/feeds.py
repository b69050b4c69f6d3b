"""Makes ONIX and Crossref files for tests and benchmarks. Identifiers are those of `books`.

site.load("books", site.write("feed.xml", feeds.onix(feeds.product(7), feeds.product(7, format=1, doi=True))))
"""

from . import books
from .books import element

CODES = {"en": "eng", "fr": "fre", "es": "spa", "de": "ger"}
FORMS = [
    "<ProductForm>BC</ProductForm>",
    "<ProductForm>ED</ProductForm><ProductFormDetail>E107</ProductFormDetail>",
    "<ProductForm>ED</ProductForm><ProductFormDetail>E101</ProductFormDetail>",
    "<ProductForm>BB</ProductForm>",
]
# The options for those files of the corpus that do not declare their encoding.
UNDECLARED = {"2.1-peribo": {"encoding": "windows-1252"}}
HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n'


def wrap(name, /, *content, **fields):
    """An element that holds an element for each of `fields`, and then the XML in `content`."""
    inner = "".join(element(key, value) for key, value in fields.items()) + "".join(content)
    return f"<{name}>{inner}</{name.split()[0]}>"


def identifier(value, name="ProductIdentifier", kind="ProductIDType"):
    code = "06" if value.startswith("10.") else "15" if value.startswith("97") else "01"
    return wrap(name, **{kind: code, "IDValue": value})


def related_product(code, value):
    return wrap("RelatedProduct", identifier(value), ProductRelationCode=code)


def related_work(code, value):
    return wrap("RelatedWork", identifier(value, "WorkIdentifier", "WorkIDType"), WorkRelationCode=code)


def title_detail(text, level="01", **fields):
    return wrap("TitleDetail", wrap("TitleElement", TitleElementLevel=level, TitleText=text, **fields), TitleType="01")


def contributor(name, role="A01", extra=""):
    return wrap("Contributor", extra, ContributorRole=role, PersonName=name)


def content_item(sequence, title, doi=None, kind=None, extra=""):
    text = wrap("TextItem", identifier(doi, "TextItemIdentifier", "TextItemIDType") if doi else "", TextItemType="03")
    named = element("ComponentTypeName", kind) + (title_detail(title, "04") if title else "")
    return wrap("ContentItem", text, named, extra, LevelSequenceNumber=sequence)


def chapters(number, language, count):
    return "".join(
        content_item(place, f"Chapter {place} ({language})", books.doi(number, language, place))
        for place in range(1, count + 1)
    )


def product(number, language="en", format=0, **changes):
    """ONIX 3, on one line. The keys of `parts` may be changed; most are XML. `doi=True` gives it its version's."""
    parts = {
        "isbn": books.isbn(number, language, format),
        "doi": None,
        "notification": "03",
        "form": FORMS[format],
        "title": title_detail(f"Book {number} ({language})"),
        "people": contributor("First Author"),
        "languages": wrap("Language", LanguageRole="01", LanguageCode=CODES[language]),
        "descriptive": "",
        "collateral": "",
        "content": "",
        "publisher": wrap("Publisher", PublishingRole="01", PublisherName="Feed Press"),
        "publishing": wrap("PublishingDate", PublishingDateRole="01", Date="20240512"),
        "related": "",
        "supply": "",
    }
    assert set(changes) <= set(parts)
    parts |= changes
    doi = books.doi(number, language) if parts["doi"] is True else parts["doi"]
    return wrap(
        "Product",
        *(identifier(value) for value in (parts["isbn"], doi) if value),
        wrap("DescriptiveDetail", *(parts[key] for key in ("form", "title", "people", "languages", "descriptive"))),
        wrap("CollateralDetail", parts["collateral"]),
        wrap("ContentDetail", parts["content"]),
        wrap("PublishingDetail", parts["publisher"], parts["publishing"]),
        wrap("RelatedMaterial", parts["related"]),
        parts["supply"],
        RecordReference=parts["isbn"] or f"record-{number}",
        NotificationType=parts["notification"],
    )


def onix(*products, header="", release="3.0"):
    """The first product is on line 4, and each has a line."""
    lines = [f'<ONIXMessage release="{release}">', wrap("Header", header), *products, "</ONIXMessage>"]
    return HEAD + "".join(f"{line}\n" for line in lines)


def doi_data(doi):
    return wrap("doi_data", doi=doi, resource=f"https://books.example.org/{doi}") if doi else ""


def item(title, doi=None, attributes='component_type="chapter"', extra=""):
    return wrap(f"content_item {attributes}", wrap("titles", title=title), extra, doi_data(doi))


def items(number, language, count):
    return [item(f"Chapter {place} ({language})", books.doi(number, language, place)) for place in range(1, count + 1)]


def translation_of(value, kind="doi", relation="isTranslationOf"):
    attributes = {"relationship-type": relation, "identifier-type": kind}
    link = wrap("related_item", element("intra_work_relation", value, **attributes))
    return wrap('program xmlns="http://www.crossref.org/relations.xsd"', link)


def book(number, language="en", *components, **changes):
    """Crossref's, on one line. The keys of `parts` may be changed."""
    parts = {
        "metadata": f'book_metadata language="{language}"',
        "title": wrap("titles", title=f"Book {number} ({language})"),
        "dates": wrap("publication_date", year="2024"),
        "isbns": element("isbn", books.isbn(number, language, 1), media_type="electronic"),
        "doi": books.doi(number, language),
        "extra": "",
    }
    assert set(changes) <= set(parts)
    parts |= changes
    described = [parts[key] for key in ("title", "dates", "isbns", "extra")]
    publisher = wrap("publisher", publisher_name="Feed Press")
    return wrap("book", wrap(parts["metadata"], *described, publisher, doi_data(parts["doi"])), *components)


def deposit(*records):
    """The first record is on line 3, and each has a line."""
    lines = ['<doi_batch xmlns="http://www.crossref.org/schema/5.4.0"><body>', *records, "</body></doi_batch>"]
    return HEAD + "".join(f"{line}\n" for line in lines)


def harvest(*records):
    lines = [wrap("record", wrap("header"), wrap("metadata", wrap("crossref", record))) for record in records]
    return HEAD + wrap("OAI-PMH", wrap("ListRecords", *(f"\n{line}" for line in lines)))


def trade_product(position):
    """As wholesalers send them: a blurb, subjects and prices. Every fourth is the e-book of the one before."""
    is_ebook = position % 4 == 3
    number = position - is_ebook
    subjects = [("93", "KJS", "Sales"), ("10", "BUS043000", "Marketing"), ("20", None, "ports; trade; cities")]
    blurb = "".join(f"<p>{books.SENTENCE.format(f'book {number}') * 4}</p>" for _ in range(2))
    prices = [
        wrap("Price", wrap("Territory", CountriesIncluded=country), PriceType="02", PriceAmount=24.5, CurrencyCode=code)
        for country, code in (("GB", "GBP"), ("FR", "EUR"), ("US", "USD"))
    ]
    supplier = wrap("Supplier", SupplierRole="01", SupplierName="Feed Distribution")
    return product(
        number,
        format=int(is_ebook),
        title=title_detail(f"Book {number}", Subtitle="A study of ports and their cities"),
        people="".join(
            wrap("Contributor", SequenceNumber=place, ContributorRole=role, NamesBeforeKey=given, KeyNames=number)
            for place, role, given in ((1, "A01", "Author"), (2, "B06", "Translator"))
        ),
        descriptive=wrap("Extent", ExtentType="00", ExtentValue=240, ExtentUnit="03")
        + "".join(wrap("Measure", MeasureType=f"0{kind}", Measurement=198, MeasureUnitCode="mm") for kind in (1, 2, 3))
        + "".join(
            wrap("Subject", SubjectSchemeIdentifier=scheme, SubjectCode=code, SubjectHeadingText=heading)
            for scheme, code, heading in subjects
        ),
        collateral=wrap("TextContent", TextType="03", ContentAudience="00", Text=blurb),
        related=related_product("06", books.isbn(number, format=int(not is_ebook))),
        supply=wrap("ProductSupply", wrap("SupplyDetail", supplier, element("ProductAvailability", 21), *prices)),
    )


def write_trade_feed(path, count):
    """`count` products, which make `count - count // 4` books; with a line for each element."""
    start, end = onix("@").split("@")
    with path.open("w") as file:
        file.write(start)
        file.writelines(trade_product(position).replace("><", ">\n<") + "\n" for position in range(count))
        file.write(end)
    return path


def codes(event):
    """Of errors and warnings alike."""
    return [problem["code"] for problem in event["problems"]]


def catalogue(site):
    """Every book's rows without ids and stamps, in an order that does not depend on how they were loaded."""
    books = []
    for (state,) in site.sql("SELECT work_state(id) FROM work WHERE id = record_id AND origin = 'books'"):
        places = {}
        for table in ("work", "expression", "manifestation"):
            owner = {"work": "record_id", "expression": "work_id", "manifestation": "expression_id"}[table]
            for row in state[table]:
                places[row["id"]] = f"{places.get(row[owner], '')}/{row.get('position', 0)}"
        rows = [
            (
                table,
                sorted(
                    (key, str(places.get(value, value) if key.endswith("id") else value))
                    for key, value in row.items()
                    if key not in ("created_at", "updated_at", "user_name")
                ),
            )
            for table, rows in state.items()
            for row in rows
        ]
        books.append(sorted(rows))
    return sorted(books)
