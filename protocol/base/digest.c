#include "protocol/base/digest.h"

#include <stdio.h>
#include <sys/stat.h>

uint64_t mf_digest(uint64_t digest, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        digest = (digest ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3;
    return digest;
}

bool mf_digest_file(uint64_t *digest, const char *path)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    char chunk[BUFSIZ];
    while (!feof(file) && !ferror(file))
        *digest = mf_digest(*digest, chunk, fread(chunk, 1, sizeof chunk, file));
    fclose(file);
    return true;
}
