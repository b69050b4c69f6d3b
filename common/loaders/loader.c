#include "loaders/loader.h"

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
