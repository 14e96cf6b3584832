/* The preconditioner's two scalar equations, each a mix of a cell's balances.
 *
 * Heat is the energy balance less the enthalpy that the moles carry, so that the cell's pressure
 * drops out of it. Its unknown is the change of h that warms the cell by 1 K.
 *
 * Pressure has the weights w' = (dp/dX) B^-1, so that the cell's other unknowns drop out of a block
 * B. That is the derivative of the accumulation (true IMPES), which makes it a balance of volume.
 * If a solve fails, B is the diagonal block (quasi-IMPES), which suits steps so long that
 * accumulation does not count, and heat is left to the smoother, since buoyancy can tie it too
 * closely to the flow.
 *
 * Multigrid sums neighbours' equations, so all cells' are scaled alike: to watts, and to moles. */
#include "flowsolver/solver/newton/linear_step.h"

#include <math.h>

#include "flowsolver/base/block.h"
#include "flowsolver/base/ranks.h"
#include "flowsolver/solver/newton/update.h"
#include "protocol/base/memory.h"
#include "protocol/flash/batch.h"

typedef enum { USUAL, PATIENT, DIRECT } way;
enum { USUAL_LIMIT = 60, PATIENT_LIMIT = 200 }; /* iterations */
/* On few cells a factorisation is quicker than more iterations. On many it takes too much memory.
 */
enum { FEW_CELLS = 10000, MANY_CELLS = 100000 };
/* Each iteration between restarts takes two vectors, which a large mesh's first try does without.
 */
enum { RESTART = 30, FRUGAL_RESTART = 10 };
static const double share_of_goal = 0.1, most_slack = 30, loosest = 0.03;

typedef struct {
    const mf_system *system;
    const mf_state *state;
    bool by_accumulation;
    double *pressure, *heat, *gains;
} weighing;

MF_INLINE void weigh_pressure(const weighing *job, mf_index cell, const double *own,
                              const double *inverse, int n)
{
    const double *residual_scale = job->system->residual_scale + (size_t)cell * n;
    double diagonal = 0, molar = 0;
    for (int i = 0; i < n; i++) {
        diagonal += inverse[i * n + MF_X_P] * own[i];
        molar += i < n - 1 ? fabs(own[i]) : 0;
    }
    double scale = molar / diagonal;
    for (int i = 0; i < n; i++)
        job->pressure[(size_t)cell * n + i] =
            isfinite(scale) ? scale * inverse[i * n + MF_X_P] * residual_scale[i] : 0;
}

MF_INLINE void weigh_heat(const weighing *job, mf_index cell, const double *own, int n)
{
    const double *residual_scale = job->system->residual_scale + (size_t)cell * n;
    double molar = 0;
    for (int i = 0; i < n - 1; i++)
        molar += own[i];
    double enthalpy = molar > 0 ? own[n - 1] / molar : 0, share = job->gains[cell] != 0;
    for (int i = 0; i < n; i++)
        job->heat[(size_t)cell * n + i] = share * (i < n - 1 ? -enthalpy : 1) * residual_scale[i];
}

MF_INLINE void weigh_cell(const weighing *job, mf_index cell, int n)
{
    const mf_matrix *matrix = &job->system->jacobian;
    const double *own = mf_block(matrix, matrix->diagonal[cell]);
    double block[MF_MAX_X * MF_MAX_X], inverse[MF_MAX_X * MF_MAX_X];
    if (job->by_accumulation)
        mf_accumulation_block(job->system->model, job->state, cell, block);
    mf_invert_block(job->by_accumulation ? block : own, n, inverse);
    weigh_pressure(job, cell, own, inverse, n);
    weigh_heat(job, cell, own, n);
}

