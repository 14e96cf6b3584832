#include "protocol/wire/endpoint.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <netdb.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "protocol/base/text.h"

enum { LOOPBACK_NET = 127, HOST_SIZE = 256 };

typedef struct {
    char host[HOST_SIZE];
    long port;
} tcp_address;

static const char *after(const char *scheme, const char *endpoint)
{
    return strncmp(endpoint, scheme, strlen(scheme)) == 0 ? endpoint + strlen(scheme) : NULL;
}

static bool check_ipc(const char *endpoint, const char *path, mf_error *error)
{
    size_t limit = sizeof((struct sockaddr_un){0}).sun_path - 1;
    return (*path && *path != '*' && strlen(path) <= limit) ||
           mf_fail(error, MF_BAD_INPUT, "%s: expected a socket's path of 1 to %zu bytes", endpoint,
                   limit);
}

/* This leaves out what else ZeroMQ reads into an address, such as a source before a semicolon. */
static bool is_host(const char *host)
{
    size_t length = strlen(host);
    if (*host == '[')
        return length > 2 && strspn(host + 1, "0123456789abcdefABCDEF:.") == length - 2 &&
               host[length - 1] == ']';
    for (const char *letter = host; *letter; letter++)
        if (!isalnum((unsigned char)*letter) && !strchr(".-_", *letter))
            return strcmp(host, "*") == 0;
    return length > 0;
}

static bool read_tcp(const char *endpoint, tcp_address *tcp, mf_error *error)
{
    const char *address = after("tcp://", endpoint);
    if (!address)
        return mf_fail(error, MF_BAD_INPUT,
                       "'%s' is no endpoint; expected ipc://PATH or tcp://HOST:PORT", endpoint);
    const char *colon = strrchr(address, ':');
    const char *digits = colon ? colon + 1 : "";
    tcp->port = digits[strspn(digits, "0123456789")] ? 0 : strtol(digits, NULL, 10);
    if (tcp->port < 1 || tcp->port > UINT16_MAX)
        return mf_fail(error, MF_BAD_INPUT, "%s: expected a port from 1 to %d after the address",
                       endpoint, UINT16_MAX);
    int length = snprintf(tcp->host, sizeof tcp->host, "%.*s", (int)(colon - address), address);
    if (length >= HOST_SIZE || !is_host(tcp->host))
        return mf_fail(error, MF_BAD_INPUT, "%s: expected a host's name or address before the port",
                       endpoint);
    if (strcmp(tcp->host, "localhost") == 0)
        snprintf(tcp->host, sizeof tcp->host, "127.0.0.1");
    return true;
}

bool mf_endpoint_check(const char *endpoint, mf_error *error)
{
    const char *path = after("ipc://", endpoint);
    tcp_address tcp;
    return path ? check_ipc(endpoint, path, error) : read_tcp(endpoint, &tcp, error);
}

static bool is_loopback(const char *host)
{
    struct in_addr address;
    return strcmp(host, "[::1]") == 0 ||
           (inet_pton(AF_INET, host, &address) == 1 && ntohl(address.s_addr) >> 24 == LOOPBACK_NET);
}

bool mf_endpoint_is_local(const char *endpoint)
{
    tcp_address tcp;
    mf_error unheeded;
    return after("ipc://", endpoint) ||
           (read_tcp(endpoint, &tcp, &unheeded) && is_loopback(tcp.host));
}

static bool is_wildcard(const char *host)
{
    static const char *const wildcards[] = {"*", "0.0.0.0", "[::]", NULL};
    return mf_name_index(wildcards, host) >= 0;
}

/* ZeroMQ binds to no host's name, and tries one that is misspelt for ever. For connecting the name
 * stays, so that a pool which moves is found again. */
static bool look_up(const char *endpoint, tcp_address *tcp, bool binds, mf_error *error)
{
    struct addrinfo wanted = {.ai_family = AF_INET, .ai_socktype = SOCK_STREAM}, *found = NULL;
    int fault = getaddrinfo(tcp->host, NULL, &wanted, &found);
    if (fault)
        return (fault == EAI_AGAIN && !binds) ||
               mf_fail(error, MF_BAD_INPUT, "%s: cannot find the host: %s", endpoint,
                       gai_strerror(fault));
    if (binds)
        getnameinfo(found->ai_addr, found->ai_addrlen, tcp->host, sizeof tcp->host, NULL, 0,
                    NI_NUMERICHOST);
    freeaddrinfo(found);
    return true;
}

char *mf_endpoint_resolve(const char *endpoint, bool binds, mf_error *error)
{
    const char *path = after("ipc://", endpoint);
    if (path)
        return check_ipc(endpoint, path, error) ? mf_copy_text(endpoint) : NULL;
    tcp_address tcp;
    if (!read_tcp(endpoint, &tcp, error))
        return NULL;
    if (is_wildcard(tcp.host) && !binds) {
        mf_error_set(error, MF_BAD_INPUT, "%s: to connect, name the pool's host", endpoint);
        return NULL;
    }
    if (!strchr("*[", *tcp.host) && !look_up(endpoint, &tcp, binds, error))
        return NULL;
    return mf_format("tcp://%s:%ld", tcp.host, tcp.port);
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
