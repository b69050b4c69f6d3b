/* The seam between book formats and book rules: a format that the program does not have is loaded by the same rules. */
#include "support/books_job.h"
#include "support/line_format.h"
#include "support/site.h"
#include "support/testing.h"

#define MASTER "lang=en;code=9790000001015;name=Seas;" OF_A_MASTER "chapter=One;section=Two;>chapter=Three\n"
#define FRENCH "lang=fr;code=9790000001022;name=Mers;original=9790000001015;"
#define TITLES "SELECT string_agg(title, ' ' ORDER BY work_id, id) FROM report.expressions"

static void load(const Site *site, const char *lines, const char *problems)
{
    g_autoptr(BooksJob) books = books_job_new(lines);
    books_job_load(books, site->database);
    assert_problems(books, problems);
}

static void a_master_and_its_translation_load_from_one_file(void **state)
{
    load(*state, FRENCH "chapter=Un;section=Deux;>chapter=Trois\n" MASTER, "");
    assert_sql(*state, TITLES, "Seas Mers One Un Two Deux Three Trois");
    assert_sql(*state, "SELECT count(DISTINCT record_id) || ' ' || count(*) FROM work", "1 4");
    assert_sql(*state, "SELECT string_agg(DISTINCT languages[1], ' ') FROM expression WHERE master", "en");
    assert_sql(*state, "SELECT string_agg(DISTINCT availability, ' ') FROM manifestation", "availability:published");
}

static void a_translation_with_another_outline_gets_the_sequence_mismatch_and_nothing_is_stored(void **state)
{
    g_autoptr(BooksJob) books = books_job_new(MASTER FRENCH "chapter=Un;chapter=Deux\n");
    books_job_load(books, ((Site *)*state)->database);
    assert_problems(books, "component_sequence_mismatch@2");
    assert_problem_has(books, 0, "file", "books.lines");
    assert_problem_has(books, 0, "message",
                       "The sequence of components needs to be identical in all language versions and it is not, "
                       "please revise the table of contents comparing it to existing language version");
    assert_problem_has(
        books, 0, "hint",
        "A difference lies within components 2 to 3 of en, from \"Two\" to \"Three\": en has 2 there, and fr has 1. "
        "Nothing in the files shows which it is. Component 2 is a section in en (\"Two\") and a chapter in fr "
        "(\"Deux\").");
    assert_sql(*state, TITLES, "(null)");
}

static void a_later_translation_is_held_to_the_stored_master(void **state)
{
    load(*state, MASTER, "");
    load(*state, FRENCH "chapter=Un\n", "component_sequence_mismatch@1");
    load(*state, "lang=fr;code=9790000001022;name=Mers;original=9790000001039\n", "master_not_found@1");
    load(*state, FRENCH "chapter=Un;section=Deux;>chapter=Trois\n", "");
    assert_sql(*state, TITLES, "Seas Mers One Un Two Deux Three Trois");
}

static void formats_mix_in_one_ticket(void **state)
{
    g_autoptr(BooksJob) books = books_job_new("lang=en;code=9790000001015;name=Seas;" OF_A_MASTER "chapter=One\n");
    books_job_add_file(books, "fr.xml",
                       "<standaloneMonograph><isTranslationOf>9790000001015</isTranslationOf><language>fr</language>"
                       "<title>Mers</title><format type='pdf'><isbn13>9790000001022</isbn13></format>"
                       "<chapter><title>Un</title></chapter></standaloneMonograph>");
    books_job_load(books, ((Site *)*state)->database);
    assert_problems(books, "");
    assert_sql(*state, TITLES, "Seas Mers One Un");
}

/* More than is kept in memory, and than one batch takes. Each translation is far from its master. */
static void the_versions_of_a_large_file_wait_in_the_spool(void **state)
{
    enum {
        BOOKS = 1200
    };
    g_autoptr(GString) lines = g_string_new(NULL);
    for (int i = 0; i < BOOKS; i++)
        g_string_append_printf(lines, "lang=fr;code=9791%09d;name=fr %d;original=9790%09d;chapter=fr %d\n", i, i, i, i);
    for (int i = 0; i < BOOKS; i++)
        g_string_append_printf(lines, "lang=en;code=9790%09d;name=en %d;" OF_A_MASTER "chapter=en %d;volume=%02000d\n",
                               i, i, i, i);
    g_autoptr(BooksJob) books = books_job_new(lines->str);
    books_job_load(books, ((Site *)*state)->database);
    assert_problems(books, "");
    assert_sql(*state,
               "SELECT count(*) FROM expression JOIN work ON work.id = work_id "
               "WHERE titles ->> 'fr' = replace(title, 'en', 'fr')",
               "2400");
}

int main(void)
{
    site_require_services();
    intake_initialise();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_master_and_its_translation_load_from_one_file, site_set_up, site_tear_down),
        cmocka_unit_test_setup_teardown(
            a_translation_with_another_outline_gets_the_sequence_mismatch_and_nothing_is_stored, site_set_up,
            site_tear_down),
        cmocka_unit_test_setup_teardown(a_later_translation_is_held_to_the_stored_master, site_set_up, site_tear_down),
        cmocka_unit_test_setup_teardown(formats_mix_in_one_ticket, site_set_up, site_tear_down),
        cmocka_unit_test_setup_teardown(the_versions_of_a_large_file_wait_in_the_spool, site_set_up, site_tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