static void set_stages(const mf_linear_step *step, bool by_accumulation, mf_linear_problem *problem)
{
    const mf_state *state = step->state;
    size_t length = (size_t)state->n_cells * state->n_x;
    double *room = step->stage_room;
    weighing job = {step->system, state, by_accumulation, room, room + length, room + 2 * length};
#pragma omp parallel for
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        double T_by_h = mf_dual_derivative(mf_temperature(state, cell), MF_X_H);
        job.gains[cell] = by_accumulation && mf_is_warmed_by_h(T_by_h) ? 1 / T_by_h : 0;
        if (cell < step->system->jacobian.n_rows)
            MF_BY_ORDER(state->n_x, weigh_cell, &job, cell)
    }
    if (by_accumulation)
        problem->stages[problem->n_stages++] = (mf_scalar_equation){MF_X_H, job.heat, job.gains};
    problem->stages[problem->n_stages++] = (mf_scalar_equation){MF_X_P, job.pressure, NULL};
}

/* Returns its largest entry on any rank. */
static double fill_right_side(const mf_linear_step *step)
{
    const mf_system *system = step->system;
    double largest = 0;
    for (size_t row = 0; row < (size_t)system->jacobian.n_rows * step->state->n_x; row++) {
        double scaled =
            -(system->residual[row] + system->correction[row]) / system->residual_scale[row];
        step->right_side[row] = scaled;
        largest = fabs(scaled) > largest ? fabs(scaled) : largest;
    }
    mf_ranks_max(&largest, 1);
    return largest;
}

/* Far from the solution the step is inexact anyway, and close to it little is left to gain. But a
 * slow change may be all in the first solve, and capillary pressure magnifies small errors. */
static double choose_reduction(const mf_linear_step *step, int iteration, double residual)
{
    const mf_newton_options *options = step->options;
    double tightest = options->linear_tolerance;
    if (options->preset == MF_PRESET_PAPER || step->state->capillary)
        return tightest;
    double to_goal = iteration > 0 ? share_of_goal * options->tolerance / residual : 0;
    return fmax(tightest, fmin(fmax(residual, to_goal), fmin(most_slack * tightest, loosest)));
}

/* `problem` has what all tries share. */
static bool try_to_solve(const mf_linear_step *step, mf_linear_problem problem, way how, double *dX,
                         int *iterations, mf_error *error)
{
    bool is_frugal = how == USUAL && step->system->model->grid->n_global_cells >= MANY_CELLS;
    problem.iteration_limit = how == USUAL ? USUAL_LIMIT : PATIENT_LIMIT;
    problem.restart = is_frugal ? FRUGAL_RESTART : RESTART;
    problem.afresh |= how == PATIENT;
    problem.directly = how == DIRECT;
    if (how != DIRECT && mf_linear_has_stages(step->solver))
        set_stages(step, how == USUAL, &problem);
    int count = 0;
    bool ok = mf_linear_solve(step->solver, &problem, dX, &count, error);
    *iterations += count;
    return ok;
}

void mf_linear_step_init(mf_linear_step *step)
{
    size_t n_cells = (size_t)step->state->n_cells, length = n_cells * step->state->n_x;
    step->right_side = mf_alloc(length, sizeof(double));
    step->stage_room = mf_alloc(2 * length + n_cells, sizeof(double));
}

void mf_linear_step_free(mf_linear_step *step)
{
    free(step->right_side);
    free(step->stage_room);
}

bool mf_linear_step_solve(mf_linear_step *step, int newton_iteration, double *dX, int *iterations,
                          mf_error *error)
{
    mf_global_index cells = step->system->model->grid->n_global_cells;
    mf_linear_problem problem = {
        .row_sizes = step->system->residual_scale,
        .right_side = step->right_side,
        .reduction = choose_reduction(step, newton_iteration, fill_right_side(step)),
        .afresh = newton_iteration == 0};
    *iterations = 0;
    if (!mf_linear_has_stages(step->solver))
        return try_to_solve(step, problem, PATIENT, dX, iterations, error);
    return try_to_solve(step, problem, USUAL, dX, iterations, error) ||
           (cells > FEW_CELLS && step->restore_jacobian(step->user) &&
            try_to_solve(step, problem, PATIENT, dX, iterations, error)) ||
           (cells < MANY_CELLS && step->restore_jacobian(step->user) &&
            try_to_solve(step, problem, DIRECT, dX, iterations, error));
}
