/* What the backend hands to its kernels. */
#ifndef MF_JOB_H
#define MF_JOB_H

#include "flashservice/cubic/mixture.h"
#include "protocol/flash/batch.h"

typedef struct {
    const mf_mixture *mixture;
    const mf_batch *batch;
    mf_flash_options options; /* with the fluid's choice of method */
} mf_job;

/* The vectorised flash of the cells whose warm start converges to the stable state. The others are
 * left with the status MF_CELL_UNCONVERGED and the iterations spent. */
typedef void mf_warm_flash(const mf_job *job, size_t first, size_t count);

/* The scalar flash of a cell that mf_warm_flash has left unconverged. */
typedef void mf_fallback(const mf_job *job, size_t cell);

/* The rows of Y = (T, s_2 .. s_nP, y_2 .. y_nP, chi), for phases and components counted from 0. */
enum { MF_Y_ROW_T };

static inline int mf_s_row(int phase)
{
    return phase;
}

static inline int mf_y_row(int np, int phase)
{
    return np - 1 + phase;
}

static inline int mf_chi_row(int nc, int np, int phase, int component)
{
    return 2 * np - 1 + phase * nc + component;
}

/* The upper bound of chi. It exceeds 1, since sum(chi) > 1 is the sign that a phase must appear. */
#define MF_CHI_LIMIT 2.0

#endif
