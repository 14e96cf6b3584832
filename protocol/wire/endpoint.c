#include "protocol/wire/endpoint.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "protocol/base/text.h"

enum { LOOPBACK_NET = 127 };

static const char *after(const char *scheme, const char *endpoint)
{
    return strncmp(endpoint, scheme, strlen(scheme)) == 0 ? endpoint + strlen(scheme) : NULL;
}

static char *resolve_ipc(const char *endpoint, const char *path, mf_error *error)
{
    size_t limit = sizeof((struct sockaddr_un){0}).sun_path - 1;
    if (*path && *path != '*' && strlen(path) <= limit)
        return mf_copy_text(endpoint);
    mf_error_set(error, MF_BAD_INPUT, "%s: expected a socket's path of 1 to %zu bytes", endpoint,
                 limit);
    return NULL;
}

static bool is_loopback(const char *host)
{
    struct in_addr address;
    return strcmp(host, "[::1]") == 0 ||
           (inet_pton(AF_INET, host, &address) == 1 && ntohl(address.s_addr) >> 24 == LOOPBACK_NET);
}

static char *resolve_tcp(const char *endpoint, const char *address, mf_error *error)
{
    const char *colon = strrchr(address, ':');
    const char *digits = colon ? colon + 1 : "";
    long port = digits[strspn(digits, "0123456789")] ? 0 : strtol(digits, NULL, 10);
    if (port < 1 || port > UINT16_MAX) {
        mf_error_set(error, MF_BAD_INPUT, "%s: expected a port from 1 to %d after the address",
                     endpoint, UINT16_MAX);
        return NULL;
    }
    char written[MF_NAME_SIZE];
    snprintf(written, sizeof written, "%.*s", (int)(colon - address), address);
    const char *host = strcmp(written, "localhost") == 0 ? "127.0.0.1" : written;
    if (is_loopback(host))
        return mf_format("tcp://%s:%ld", host, port);
    mf_error_set(error, MF_BAD_INPUT,
                 "%s: only loopback addresses such as 127.0.0.1 are accepted, since messages are "
                 "not authenticated",
                 endpoint);
    return NULL;
}

char *mf_endpoint_resolve(const char *endpoint, mf_error *error)
{
    const char *path = after("ipc://", endpoint), *address = after("tcp://", endpoint);
    if (path)
        return resolve_ipc(endpoint, path, error);
    if (address)
        return resolve_tcp(endpoint, address, error);
    mf_error_set(error, MF_BAD_INPUT,
                 "'%s' is no endpoint; expected ipc://PATH or tcp://127.0.0.1:PORT", endpoint);
    return NULL;
}

const char *mf_endpoint_file(const char *endpoint)
{
    const char *path = after("ipc://", endpoint);
    return path && *path != '@' ? path : NULL;
}

static bool is_dead_socket(const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
    if (probe < 0)
        return false;
    bool dead =
        connect(probe, (struct sockaddr *)&address, sizeof address) != 0 && errno == ECONNREFUSED;
    close(probe);
    return dead;
}

bool mf_endpoint_is_vacant(const char *endpoint, mf_error *error)
{
    const char *path = mf_endpoint_file(endpoint);
    struct stat file;
    if (!path || lstat(path, &file) != 0)
        return true;
    if (!S_ISSOCK(file.st_mode))
        return mf_fail(error, MF_BAD_INPUT, "cannot bind %s: a file is in the way", endpoint);
    return is_dead_socket(path) ||
           mf_fail(error, MF_BAD_INPUT, "cannot bind %s: it is already in use", endpoint);
}
