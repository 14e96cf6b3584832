#include "flowsolver/results/checkpoint/checkpoint.h"

#include <string.h>

#include "flowsolver/base/ranks.h"
#include "flowsolver/results/checkpoint/identity.h"
#include "flowsolver/state/evaluate.h"
#include "protocol/base/memory.h"

static size_t question_size(const mf_checkpoint *checkpoint)
{
    const mf_model *model = checkpoint->model;
    return (model->grid->n_cells + model->n_boundary_states) * checkpoint->question.width *
           sizeof(double);
}

void mf_checkpoint_init(mf_checkpoint *checkpoint, const mf_model *model, const mf_value *settings)
{
    *checkpoint =
        (mf_checkpoint){.model = model,
                        .identity = mf_identity_of(settings, model),
                        .question.width = mf_question_width(model->fluid),
                        .overpressure = mf_alloc(model->n_boundary_states, sizeof(double)),
                        .local_iterations = mf_alloc(model->grid->n_cells, sizeof(double))};
    checkpoint->question.rows = mf_alloc(question_size(checkpoint), 1);
}

void mf_checkpoint_free(mf_checkpoint *checkpoint)
{
    mf_value_free(checkpoint->identity);
    mf_value_free(checkpoint->controls);
    free(checkpoint->question.rows);
    free(checkpoint->overpressure);
    free(checkpoint->local_iterations);
    free(checkpoint->record.snapshot_times);
}

static void copy_question(mf_question *to, const mf_question *from, size_t size)
{
    memcpy(to->rows, from->rows, size);
    to->flash = from->flash;
    to->specification = from->specification;
}

void mf_checkpoint_keep(mf_checkpoint *checkpoint, const mf_state *state)
{
    copy_question(&checkpoint->question, &state->question, question_size(checkpoint));
    memcpy(checkpoint->overpressure, state->overpressure,
           checkpoint->model->n_boundary_states * sizeof(double));
    memcpy(checkpoint->local_iterations, state->local_iterations, state->n_cells * sizeof(double));
}

bool mf_checkpoint_restore(const mf_checkpoint *checkpoint, mf_state *state, mf_pool *pool,
                           mf_error *error)
{
    copy_question(&state->question, &checkpoint->question, question_size(checkpoint));
    bool ok =
        mf_evaluate_again(state, checkpoint->model, pool, !checkpoint->needs_evaluation, error);
    memcpy(state->overpressure, checkpoint->overpressure,
           checkpoint->model->n_boundary_states * sizeof(double));
    memcpy(state->local_iterations, checkpoint->local_iterations, state->n_cells * sizeof(double));
    return mf_ranks_agree(ok, error);
}
