/* The zip of XML parts that an .xlsx file is. A part is parsed as it is unpacked, and never held whole. */
#pragma once

#include "intake/table/grid.h"

/* Whatever goes wrong stops the grid, with a problem or with `error`. */
typedef struct {
    const Input *input;
    const TableReader *reader;
    Grid *grid;
    GError **error;
    gint64 unpacked;
} Package;

typedef struct PackageElement PackageElement;

/* By its local name. NULL if there is none; otherwise valid until the next call. */
const char *element_attribute(PackageElement *element, const char *name);

/* Names are local. Only `start` is required; false from `end` leaves the rest of the part unread. */
typedef struct {
    void (*start)(const char *name, PackageElement *element, void *data);
    bool (*end)(const char *name, void *data);
    void (*text)(const char *text, size_t length, void *data);
    void *data;
} PackageVisitor;

/* `path` starts with a slash. A part that is missing is damage. */
void package_parse(Package *package, const char *path, const PackageVisitor *visitor);

/* Whether `word` occurs in a part: much quicker than parsing it. */
bool package_mentions(Package *package, const char *path, const char *word);

typedef struct {
    const char *id;
    const char *type; /* the last segment, which strict and transitional OOXML share: "worksheet" */
    const char *path;
} Relationship;

/* Those of the part at `path`, or of the package for "/". */
List package_relationships(Package *package, Arena *arena, const char *path);
