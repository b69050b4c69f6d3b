/* The three serialisations of MARC. Each reader streams its file, and goes on after a damaged record. */
#pragma once

#include "base/limits.h"
#include "formats/marc/record.h"
#include "intake/input.h"

typedef struct MarcReader MarcReader;
struct MarcReader {
    const Input *input;
    const Limits *limits;
    Problems *problems; /* of the file as a whole */
    MarcContext context;
    /* Gets each record, and leaves the context ready for the next. One that could not be read has no fields, and the
     * context's problems say why. */
    bool (*take)(MarcReader *reader, MarcRecord *record, GError **error);
    void *data;
    size_t skipped; /* entries of a harvest that only say that a record was deleted */
};

bool iso2709_read(MarcReader *reader, GError **error);
bool marcxml_read(MarcReader *reader, GError **error);
bool mrk_read(MarcReader *reader, GError **error);
