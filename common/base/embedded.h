/* Files that the build puts inside the binary: every .sql file, the web page, and the .xsd and OpenAPI files in
 * config/schemas. */
#pragma once

/* EMBEDDED(loading_xsd) is the text of loading.xsd. File names are unique across the tree. */
#define EMBEDDED(name)                       \
    (__extension__({                         \
        extern const char embedded_##name[]; \
        (const char *)embedded_##name;       \
    }))

/* SQL(find_records) is the text of find_records.sql. */
#define SQL(name) EMBEDDED(name##_sql)

typedef struct {
    const char *name;
    const char *sql;
} Migration;

/* In order; the last has no name. */
extern const Migration embedded_migrations[];

typedef struct {
    const char *path; /* below daemon/http/web */
    const char *text;
} WebFile;

/* The last has no path. */
extern const WebFile embedded_web_files[];
