/* All that crosses from one accepted step to the next, and its file. docs/checkpoints.md gives the
 * format. What is not here must be rebuilt to the same bits from what is. */
#ifndef MF_CHECKPOINT_H
#define MF_CHECKPOINT_H

#include "flowsolver/balance/ledger.h"
#include "flowsolver/output/recorder.h"

enum { MF_UNANSWERED_DT, MF_UNANSWERED_ITERATIONS, MF_UNANSWERED_ENTRIES };

typedef struct {
    const mf_model *model;
    mf_value *identity; /* of the case at hand */

    double time, next_step; /* s */
    mf_state state;
    mf_ledger ledger;
    mf_work work;
    mf_record_extent record;
    mf_value *controls; /* of wells, as the policy has set them; or NULL */
    /* Of the last step, until the orchestrator has answered it; then 0. */
    double unanswered[MF_UNANSWERED_ENTRIES];

    /* It was read, and the case has changed since: only the cells' X and Y hold. */
    bool needs_evaluation;
} mf_checkpoint;

/* Makes room for a state of `model`, whose case has these `settings` in force. */
void mf_checkpoint_init(mf_checkpoint *checkpoint, const mf_model *model, const mf_value *settings);
void mf_checkpoint_free(mf_checkpoint *checkpoint);

/* Replaces the one in `folder`, in a single step. */
bool mf_checkpoint_write(const mf_checkpoint *checkpoint, const char *folder, mf_error *error);

/* Into a fresh checkpoint. A file that is damaged, too new or of a case that this one cannot
 * continue is MF_BAD_INPUT. A change that is allowed gets a remark in the list `notes`. */
bool mf_checkpoint_read(mf_checkpoint *checkpoint, const char *folder, mf_value *notes,
                        mf_error *error);

#endif
