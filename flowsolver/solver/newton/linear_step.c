/* The preconditioner's two scalar equations, each a mix of a cell's balances.
 *
 * Heat is the energy balance less the enthalpy that the moles carry, so that the cell's pressure
 * drops out of it. Its unknown is the change of h that warms the cell by 1 K.
 *
 * Pressure has the weights w' = (dp/dX) B^-1, so that the cell's other unknowns drop out of a block
 * B. That is the slopes of the stores (true IMPES), which makes it a balance of volume. If a solve
 * fails, B is the diagonal block (quasi-IMPES), which suits steps so long that stores do not count,
 * and heat is left to the smoother, since buoyancy can tie it too closely to the flow.
 *
 * Multigrid sums neighbours' equations, so all cells' are scaled alike: to watts, and to moles. */
#include "flowsolver/solver/newton/linear_step.h"

#include <math.h>

#include "flowsolver/base/block.h"
#include "flowsolver/base/ranks.h"
#include "flowsolver/solver/newton/condensation.h"
#include "protocol/flash/batch.h"

typedef enum { USUAL, PATIENT, DIRECT } way;
enum { USUAL_LIMIT = 60, PATIENT_LIMIT = 200 }; /* iterations */
/* A factorisation costs less than patience on few cells, and too much memory on many. */
enum { FEW_CELLS = 10000, MANY_CELLS = 100000 };
/* Each iteration between restarts takes two vectors, which a large mesh's first try does without.
 */
enum { RESTART = 30, FRUGAL_RESTART = 10 };
static const double share_of_goal = 0.1, most_slack = 30, loosest = 0.03;

typedef struct {
    const mf_system *system;
    const mf_state *state;
    bool by_stores;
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
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            block[j * n + i] = job->by_stores ? mf_store(job->state, cell, i)[MF_AT_DERIVATIVE + j]
                                              : own[j * n + i];
    mf_invert_block(block, n, inverse);
    weigh_pressure(job, cell, own, inverse, n);
    weigh_heat(job, cell, own, n);
}

static void set_stages(mf_newton *newton, bool by_stores, mf_linear_problem *problem)
{
    const mf_state *state = &newton->state;
    size_t length = (size_t)state->n_cells * state->n_x;
    double *room = newton->stage_room;
    weighing job = {&newton->system, state, by_stores, room, room + length, room + 2 * length};
#pragma omp parallel for
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        double T_by_h = mf_term(state, cell, MF_TERM_T)[MF_AT_DERIVATIVE + MF_X_H];
        job.gains[cell] = by_stores && mf_is_warmed_by_h(T_by_h) ? 1 / T_by_h : 0;
        if (cell < newton->system.jacobian.n_rows)
            MF_BY_ORDER(state->n_x, weigh_cell, &job, cell)
    }
    if (by_stores)
        problem->stages[problem->n_stages++] = (mf_scalar_equation){MF_X_H, job.heat, job.gains};
    problem->stages[problem->n_stages++] = (mf_scalar_equation){MF_X_P, job.pressure, NULL};
}

/* Returns its largest entry on any rank. */
static double fill_right_side(mf_newton *newton)
{
    const mf_system *system = &newton->system;
    double largest = 0;
    for (size_t row = 0; row < (size_t)system->jacobian.n_rows * newton->state.n_x; row++) {
        double scaled =
            -(system->residual[row] + system->offset[row]) / system->residual_scale[row];
        newton->right_side[row] = scaled;
        largest = fabs(scaled) > largest ? fabs(scaled) : largest;
    }
    mf_ranks_max(&largest, 1);
    return largest;
}

/* Far from the solution the step is inexact anyway, and close to it little is left to gain. But a
 * slow change may be all in the first solve, and capillary pressure magnifies small errors. */
static double choose_reduction(const mf_newton *newton, int iteration, double residual)
{
    const mf_newton_options *options = &newton->options;
    double tightest = options->linear_tolerance;
    if (options->preset == MF_PRESET_PAPER || newton->state.capillary)
        return tightest;
    double to_goal = iteration > 0 ? share_of_goal * options->tolerance / residual : 0;
    return fmax(tightest, fmin(fmax(residual, to_goal), fmin(most_slack * tightest, loosest)));
}

static bool try_to_solve(mf_newton *newton, const mf_report *report, way how, int *iterations,
                         mf_error *error)
{
    if (newton->options.preset == MF_PRESET_FAST)
        mf_damp_condensing_cells(&newton->system, &newton->state, report->dt);
    bool is_frugal = how == USUAL && newton->model->grid->n_global_cells >= MANY_CELLS;
    mf_linear_problem problem = {
        .row_sizes = newton->system.residual_scale,
        .right_side = newton->right_side,
        .reduction = choose_reduction(newton, report->iteration, fill_right_side(newton)),
        .iteration_limit = how == USUAL ? USUAL_LIMIT : PATIENT_LIMIT,
        .restart = is_frugal ? FRUGAL_RESTART : RESTART,
        .afresh = how == PATIENT || report->iteration == 0,
        .directly = how == DIRECT};
    if (how != DIRECT && mf_linear_has_stages(newton->linear))
        set_stages(newton, how == USUAL, &problem);
    int count = 0;
    bool ok = mf_linear_solve(newton->linear, &problem, newton->update.dX, &count, error);
    *iterations += count;
    return ok;
}

/* A failed try has used up the Jacobian. */
static bool try_again(mf_newton *newton, const mf_report *report, way how, int *iterations,
                      mf_error *error)
{
    mf_error later;
    return mf_newton_assemble(newton, report->dt, true, &later) &&
           try_to_solve(newton, report, how, iterations, error);
}

bool mf_solve_linear_step(mf_newton *newton, const mf_report *report, int *iterations,
                          mf_error *error)
{
    mf_global_index cells = newton->model->grid->n_global_cells;
    *iterations = 0;
    if (!mf_linear_has_stages(newton->linear))
        return try_to_solve(newton, report, PATIENT, iterations, error);
    return try_to_solve(newton, report, USUAL, iterations, error) ||
           (cells > FEW_CELLS && try_again(newton, report, PATIENT, iterations, error)) ||
           (cells < MANY_CELLS && try_again(newton, report, DIRECT, iterations, error));
}
