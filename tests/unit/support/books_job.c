#include "books_job.h"

#include "base/values/moment.h"
#include "line_format.h"
#include "loaders/books/formats/kappa/kappa.h"
#include "testing.h"

#include <string.h>

static const BookFormat *const formats[] = {&line_format, &kappa_format, NULL};

void books_job_add_file(BooksJob *books, const char *name, const char *text)
{
    g_ptr_array_add(books->job.inputs, (void *)spool_add_bytes(books->spool, name, text, strlen(text), NULL));
}

BooksJob *books_job_new(const char *lines)
{
    BooksJob *books = g_new(BooksJob, 1);
    books->limits = limits_default();
    books->spool = spool_new(NULL);
    books->job = (Job){.limits = &books->limits,
                       .inputs = g_ptr_array_new(),
                       .problems = problems_new(),
                       .fetcher.spool = books->spool};
    findings_reset(&books->job.findings);
    books_job_add_file(books, "books.lines", lines);
    return books;
}

void books_job_free(BooksJob *books)
{
    books_loader.free_state(books->job.state);
    findings_clear(&books->job.findings);
    problems_free(books->job.problems);
    g_ptr_array_unref(books->job.inputs);
    spool_free(books->spool);
    g_free(books);
}

void books_job_check(BooksJob *books)
{
    books->job.checking = true;
    assert_true(books_read(&books->job, formats, NULL));
}

void books_job_load(BooksJob *books, Database *database)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(Spill) erased = spill_new();
    Moment now = moment_now();
    assert_true(books_read(&books->job, formats, NULL));
    assert_true(database_script(database, "BEGIN", NULL));
    g_autoptr(Rows) run = database_query(database, "SELECT nextval('run_id')", NO_PARAMETERS, NULL);
    g_auto(Catalogue) catalogue = {database, rows_number(run, 0, 0), "tester", now.text, erased, books->job.problems};
    if (!books_loader.apply(&books->job, &catalogue, &error))
        fail_msg("%s", error->message);
    if (problems_have_errors(books->job.problems))
        database_rollback(database);
    else
        assert_true(database_commit(database, NULL));
}

void assert_problems(BooksJob *books, const char *expected)
{
    g_autoptr(json_t) problems = problems_to_json(books->job.problems);
    g_autoptr(GString) found = g_string_new(NULL);
    for (size_t i = 0; i < json_array_size(problems); i++) {
        const json_t *problem = json_array_get(problems, i);
        g_string_append_printf(found, "%s%s@%d", i > 0 ? " " : "", json_get_text(problem, "code"),
                               (int)json_integer_value(json_object_get(problem, "record")));
    }
    assert_string_equal(found->str, expected);
}

void assert_problem_has(BooksJob *books, size_t index, const char *key, const char *expected)
{
    g_autoptr(json_t) problems = problems_to_json(books->job.problems);
    const char *found = json_get_text(json_array_get(problems, index), key);
    assert_string_equal(found ? found : "(none)", expected);
}
