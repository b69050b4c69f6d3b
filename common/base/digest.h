/* SHA-256, in lower-case hexadecimal. */
#pragma once

#include <glib.h>

typedef struct {
    char hex[65];
} Sha256;

Sha256 sha256_of(const void *bytes, size_t size);

/* For bytes that come in pieces. */
typedef struct evp_md_ctx_st Digest;

Digest *digest_new(void);
void digest_free(Digest *digest);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Digest, digest_free)

void digest_update(Digest *digest, const void *bytes, size_t size);
void digest_update_text(Digest *digest, const char *text); /* with its NUL */
Sha256 digest_finish(Digest *digest);
