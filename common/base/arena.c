#include "base/arena.h"

#include <stdalign.h>
#include <stddef.h>
#include <string.h>

enum {
    FIRST_BLOCK = 4 * 1024,
    LARGEST_BLOCK = 64 * 1024,
};

struct Arena {
    GPtrArray *blocks;
    char *next;
    size_t room;
    size_t size;
};

Arena *arena_new(void)
{
    Arena *arena = g_new0(Arena, 1);
    arena->blocks = g_ptr_array_new_with_free_func(g_free);
    return arena;
}

void arena_free(Arena *arena)
{
    if (!arena)
        return;
    g_ptr_array_unref(arena->blocks);
    g_free(arena);
}

void arena_reset(Arena *arena)
{
    g_ptr_array_set_size(arena->blocks, 0);
    *arena = (Arena){.blocks = arena->blocks};
}

size_t arena_size(const Arena *arena)
{
    return arena->size;
}

static void *add_block(Arena *arena, size_t size)
{
    void *block = g_malloc0(size);
    g_ptr_array_add(arena->blocks, block);
    return block;
}

void *arena_alloc(Arena *arena, size_t size)
{
    size = MAX(size, 1);
    arena->size += size;
#ifdef HAS_ADDRESS_SANITIZER
    /* A block each, so that the sanitizer sees an overrun. */
    return add_block(arena, size);
#else
    if (size > FIRST_BLOCK)
        return add_block(arena, size);
    size = (size + alignof(void *) - 1) & ~(alignof(void *) - 1);
    if (size > arena->room) {
        arena->room = CLAMP(arena->size, FIRST_BLOCK, LARGEST_BLOCK) & ~(alignof(void *) - 1);
        arena->next = add_block(arena, arena->room);
    }
    void *memory = arena->next;
    arena->next += size;
    arena->room -= size;
    return memory;
#endif
}

char *arena_strdup(Arena *arena, const char *text)
{
    return text ? arena_strndup(arena, text, strlen(text)) : NULL;
}

char *arena_strndup(Arena *arena, const char *text, size_t length)
{
    return memcpy(arena_alloc(arena, length + 1), text, length);
}

char *arena_printf(Arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return arena_take(arena, text);
}

char *arena_take(Arena *arena, char *text)
{
    char *copy = arena_strdup(arena, text);
    g_free(text);
    return copy;
}

void list_append(Arena *arena, List *list, const void *item)
{
    if (list->count == list->capacity) {
        list->capacity = MAX(2, list->capacity * 2);
        void **items = arena_alloc(arena, list->capacity * sizeof(void *));
        if (list->count > 0)
            memcpy(items, list->items, list->count * sizeof(void *));
        list->items = items;
    }
    list->items[list->count++] = (void *)item;
}

List list_copy(Arena *arena, const List *list)
{
    List copy = {0};
    LIST_EACH (void, item, list)
        list_append(arena, &copy, item);
    return copy;
}

List list_page(const List *list, size_t first, size_t most)
{
    g_assert(first < list->count);
    return (List){list->items + first, MIN(most, list->count - first)};
}

typedef struct {
    GCompareDataFunc compare;
    const void *data;
} ListOrder;

static int compare_items(const void *a, const void *b, void *data)
{
    const ListOrder *order = data;
    return order->compare(*(void *const *)a, *(void *const *)b, (void *)order->data);
}

void list_sort(List *list, GCompareDataFunc compare, const void *data)
{
    if (list->count > 1)
        g_qsort_with_data(list->items, (int)list->count, sizeof(void *), compare_items, &(ListOrder){compare, data});
}

void *list_first(const List *list)
{
    return list->count > 0 ? list->items[0] : NULL;
}

bool list_has_text(const List *list, const char *text)
{
    LIST_EACH (const char, item, list)
        if (g_str_equal(item, text))
            return true;
    return false;
}

char *list_join(const List *list, const char *separator)
{
    GString *joined = g_string_new(NULL);
    for (size_t i = 0; i < list->count; i++) {
        g_string_append(joined, i > 0 ? separator : "");
        g_string_append(joined, list->items[i]);
    }
    return g_string_free(joined, false);
}

static int compare_texts(const void *a, const void *b, G_GNUC_UNUSED void *data)
{
    return strcmp(a, b);
}

void list_sort_texts(List *list)
{
    list_sort(list, compare_texts, NULL);
}

const char *list_join_sorted(Arena *arena, const List *list, const char *separator)
{
    List sorted = list_copy(arena, list);
    list_sort_texts(&sorted);
    return arena_take(arena, list_join(&sorted, separator));
}
