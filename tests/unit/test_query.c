/* catalogue/query: pages, one snapshot, and what the public may see. */
#include "catalogue/query/changes.h"
#include "catalogue/query/records.h"
#include "catalogue/query/show.h"
#include "catalogue/query/tickets/tickets.h"
#include "catalogue/record/reading.h"
#include "catalogue/record/revision.h"
#include "catalogue/record/rows.h"
#include "catalogue/record/state.h"
#include "support/site.h"
#include "support/testing.h"

#include <stdio.h>
#include <string.h>

#define FIELD(name, value) "<fields><field name='" name "'><value>" value "</value></field></fields>"

/* Articles 1 to `count`. The second is withdrawn and the third embargoed; the first has private data. */
static void load_articles(const Site *site, const char *id, int count, const char *title)
{
    static const char *const extras[] = {
        "<abstract>Write to\nsecret1@example.org</abstract><keywords><keyword>secret2@example.org</keyword></keywords>"
        "<authors><author><lname>Author</lname><email>secret3@example.org</email></author></authors>" FIELD(
            "notes", "secret4") FIELD("doi", "10.5555/a@b.c"),
        "<withdrawn>2011-06-02</withdrawn>",
        FIELD("embargo_date", "2999-01-01"),
    };
    g_autoptr(GString) xml = g_string_new("<documents>");
    for (int i = 1; i <= count; i++)
        g_string_append_printf(
            xml, "<document><title>%s %d</title><submission-path>j/vol1/iss1/%d</submission-path>%s</document>", title,
            i, i, i <= (int)G_N_ELEMENTS(extras) ? extras[i - 1] : "");
    site_load(site, id, "bepress", g_string_append(xml, "</documents>")->str, "{\"files\": \"none\"}");
}

/* The titles of all pages, with a bar after each page. */
static void assert_pages(const Query *query, RecordFilter filter, size_t limit, const char *expected)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GString) titles = g_string_new(NULL);
    for (Page page = {limit}; !page.ended; g_string_append_c(titles, '|')) {
        List records = {0};
        assert_true(query_records(query, &filter, &page, arena, &records, NULL));
        LIST_EACH (const Work, record, &records)
            g_string_append_printf(titles, "%s,", record->title);
    }
    assert_string_equal(titles->str, expected);
}

static Query *begin(void **state, Audience audience)
{
    return query_begin(((Site *)*state)->database, audience, NULL);
}

static void pages_hold_each_record_once(void **state)
{
    load_articles(*state, "first", 5, "A");
    g_autoptr(Query) query = begin(state, AUDIENCE_STAFF);
    assert_pages(query, (RecordFilter){.type = "article"}, 2, "A 1,A 2,|A 3,A 4,|A 5,|");
    assert_pages(query, (RecordFilter){.type = "article"}, 5, "A 1,A 2,A 3,A 4,A 5,||");
    assert_pages(query, (RecordFilter){.origin = "books"}, 5, "|");
    assert_pages(query, (RecordFilter){.parent_id = 1}, 5, "j, volume 1, issue 1,|");
    assert_pages(query, (RecordFilter){.ids = &(List){(void *[]){"1", "999"}, 2}}, 5, "j,|");
    assert_pages(query, (RecordFilter){.ids = &(List){0}}, 5, "|");
}

static void the_public_get_full_pages_of_what_the_views_show(void **state)
{
    load_articles(*state, "first", 6, "A");
    assert_sql(*state, "SELECT string_agg(title, ',' ORDER BY id) FROM report.works WHERE type = 'article'",
               "A 1,A 4,A 5,A 6");
    g_autoptr(Query) query = begin(state, AUDIENCE_PUBLIC);
    assert_pages(query, (RecordFilter){.type = "article"}, 3, "A 1,A 4,A 5,|A 6,|");
}

static void hidden_has_one_definition(void **state)
{
    const Site *site = *state;
    load_articles(site, "first", 4, "A");
    assert_true(database_script(site->database,
                                "CREATE OR REPLACE VIEW hidden_work AS SELECT id FROM work WHERE title = 'A 4'", NULL));
    g_autoptr(Query) query = begin(state, AUDIENCE_PUBLIC);
    assert_pages(query, (RecordFilter){.type = "article"}, 9, "A 1,A 2,A 3,|");
}

