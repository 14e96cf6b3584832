/* A private folder for ipc sockets. */
#ifndef MF_SOCKET_FOLDER_H
#define MF_SOCKET_FOLDER_H

#include "protocol/base/error.h"

/* A socket's path holds 107 bytes; this leaves room for a name of 15. */
enum { MF_FOLDER_SIZE = 92, MF_ENDPOINT_SIZE = 128 };

/* A zeroed struct has no folder yet. */
typedef struct {
    char path[MF_FOLDER_SIZE];
} mf_socket_folder;

/* Makes the folder if there is none: under TMPDIR or, if that is too long or unusable, under
 * /tmp. */
bool mf_socket_folder_make(mf_socket_folder *folder, mf_error *error);
/* Names a socket in the folder, which it makes if need be. */
bool mf_socket_folder_endpoint(mf_socket_folder *folder, const char *name,
                               char endpoint[MF_ENDPOINT_SIZE], mf_error *error);
/* Makes the folder again if it was deleted. False if its path now holds something not private to
 * us. */
bool mf_socket_folder_restore(const mf_socket_folder *folder, mf_error *error);
/* Existing connections keep working. */
void mf_socket_folder_remove(mf_socket_folder *folder);

#endif
