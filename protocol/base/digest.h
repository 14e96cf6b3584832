/* 64-bit FNV-1a, which tells contents apart but would not stop a forger. */
#ifndef MF_DIGEST_H
#define MF_DIGEST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MF_EMPTY_DIGEST UINT64_C(0xcbf29ce484222325)

/* The digest of what gave `digest`, followed by `size` more bytes. */
uint64_t mf_digest(uint64_t digest, const void *bytes, size_t size);
/* Adds a file's contents. False, with nothing added, unless it is a regular file that opens. */
bool mf_digest_file(uint64_t *digest, const char *path);

#endif
