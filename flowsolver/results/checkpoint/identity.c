#include "flowsolver/results/checkpoint/identity.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "protocol/base/digest.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/settings/defaults.h"
#include "protocol/settings/unit_mistakes.h"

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
        "boundaries", "gravity", "heat_sources", "capillary_pressure",    "diffusivity"};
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

static bool has_all_keys_of(const mf_value *now, const mf_value *then)
{
    for (size_t k = 0; k < then->count; k++)
        if (!mf_find(now, then->items[k]->key))
            return false;
    return true;
}

/* Compares two nodes, but not the values of their items. */
static bool same_node(const mf_value *now, const mf_value *then)
{
    double number = mf_number_in_force(now);
    if (!isnan(number))
        return mf_is_same_number(number, mf_number_in_force(then));
    if (now->kind != then->kind)
        return false;
    if (now->kind == MF_TEXT)
        return strcmp(now->text, then->text) == 0;
    if (now->kind == MF_MAP)
        return has_all_keys_of(now, then);
    return now->flag == then->flag && now->count == then->count;
}

static const mf_value *first_difference(const mf_value *now, const mf_value *then)
{
    if (!then)
        return mf_is_default(now) ? NULL : now;
    if (!same_node(now, then))
        return now;
    const mf_value *found = NULL;
    for (size_t k = 0; !found && k < now->count; k++) {
        const mf_value *item = now->items[k];
        found =
            first_difference(item, now->kind == MF_MAP ? mf_find(then, item->key) : then->items[k]);
    }
    return found;
}

/* An identity holds an empty list for a section that its case lacks. */
static bool is_absent(const mf_value *section)
{
    return !section || (section->kind == MF_LIST && !section->count);
}

const mf_value *mf_first_difference(const mf_value *now, const mf_value *then)
{
    if (is_absent(then))
        return is_absent(now) ? NULL : first_difference(now, NULL);
    return first_difference(now, then);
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
