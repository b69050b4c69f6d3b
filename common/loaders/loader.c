#include "loaders/loader.h"

#include "loaders/bepress/bepress.h"
#include "loaders/books/books.h"
#include "loaders/cancel/cancel.h"
#include "loaders/metadata/metadata.h"
#include "loaders/revert/revert.h"
#include "loaders/serials/serials.h"
#include "loaders/takedown/takedown.h"
#include "loaders/vocabulary/vocabulary.h"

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

const Option *loader_option(const Loader *loader, const char *name)
{
    static const Option dry_run = {"dry_run", OPTION_FLAG};
    static const Option encoding = {"encoding", OPTION_ENCODING};
    if (loader->takes_files && g_str_equal(name, encoding.name))
        return &encoding;
    for (const Option *option = loader->options; option && option->name; option++)
        if (g_str_equal(option->name, name))
            return option;
    return g_str_equal(name, dry_run.name) ? &dry_run : NULL;
}
