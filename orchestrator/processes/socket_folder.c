#include "orchestrator/processes/socket_folder.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool make_under(mf_socket_folder *folder, const char *parent)
{
    if (parent && *parent == '/' &&
        snprintf(folder->path, MF_FOLDER_SIZE, "%s/mofette-XXXXXX", parent) < MF_FOLDER_SIZE &&
        mkdtemp(folder->path))
        return true;
    *folder->path = '\0';
    return false;
}

bool mf_socket_folder_endpoint(mf_socket_folder *folder, const char *name,
                               char endpoint[MF_ENDPOINT_SIZE], mf_error *error)
{
    if (!*folder->path && !make_under(folder, getenv("TMPDIR")) && !make_under(folder, "/tmp"))
        return mf_fail(error, MF_FAILED, "cannot make a folder for sockets in TMPDIR or /tmp: %s",
                       strerror(errno));
    snprintf(endpoint, MF_ENDPOINT_SIZE, "ipc://%s/%.15s", folder->path, name);
    return true;
}

bool mf_socket_folder_restore(const mf_socket_folder *folder, mf_error *error)
{
    struct stat found;
    if (!*folder->path || mkdir(folder->path, S_IRWXU) == 0 ||
        (lstat(folder->path, &found) == 0 && S_ISDIR(found.st_mode) && found.st_uid == geteuid() &&
         !(found.st_mode & (S_IRWXG | S_IRWXO))))
        return true;
    return mf_fail(error, MF_LOST, "the private folder %s is gone and cannot be made again",
                   folder->path);
}

void mf_socket_folder_remove(mf_socket_folder *folder)
{
    DIR *listing = *folder->path ? opendir(folder->path) : NULL;
    if (listing) {
        for (const struct dirent *entry = NULL; (entry = readdir(listing));)
            if (*entry->d_name != '.')
                unlinkat(dirfd(listing), entry->d_name, 0);
        closedir(listing);
        rmdir(folder->path);
    }
    *folder->path = '\0';
}
