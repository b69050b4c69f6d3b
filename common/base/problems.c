#include "base/problems.h"

#include "base/text.h"

#include <string.h>

enum {
    PROBLEMS_KEPT = 1000 * 1000,
    LONGEST_TEXT = 2000,
};

static const struct {
    const char *name;
    const char *hint;
} codes[] = {
#define PROBLEM(name, code, hint) {code, hint},
#include "base/problem_codes.def"
#undef PROBLEM
};

static const char *const severity_names[] = {[SEVERITY_ERROR] = "error", [SEVERITY_WARNING] = "warning"};

struct Problems {
    Spill *lines[2];
    size_t counts[2];
    size_t by_code[PROBLEM_CODE_COUNT];
    json_t *latest; /* still open to a hint and a detail */
    Severity latest_severity;
    char *lead; /* its line */
};

Problems *problems_new(void)
{
    Problems *problems = g_new0(Problems, 1);
    problems->lines[SEVERITY_ERROR] = spill_new();
    problems->lines[SEVERITY_WARNING] = spill_new();
    return problems;
}

void problems_free(Problems *problems)
{
    if (!problems)
        return;
    spill_free(problems->lines[SEVERITY_ERROR]);
    spill_free(problems->lines[SEVERITY_WARNING]);
    json_decref(problems->latest);
    g_free(problems->lead);
    g_free(problems);
}

static void close_latest(Problems *problems)
{
    g_autoptr(json_t) latest = g_steal_pointer(&problems->latest);
    if (latest && problems->counts[problems->latest_severity] <= PROBLEMS_KEPT) {
        g_autofree char *line = json_to_line(latest);
        spill_append(problems->lines[problems->latest_severity], line);
    }
}

static void append(Problems *problems, Severity severity, json_t *problem)
{
    close_latest(problems);
    problems->latest = problem;
    problems->latest_severity = severity;
    problems->counts[severity]++;
}

static void set_text(json_t *problem, const char *key, const char *text)
{
    if (!text)
        return;
    g_autofree char *excerpt = text_excerpt(text, LONGEST_TEXT);
    json_object_set_new(problem, key, json_text(excerpt));
}

static void set_number(json_t *problem, const char *key, long number)
{
    if (number > 0)
        json_object_set_new(problem, key, json_integer(number));
}

/* The specification fixes messages with these codes word for word, and gives them no full stop. */
static bool has_fixed_wording(ProblemCode code)
{
    return code == PROBLEM_COMPONENT_SEQUENCE_MISMATCH || code == PROBLEM_MASTER_NOT_FOUND ||
           code == PROBLEM_PARENT_NOT_FOUND;
}

static void finish_sentence(GString *message, ProblemCode code)
{
    if (!has_fixed_wording(code) && message->len > 0 && !strchr(".?!", message->str[message->len - 1]))
        g_string_append_c(message, '.');
}

G_GNUC_PRINTF(5, 0)
static void add(Problems *problems, Severity severity, ProblemCode code, Place place, const char *format,
                va_list arguments)
{
    g_autoptr(GString) message = g_string_new(NULL);
    if (place.product && !has_fixed_wording(code))
        g_string_append_printf(message, "Product %s: ", place.product);
    g_string_append_vprintf(message, format, arguments);
    finish_sentence(message, code);
    json_t *problem = json_pack("{ssss}", "severity", severity_names[severity], "code", codes[code].name);
    set_text(problem, "message", message->str);
    set_text(problem, "file", place.file);
    set_number(problem, "line", place.line);
    set_text(problem, "sheet", place.sheet);
    set_number(problem, "row", place.row);
    set_text(problem, "column", place.column);
    set_number(problem, "record", place.record);
    set_text(problem, "hint", codes[code].hint);
    if (place.product)
        json_object_set_new(problem, "detail", json_pack("{so}", "product", json_text(place.product)));
    append(problems, severity, problem);
    problems->by_code[code]++;
}

void problems_error(Problems *problems, ProblemCode code, Place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(problems, SEVERITY_ERROR, code, place, format, arguments);
    va_end(arguments);
}

void problems_warning(Problems *problems, ProblemCode code, Place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(problems, SEVERITY_WARNING, code, place, format, arguments);
    va_end(arguments);
}

void problems_lead(Problems *problems, ProblemCode code, const char *message)
{
    g_assert(!problems->lead);
    problems_warning(problems, code, NOWHERE, "%s", message);
    g_autoptr(json_t) lead = g_steal_pointer(&problems->latest);
    problems->lead = json_to_line(lead);
}

