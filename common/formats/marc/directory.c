#include "formats/marc/directory.h"

#include <string.h>

enum {
    LENGTH_DIGITS = 5,
    MOST_DIGITS = 9,
    CODES_LENGTH = 7, /* between the leader's two numbers */
    LONGEST_LEADER = 2 * MOST_DIGITS + 2 * CODES_LENGTH,
};

long directory_number(const char *bytes, size_t digits)
{
    long number = 0;
    for (size_t i = 0; i < digits; i++) {
        if (!g_ascii_isdigit(bytes[i]))
            return -1;
        number = number * 10 + (bytes[i] - '0');
    }
    return number;
}

bool directory_is_right(Span directory, Span data)
{
    size_t covered = 0;
    for (const char *entry = directory.bytes; entry < directory.bytes + directory.size; entry += ENTRY_LENGTH) {
        long length = directory_number(entry + 3, 4);
        long start = directory_number(entry + 7, 5);
        if (length < 1 || start < 0 || (size_t)(start + length) > data.size)
            return false;
        const char *field = data.bytes + start;
        if ((start > 0 && field[-1] != FIELD_END) || memchr(field, FIELD_END, (size_t)length) != field + length - 1)
            return false;
        covered += (size_t)length;
    }
    return covered == data.size;
}

size_t directory_count_fields(Span data)
{
    size_t count = data.size > 0 && data.bytes[data.size - 1] != FIELD_END;
    for (size_t i = 0; i < data.size; i++)
        count += data.bytes[i] == FIELD_END;
    return count;
}

size_t leader_narrow(Span record)
{
    size_t length_digits = strspn(record.bytes, G_CSET_DIGITS);
    if (length_digits <= LENGTH_DIGITS || length_digits > MOST_DIGITS || record.size <= LONGEST_LEADER)
        return 0;
    const char *base = record.bytes + length_digits + CODES_LENGTH;
    for (size_t base_digits = LENGTH_DIGITS; base_digits <= length_digits; base_digits++) {
        if (directory_number(base, base_digits) < 0 || memcmp(base + base_digits + 3, "45", 2) != 0)
            continue;
        size_t extra = base_digits - LENGTH_DIGITS;
        memmove(record.bytes + extra, record.bytes, length_digits + CODES_LENGTH);
        return length_digits - LENGTH_DIGITS + extra;
    }
    return 0;
}

/* The entries must be exactly those that the fields call for, or the directory is left as it is. */
Span directory_narrow(Span directory, Span data)
{
    g_autoptr(GString) narrow = g_string_new(NULL);
    const char *entry = directory.bytes;
    const char *end = entry + directory.size;
    for (const char *field = data.bytes, *last;
         (last = memchr(field, FIELD_END, (size_t)(data.bytes + data.size - field))); field = last + 1) {
        char numbers[2 * sizeof "18446744073709551615"];
        int size = g_snprintf(numbers, sizeof numbers, "%04td%05td", last + 1 - field, field - data.bytes);
        if (end - entry < 3 + size || memcmp(entry + 3, numbers, (size_t)size) != 0)
            return directory;
        g_string_append_len(narrow, entry, ENTRY_LENGTH);
        entry += 3 + size;
    }
    return entry == end ? (Span){memcpy(directory.bytes, narrow->str, narrow->len), narrow->len} : directory;
}
