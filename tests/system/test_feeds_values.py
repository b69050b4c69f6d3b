"""A feed's values mean the same in the catalogue and in each export as they did in the feed."""

import pytest

from harness import EXAMPLES, books, exports, feeds
from harness.books import element, isbn
from harness.exports import export
from harness.feeds import contributor, product, title_detail, wrap

pytestmark = pytest.mark.optimised


@pytest.fixture
def site(site):
    site.configure(export=exports.SETTINGS)
    return site


def load(site, *products, **options):
    return site.load("books", site.write("feed.xml", feeds.onix(*products)), **options)


def deposit(site, *records, **options):
    return site.load("books", site.write("deposit.xml", feeds.deposit(*records)), **options)


def availabilities(site):
    rows = site.sql("SELECT split_part(availability, ':', 2) FROM report.manifestations ORDER BY isbn13")
    return [key for (key,) in rows]


def published(date=None, status=None, role="01"):
    when = wrap("PublishingDate", PublishingDateRole=role, Date=date) if date else ""
    return {"publishing": element("PublishingStatus", status) + when}


def offered(*codes, market=None):
    details = [wrap("SupplyDetail", ProductAvailability=code) for code in codes]
    return {"supply": wrap("ProductSupply", wrap("MarketPublishingDetail", MarketPublishingStatus=market), *details)}


def test_status_market_availability_notification_and_date_count_in_turn(site):
    cases = [
        ("discontinued", published("2020", "07") | offered("21", market="04")),
        ("withdrawn", published("2020", "00") | offered("21", market="11")),
        ("published", published("2099", "09") | offered("51", "21") | {"notification": "02"}),
        ("forthcoming", published("2020") | offered("10")),
        ("forthcoming", published("2020") | offered("99") | {"notification": "01"}),
        ("forthcoming", published("20990902")),
        ("published", published()),
        ("published", published("2020") | {"notification": None}),
        (None, published() | {"notification": None}),
        (None, published("2020", "09")),
    ]
    load(site, *(product(number, **changes) for number, (_, changes) in enumerate(cases, 1)))
    dates = [wrap("publication_date", year=year) for year in (2020, 2099)] + [""]
    deposit(site, *(feeds.book(number, dates=date) for number, date in enumerate(dates, 20)))
    assert availabilities(site) == [key for key, _ in cases] + ["published", "forthcoming", None]


def test_what_is_only_implied_moves_a_book_to_published_and_lifts_no_other_status(site):
    load(site, product(1, **published("2099")), product(2, **published("2020", "07")), product(3))
    later = product(1, **published("2020")), product(2, **published("2020")), product(3, **published("2099"))
    load(site, *later, confirm_reload=True)
    assert availabilities(site) == ["published", "discontinued", "forthcoming"]
    assert export(site, "onix").find("//PublishingStatus") == ["04", "07", "02"]


def test_a_withdrawal_covers_any_status_and_gives_it_back(site):
    load(site, product(1, **published("2020", "09")), product(2, **published("2020", "07")))
    site.load("withdraw", records=[isbn(1), isbn(2)])
    assert export(site, "onix").find("//PublishingStatus") == ["11", "11"]
    site.load("reinstate", records=[isbn(1), isbn(2)])
    assert (availabilities(site), export(site, "onix").find("//PublishingStatus")) == (
        [None, "discontinued"],
        ["09", "07"],
    )


def test_only_what_is_withdrawn_or_cancelled_is_a_deleted_marc_record(site):
    codes = ["16", "17", "11", "01", "03"]
    load(site, *(product(number, format=1, **published("2020", code)) for number, code in enumerate(codes, 1)))
    assert "".join(record.leader[5] for record in export(site, "marc").marc()) == "nnddn"
    assert [row["online_identifier"] for row in export(site, "kbart").rows()] == [isbn(n, format=1) for n in (2, 5)]
    assert export(site, "onix").find("//Product[.//PublishingDate]//PublishingStatus") == codes[:3]


