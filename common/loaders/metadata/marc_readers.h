/* The three serialisations of MARC. Each reader streams its file, and goes on after a damaged record. */
#pragma once

#include "loaders/metadata/marc.h"

typedef struct {
    /* Gets each record. One that could not be read has no fields, and the draft's problems say why. */
    bool (*take)(Reading *reading, const MarcRecord *record, const void *data, GError **error);
    const void *data;
} MarcTaker;

bool iso2709_read(Reading *reading, MarcTaker taker, GError **error);
bool marcxml_read(Reading *reading, MarcTaker taker, GError **error);
bool mrk_read(Reading *reading, MarcTaker taker, GError **error);
