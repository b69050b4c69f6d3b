/* Memory that is freed all at once, and the lists that live in it. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct Arena Arena;

Arena *arena_new(void);
void arena_free(Arena *arena);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Arena, arena_free)

/* Frees all that was allocated, and leaves the arena ready for more. */
void arena_reset(Arena *arena);

/* The bytes handed out so far. */
size_t arena_size(const Arena *arena);

/* Zeroed memory. */
void *arena_alloc(Arena *arena, size_t size) G_GNUC_MALLOC __attribute__((returns_nonnull));
#define ARENA_NEW(arena, Type) ((Type *)arena_alloc((arena), sizeof(Type)))

/* NULL gives NULL. */
char *arena_strdup(Arena *arena, const char *text);
char *arena_strndup(Arena *arena, const char *text, size_t length);
char *arena_printf(Arena *arena, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Moves a string from g_malloc into the arena. NULL gives NULL. */
char *arena_take(Arena *arena, char *text);

/* A list of pointers. Zeroed, it is empty. */
typedef struct {
    void **items;
    size_t count;
    size_t capacity;
} List;

void list_append(Arena *arena, List *list, const void *item);
List list_copy(Arena *arena, const List *list);

/* At most `most` items, from the one at `first` on. It shares them with `list`. */
List list_page(const List *list, size_t first, size_t most);

/* Items that compare as equal keep their order. `compare` is given two items, and `data`. */
void list_sort(List *list, GCompareDataFunc compare, const void *data);

/* In the order of their bytes. */
void list_sort_texts(List *list);

/* The first item, or NULL. */
void *list_first(const List *list);
bool list_has_text(const List *list, const char *text);

/* The texts of a list with `separator` between them; the caller frees the result. */
char *list_join(const List *list, const char *separator);

/* The same in the order of their bytes, and in `arena`. */
const char *list_join_sorted(Arena *arena, const List *list, const char *separator);

/* LIST_EACH (Work, chapter, &book->components) { ... }. `break` and `continue` work; the list must not grow meanwhile.
 */
// NOLINTBEGIN(bugprone-macro-parentheses): Type and item are a declaration
#define LIST_EACH(Type, item, list)                                                                            \
    for (Type *item = NULL, **item##_at = (Type **)(list)->items;                                              \
         (list)->count > 0 && item##_at < (Type **)(list)->items + (list)->count && (item = *item##_at, true); \
         item##_at++)
// NOLINTEND(bugprone-macro-parentheses)
