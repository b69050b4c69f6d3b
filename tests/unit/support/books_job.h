/* A books ticket whose files are in line_format.h or in the project's own XML. */
#pragma once

#include "loaders/books/books.h"

typedef struct {
    Job job;
    Limits limits;
    Spool *spool;
} BooksJob;

/* Its first file is "books.lines". */
BooksJob *books_job_new(const char *lines);
void books_job_free(BooksJob *books);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BooksJob, books_job_free)

void books_job_add_file(BooksJob *books, const char *name, const char *text);

/* As `accession check` does. */
void books_job_check(BooksJob *books);

/* Commits unless there is an error; a reload counts as confirmed. */
void books_job_load(BooksJob *books, Database *database);

/* Asserts the problems so far, errors first, as "code@record" with spaces between. */
void assert_problems(BooksJob *books, const char *expected);

/* Asserts the "message", "hint" or "file" of one problem. */
void assert_problem_has(BooksJob *books, size_t index, const char *key, const char *expected);
