/* The book rules, with no XML and no database. */
#include "loaders/books/rules/merge.h"
#include "loaders/books/rules/outline.h"
#include "loaders/books/rules/reload.h"
#include "support/books_job.h"
#include "support/line_format.h"
#include "support/testing.h"

#define ENGLISH "lang=en;code=9790000001015;name=Seas;" OF_A_MASTER
#define FRENCH "lang=fr;code=9790000001022;name=Mers;original=9790000001015;"
#define SPANISH "lang=es;code=9790000001039;name=Mares;original=9790000001015;"

static BooksJob *checked(const char *lines)
{
    BooksJob *books = books_job_new(lines);
    books_job_check(books);
    return books;
}

static void expect(const char *lines, const char *problems)
{
    g_autoptr(BooksJob) books = checked(lines);
    assert_problems(books, problems);
}

static void a_master_describes_its_work_and_a_translation_need_not(G_GNUC_UNUSED void **state)
{
    expect(ENGLISH "\n" FRENCH, "");
    g_autoptr(BooksJob) books = checked("lang=en;code=9790000001015;name=Seas");
    assert_problems(books, "missing_value@1 missing_value@1 missing_value@1");
    assert_problem_has(books, 0, "message", "'line' has no IGO.");
    assert_problem_has(
        books, 2, "hint",
        "Add a 'topic' with a value. If this is a translation, give its master's ISBN in 'original' instead.");
}

static void each_version_has_a_language_a_title_and_an_isbn(G_GNUC_UNUSED void **state)
{
    static const char *const cases[][2] = {
        {"code=9790000001015;name=Seas;" OF_A_MASTER, "'line' has no language."},
        {"lang=en;code=9790000001015;" OF_A_MASTER, "'line' has no name."},
        {"lang=en;name=Seas;" OF_A_MASTER, "'line' has no format."},
        {"lang=en;code=;name=Seas;" OF_A_MASTER, "'edition' has no code."},
        {ENGLISH "chapter=", "'chapter' has no name."},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(BooksJob) books = checked(cases[i][0]);
        assert_problems(books, "missing_value@1");
        assert_problem_has(books, 0, "message", cases[i][1]);
    }
}

static void an_isbn_or_a_doi_names_one_thing(G_GNUC_UNUSED void **state)
{
    g_autoptr(BooksJob) books = checked(ENGLISH "\n" ENGLISH);
    assert_problems(books, "duplicate_identifier@2");
    assert_problem_has(books, 0, "message", "The ISBN 9790000001015 is already used at books.lines:1, record 1.");
    expect(ENGLISH "doi=10.5555/abc\n" FRENCH "doi=10.5555/ABC", "duplicate_identifier@2");
}

static void a_book_has_one_version_in_a_language(G_GNUC_UNUSED void **state)
{
    expect(ENGLISH "\n" FRENCH "\nlang=fr;code=9790000001039;name=Mers;original=9790000001015", "duplicate_language@3");
    expect(ENGLISH "\n" FRENCH "\nlang=fr;lang=en;code=9790000001039;name=Mers;original=9790000001015", "");
    expect(ENGLISH "chapter=One\n" FRENCH "chapter=Un;lang=en", "");
}

static void a_translation_names_a_master_and_no_translation(G_GNUC_UNUSED void **state)
{
    g_autoptr(BooksJob) books =
        checked(ENGLISH "\n" FRENCH "\nlang=es;code=9790000001039;name=Mares;original=9790000001022");
    assert_problems(books, "master_not_found@3");
    assert_problem_has(books, 0, "hint",
                       "9790000001022 is the ISBN of a translation. Name its master's, 9790000001015.");
}

static void all_versions_have_one_type(G_GNUC_UNUSED void **state)
{
    expect(ENGLISH "\n" FRENCH "serial=0474-5574", "type_mismatch@2");
}