void problems_hint(Problems *problems, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *hint = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    set_text(problems->latest, "hint", hint);
}

void problems_detail(Problems *problems, json_t *detail)
{
    json_object_update_missing(detail, json_object_get(problems->latest, "detail"));
    json_object_set_new(problems->latest, "detail", detail);
}

void problems_raise_doubt(Problems *problems)
{
    problems_detail(problems, json_pack("{sb}", "in_doubt", true));
}

size_t problems_count(const Problems *problems, Severity severity)
{
    return problems->counts[severity];
}

json_t *problems_count_by_code(const Problems *problems)
{
    json_t *counts = json_object();
    for (ProblemCode code = 0; code < PROBLEM_CODE_COUNT; code++)
        if (problems->by_code[code] > 0)
            json_object_set_new(counts, codes[code].name, json_integer((json_int_t)problems->by_code[code]));
    return counts;
}

bool problems_have_errors(const Problems *problems)
{
    return problems->counts[SEVERITY_ERROR] > 0;
}

bool problems_each(Problems *problems, LineVisitor visit, void *data)
{
    close_latest(problems);
    return spill_each(problems->lines[SEVERITY_ERROR], visit, data) &&
           (!problems->lead || visit(problems->lead, data)) &&
           spill_each(problems->lines[SEVERITY_WARNING], visit, data);
}

typedef struct {
    json_t *array;
    size_t most;
} ProblemArray;

static bool gather(const char *line, void *data)
{
    const ProblemArray *gathering = data;
    return json_array_size(gathering->array) < gathering->most &&
           json_array_append_new(gathering->array, json_loads(line, 0, NULL)) == 0;
}

json_t *problems_first_to_json(Problems *problems, size_t most)
{
    ProblemArray gathering = {json_array(), most};
    problems_each(problems, gather, &gathering);
    return gathering.array;
}

json_t *problems_to_json(Problems *problems)
{
    return problems_first_to_json(problems, G_MAXSIZE);
}

typedef struct {
    Problems *to;
    Severity severity;
} Move;

static bool move_one(const char *line, void *data)
{
    const Move *move = data;
    json_t *problem = json_loads(line, 0, NULL);
    json_object_set_new(problem, "severity", json_string(severity_names[move->severity]));
    append(move->to, move->severity, problem);
    return true;
}

void problems_move(Problems *to, Problems *from, bool as_warnings)
{
    g_assert(!from->lead);
    close_latest(from);
    for (Severity severity = SEVERITY_ERROR; severity <= SEVERITY_WARNING; severity++)
        spill_each(from->lines[severity], move_one, &(Move){to, as_warnings ? SEVERITY_WARNING : severity});
    for (ProblemCode code = 0; code < PROBLEM_CODE_COUNT; code++)
        to->by_code[code] += from->by_code[code];
    problems_rewind(from, (ProblemsMark){0});
}

ProblemsMark problems_mark(Problems *problems)
{
    close_latest(problems);
    ProblemsMark mark = {.has_lead = problems->lead != NULL};
    for (Severity severity = SEVERITY_ERROR; severity <= SEVERITY_WARNING; severity++) {
        mark.counts[severity] = problems->counts[severity];
        mark.ends[severity] = spill_end(problems->lines[severity]);
    }
    memcpy(mark.by_code, problems->by_code, sizeof mark.by_code);
    return mark;
}

void problems_rewind(Problems *problems, ProblemsMark mark)
{
    g_clear_pointer(&problems->latest, json_decref);
    memcpy(problems->by_code, mark.by_code, sizeof mark.by_code);
    if (!mark.has_lead)
        g_clear_pointer(&problems->lead, g_free);
    for (Severity severity = SEVERITY_ERROR; severity <= SEVERITY_WARNING; severity++) {
        problems->counts[severity] = mark.counts[severity];
        spill_truncate(problems->lines[severity], mark.ends[severity]);
    }
}

const char *problem_code_name(ProblemCode code)
{
    return codes[code].name;
}

char *place_describe(Place place)
{
    GString *text = g_string_new(place.file ? place.file : "ticket");
    if (place.line > 0)
        g_string_append_printf(text, ":%ld", place.line);
    if (place.sheet)
        g_string_append_printf(text, ", %s", place.sheet);
    if (place.row > 0 && place.row != place.line)
        g_string_append_printf(text, ", row %ld", place.row);
    if (place.column)
        g_string_append_printf(text, ", column %s", place.column);
    if (place.record > 0)
        g_string_append_printf(text, ", record %ld", place.record);
    return g_string_free(text, false);
}
