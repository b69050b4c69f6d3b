/* Reads a file of the store, and checks its bytes against its hash. */
#pragma once

#include "base/error.h"
#include "base/system/sink.h"

/* A new string. */
char *store_path(const char *store, const char *sha256);

/* Whether a name begins as those of stored files are. */
bool store_is_hash(const char *name);

bool store_has(const char *store, const char *sha256);

typedef struct StoreReader StoreReader;

/* Fails with ERROR_NOT_FOUND if there is no such file. */
StoreReader *store_reader_open(const char *store, const char *sha256, GError **error);
void store_reader_free(StoreReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StoreReader, store_reader_free)

gint64 store_reader_size(const StoreReader *reader);

/* The reader owns it. */
int store_reader_descriptor(const StoreReader *reader);

/* Reads the next bytes, and gives their number; 0 at the end. If the file is damaged, it gives -1 and ERROR_DISK in
 * place of the last bytes, so that nobody gets a damaged file whole. */
gssize store_reader_read(StoreReader *reader, char *buffer, size_t size, GError **error);

/* Reads the rest into the sink's open file, or into nothing if that is NULL. */
bool store_reader_pass_on(StoreReader *reader, Sink *sink, GError **error);

/* Opens it, and does the same. */
bool store_read(const char *store, const char *sha256, Sink *sink, GError **error);
