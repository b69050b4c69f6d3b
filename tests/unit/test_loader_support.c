/* What the loaders share. */
#include "base/values/months.h"
#include "intake/xml/xml.h"
#include "loaders/support/batches.h"
#include "loaders/support/doi_claims.h"
#include "loaders/support/markup.h"
#include "loaders/support/numbers.h"
#include "support/testing.h"

#include <libxml/parser.h>
#include <string.h>

static void a_group_is_never_divided_and_keeps_its_order(G_GNUC_UNUSED void **state)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Groups) groups = groups_new();
    static const char *const items[] = {"a", "b", "c", "d", "e", "f"};
    for (size_t i = 0; i < G_N_ELEMENTS(items); i++)
        groups_add(groups, items[i], items[i], 1);
    assert_true(groups_join(groups, "f", "link", 0));
    assert_false(groups_join(groups, "a", "link", 9));
    assert_false(groups_join(groups, "d", "a", 0));
    assert_true(groups_join(groups, "e", "stored", 1));

    Batches batches = {arena, 2};
    groups_cut(groups, &batches);
    List joined = {0};
    LIST_EACH (const List, batch, &batches.all)
        list_append(arena, &joined, arena_take(arena, list_join(batch, "")));
    assert_string_equal(arena_take(arena, list_join(&joined, " ")), "adf bc e");
}

static void a_stored_record_in_two_batches_is_a_conflict(G_GNUC_UNUSED void **state)
{
    g_autoptr(SavedRecords) saved = saved_records_new();
    g_autoptr(GError) error = NULL;
    assert_true(saved_records_add(saved, &(Work){0}, NULL) && saved_records_add(saved, &(Work){0}, NULL));
    assert_true(saved_records_add(saved, &(Work){.id = 7, .title = "Seas"}, NULL));
    assert_false(saved_records_add(saved, &(Work){.id = 7, .title = "Seas"}, &error));
    assert_true(error_is(error, ERROR_CONFLICT));
}

static void the_first_claim_on_a_doi_stands_in_any_letter_case(G_GNUC_UNUSED void **state)
{
    g_autoptr(DoiClaims) claims = doi_claims_new();
    assert_null(doi_claims_add(claims, "10.5555/Ab", "first", (Place){.line = 3}));
    assert_int_equal(doi_claims_add(claims, "10.5555/aB", "second", NOWHERE)->place.line, 3);
    assert_string_equal(doi_claims_find(claims, "10.5555/AB")->claimant, "first");
    assert_null(doi_claims_find(claims, "10.5555/a"));
}

static void a_count_is_read_as_people_and_spreadsheets_write_it(G_GNUC_UNUSED void **state)
{
    static const struct {
        const char *text;
        gint64 alone; /* 0 if it is refused */
        gint64 leading;
    } cases[] = {
        {"120", 120, 120},
        {"120.0", 120, 120},
        {"120,00", 120, 120},
        {"1,204", 1204, 1204},
        {"1 204", 1204, 1204},
        {"1,000", 0, 1000},
        {"12 pages", 0, 12},
        {"1,204 p.", 0, 1204},
        {"12.5", 0, 12},
        {"12,3456", 0, 12},
        {"xii, 120", 0, 0},
        {"-3", 0, 0},
        {"0", 0, 0},
        {"", 0, 0},
        {"99999999999999999999", 0, 0},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        gint64 alone = 0;
        gint64 leading = 0;
        assert_int_equal(number_read(cases[i].text, 1, 999999, &alone) ? alone : 0, cases[i].alone);
        assert_int_equal(number_read_leading(cases[i].text, 1, 999999, &leading) ? leading : 0, cases[i].leading);
    }
}

static void a_month_is_named_by_a_beginning_that_fits_no_other(G_GNUC_UNUSED void **state)
{
    assert_int_equal(month_named("sept. 1873", 4, MONTHS_ENGLISH_FRENCH), 9);
    assert_int_equal(month_named("juil", 4, MONTHS_ENGLISH_FRENCH), 7);
    assert_int_equal(month_named("jui", 3, MONTHS_ENGLISH_FRENCH), 0);
    assert_int_equal(month_named("ma", 2, MONTHS_ENGLISH_FRENCH), 0);
    assert_int_equal(month_named("ago", 3, MONTHS_ENGLISH_FRENCH), 0);
    assert_int_equal(month_named("ago", 3, MONTHS_ALSO_SPANISH_GERMAN), 8);
}

static void an_element_becomes_soup(G_GNUC_UNUSED void **state)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(xmlDoc) document = xmlParseDoc(
        BAD_CAST "<v xmlns:h='h'>&lt;i&gt;<![CDATA[<b>]]><h:p class='x'>1 &lt; 2<br/><a href='u&amp;'>z</a></h:p></v>");
    const xmlNode *value = xmlDocGetRootElement(document);
#define INNER "<p>1 &lt; 2<br><a href=\"u&amp;\">z</a></p>"
    assert_string_equal(markup_soup(arena, value, SOUP_IN_TEXT), "<i><b>" INNER);
    assert_string_equal(markup_soup(arena, value, SOUP_IN_CDATA), "&lt;i&gt;<b>" INNER);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_group_is_never_divided_and_keeps_its_order),
        cmocka_unit_test(a_stored_record_in_two_batches_is_a_conflict),
        cmocka_unit_test(the_first_claim_on_a_doi_stands_in_any_letter_case),
        cmocka_unit_test(a_count_is_read_as_people_and_spreadsheets_write_it),
        cmocka_unit_test(a_month_is_named_by_a_beginning_that_fits_no_other),
        cmocka_unit_test(an_element_becomes_soup),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