static void english_as_a_translation_is_a_warning(G_GNUC_UNUSED void **state)
{
    expect("lang=fr;code=9790000001022;name=Mers;" OF_A_MASTER
           "\nlang=en;code=9790000001015;name=Seas;original=9790000001022",
           "english_not_master@2");
}

static void a_translation_does_not_change_the_work(G_GNUC_UNUSED void **state)
{
    expect(ENGLISH "volume=1\n" FRENCH "volume=1;body=oecd", "");
    g_autoptr(BooksJob) books = checked(ENGLISH "volume=1\n" FRENCH "volume=2;body=un");
    assert_problems(books, "master_value_kept@2");
    assert_problem_has(books, 0, "message",
                       "A translation does not change the work, so the master's values stay for: IGO, volume.");
}

static void outlines_match_in_kind_depth_and_length(G_GNUC_UNUSED void **state)
{
#define OUTLINED ENGLISH "section=A;>chapter=B;chapter=C\n" FRENCH
    expect(OUTLINED "section=a;>chapter=b;chapter=c", "");
    expect(OUTLINED "section=a;>chapter=b;article=c", "component_sequence_mismatch@2");
    expect(OUTLINED "section=a;>chapter=b;>chapter=c", "component_sequence_mismatch@2");
    expect(OUTLINED "section=a;>chapter=b", "component_sequence_mismatch@2");
    expect(OUTLINED "section=a;>chapter=b;chapter=c;chapter=d", "component_sequence_mismatch@2");
    expect(OUTLINED, "components_missing@2");
    expect(FRENCH "chapter=a\n" SPANISH "section=a", "component_sequence_mismatch@2");
}

/* Two versions to try a rule on. */
typedef struct {
    BooksJob *books[2];
    Version *versions[2];
    BookBatch batch;
} Pairing;

static void pairing_clear(Pairing *pairing)
{
    books_job_free(pairing->books[0]);
    books_job_free(pairing->books[1]);
    retired_dois_free(pairing->batch.retired);
    arena_free(pairing->batch.arena);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Pairing, pairing_clear)

static Pairing pair(const char *first, const char *second)
{
    Pairing pairing = {{checked(first), checked(second)}};
    pairing.batch = (BookBatch){&pairing.books[1]->job, arena_new(), .retired = retired_dois_read(&(Job){0})};
    for (size_t i = 0; i < 2; i++) {
        Job *job = &pairing.books[i]->job;
        const Inventory *inventory = job->state;
        pairing.versions[i] = stash_get(inventory->stash, pairing.batch.arena,
                                        ((const Listing *)list_first(&inventory->listings))->slot, NULL);
    }
    return pairing;
}

/* `expected` has, for each part of the reload, the index of the stored part that it is, or a dash. */
static void expect_priors(const char *stored, const char *reloaded, const char *expected)
{
    g_auto(Pairing) pairing = pair(stored, reloaded);
    pairing.versions[1]->prior = pairing.versions[0];
    recognise_parts(&pairing.batch, pairing.versions[1]);
    g_autoptr(GString) found = g_string_new(NULL);
    LIST_EACH (const Part, part, &pairing.versions[1]->parts)
        g_string_append_c(found, (char)(part->prior ? '0' + (int)part->prior->index : '-'));
    assert_string_equal(found->str, expected);
}

static void a_reloaded_part_is_known_by_its_doi_then_its_title_then_its_position(G_GNUC_UNUSED void **state)
{
    expect_priors(ENGLISH "chapter=A;doi=10.5555/a;chapter=B", ENGLISH "chapter=A;chapter=B;doi=10.5555/A", "0-1");
    expect_priors(ENGLISH "chapter=A;chapter=B", ENGLISH "chapter=B;chapter=New;chapter=A", "02-1");
    expect_priors(ENGLISH "chapter=A;chapter=B", ENGLISH "chapter=C;chapter=D", "012");
    expect_priors(ENGLISH "chapter=A;chapter=A", ENGLISH "chapter=A", "0-");
    expect_priors(ENGLISH "section=A;>chapter=A", ENGLISH "chapter=A", "02");
}

