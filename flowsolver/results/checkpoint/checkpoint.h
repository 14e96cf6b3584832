/* All that crosses from one accepted step to the next, and its file. docs/checkpoints.md gives the
 * format. What is not here must be rebuilt to the same bits from what is. */
#ifndef MF_CHECKPOINT_H
#define MF_CHECKPOINT_H

#include "flowsolver/equations/material_balance.h"
#include "flowsolver/results/recorder.h"
#include "protocol/flash/client.h"

enum { MF_UNANSWERED_DT, MF_UNANSWERED_ITERATIONS, MF_UNANSWERED_ENTRIES };

typedef struct {
    const mf_model *model;
    mf_value *identity; /* of the case at hand */

    double time, next_step;   /* s */
    mf_question question;     /* of the flash that gave the state */
    double *overpressure;     /* Pa, of each stream */
    double *local_iterations; /* of each cell */
    mf_material_balance material_balance;
    mf_work work;
    mf_record_extent record;
    mf_value *controls; /* of wells, as the policy has set them; or NULL */
    /* Of the last step, until the orchestrator has answered it; then 0. */
    double unanswered[MF_UNANSWERED_ENTRIES];

    /* It was read, and the case has changed since: only the cells are restored. */
    bool needs_evaluation;
} mf_checkpoint;

/* Makes room for a state of `model`, whose case has these `settings` in force. */
void mf_checkpoint_init(mf_checkpoint *checkpoint, const mf_model *model, const mf_value *settings);
void mf_checkpoint_free(mf_checkpoint *checkpoint);

void mf_checkpoint_keep(mf_checkpoint *checkpoint, const mf_state *state);

/* All ranks call the rest together, and get the same answer. */

/* Has the pool rebuild the state that was kept, in a fresh `state`. */
bool mf_checkpoint_restore(const mf_checkpoint *checkpoint, mf_state *state, mf_pool *pool,
                           mf_error *error);

/* Replaces the one in `folder`, in a single step. */
bool mf_checkpoint_write(const mf_checkpoint *checkpoint, const char *folder, mf_error *error);

/* Into a fresh checkpoint. A file that is damaged, too new or of a case that this one cannot
 * continue is MF_BAD_INPUT. A change that is allowed gets a remark in the list `notes`. */
bool mf_checkpoint_read(mf_checkpoint *checkpoint, const char *folder, mf_value *notes,
                        mf_error *error);

#endif
