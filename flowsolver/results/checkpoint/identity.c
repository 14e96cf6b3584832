#include "flowsolver/results/checkpoint/identity.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "protocol/base/digest.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/settings/slips.h"

static const double same_number = 1e-13;

/* Paths in force are absolute. One that only the workers' hosts can read stays a path. */
static void replace_paths(mf_value *node)
{
    for (size_t k = 0; node && k < node->count; k++)
        replace_paths(node->items[k]);
    uint64_t digest = MF_EMPTY_DIGEST;
    if (!node || node->kind != MF_TEXT || *node->text != '/' ||
        !mf_digest_file(&digest, node->text))
        return;
    free(node->text);
    node->text = mf_format("contents %016" PRIx64, digest);
}

/* A resumed run has its own copy of their states, so their folders may move. */
static void forget_earlier_runs(mf_value *initial)
{
    for (size_t k = 0; initial->kind == MF_LIST && k < initial->count; k++)
        forget_earlier_runs(initial->items[k]);
    if (mf_find(initial, "from"))
        mf_put(initial, "from", mf_value_text("an earlier run"));
}

mf_value *mf_identity_of(const mf_value *settings, const mf_model *model)
{
    static const char *const sections[] = {
        "fluid",      "initial", "rock",         "relative_permeability", "wells",
        "boundaries", "gravity", "heat_sources", "capillary_pressure"};
    mf_value *identity = mf_value_new(MF_MAP);
    for (size_t k = 0; k < MF_COUNT(sections); k++) {
        const mf_value *section = mf_find(settings, sections[k]);
        mf_put(identity, sections[k], section ? mf_value_copy(section) : mf_value_new(MF_LIST));
    }
    replace_paths(mf_find(identity, "fluid"));
    replace_paths(mf_find(identity, "rock"));
    mf_value *initial = mf_find(identity, "initial");
    forget_earlier_runs(initial);
    replace_paths(initial);
    replace_paths(mf_find(identity, "boundaries"));
    /* A case may leave out a component that is absent, or name it. */
    if (model->initial.one_composition)
        mf_put(initial, "composition",
               mf_value_reals(model->initial.z, (size_t)model->fluid->n_components));
    return identity;
}

static bool same_on_top(const mf_value *now, const mf_value *then)
{
    double a = mf_number_in_force(now), b = mf_number_in_force(then);
    if (!isnan(a))
        return a == b || fabs(a - b) <= same_number * fmin(fabs(a), fabs(b));
    if (now->kind != then->kind)
        return false;
    if (now->kind == MF_TEXT)
        return strcmp(now->text, then->text) == 0;
    return now->flag == then->flag && now->count == then->count;
}

const mf_value *mf_first_difference(const mf_value *now, const mf_value *then)
{
    if (!then || !same_on_top(now, then))
        return now;
    const mf_value *found = NULL;
    for (size_t k = 0; !found && k < now->count; k++) {
        const mf_value *item = now->items[k];
        found = mf_first_difference(item, now->kind == MF_MAP ? mf_find(then, item->key)
                                                              : then->items[k]);
    }
    return found;
}

void mf_append_path(const mf_value *node, char *buffer, size_t size)
{
    const mf_value *parent = node->parent;
    if (!parent)
        return;
    mf_append_path(parent, buffer, size);
    if (parent->kind == MF_MAP)
        mf_append(buffer, size, "%s%s", parent->parent ? "." : "", node->key);
    for (size_t k = 0; parent->kind == MF_LIST && k < parent->count; k++)
        if (parent->items[k] == node)
            mf_append(buffer, size, ".%zu", k);
}
