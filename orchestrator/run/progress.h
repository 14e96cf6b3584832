/* A run's progress on standard error: a bar on a terminal, plain lines elsewhere. */
#ifndef MF_PROGRESS_H
#define MF_PROGRESS_H

#include "protocol/control/control.h"

/* A zeroed struct shows nothing. */
typedef struct {
    bool steady; /* the run seeks a steady state, so its end is not known */
    bool bar, verbose;
    double end, time, dt;         /* simulated seconds; dt is the last accepted step */
    int64_t steps, earlier_steps; /* since and before the run was resumed */
    int iteration;
    double step_seconds, growth;    /* running means: wall time per step, and dt over the last dt */
    double started, stepped, shown; /* by mf_now */
    double shown_time;              /* the simulated time of the last plain line */
} mf_progress;

mf_progress mf_progress_start(double end, bool verbose);
void mf_progress_iteration(mf_progress *progress, const mf_report *report,
                           const mf_decision *decision);
void mf_progress_step(mf_progress *progress, const mf_step_report *step);
/* Redraws the bar, if that is due. */
void mf_progress_tick(mf_progress *progress);
/* Takes the bar off the screen, to make way for a line. */
void mf_progress_erase(mf_progress *progress);

/* Wall seconds for the steps that remain, if they go on growing and costing as they have. */
double mf_progress_seconds_left(const mf_progress *progress);

/* In the unit that suits it, such as "12.5 d". Returns `buffer`. */
const char *mf_duration_text(double seconds, char buffer[MF_NUMBER_SIZE]);

#endif
