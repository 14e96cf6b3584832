#include "flowsolver/base/subset.h"

#include <string.h>

#include "protocol/base/memory.h"

mf_subset mf_subset_new(mf_index n_all)
{
    mf_subset subset = {.whole = mf_alloc((size_t)n_all, sizeof(mf_index)),
                        .local = mf_alloc((size_t)n_all, sizeof(mf_index))};
    for (mf_index k = 0; k < n_all; k++)
        subset.local[k] = -1;
    return subset;
}

void mf_subset_add(mf_subset *subset, mf_index index)
{
    if (subset->local[index] >= 0)
        return;
    subset->local[index] = subset->count;
    subset->whole[subset->count++] = index;
}

void *mf_subset_pick(const mf_subset *subset, const void *array, size_t size)
{
    char *picked = array ? mf_alloc((size_t)subset->count, size) : NULL;
    for (size_t k = 0; picked && k < (size_t)subset->count; k++)
        memcpy(picked + k * size, (const char *)array + (size_t)subset->whole[k] * size, size);
    return picked;
}

void mf_subset_free(mf_subset *subset)
{
    free(subset->whole);
    free(subset->local);
}
