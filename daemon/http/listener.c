#include "http/listener.h"

#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static int bind_socket(const struct addrinfo *address)
{
    const int on = 1;
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0)
        return -errno;
    if (setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
        bind(fd, address->ai_addr, address->ai_addrlen) == 0 && listen(fd, SOMAXCONN) == 0)
        return fd;
    int cause = errno;
    close(fd);
    return -cause;
}

static int open_socket(const char *where, const char **reason)
{
    const char *colon = strrchr(where, ':');
    if (!colon || !g_ascii_string_to_unsigned(colon + 1, 10, 1, G_MAXUINT16, NULL, NULL)) {
        *reason = "write it as host:port";
        return -1;
    }
    size_t length = (size_t)(colon - where);
    gboolean bracketed = length > 2 && where[0] == '[' && colon[-1] == ']';
    g_autofree char *host = bracketed ? g_strndup(where + 1, length - 2) : g_strndup(where, length);

    const struct addrinfo hints = {.ai_flags = AI_PASSIVE | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    struct addrinfo *addresses = NULL;
    int status = getaddrinfo(*host ? host : NULL, colon + 1, &hints, &addresses);
    if (status != 0) {
        *reason = gai_strerror(status);
        return -1;
    }
    int fd = -EADDRNOTAVAIL;
    for (const struct addrinfo *address = addresses; address && fd < 0 && fd != -EADDRINUSE; address = address->ai_next)
        fd = bind_socket(address);
    freeaddrinfo(addresses);
    if (fd < 0)
        *reason = g_strerror(-fd);
    return fd;
}

int listener_open(const char *setting, const char *where, GError **error)
{
    const char *reason = NULL;
    int fd = open_socket(where, &reason);
    if (fd < 0)
        error_set(error, ERROR_USAGE, "Cannot listen on %s: %s. Change %s, or set it to \"\" to do without.", where,
                  reason, setting);
    return MAX(fd, -1);
}