def text(words, *audiences, kind="03", dates=()):
    when = [wrap("ContentDate", ContentDateRole=role, Date=date) for role, date in dates]
    return wrap(
        "TextContent", *(element("ContentAudience", one) for one in audiences), *when, TextType=kind, Text=words
    )


def test_nothing_that_is_not_for_display_is_stored(site):
    shown = text("Shown", "03", kind="02")
    hidden = [
        text("SECRET", "02"),
        text("SECRET", "09") + text("SECRET", "01", "03", kind="04"),
        text("SECRET", "00", dates=[("14", "20990101")]),
        text("SECRET", "00", dates=[("15", "20200101T1200Z")]) + text("SECRET", kind="04", dates=[("14", "2099")]),
        text("SECRET", "00", dates=[("24", "2020010120201231")]),
        text("SECRET", "00", dates=[("14", "soon")]),
    ]
    keywords = wrap("Subject", SubjectSchemeIdentifier="B2", SubjectHeadingText="SECRET")
    products = [product(n, collateral=one + shown, descriptive=keywords) for n, one in enumerate(hidden, 1)]
    products.append(product(7, collateral=text("Shown", "00", dates=[("24", "2020010120991231")])))
    products.append(product(8, title=title_detail("SECRET"), **published("20990101", role="09")))
    texts = [wrap("OtherText", TextTypeCode="01", Text="SECRET", StartDate="20990101")]
    texts.append(wrap("OtherText", TextTypeCode="02", Text="Shown", EndDate="20990101"))
    old = wrap("Product", *texts, ISBN=isbn(9), ProductForm="BC", DistinctiveTitle="Old", LanguageOfText="eng")
    event = load(site, *products, old)
    assert feeds.codes(event) == ["embargoed", "embargoed"] and "left out: 6," in event["problems"][1]["message"]
    assert site.sql("SELECT abstract FROM report.expressions") == [("Shown",)] * 8
    assert "SECRET" not in str(site.snapshot())


def test_plain_text_keeps_its_brackets_unless_it_plainly_is_html(site):
    def abstract(words):
        return wrap("TextContent", element("Text", words, textformat="06"), TextType="03")

    words = "The <p> and <b>bold</b> &amp; the rest."
    contents = abstract("1 The <br> tag\n2 More").replace(">03<", ">04<")
    load(site, product(1, collateral=abstract(words) + contents), product(2, collateral=abstract("<p>Real.</p>")))
    assert site.sql("SELECT abstracts ->> 'en', table_of_contents_html FROM expression ORDER BY id") == [
        (words, "1 The &lt;br&gt; tag<br>2 More"),
        ("Real.", None),
    ]


def test_each_language_of_a_text_has_its_own_format(site):
    plain = element("Text", "The <b> tag.", textformat="06", language="eng")
    marked = element("Text", "La balise <i>b</i>.", textformat="02", language="fre")
    load(site, product(1, collateral=wrap("TextContent", plain, marked, TextType="03")))
    assert site.sql("SELECT abstracts FROM expression") == [({"en": "The <b> tag.", "fr": "La balise b."},)]


def test_superscripts_keep_their_meaning_in_every_reader_of_books(site):
    indented = "Uptake of CO\n  <sub>2</sub>\n  and H\n  <sub>2</sub>\n  O by\n  <i>Salix</i>\n  : "
    indented += "dating by\n  <sup>14</sup>\n  C to 10\n  <sup>6</sup>\n  years"
    expected = "Uptake of CO₂ and H₂O by Salix: dating by ¹⁴C to 10⁶ years"
    deposit(site, feeds.book(1, title=f"<titles><title>{indented}</title></titles>"))
    load(site, product(2, title=title_detail("10<sup>6</sup>")))
    site.load("vocabulary", site.write("terms.csv", books.VOCABULARY))
    site.load("books", site.write("3.xml", books.version(3).replace("Book 3", "10&lt;sup>6&lt;/sup>", 1)))
    titles = [title for (title,) in site.sql("SELECT title FROM work ORDER BY id")]
    assert titles[:2] == [expected, "10⁶"] and titles[2].startswith("10⁶")
    assert site.run("search", "co2", "salix").stdout.count(expected) == 1


