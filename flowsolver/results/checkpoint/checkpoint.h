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
    mf_fields basis;    /* the model's own fields that a case that resumes must have kept */
    mf_value *identity; /* of the case at hand */

    double time, next_step; /* s */
    mf_fields fields;       /* a clone of the run's, of those that are for checkpoints */
    mf_flash_options flash; /* of the request that gave the state */
    mf_specification specification;
    mf_material_balance material_balance;
    mf_work work;
    mf_record_extent record;
    mf_value *controls; /* of wells, as the policy has set them; or NULL */
    /* Of the last step, until the orchestrator has answered it; then 0. */
    double unanswered[MF_UNANSWERED_ENTRIES];

    /* It was read, and the case has changed since: only the cells are restored. */
    bool needs_evaluation;
} mf_checkpoint;

/* Makes room for the run's `fields`. The case of `model` has these `settings` in force. */
void mf_checkpoint_init(mf_checkpoint *checkpoint, mf_model *model, const mf_fields *fields,
                        const mf_value *settings);
void mf_checkpoint_free(mf_checkpoint *checkpoint);

/* `fields` are the run's, and among them those of `state`. */
void mf_checkpoint_keep(mf_checkpoint *checkpoint, const mf_fields *fields, const mf_state *state);

/* All ranks call the rest together, and get the same answer. */

/* Restores the `fields`, and has the pool rebuild a fresh `state` from them. */
bool mf_checkpoint_restore(const mf_checkpoint *checkpoint, const mf_fields *fields,
                           mf_state *state, mf_pool *pool, mf_error *error);

/* Replaces the one in `folder`, in a single step. */
bool mf_checkpoint_write(const mf_checkpoint *checkpoint, const char *folder, mf_error *error);

/* Into a fresh checkpoint. A file that is damaged, too new or of a case that this one cannot
 * continue is MF_BAD_INPUT. A change that is allowed gets a remark in the list `notes`. A field for
 * output that the file lacks is missing from the run's earlier snapshots too, and so loses its uses
 * in `fields`. */
bool mf_checkpoint_read(mf_checkpoint *checkpoint, mf_fields *fields, const char *folder,
                        mf_value *notes, mf_error *error);

#endif