/* All that can be asked about a name, as JSON; or NULL if it is not found. */
static char *read_all_of(void **state, Audience audience, const char *name)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Query) query = begin(state, audience);
    g_autoptr(GError) error = NULL;
    Found found = {0};
    if (!query_find(query, arena, name, true, &found, &error)) {
        assert_true(error_is(error, ERROR_NOT_FOUND));
        return NULL;
    }
    json_t *record = found.work_id ? query_show(query, &found, NULL) : json_null();
    g_autoptr(json_t) all = json_pack("[oo]", record, query_changes(query, &found, &(Page){9}, NULL));
    assert_non_null(all);
    return json_to_line(all);
}

static void the_public_find_no_hidden_record_by_itself_or_through_its_issue(void **state)
{
    load_articles(*state, "first", 4, "A");
    assert_null(read_all_of(state, AUDIENCE_PUBLIC, "j/vol1/iss1/2"));
    assert_null(read_all_of(state, AUDIENCE_PUBLIC, "j/vol1/iss1/3"));
    g_autofree char *public = read_all_of(state, AUDIENCE_PUBLIC, "j");
    g_autofree char *staff = read_all_of(state, AUDIENCE_PRIVATE, "j");
    assert_true(strstr(public, "\"A 1\"") && strstr(public, "\"A 4\""));
    assert_true(!strstr(public, "\"A 2\"") && !strstr(public, "\"A 3\""));
    assert_true(strstr(staff, "\"A 2\"") && strstr(staff, "\"A 3\""));
}

static void a_removed_record_is_in_history_for_staff_alone(void **state)
{
    load_articles(*state, "first", 3, "A");
    site_load(*state, "undo", "revert", NULL, "{\"ticket\": \"first\"}");
    g_autofree char *staff = read_all_of(state, AUDIENCE_PRIVATE, "j/vol1/iss1/3");
    assert_non_null(strstr(staff, "\"deleted\""));
    assert_null(read_all_of(state, AUDIENCE_PUBLIC, "j/vol1/iss1/3"));
}

static void the_public_get_no_address_and_no_note_in_a_record_or_its_history(void **state)
{
    load_articles(*state, "first", 1, "secret5@example.org");
    load_articles(*state, "second", 1, "B");
    g_autofree char *staff = read_all_of(state, AUDIENCE_PRIVATE, "j/vol1/iss1/1");
    g_autofree char *public = read_all_of(state, AUDIENCE_PUBLIC, "10.5555/a@b.c");
    for (const char *const *secret =
             (const char *const[]){"secret1", "secret2", "secret3", "secret4", "secret5", "desk@", NULL};
         *secret; secret++) {
        assert_non_null(strstr(staff, *secret));
        assert_null(strstr(public, *secret));
    }
    assert_non_null(strstr(public, "\"doi\":\"10.5555/a@b.c\""));
    assert_non_null(strstr(public, "\"from\":\"[address] 1\""));

    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Query) query = begin(state, AUDIENCE_PUBLIC);
    List records = {0};
    assert_true(query_records(query, &(RecordFilter){.type = "article"}, &(Page){1}, arena, &records, NULL));
    const Work *article = list_first(&records);
    assert_int_equal(article->private_notes.count, 0);
    assert_null(((const Contributor *)list_first(&article->contributors))->email);
}

static void reading_by_table_gives_what_the_sql_functions_give(void **state)
{
    const Site *site = *state;
    load_articles(site, "first", 3, "secret5@example.org");
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Rows) states = database_query(site->database,
                                            "SELECT id, work_state(id), public_state(work_state(id)) FROM work "
                                            "WHERE id = record_id ORDER BY id",
                                            NO_PARAMETERS, NULL);
    List ids = rows_column(arena, states, 0);
    for (int as_public = 0; as_public <= 1; as_public++) {
        List records = {0};
        assert_true(records_read(site->database, arena, &ids, as_public ? READ_AS_PUBLIC : READ_WHOLE, &records, NULL));
        assert_int_equal(records.count, 5);
        for (int row = 0; row < rows_count(states); row++) {
            const Work *expected = state_to_record(arena, rows_text(states, row, 1 + as_public));
            assert_string_equal(original_digest(original_of(arena, records.items[row])),
                                original_digest(original_of(arena, expected)));
        }
    }
}

static void a_query_sees_nothing_that_commits_after_its_first_read(void **state)
{
    Site other = *(Site *)*state;
    g_autoptr(Database) writer = database_connect(other.url, ACCESS_WRITE, 600, NULL);
    other.database = writer;
    load_articles(&other, "first", 2, "A");
    Query *query = begin(state, AUDIENCE_STAFF);
    assert_pages(query, (RecordFilter){.type = "journal"}, 9, "j,|");
    load_articles(&other, "second", 3, "B");
    assert_pages(query, (RecordFilter){.type = "article"}, 9, "A 1,A 2,|");
    query_free(query);

    g_autoptr(Query) later = begin(state, AUDIENCE_STAFF);
    assert_pages(later, (RecordFilter){.type = "article"}, 9, "B 1,B 2,B 3,|");
}

