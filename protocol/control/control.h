/* The dialogue between the flow solver (a DEALER) and the orchestrator (a ROUTER). The flow solver
 * speaks first and waits for each answer; docs/protocol.md is the specification.
 *
 *     hello                                 ->
 *                                           <-  case {settings, sources, pool, out, resume}
 *     ready {settings, cells, end, notes,
 *            resumed}                       ->
 *                                           <-  decision (stop, for a dry run; else `out` exists)
 *     report, for each iterate              ->
 *                                           <-  decision
 *     step, after each attempt at a step    ->
 *                                           <-  decision (its action, and `wells`)
 *     done {status, text, totals}, any time ->
 *                                           <-  bye
 */
#ifndef MF_CONTROL_H
#define MF_CONTROL_H

#include "protocol/flash/batch.h"

/* Describes a Newton iterate that has not converged. Iteration 0 is the step's initial guess. */
typedef struct {
    double time, dt; /* s: where the step starts, and its length */
    int64_t step;    /* accepted steps so far */
    int iteration;
    int n_equations;
    double residual[MF_MAX_X]; /* scaled, for each component, then energy */
    double local_residual;     /* the largest norm of F in any cell */
    /* These describe the iteration that produced this iterate. */
    int64_t phase_changes, flash_failures; /* cells */
    int64_t flash_iterations, linear_iterations;
    double seconds;
} mf_report;

typedef enum { MF_GO_ON, MF_CUT_STEP, MF_STOP } mf_action;
typedef enum { MF_SPEC_PH, MF_SPEC_PT, MF_SPEC_AUTO } mf_specification;

/* How to treat the iterate that follows a report. */
typedef struct {
    mf_action action;
    bool equilibrate; /* or only linearise */
    mf_specification specification;
    mf_flash_options flash;
    bool interrupted; /* a signal caused the stop, so it is not logged */
} mf_decision;

/* Describes one attempt at a time step. */
typedef struct {
    double time, dt; /* s: the time reached, and the length tried */
    int iterations;
    bool accepted;
    char cause[256]; /* why it was not accepted */
} mf_step_report;

/* "step" and "done" carry "totals": the run so far, as a map in the form of summary.json, less its
 * status. "done" lacks it if the run never began. */

/* Writers add entries to a header. Readers check them, and fail with MF_LOST. */
void mf_report_write(const mf_report *report, mf_value *header);
bool mf_report_read(const mf_value *header, mf_report *report, mf_error *error);
void mf_decision_write(const mf_decision *decision, mf_value *header);
bool mf_decision_read(const mf_value *header, mf_decision *decision, mf_error *error);
void mf_step_report_write(const mf_step_report *step, mf_value *header);
bool mf_step_report_read(const mf_value *header, mf_step_report *step, mf_error *error);

/* As on the wire and in case files. NULL-terminated. */
extern const char *const mf_action_names[];
extern const char *const mf_specification_names[];

#endif