static void expect_doi(const char *reloaded, const char *retired, const char *doi, const char *problems)
{
    g_auto(Pairing) pairing = pair(ENGLISH "chapter=A;doi=10.5555/a", reloaded);
    Version *file = pairing.versions[1];
    file->prior = pairing.versions[0];
    g_autoptr(json_t) options = json_pack("{s[s*]}", "retire_dois", retired);
    retired_dois_free(pairing.batch.retired);
    pairing.batch.retired = retired_dois_read(&(Job){.options = options});
    recognise_parts(&pairing.batch, file);
    LIST_EACH (const Part, part, &file->parts)
        part_settle_doi(&pairing.batch, file, part);
    check_no_doi_is_lost(&pairing.batch, file);
    const char *found = version_part(file, 1)->expression->doi;
    assert_string_equal(found ? found : "none", doi);
    assert_problems(pairing.books[1], problems);
}

static void a_registered_doi_stays_unless_it_is_retired(G_GNUC_UNUSED void **state)
{
    expect_doi(ENGLISH "chapter=A", NULL, "10.5555/a", "");
    expect_doi(ENGLISH "chapter=A;doi=10.5555/A", NULL, "10.5555/a", "");
    expect_doi(ENGLISH "chapter=A;doi=10.5555/b", NULL, "10.5555/a", "doi_changed@1");
    expect_doi(ENGLISH "chapter=A;doi=10.5555/b", "10.5555/a", "10.5555/b", "");
    expect_doi(ENGLISH "chapter=B;chapter=C", NULL, "none", "doi_would_be_lost@1");
    expect_doi(ENGLISH "chapter=B;chapter=C", "10.5555/a", "none", "");
}

static void chapters_inherit_from_their_book_and_versions_are_linked_by_position(G_GNUC_UNUSED void **state)
{
    g_auto(Pairing) pairing =
        pair(ENGLISH "section=A;>chapter=B;chapter=C;topic=own", FRENCH "section=a;>chapter=b;chapter=c");
    Family family = {0};
    for (size_t i = 0; i < 2; i++) {
        inherit_from_book(pairing.batch.arena, pairing.versions[i]);
        list_append(pairing.batch.arena, &family.files, pairing.versions[i]);
    }
    family.versions = family.files;
    family_merge(pairing.batch.arena, &family);

    const Work *section = family.record->components.items[0];
    const Work *inner = list_first(&section->components);
    const Work *last = family.record->components.items[1];
    assert_int_equal(section->themes.count, 0);
    assert_string_equal(((Term *)list_first(&inner->themes))->written, "theme:1");
    assert_string_equal(((Term *)list_first(&last->themes))->written, "own");

    const Expression *french = inner->expressions.items[1];
    assert_string_equal(pairs_get(&french->titles, "fr"), "b");
    assert_ptr_equal(work_master(inner), inner->expressions.items[0]);
    assert_string_equal(((Manifestation *)list_first(&french->manifestations))->medium->id, "medium:pdf");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_master_describes_its_work_and_a_translation_need_not),
        cmocka_unit_test(each_version_has_a_language_a_title_and_an_isbn),
        cmocka_unit_test(an_isbn_or_a_doi_names_one_thing),
        cmocka_unit_test(a_book_has_one_version_in_a_language),
        cmocka_unit_test(a_translation_names_a_master_and_no_translation),
        cmocka_unit_test(all_versions_have_one_type),
        cmocka_unit_test(english_as_a_translation_is_a_warning),
        cmocka_unit_test(a_translation_does_not_change_the_work),
        cmocka_unit_test(outlines_match_in_kind_depth_and_length),
        cmocka_unit_test(a_reloaded_part_is_known_by_its_doi_then_its_title_then_its_position),
        cmocka_unit_test(a_registered_doi_stays_unless_it_is_retired),
        cmocka_unit_test(chapters_inherit_from_their_book_and_versions_are_linked_by_position),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
