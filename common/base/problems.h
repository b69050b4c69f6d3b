/* What is wrong with a ticket or its files, in words for the cataloguer. Reading goes on after a problem. */
#pragma once

#include "base/json.h"
#include "base/system/spill.h"

typedef enum {
#define PROBLEM(name, code, hint) PROBLEM_##name,
#include "base/problem_codes.def"
#undef PROBLEM
    PROBLEM_CODE_COUNT,
} ProblemCode;

typedef enum {
    SEVERITY_ERROR,
    SEVERITY_WARNING,
} Severity;

/* Where a problem is. What is zero is left out; numbers count from 1. */
typedef struct {
    const char *file;
    long line;
    const char *sheet;
    long row;
    const char *column;
    long record;
    const char *product; /* what a feed calls that record */
} Place;

#define NOWHERE ((Place){0})

/* Memory does not grow with the number of problems. Not for use by two threads at once. */
typedef struct Problems Problems;

Problems *problems_new(void);
void problems_free(Problems *problems);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Problems, problems_free)

/* The message is a sentence that gives the cause. All text is copied, and cut if very long. */
void problems_error(Problems *problems, ProblemCode code, Place place, const char *format, ...) G_GNUC_PRINTF(4, 5);
void problems_warning(Problems *problems, ProblemCode code, Place place, const char *format, ...) G_GNUC_PRINTF(4, 5);

/* A warning about the ticket as a whole, which is listed before the others, and so is never cut from an event. */
void problems_lead(Problems *problems, ProblemCode code, const char *message);

/* Give the problem that was just added its advice, or its facts for programs (taking the reference to `detail`). */
void problems_hint(Problems *problems, const char *format, ...) G_GNUC_PRINTF(2, 3);
void problems_detail(Problems *problems, json_t *detail);

/* Marks the latest warning as one that leaves its record's identifier or text in doubt: `detail.in_doubt`. */
void problems_raise_doubt(Problems *problems);

size_t problems_count(const Problems *problems, Severity severity);

/* A new object: how many there are of each code that occurs, errors and warnings together. */
json_t *problems_count_by_code(const Problems *problems);

bool problems_have_errors(const Problems *problems);

/* Visits each problem as a line of JSON, errors first, as spill_each does. Only the first million of each are kept. */
bool problems_each(Problems *problems, LineVisitor visit, void *data);

/* All of them as a new array; for short lists. */
json_t *problems_to_json(Problems *problems);

/* The same for at most so many. */
json_t *problems_first_to_json(Problems *problems, size_t most);

/* Moves all of `from` into `to`. If `as_warnings`, errors arrive as warnings. */
void problems_move(Problems *to, Problems *from, bool as_warnings);

/* A moment to which the list can be taken back. Zeroed, it is the empty list. */
typedef struct {
    size_t counts[2];
    size_t by_code[PROBLEM_CODE_COUNT];
    size_t ends[2];
    bool has_lead;
} ProblemsMark;

ProblemsMark problems_mark(Problems *problems);
void problems_rewind(Problems *problems, ProblemsMark mark);

const char *problem_code_name(ProblemCode code);

/* "fr.xml:31" or "serials.xlsx, Journal, row 4", to name a second place in a message. The caller frees it. */
char *place_describe(Place place);
