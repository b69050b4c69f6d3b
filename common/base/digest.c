#include "base/digest.h"

#include <openssl/evp.h>
#include <openssl/sha.h>
#include <string.h>

/* Looking it up for each digest takes longer than hashing a small file. */
static void *fetch_sha256(G_GNUC_UNUSED void *nothing)
{
    return EVP_MD_fetch(NULL, "SHA256", NULL);
}

Digest *digest_new(void)
{
    static GOnce once = G_ONCE_INIT;
    Digest *digest = EVP_MD_CTX_new();
    if (!digest || !EVP_DigestInit_ex(digest, g_once(&once, fetch_sha256, NULL), NULL))
        g_error("libcrypto offers no SHA-256");
    return digest;
}

void digest_free(Digest *digest)
{
    EVP_MD_CTX_free(digest);
}

void digest_update(Digest *digest, const void *bytes, size_t size)
{
    EVP_DigestUpdate(digest, bytes, size);
}

void digest_update_text(Digest *digest, const char *text)
{
    digest_update(digest, text, strlen(text) + 1);
}

Sha256 digest_finish(Digest *digest)
{
    unsigned char bytes[SHA256_DIGEST_LENGTH];
    EVP_DigestFinal_ex(digest, bytes, NULL);
    Sha256 sha256 = {0};
    for (size_t i = 0; i < sizeof bytes; i++) {
        sha256.hex[2 * i] = "0123456789abcdef"[bytes[i] >> 4];
        sha256.hex[2 * i + 1] = "0123456789abcdef"[bytes[i] & 0xF];
    }
    return sha256;
}

Sha256 sha256_of(const void *bytes, size_t size)
{
    g_autoptr(Digest) digest = digest_new();
    digest_update(digest, bytes, size);
    return digest_finish(digest);
}
