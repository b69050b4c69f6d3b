#include "database/arrays.h"

#include "base/values/moment.h"

#include <string.h>

enum {
    FULL_BYTES = 256 * 1024,
    JSONB_VERSION = 1,
    NULL_SIZE = -1,
};

/* PostgreSQL's own numbers for them. */
typedef enum {
    TYPE_NONE,
    TYPE_BOOLEAN = 16,
    TYPE_BIGINT = 20,
    TYPE_TEXT = 25,
    TYPE_TIMESTAMPTZ = 1184,
    TYPE_JSONB = 3802,
} ElementType;

#define MILLISECONDS_TO_2000 G_GINT64_CONSTANT(946684800000)

typedef struct {
    guint32 dimensions;
    guint32 has_nulls;
    guint32 type;
    guint32 length;
    guint32 first_index;
} ArrayHeader;

typedef struct {
    GString *bytes;
    ElementType type; /* none while it has only nulls, which are not written until then */
} ColumnArray;

struct Arrays {
    ColumnArray columns[MOST_PARAMETERS];
    int width;
    int next; /* the column */
    guint32 rows;
    size_t size;
    size_t json_start; /* in its column, of the value that is being written */
    Moment moment;     /* the last one, which most rows share, and its value */
    gint64 microseconds;
};

Arrays *arrays_new(void)
{
    return g_new0(Arrays, 1);
}

void arrays_free(Arrays *arrays)
{
    for (int i = 0; arrays && i < MOST_PARAMETERS; i++)
        if (arrays->columns[i].bytes)
            g_string_free(arrays->columns[i].bytes, true);
    g_free(arrays);
}

/* GLib's own appending is a call that takes longer than most of these copies. */
static char *extend(GString *bytes, size_t size)
{
    if (bytes->len + size >= bytes->allocated_len)
        g_string_set_size(bytes, bytes->len + size);
    else
        bytes->len += size;
    return bytes->str + bytes->len - size;
}

static void put_size(GString *bytes, gint32 size)
{
    gint32 ordered = GINT32_TO_BE(size);
    memcpy(extend(bytes, sizeof ordered), &ordered, sizeof ordered);
}

static GString *start_value(Arrays *arrays, ElementType type)
{
    g_assert(arrays->next < MOST_PARAMETERS);
    ColumnArray *column = &arrays->columns[arrays->next++];
    if (column->type == TYPE_NONE) {
        column->type = type;
        column->bytes = column->bytes ? column->bytes : g_string_sized_new(1024);
        g_string_set_size(column->bytes, sizeof(ArrayHeader));
        for (guint32 row = 0; row < arrays->rows; row++)
            put_size(column->bytes, NULL_SIZE);
    }
    g_assert(column->type == type);
    return column->bytes;
}

static void put_value(Arrays *arrays, ElementType type, const void *value, size_t size)
{
    GString *bytes = start_value(arrays, type);
    put_size(bytes, (gint32)size);
    memcpy(extend(bytes, size), value, size);
    arrays->size += size;
}

void arrays_null(Arrays *arrays)
{
    g_assert(arrays->next < MOST_PARAMETERS);
    const ColumnArray *column = &arrays->columns[arrays->next++];
    if (column->type != TYPE_NONE)
        put_size(column->bytes, NULL_SIZE);
}

void arrays_text(Arrays *arrays, const char *text)
{
    if (text)
        put_value(arrays, TYPE_TEXT, text, strlen(text));
    else
        arrays_null(arrays);
}

static void put_integer(Arrays *arrays, ElementType type, gint64 number)
{
    gint64 ordered = GINT64_TO_BE(number);
    put_value(arrays, type, &ordered, sizeof ordered);
}

void arrays_number(Arrays *arrays, gint64 number)
{
    put_integer(arrays, TYPE_BIGINT, number);
}

