#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "flashservice/broker/broker.h"
#include "protocol/wire/endpoint.h"
#include "protocol/wire/gate.h"

static const char USAGE[] =
    "mofette-broker --bind ENDPOINT [OPTION]...\n"
    "Passes flash requests from clients to workers, until SIGTERM, SIGINT or SIGHUP.\n"
    "  --bind ENDPOINT   where both connect: ipc://PATH or tcp://HOST:PORT\n"
    "  --key FILE        the pool's secret key (default with --allow: $MOFETTE_KEY)\n"
    "  --allow PATH      the public keys to admit: a file or a folder\n"
    "  --insecure        do without keys, even beyond the loopback\n"
    "  --local ENDPOINT  a second one, ipc://PATH, for the workers of 'mofette pool'\n"
    "  --timeout S       seconds of silence after which a peer is dropped (default: 10)\n"
    "  --own-folder DIR  on exit, remove the sockets in DIR, and DIR if it is then empty";

enum { BIND, LOCAL, TIMEOUT, OWN_FOLDER, KEY, ALLOW, INSECURE, OPTIONS };

static void remove_folder_of_sockets(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return;
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        struct stat file;
        if (fstatat(dirfd(folder), entry->d_name, &file, AT_SYMLINK_NOFOLLOW) == 0 &&
            S_ISSOCK(file.st_mode))
            unlinkat(dirfd(folder), entry->d_name, 0);
    }
    closedir(folder);
    rmdir(path);
}

static bool read_timeout(const char *text, double *timeout, mf_error *error)
{
    char *end = NULL;
    *timeout = text ? strtod(text, &end) : MF_DEFAULT_TIMEOUT;
    return (!(end && *end) && *timeout >= 0.1 && *timeout <= 86400) ||
           mf_fail(error, MF_BAD_INPUT, "--timeout must be a number of seconds from 0.1 to 86400");
}

static bool serve(const mf_service_option *options, double timeout, mf_error *error)
{
    const char *endpoint = options[BIND].value, *local = options[LOCAL].value;
    const char *own_folder = options[OWN_FOLDER].value;
    mf_keys keys = mf_keys_to_bind((mf_keys){.key = options[KEY].value,
                                             .allow = options[ALLOW].value,
                                             .insecure = options[INSECURE].value != NULL});
    mf_service service;
    if (mf_service_open(&service, error))
        service.socket = mf_gate_bind(service.context, endpoint, &keys, error);
    bool bound = service.socket && (!local || mf_gate_bind_private(service.socket, local, error));
    if (bound) {
        mf_broker_serve(&service, timeout);
        /* Removed while still bound, so that it cannot be the socket file of a later broker. */
        const char *file = mf_endpoint_file(endpoint);
        if (file)
            unlink(file);
        if (own_folder)
            remove_folder_of_sockets(own_folder);
    }
    mf_service_close(&service);
    return bound;
}

int main(int argc, char **argv)
{
    mf_service_option options[OPTIONS] = {[BIND] = {.name = "--bind"},
                                          [LOCAL] = {.name = "--local"},
                                          [TIMEOUT] = {.name = "--timeout"},
                                          [OWN_FOLDER] = {.name = "--own-folder"},
                                          [KEY] = {.name = "--key"},
                                          [ALLOW] = {.name = "--allow"},
                                          [INSECURE] = {.name = "--insecure", .is_switch = true}};
    mf_error error = {.status = MF_BAD_INPUT};
    if (argc < 1 || !mf_service_read_options(argv, USAGE, options, OPTIONS, &error.status))
        return (int)error.status;
    double timeout = 0;
    if (read_timeout(options[TIMEOUT].value, &timeout, &error) && serve(options, timeout, &error))
        return MF_OK;
    fprintf(stderr, "mofette-broker: %s\n", error.text);
    return (int)error.status;
}