def test_crossrefs_titles_abstracts_and_media_keep_their_places(site, corpus):
    original = element("original_language_title", "Die Gezeiten", language="de")
    titles = [
        f"<title>Tides</title>{original}<subtitle>Eine Einführung</subtitle>",
        f"<title>Tides</title><subtitle>A primer</subtitle>{original}<subtitle>Eine Einführung</subtitle>",
    ]
    abstracts = "".join(element("abstract", kind, **{"abstract-type": kind}) for kind in ("short", "long", "teaser"))
    volume = wrap("set_metadata", wrap("titles", title="Collected Works")) + element("volume", 2)
    records = [feeds.book(n, title=f"<titles>{one}</titles>{abstracts}") for n, one in enumerate(titles, 1)]
    deposit(site, *records, feeds.book(3, metadata='book_set_metadata language="en"', title=volume))
    both = {"en": "Tides", "de": "Die Gezeiten"}
    assert site.sql("SELECT titles, subtitles, abstract FROM report.expressions ORDER BY id") == [
        (both, {"de": "Eine Einführung"}, "long"),
        (both, {"en": "A primer", "de": "Eine Einführung"}, "long"),
        ({"en": "Collected Works"}, None, None),
    ]
    assert site.sql("SELECT DISTINCT medium FROM manifestation") == [("medium:electronic",)]
    written = export(site, "onix")
    assert (written.find("//ProductForm"), written.find("//ProductFormDetail")) == (["EA"] * 3, [])
    exact = product(3, format=1, title=title_detail("Collected Works"), people="")
    assert "medium" not in load(site, exact)["problems"][0]["message"], "a more exact medium is no loss"


def test_every_role_reaches_every_export(site, corpus):
    people = contributor("Orla Venncroft", "B06", element("ContributorRole", "B01"))
    people += contributor("Gen Eral", "B21") + contributor("Pho To", "A13")
    load(site, product(1, format=1, doi=True, people=people))
    roles = [["editor", "translator"], ["editor"], ["illustrator"]]
    assert [person["roles"] for person in site.show(isbn(1, format=1))["contributors"]] == roles
    assert site.sql("SELECT roles FROM report.contributors ORDER BY position") == [(one,) for one in roles]
    assert "Orla Venncroft (editor, translator), Gen" in site.run("show", isbn(1, format=1)).stdout
    assert export(site, "onix").find("//ContributorRole") == ["B06", "B01", "B21", "A13"]
    written = export(site, "crossref")
    assert written.find("//@contributor_role") == ["editor", "translator", "editor"]
    assert written.find("//surname") == ["Venncroft", "Venncroft", "Eral"]
    (record,) = export(site, "marc").marc()
    relators = [field.get_subfields("e") for field in record.get_fields("700")]
    assert relators == [["editor,", "translator."], ["editor."], ["photographer."]]
    assert record["041"].indicator1 == "1"


def test_suffixes_and_particles_keep_their_places(site):
    names = {
        "Orla Venncroft, PhD": ("Orla", "Venncroft", "PhD"),
        "Sam Example Jr., M.D.": ("Sam", "Example", "Jr., M.D."),
        "Ann Lee, MA": ("Ann", "Lee", "MA"),
        "Lee, MA": ("MA", "Lee", ""),
        "Venncroft, Orla, Ph.D.": ("Orla", "Venncroft", "Ph.D."),
        "Example, Jr., Sam": ("Sam", "Example", "Jr."),
        "Joris Van Der Aalst": ("Joris", "Van Der Aalst", ""),
        "Maria de la Cruz": ("Maria", "de la Cruz", ""),
        "Van Example": ("Van", "Example", ""),
    }
    people = [contributor(name) for name in names]
    people.append(wrap("Contributor", ContributorRole="A01", PersonNameInverted="Sample, Tom, MD"))
    people.append(contributor("Ana Paz Soldán", extra=element("KeyNames", "Paz Soldán")))
    load(site, product(1, doi=True, people="".join(people)))
    written = export(site, "crossref")
    parts = [
        tuple("".join(written.find(f"//person_name[{place}]/{part}")) for part in ("given_name", "surname", "suffix"))
        for place in range(1, len(people) + 1)
    ]
    assert parts == [*names.values(), ("Tom", "Sample", "MD"), ("Ana", "Paz Soldán", "")]


