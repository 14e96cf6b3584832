#include "orchestrator/study/fingerprint.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "orchestrator/study/table.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/settings/settings.h"

/* 64-bit FNV-1a. It guards against oversight, not against forgery. */
static const uint64_t basis = 0xcbf29ce484222325U, prime = 0x100000001b3U;

static uint64_t mix(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * prime;
    return hash;
}

/* Which texts are paths is known to other programs, so any that names a file counts as one. */
static uint64_t mix_file(uint64_t hash, const mf_value *text)
{
    mf_value *copy = mf_value_copy(text);
    const char *path = mf_as_path(copy);
    struct stat facts;
    FILE *file = stat(path, &facts) == 0 && S_ISREG(facts.st_mode) ? fopen(path, "rb") : NULL;
    mf_value_free(copy);
    if (!file)
        return hash;
    char chunk[BUFSIZ];
    while (!feof(file) && !ferror(file))
        hash = mix(hash, chunk, fread(chunk, 1, sizeof chunk, file));
    fclose(file);
    return hash;
}

static uint64_t hash_tree(const mf_value *value)
{
    uint64_t hash = value->key ? mix(basis, value->key, strlen(value->key) + 1) : basis;
    if (value->count == 0) {
        char *label = mf_study_label(value);
        hash = mix(hash, label, strlen(label));
        free(label);
        return value->kind == MF_TEXT ? mix_file(hash, value) : hash;
    }
    uint64_t items = 0;
    for (size_t i = 0; i < value->count; i++) {
        uint64_t item = hash_tree(value->items[i]);
        items = value->kind == MF_MAP ? items + item : mix(items ^ basis, &item, sizeof item);
    }
    return mix(hash, &items, sizeof items);
}

char *mf_fingerprint(const mf_value *settings)
{
    return mf_format("%016" PRIx64, hash_tree(settings));
}
