/* Reading cells from a batch. */
#ifndef MF_QUESTION_H
#define MF_QUESTION_H

#include "flashservice/backends/persistent/equations.h"
#include "flashservice/backends/persistent/job.h"

/* Neighbouring cells of a batch, one for each of the first `count` lanes. */
typedef struct {
    const mf_job *job;
    size_t first;
    int count;
} mf_span;

typedef struct {
    mf_mask sound;    /* finite, with p > 0 and fractions in [0, 1] */
    mf_mask in_range; /* sound, and p and a held T are within the fluid's range */
    mf_mask warm;     /* in range, with a start */
    mf_real s[MF_NP]; /* the start's saturations */
} mf_question;

/* Sets the cells' target, Y and iterations. Y is the start, brought into bounds, with a held T in
 * place of its own. */
void mf_read_question(mf_question *question, mf_cells *cells, const mf_span *span)
    MF_KERNEL(mf_read_question);

MF_INLINE double *mf_span_row(const mf_span *span, mf_array array, int row)
{
    const mf_batch *batch = span->job->batch;
    return batch->array[array] + (size_t)row * batch->count + span->first;
}

#endif