def test_an_editions_number_and_statement_stay_apart(site):
    editions = [(2, "Second, revised and enlarged edition"), (3, None), (None, "4th ed."), (None, "25th anniversary")]
    described = [element("EditionNumber", number) + element("EditionStatement", words) for number, words in editions]
    load(site, *(product(n, format=1, doi=True, descriptive=one) for n, one in enumerate(described, 1)))
    assert site.sql("SELECT edition_number, edition_statement FROM report.works ORDER BY id") == editions
    written = export(site, "onix")
    assert written.find("//EditionNumber") == export(site, "crossref").find("//edition_number") == ["2", "3", "4"]
    assert written.find("//EditionStatement") == [words for _, words in editions if words]
    assert [row["monograph_edition"] for row in export(site, "kbart").rows()] == ["2", "3", "4", "25th anniversary"]
    assert [record["250"]["a"] for record in export(site, "marc").marc()][1:3] == ["Edition 3.", "4th ed."]


def collection(issn, title, number):
    named = wrap("CollectionIdentifier", CollectionIDType="02", IDValue=issn)
    return wrap("Collection", named, title_detail(title, "02", PartNumber=number), CollectionType="10")


def test_parts_and_the_years_of_annuals_are_kept_and_written(site, corpus):
    numbers = [{"PartNumber": 1}, {"YearOfAnnual": "2024/25"}, {"PartNumber": 2}]
    series = ["", "", collection(books.issn(1), "Moor Studies", 17)]
    titles = [title_detail("Moors", **fields) for fields in numbers]
    load(site, *(product(n + 1, format=1, doi=True, title=titles[n], descriptive=series[n]) for n in range(3)))
    assert site.sql("SELECT volume, part_number, year_of_annual FROM report.works ORDER BY id") == [
        ("1", None, None),
        (None, None, "2024-2025"),
        ("17", "2", None),
    ]
    onix, crossref = export(site, "onix"), export(site, "crossref")
    exports.assert_valid("onix", onix.files, corpus)
    exports.assert_valid("crossref", crossref.files, corpus)
    assert onix.find("//PartNumber | //YearOfAnnual") == ["1", "2024-2025", "17", "2"]
    assert crossref.find("//volume | //series_number") == ["1", "2024-2025", "17", "2"]
    assert [record["245"]["n"] for record in export(site, "marc").marc()] == ["1.", "2024-2025.", "2."]
    assert [row["monograph_volume"] for row in export(site, "kbart").rows()] == ["1", "2024-2025", "2"]


def test_the_year_of_an_annual_is_no_volume_of_a_numbered_series(site):
    title = title_detail("Moors", YearOfAnnual=2024)
    series = [title_detail("Moor Studies", "02", PartNumber=17), title_detail("Moor Yearbook", "02")]
    collections = [wrap("Collection", one, CollectionType="10") for one in series]
    load(site, *(product(n, doi=True, title=title, descriptive=one) for n, one in enumerate(collections, 1)))
    written = export(site, "crossref")
    assert written.find("//set_metadata//title | //volume") == ["Moors", "2024", "Moor Yearbook", "2024"]


def test_a_book_is_exported_with_its_series_in_its_own_language(site):
    site.load("vocabulary", EXAMPLES / "vocabulary.csv", EXAMPLES / "serials/terms.csv")
    site.load("serials", EXAMPLES / "serials/serials.xlsx")
    load(site, product(1, "fr", doi=True, descriptive=collection("99990016", "Coastal Studies", 7)))
    written = export(site, "crossref")
    assert written.find("//series_metadata//title") == ["Études côtières"]
    assert written.find("//issn | //issn/@media_type") == ["9999-0032", "electronic", "9999-0040", "print"]
    assert export(site, "onix").find("//Collection//IDValue | //Collection//TitleWithoutPrefix") == [
        "99990032",
        "Études côtières",
    ]
    (record,) = export(site, "marc", isbn(1, "fr")).marc()
    assert record["490"].get_subfields("a", "x") == ["Études côtières,", "9999-0032 ;"]
    serial = export(site, "marc", "9999-0016").marc()[0]
    assert (serial["023"].indicator1, serial["023"]["a"], serial["022"].get("l")) == ("0", "9999-0016", None)


