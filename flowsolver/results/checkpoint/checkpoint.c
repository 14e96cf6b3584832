#include "flowsolver/results/checkpoint/checkpoint.h"

#include "flowsolver/base/ranks.h"
#include "flowsolver/results/checkpoint/identity.h"
#include "flowsolver/state/evaluate.h"
#include "flowsolver/state/unmoved.h"
#include "protocol/base/memory.h"

void mf_checkpoint_init(mf_checkpoint *checkpoint, mf_model *model, const mf_fields *fields,
                        const mf_value *settings)
{
    mf_fields of_model = mf_model_fields(model),
              stored = mf_fields_select(fields, MF_FIELD_CHECKPOINT);
    *checkpoint = (mf_checkpoint){.model = model,
                                  .basis = mf_fields_select(&of_model, MF_FIELD_MUST_MATCH),
                                  .identity = mf_identity_of(settings, model),
                                  .fields = mf_fields_clone(&stored)};
}

void mf_checkpoint_free(mf_checkpoint *checkpoint)
{
    mf_value_free(checkpoint->identity);
    mf_value_free(checkpoint->controls);
    mf_fields_free(&checkpoint->fields);
    free(checkpoint->record.snapshot_times);
}

void mf_checkpoint_keep(mf_checkpoint *checkpoint, const mf_fields *fields, const mf_state *state)
{
    mf_fields stored = mf_fields_select(fields, MF_FIELD_CHECKPOINT);
    mf_fields_copy(&checkpoint->fields, &stored);
    checkpoint->flash = state->request.flash;
    checkpoint->specification = state->request.specification;
}

bool mf_checkpoint_restore(const mf_checkpoint *checkpoint, const mf_fields *fields,
                           mf_state *state, mf_pool *pool, mf_error *error)
{
    mf_fields stored = mf_fields_select(fields, MF_FIELD_CHECKPOINT);
    mf_fields_copy(&stored, &checkpoint->fields);
    state->request.flash = checkpoint->flash;
    state->request.specification = checkpoint->specification;
    bool ok =
        mf_evaluate_again(state, checkpoint->model, pool, !checkpoint->needs_evaluation, error);
    mf_fields_copy(&stored, &checkpoint->fields); /* the repeated flash is not to be counted */
    if (ok)
        mf_extrapolate_again(state);
    return mf_ranks_agree(ok, error);
}
