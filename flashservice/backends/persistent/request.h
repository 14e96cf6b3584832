/* Reads the flash requests of a vector of cells from a batch. */
#ifndef MF_REQUEST_H
#define MF_REQUEST_H

#include "flashservice/backends/persistent/equations.h"
#include "flashservice/backends/persistent/job.h"

/* Neighbouring cells of a batch, one for each of the first `count` lanes. */
typedef struct {
    const mf_job *job;
    size_t first;
    int count;
} mf_span;

typedef struct {
    mf_mask valid;    /* finite, with p > 0 and fractions in [0, 1] */
    mf_mask in_range; /* valid, and p and a specified T are within the fluid's range */
    mf_mask warm;     /* in range, with a warm start */
    mf_real s[MF_NP]; /* the warm start's saturations */
} mf_cell_request;

/* Sets the cells' target, Y and iterations. Y is the warm start, clamped to its bounds; a pT flash
 * replaces its T by the specified one. */
void mf_read_cell_request(mf_cell_request *request, mf_cells *cells, const mf_span *span)
    MF_KERNEL(mf_read_cell_request);

MF_INLINE double *mf_span_row(const mf_span *span, mf_array array, int row)
{
    const mf_batch *batch = span->job->batch;
    return batch->array[array] + (size_t)row * batch->count + span->first;
}

#endif