static size_t statements_for(const Query *query, size_t limit)
{
    char *trace = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&trace, &size);
    g_autoptr(Arena) arena = arena_new();
    List records = {0};
    PQtrace(database_connection(query->database), stream);
    assert_true(query_records(query, &(RecordFilter){0}, &(Page){limit}, arena, &records, NULL));
    json_decref(query_labels(query, &records, NULL));
    PQuntrace(database_connection(query->database));
    assert_int_equal(fclose(stream), 0);
    assert_int_equal(records.count, limit);

    size_t count = 0;
    for (const char *at = trace; (at = strstr(at, "\tCommandComplete\t")); at++)
        count++;
    free(trace);
    return count;
}

static void a_page_takes_the_same_statements_whatever_its_size(void **state)
{
    load_articles(*state, "first", 60, "A");
    g_autoptr(Query) query = begin(state, AUDIENCE_PUBLIC);
    assert_int_equal(statements_for(query, 1), TABLE_COUNT + 2);
    assert_int_equal(statements_for(query, 50), TABLE_COUNT + 2);
}

static void assert_ticket_ids(json_t *list, const char *expected)
{
    g_autoptr(json_t) owned = list;
    g_autoptr(GString) ids = g_string_new(NULL);
    for (size_t i = 0; i < json_array_size(owned); i++)
        g_string_append_printf(ids, "%s,", json_get_text(json_array_get(owned, i), "ticket_id"));
    assert_string_equal(ids->str, expected);
}

static void tickets_come_newest_first_and_changes_oldest_first(void **state)
{
    load_articles(*state, "a", 1, "A");
    load_articles(*state, "b", 1, "B");
    load_articles(*state, "c", 1, "C");
    g_autoptr(Query) query = begin(state, AUDIENCE_STAFF);
    Page page = {3};
    assert_ticket_ids(query_tickets(query, &(TicketFilter){0}, &page, NULL), "c,b,a,");
    assert_ticket_ids(query_tickets(query, &(TicketFilter){0}, &page, NULL), "terms,");
    assert_true(page.ended);
    assert_ticket_ids(query_tickets(query,
                                    &(TicketFilter){{(void *[]){"completed"}, 1}, "vocabulary", "desk@example.org"},
                                    &(Page){9}, NULL),
                      "terms,");
    assert_ticket_ids(query_tickets(query, &(TicketFilter){.statuses = {(void *[]){"rejected"}, 1}}, &(Page){9}, NULL),
                      "");
    assert_ticket_ids(query_tickets(query, &(TicketFilter){.user = "other"}, &(Page){9}, NULL), "");

    g_autoptr(Arena) arena = arena_new();
    Found found = {0};
    assert_true(query_find(query, arena, "j/vol1/iss1/1", false, &found, NULL));
    page = (Page){2};
    assert_ticket_ids(query_changes(query, &found, &page, NULL), "a,b,");
    assert_ticket_ids(query_changes(query, &found, &page, NULL), "c,");
}

int main(void)
{
    site_require_services();
    intake_initialise();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(pages_hold_each_record_once, site_set_up, site_tear_down),
        cmocka_unit_test_setup_teardown(the_public_get_full_pages_of_what_the_views_show, site_set_up, site_tear_down),
        cmocka_unit_test_setup_teardown(hidden_has_one_definition, site_set_up, site_tear_down),
        cmocka_unit_test_setup_teardown(the_public_find_no_hidden_record_by_itself_or_through_its_issue, site_set_up,
                                        site_tear_down),
        cmocka_unit_test_setup_teardown(a_removed_record_is_in_history_for_staff_alone, site_set_up, site_tear_down),
        cmocka_unit_test_setup_teardown(the_public_get_no_address_and_no_note_in_a_record_or_its_history, site_set_up,
                                        site_tear_down),
        cmocka_unit_test_setup_teardown(reading_by_table_gives_what_the_sql_functions_give, site_set_up,
                                        site_tear_down),
        cmocka_unit_test_setup_teardown(a_query_sees_nothing_that_commits_after_its_first_read, site_set_up,
                                        site_tear_down),
        cmocka_unit_test_setup_teardown(a_page_takes_the_same_statements_whatever_its_size, site_set_up,
                                        site_tear_down),
        cmocka_unit_test_setup_teardown(tickets_come_newest_first_and_changes_oldest_first, site_set_up,
                                        site_tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
