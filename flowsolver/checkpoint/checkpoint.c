#include "flowsolver/checkpoint/checkpoint.h"

#include "flowsolver/checkpoint/identity.h"
#include "protocol/base/memory.h"

void mf_checkpoint_init(mf_checkpoint *checkpoint, const mf_model *model, const mf_value *settings)
{
    *checkpoint = (mf_checkpoint){.model = model, .identity = mf_identity_of(settings, model)};
    mf_state_init(&checkpoint->state, model);
}

void mf_checkpoint_free(mf_checkpoint *checkpoint)
{
    mf_value_free(checkpoint->identity);
    mf_value_free(checkpoint->controls);
    mf_state_free(&checkpoint->state);
    free(checkpoint->record.snapshot_times);
}