void arrays_moment(Arrays *arrays, const char *text)
{
    if (!text) {
        arrays_null(arrays);
        return;
    }
    if (strcmp(text, arrays->moment.text) != 0) {
        g_strlcpy(arrays->moment.text, text, sizeof arrays->moment.text);
        arrays->microseconds = (moment_milliseconds(text) - MILLISECONDS_TO_2000) * 1000;
    }
    put_integer(arrays, TYPE_TIMESTAMPTZ, arrays->microseconds);
}

void arrays_flag(Arrays *arrays, bool flag)
{
    put_value(arrays, TYPE_BOOLEAN, &(guint8){flag}, 1);
}

/* Its size is filled in by end_json. */
static GString *start_json(Arrays *arrays)
{
    GString *bytes = start_value(arrays, TYPE_JSONB);
    put_size(bytes, 0);
    arrays->json_start = bytes->len;
    return g_string_append_c(bytes, JSONB_VERSION);
}

static GString *json_in_hand(const Arrays *arrays)
{
    return arrays->columns[arrays->next - 1].bytes;
}

static void end_json(Arrays *arrays)
{
    GString *bytes = json_in_hand(arrays);
    gint32 size = GINT32_TO_BE((gint32)(bytes->len - arrays->json_start));
    memcpy(bytes->str + arrays->json_start - sizeof size, &size, sizeof size);
    arrays->size += bytes->len - arrays->json_start;
}

void arrays_json(Arrays *arrays, const char *text)
{
    g_string_append(start_json(arrays), text);
    end_json(arrays);
}

static bool needs_escape(char byte)
{
    return (guchar)byte < ' ' || byte == '"' || byte == '\\';
}

static void put_json_string(GString *bytes, const char *text)
{
    g_string_append_c(bytes, '"');
    while (*text) {
        size_t plain = 0;
        while (!needs_escape(text[plain]))
            plain++;
        memcpy(extend(bytes, plain), text, plain);
        text += plain;
        if (*text)
            g_string_append_printf(bytes, "\\u%04x", (unsigned)*text++);
    }
    g_string_append_c(bytes, '"');
}

void arrays_start_object(Arrays *arrays)
{
    g_string_append_c(start_json(arrays), '{');
}

void arrays_member(Arrays *arrays, const char *key, const char *text)
{
    GString *bytes = json_in_hand(arrays);
    if (bytes->str[bytes->len - 1] != '{')
        g_string_append_c(bytes, ',');
    put_json_string(bytes, key);
    put_json_string(g_string_append_c(bytes, ':'), text);
}

void arrays_end_object(Arrays *arrays)
{
    g_string_append_c(json_in_hand(arrays), '}');
    end_json(arrays);
}

void arrays_end_row(Arrays *arrays)
{
    g_assert(arrays->rows == 0 || arrays->next == arrays->width);
    arrays->width = arrays->next;
    arrays->next = 0;
    arrays->rows++;
}

bool arrays_are_full(const Arrays *arrays)
{
    return arrays->size >= FULL_BYTES;
}

void arrays_queue(Arrays *arrays, Database *database, const char *sql)
{
    if (arrays->rows == 0)
        return;
    const char *values[MOST_PARAMETERS] = {0};
    int sizes[MOST_PARAMETERS] = {0};
    for (int i = 0; i < arrays->width; i++) {
        ColumnArray *column = &arrays->columns[i];
        if (column->type == TYPE_NONE)
            continue;
        ArrayHeader header = {GUINT32_TO_BE(1), GUINT32_TO_BE(1), GUINT32_TO_BE(column->type),
                              GUINT32_TO_BE(arrays->rows), GUINT32_TO_BE(1)};
        values[i] = memcpy(column->bytes->str, &header, sizeof header);
        sizes[i] = (int)column->bytes->len;
        column->type = TYPE_NONE;
    }
    database_queue(database, sql, (Parameters){values, arrays->width, sizes});
    if (arrays_are_full(arrays))
        database_push(database);
    arrays->rows = 0;
    arrays->size = 0;
}
