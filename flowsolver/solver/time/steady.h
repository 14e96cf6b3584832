/* `time.steady`: whether the steps have reached a steady state, or a flow that keeps oscillating.
 * All ranks call these together. */
#ifndef MF_STEADY_H
#define MF_STEADY_H

#include "flowsolver/solver/time/history.h"

typedef enum {
    MF_SEEKING,
    MF_SETTLING,  /* the next step may be the last, and is to be solved tightly */
    MF_AVERAGING, /* likewise, for a flow that oscillates */
    MF_STEADY,
    MF_OSCILLATING
} mf_steady_status;

typedef struct {
    double *memory;
    /* For each cell, over the window of steps at hand: X integrated over time; and the sums of the
     * changes of h, and of their sizes. */
    double *integral, *net, *path;
} mf_steady;

/* Adds its arrays to the run's `fields`. Zeroed, it is MF_SEEKING for ever. */
void mf_steady_init(mf_steady *steady, int n_x, mf_fields *fields);
void mf_steady_free(mf_steady *steady);

mf_steady_status mf_steady_status_of(const mf_steady *steady);

/* After the `history` has noted the `step`. The run has made so many Newton `iterations` by then.
 */
mf_steady_status mf_steady_judge(mf_steady *steady, const mf_history *history,
                                 const mf_state *state, const mf_implicit_step *step,
                                 int64_t iterations);

/* Of a flow that oscillates: sets each cell's X to its mean, and returns over how many seconds. */
double mf_steady_take_mean(const mf_steady *steady, mf_state *state);

#endif
