/* The length of the next time step. Times are in seconds. */
#ifndef MF_STEP_SIZE_H
#define MF_STEP_SIZE_H

#include "flowsolver/base/fields.h"
#include "flowsolver/solver/time/schedule.h"

/* What set a step's length. */
typedef enum {
    MF_LIMIT_FIRST, /* it is the first, or the first after a change */
    MF_LIMIT_GROWTH,
    MF_LIMIT_NEWTON, /* the last step's iterations, or a recent failure */
    MF_LIMIT_ERROR,
    MF_LIMIT_COST, /* the tolerance asked for a step that would make the run crawl */
    MF_LIMIT_TARGETS,
    MF_LIMIT_MAX_STEP,
    MF_LIMIT_SCHEDULE, /* a report time, or a change of a well or a heat source */
    MF_LIMITS
} mf_step_limit;

/* As in steps.csv. */
extern const char *const mf_step_limit_names[MF_LIMITS];

/* How a solved step went. */
typedef struct {
    int iterations;
    double error;  /* the estimate; 0 if there is none */
    double change; /* the largest, as a multiple of its target */
} mf_step_result;

typedef struct {
    mf_schedule *schedule; /* holds the length itself */
    double *memory;        /* what else crosses from one step to the next */
    int cuts, repeats; /* since the last accepted step: for failing, and for changing too much */
} mf_step_size;

/* Adds its memory to the run's `fields`. */
void mf_step_size_init(mf_step_size *control, mf_schedule *schedule, mf_fields *fields);
void mf_step_size_free(mf_step_size *control);

/* Before the first step, and the first after a change, for which the physics suggests this length.
 */
void mf_step_size_restart(mf_step_size *control, double suggested);
/* Whether no step has been accepted since. That step has the jump of the pressure in it. */
bool mf_step_is_first(const mf_step_size *control);

/* Of the step that the schedule is about to take. */
mf_step_limit mf_step_size_limit(const mf_step_size *control);
/* The factor on the error of a step of `dt`. It is below 1 long before the next report time, since
 * most of so early an error has died away by then. */
double mf_error_weight(const mf_step_size *control, double dt);

/* The steps that have missed the tolerance by far, so as to bound the cost; and between what times.
 */
typedef struct {
    double count, from, to;
} mf_coarse_steps;
mf_coarse_steps mf_coarse_steps_so_far(const mf_step_size *control);

/* Shortens the step after a failure. False if it may not be shortened any more. */
bool mf_step_size_cut(mf_step_size *control);
/* Whether a solved step is to be taken again. If so, this shortens it. */
bool mf_step_size_repeat(mf_step_size *control, mf_step_result result);
/* Chooses the next length, and moves the schedule to the step's end. True if that is a report
 * time. */
bool mf_step_size_accept(mf_step_size *control, mf_step_result result);

#endif
