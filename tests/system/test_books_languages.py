"""Versions that differ in script or region, and components in another language than their book."""

from harness import books
from harness.books import Component, isbn, version
from harness.shelf import codes, flatten


def tagged(slot, tag, components=1, **options):
    """A translation with the ISBN and DOIs of the language `slot`."""
    return version(1, slot, components, **options).replace(f"<language>{slot}<", f"<language>{tag}<")


def tags(work):
    return [(expression["languages"], expression["language_tags"]) for expression in work["expressions"]]


def test_versions_that_differ_in_script_or_region_stand_side_by_side(shelf):
    shelf.accepts(en=version(1, "en", 1), a=tagged("zh", "zh-hans"), b=tagged("ja", "zh_Hant"), c=tagged("pt", "pt-BR"))
    shelf.accepts(d=tagged("es", "por-PT"))
    expected = [(["en"], ["en"]), *(([tag[:2]], [tag]) for tag in ("zh-Hans", "zh-Hant", "pt-BR", "pt-PT"))]
    assert tags(shelf.show()) == tags(flatten(shelf.show())[0]) == expected
    assert shelf.show()["expressions"][2]["titles"] == {"zh": "Book 1 (ja)"}
    assert shelf.site.sql("SELECT count(DISTINCT language_tags) FROM report.expressions") == [(5,)]
    assert "zh-Hant" in shelf.refuses("duplicate_language", e=tagged("de", "zh-Hant"))["message"]
    shelf.refuses("duplicate_identifier", b=tagged("ja", "zh-Hans"), confirm_reload=True)

    [record] = shelf.send(b=tagged("ja", "zh-Hant", title="New"))["records"]
    assert [change["path"] for change in record["changes"]] == ["expressions[zh-Hant].titles.zh"]


def test_a_version_that_was_stored_without_its_tag_is_reloaded_by_its_file(shelf):
    shelf.accepts(en=version(1, "en", 1), a=tagged("pt", "pt"))
    before = shelf.show()
    shelf.reloads(a=tagged("pt", "pt-BR"))
    after = shelf.show()
    assert tags(after)[1] == (["pt"], ["pt-BR"])
    for old, new in zip([before, *flatten(before)], [after, *flatten(after)], strict=True):
        assert [(each["id"], each["doi"]) for each in old["expressions"]] == [
            (each["id"], each["doi"]) for each in new["expressions"]
        ]


def test_one_version_may_have_a_title_in_each_of_two_scripts(shelf):
    second = '<language>sr-Latn</language><title lang="sr-Latn">Reke</title>'
    shelf.accepts(en=version(1), sr=tagged("ru", "sr-Cyrl", 0, title="Реке", extra=second))
    serbian = shelf.show()["expressions"][1]
    assert (serbian["languages"], serbian["titles"]) == (["sr"], {"sr": "Реке", "sr-Latn": "Reke"})


def test_a_translation_may_leave_a_component_in_the_masters_language(shelf):
    def translation(language, title="Annex"):
        annex = Component(title, books.doi(1, language, 2), extra="<language>en</language>")
        return version(1, language, [books.chapter(1, language, 1), annex])

    shelf.accepts(en=version(1, "en", 2), fr=translation("fr"))
    shelf.accepts(es=translation("es"))
    annex = flatten(shelf.show())[1]
    assert [(each["languages"], each["version"]) for each in annex["expressions"]] == [
        (["en"], None),
        (["en"], "fr"),
        (["en"], "es"),
    ]
    before = shelf.site.snapshot()
    event = shelf.reloads(fr=translation("fr", "Annex A"))
    titles = [each["titles"]["en"] for each in flatten(shelf.show())[1]["expressions"]]
    assert titles == ["Chapter 2 of book 1 (en)", "Annex A", "Annex"]
    shelf.site.load("revert", ticket=event["ticket_id"])
    assert shelf.site.snapshot() == before


def test_one_medium_twice_in_a_version_is_a_warning(shelf):
    event = shelf.accepts(en=version(1, extra=f'<format type="E"><isbn13>{isbn(1, "en", 5)}</isbn13></format>'))
    assert (codes(event, "warning"), event["problems"][0]["line"]) == (["invalid_value"], 12)
    assert "twice; the first is on line 11" in event["problems"][0]["message"]
