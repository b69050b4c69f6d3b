#include "ticket/ticket_types.h"

#include "loaders/bepress/bepress.h"
#include "loaders/books/books.h"
#include "loaders/metadata/metadata.h"
#include "loaders/revert/revert.h"
#include "loaders/serials/serials.h"
#include "loaders/takedown/takedown.h"
#include "loaders/vocabulary/vocabulary.h"
#include "ticket/cancel/cancel.h"

const Loader *const loaders[] = {
    // clang-format off
    &vocabulary_loader,
    &books_loader,
    &serials_loader,
    &slugs_loader,
    &metadata_split_loader,
    &metadata_store_loader,
    &bepress_loader,
    &withdraw_loader,
    &reinstate_loader,
    &remove_loader,
    &erase_loader,
    &revert_loader,
    &cancel_loader,
    NULL,
    // clang-format on
};

const Loader *loader_find(const char *type)
{
    for (const Loader *const *loader = loaders; *loader; loader++)
        if (g_str_equal((*loader)->type, type))
            return *loader;
    return NULL;
}