def test_small_things_are_written_as_the_formats_ask(site, corpus):
    site.configure(export={"marc_organization": "DE-101"})
    title = title_detail("The Reed Beds:", Subtitle="A Survey")
    event = load(site, product(1, format=1, title=title, publisher="", descriptive=collection("00000000", "Fens", 1)))
    assert feeds.codes(event) == ["invalid_value"] and site.show(isbn(1, format=1))["series_issn"] is None
    assert export(site, "kbart").rows()[0]["publication_title"] == "The Reed Beds: A Survey"
    (record,) = export(site, "marc").marc()
    assert record["245"].get_subfields("a", "b") == ["The Reed Beds :", "A Survey."]
    assert (record["003"].data, record["040"]["a"], record["041"].indicator1) == ("DE-101", "DE-101", " ")
    written = export(site, "onix")
    exports.assert_valid("onix", written.files, corpus)
    assert written.find("//TitleText | //TitlePrefix | //TitleWithoutPrefix") == ["Fens", "The", "Reed Beds:"]
    assert written.find("//Product/ProductIdentifier/ProductIDType") == ["03", "15"]
    assert b"unknown" not in written.content
    assert site.load("books", written.path)["counts"]["unchanged"] == 1


def test_a_range_in_the_place_of_a_first_page_is_parted(site):
    pages = {"pp. 13-26": ("13", "26"), "113\u201326": ("113", "126"), "xi-xiv": ("xi", "xiv"), "p. 7": ("7", None)}
    pages |= {"S1-S8": ("S1", "S8"), "3-1": ("3-1", None), "A-1": ("A-1", None)}
    items = [feeds.item("Chapter", extra=wrap("pages", first_page=written)) for written in pages]
    deposit(site, feeds.book(1, "en", *items))
    query = "SELECT start_page, end_page FROM report.manifestations WHERE start_page IS NOT NULL ORDER BY id"
    assert site.sql(query) == list(pages.values())


def test_a_publishers_title_is_never_masked_and_a_formula_is_no_address(site):
    title, formula = "Fathers@work.now", "Cathodes of LiCoO2@Li0.5La0.5TiO3 and Pt@TiO2.The end."
    addresses = "ann@example.org, BOB@EXAMPLE.ORG. Cy@Example.Com; di@example.org2 or éva@exemple.рф"
    blurb = text(f"{formula} {addresses}", "00")
    load(site, product(1, format=1, doi=True, title=title_detail(title), collateral=blurb))
    masked = f"{formula} [address], [address]. [address]; [address]2 or [address]"
    assert site.sql("SELECT title, abstract FROM report.expressions") == [(title, masked)]
    assert site.sql("SELECT title FROM report.works UNION SELECT title FROM report.history") == [(title,)]
    assert site.sql("SELECT public_state(work_state(id)) #>> '{expression,0,titles,en}' FROM work") == [(title,)]
    for format in ("onix", "crossref", "marcxml", "kbart", "jsonl"):
        content = export(site, format).content.decode()
        assert title in content and "example.org," not in content
    assert title in site.run("search", "fathers").stdout


@pytest.mark.parametrize(
    ("content", "name"),
    [("<book><book-meta/></book>", "BITS"), ("<article><front/></article>", "JATS"), ("<TEI/>", "TEI")],
)
def test_a_kind_of_xml_that_is_not_read_is_named(site, content, name):
    (problem,) = site.check("books", site.write("book.xml", content))["problems"]
    assert problem["message"] == f"The file is {name}, which a books ticket does not read."
