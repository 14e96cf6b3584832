#include "orchestrator/study/fingerprint.h"

#include <inttypes.h>
#include <string.h>

#include "orchestrator/study/table.h"
#include "protocol/base/digest.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/settings/settings.h"

/* Only the other programs know which keys are paths, so any text that names a file counts as
 * one. */
static uint64_t mix_file(uint64_t hash, const mf_value *text)
{
    mf_value *copy = mf_value_copy(text);
    mf_digest_file(&hash, mf_as_path(copy));
    mf_value_free(copy);
    return hash;
}

static uint64_t hash_tree(const mf_value *value)
{
    uint64_t hash = value->key ? mf_digest(MF_EMPTY_DIGEST, value->key, strlen(value->key) + 1)
                               : MF_EMPTY_DIGEST;
    if (value->count == 0) {
        char *label = mf_study_label(value);
        hash = mf_digest(hash, label, strlen(label));
        free(label);
        return value->kind == MF_TEXT ? mix_file(hash, value) : hash;
    }
    uint64_t items = 0;
    for (size_t i = 0; i < value->count; i++) {
        uint64_t item = hash_tree(value->items[i]);
        items = value->kind == MF_MAP ? items + item
                                      : mf_digest(items ^ MF_EMPTY_DIGEST, &item, sizeof item);
    }
    return mf_digest(hash, &items, sizeof items);
}

char *mf_fingerprint(const mf_value *settings)
{
    return mf_format("%016" PRIx64, hash_tree(settings));
}
