#include "flowsolver/state/evaluate.h"

#include <math.h>
#include <string.h>

#include "flowsolver/state/duplicates.h"
#include "flowsolver/state/properties.h"
#include "flowsolver/state/specialise.h"
#include "flowsolver/state/unmoved.h"
#include "protocol/base/clock.h"
#include "protocol/base/memory.h"

/* Above this apparent heat capacity dh/dT, in J/(mol K), a cell is boiling too narrowly for T to
 * stand for its state. Liquid water has 75. */
static const double narrow_boiling = 200;

static const mf_flash_options boundary_options = {1e-11, 200, MF_METHOD_FAST};

/* One job: the cells, or the boundary states. */
typedef struct {
    mf_state *state;
    const mf_model *model;
    mf_index first_point;
    const mf_index *points;         /* those to flash; NULL for all from `first_point` on */
    const mf_index *next_duplicate; /* see duplicates.h; NULL if each point is flashed */
    mf_specification specification;
    bool again;   /* the state's last request is repeated */
    double *rows; /* the result for one point, as duals */
    mf_evaluation_counts counts;
    mf_index bad_point; /* the lowest, so that the order of batches does not show; or -1 */
    mf_cell_status bad_status;
} part;

static mf_index point_at(const part *job, size_t place)
{
    return job->points ? job->points[place] : job->first_point + (mf_index)place;
}

static mf_index duplicate_after(const part *job, mf_index point)
{
    return job->next_duplicate ? job->next_duplicate[point] : -1;
}

static double temperature_to_hold(const part *job, mf_index point)
{
    const mf_state *state = job->state;
    if (point >= state->n_cells)
        return job->model->boundary_states[point - state->n_cells].state.T;
    mf_dual T = mf_temperature(state, point);
    /* A lone phase may be about to boil, and holding its T would carry it right across. */
    bool boils_widely =
        mf_has_several_phases(state, point) && mf_dual_derivative(T, MF_X_H) * narrow_boiling > 1;
    return job->specification == MF_SPEC_PT || boils_widely ? mf_dual_value(T) : 0;
}

/* Makes the point's X and Y its request or, if that is repeated, takes X from it. */
static void record_request(const part *job, mf_index point)
{
    const mf_state *state = job->state;
    const mf_last_flash *last = &state->request;
    double *X = last->X + (size_t)point * state->n_x;
    if (job->again) {
        memcpy(mf_X(state, point), X, state->n_x * sizeof *X);
        return;
    }
    memcpy(X, mf_X(state, point), state->n_x * sizeof *X);
    memcpy(last->Y + (size_t)point * state->n_y, mf_Y(state, point), state->n_y * sizeof *X);
    last->T[point] = job->specification == MF_SPEC_PH ? 0 : temperature_to_hold(job, point);
}

static void fill(void *user, size_t first, const mf_batch *request)
{
    part *job = user;
    const mf_last_flash *last = &job->state->request;
    size_t n = request->count, n_x = (size_t)job->state->n_x, n_y = (size_t)job->state->n_y;
    double start = mf_now();
    for (size_t k = 0; k < n; k++) {
        mf_index point = point_at(job, first + k);
        for (mf_index same = point; same >= 0; same = duplicate_after(job, same))
            record_request(job, same);
        for (size_t j = 0; j < n_x; j++)
            request->array[MF_STATE][j * n + k] = last->X[point * n_x + j];
        for (size_t i = 0; i < n_y; i++)
            request->array[MF_START][i * n + k] = last->Y[point * n_y + i];
        if (request->array[MF_HOLD])
            request->array[MF_HOLD][k] = last->T[point];
    }
    job->counts.seconds += mf_now() - start;
}

/* Turns the batch's column k into duals. Returns whether they are all finite. */
static bool gather_properties(const part *job, const mf_state *state, const mf_batch *result,
                              size_t k)
{
    size_t n = result->count, rows = (size_t)mf_phase_row(state->n_x - 1, state->n_phases, 0);
    const double *derivatives = result->array[MF_DERIVATIVE];
    double sum = 0;
    for (size_t row = 0; row < rows; row++) {
        mf_dual quantity = mf_dual_nth((mf_dual){job->rows, state->width}, row);
        double row_sum = result->array[MF_VALUE][row * n + k];
        mf_dual_set_value(quantity, row_sum);
        if (derivatives) {
            mf_dual_set_correction(quantity, result->array[MF_CORRECTION][row * n + k]);
            row_sum += mf_dual_correction(quantity);
            for (int j = 0; j < state->n_x; j++) {
                mf_dual_set_derivative(quantity, j, derivatives[(row * state->n_x + j) * n + k]);
                row_sum += mf_dual_derivative(quantity, j);
            }
        }
        sum += row_sum;
    }
    return isfinite(sum);
}

static void take_local_unknowns(mf_state *state, mf_index point, const mf_batch *result, size_t k)
{
    size_t n = result->count;
    for (int i = 0; result->array[MF_Y] && i < state->n_y; i++)
        mf_Y(state, point)[i] = result->array[MF_Y][i * n + k];
    for (int i = 0; result->array[MF_Y_DERIVATIVE] && i < state->n_y; i++) {
        double *step = mf_Y_step(state, point, i);
        step[0] = result->array[MF_Y_CORRECTION][i * n + k];
        for (int j = 0; j < state->n_x; j++)
            step[1 + j] = result->array[MF_Y_DERIVATIVE][((size_t)i * state->n_x + j) * n + k];
    }
}

static void take_point(part *job, mf_state *state, mf_index point, const mf_batch *result, size_t k)
{
    const double *outcome = result->array[MF_OUTCOME] + k;
    mf_cell_status status = (mf_cell_status)outcome[MF_OUTCOME_STATUS * result->count];
    if (status <= MF_CELL_UNCONVERGED && !gather_properties(job, state, result, k))
        status = MF_CELL_FAILED;
    /* A boundary state is not among Newton's unknowns, so its flash must converge. */
    if (status > (point < state->n_cells ? MF_CELL_UNCONVERGED : MF_CELL_OK)) {
        if (job->bad_point < 0 || point < job->bad_point) {
            job->bad_point = point;
            job->bad_status = status;
        }
        return;
    }
    mf_X(state, point)[MF_X_H] = outcome[MF_OUTCOME_H * result->count];
    state->local_residual[point] = outcome[MF_OUTCOME_RESIDUAL * result->count];
    take_local_unknowns(state, point, result, k);
    unsigned char before = state->phases[point];
    mf_properties_fill(job->state, job->model, point, (mf_dual){job->rows, state->width});
    if (point < state->n_cells)
        mf_note_flashed(job->state, point);
    if (point >= job->model->grid->n_owned)
        return;
    job->counts.phase_changes += state->phases[point] != before;
    job->counts.unconverged += status == MF_CELL_UNCONVERGED;
}

static void take_points(mf_state *state, part *job, size_t first, const mf_batch *result)
{
    const double *iterations = result->array[MF_OUTCOME] + MF_OUTCOME_ITERATIONS * result->count;
    for (size_t k = 0; k < result->count; k++) {
        mf_index point = point_at(job, first + k);
        if (point < state->n_cells)
            state->local_iterations[point] += iterations[k];
        for (; point >= 0; point = duplicate_after(job, point))
            take_point(job, state, point, result, k);
    }
}

MF_SPECIALISED static void take(void *user, size_t first, const mf_batch *result)
{
    part *job = user;
    double start = mf_now();
    MF_CALL_SPECIALISED(take_points, job->state, job, first, result);
    job->counts.seconds += mf_now() - start;
}

static mf_flash_job job_for(part *job, mf_index count, const mf_evaluation *how)
{
    const mf_state *state = job->state;
    size_t rows = mf_array_rows(job->model->fluid, MF_VALUE);
    job->rows = mf_alloc(rows * state->width, sizeof(double));
    job->specification = how->specification;
    job->bad_point = -1;
    unsigned wanted = MF_WANT(MF_VALUE);
    if (!how->values_only)
        wanted |= MF_WANT(MF_DERIVATIVE) | MF_WANT(MF_CORRECTION);
    if (!how->values_only && state->n_y > 0)
        wanted |= MF_WANT(MF_Y) | MF_WANT(MF_Y_DERIVATIVE) | MF_WANT(MF_Y_CORRECTION);
    return (mf_flash_job){.count = (size_t)count,
                          .options = how->flash,
                          .holds = how->specification != MF_SPEC_PH,
                          .starts = state->n_y > 0,
                          .wanted = wanted,
                          .rounded = state->single_precision,
                          .fill = fill,
                          .take = take,
                          .user = job};
}

static bool check_results(const part *job, mf_error *error)
{
    if (job->bad_point < 0)
        return true;
    const mf_fluid_info *fluid = job->model->fluid;
    if (job->bad_status == MF_CELL_OUT_OF_RANGE)
        mf_error_set(error, MF_FAILED, "the fluid leaves its range (%g to %g Pa, %g to %g K) in ",
                     fluid->p_range[0], fluid->p_range[1], fluid->T_range[0], fluid->T_range[1]);
    else
        mf_error_set(error, MF_FAILED, "the equilibrium equations have no solution (%s) in ",
                     mf_cell_status_names[job->bad_status]);
    mf_describe_point(job->state, job->model, job->bad_point, error->text, sizeof error->text);
    return false;
}

static bool starts_cold(const mf_state *state)
{
    bool cold = state->n_y > 0;
    for (mf_index cell = 0; cold && cell < state->n_cells; cell++)
        cold = isnan(mf_Y(state, cell)[0]);
    return cold;
}

/* Returns how many cells are flashed. `*lists` is for the caller to free after the job. */
static mf_index choose_cells(part *cells, const mf_evaluation *how, mf_index **lists)
{
    mf_index n_cells = cells->state->n_cells;
    cells->points = how->cells;
    if (how->cells)
        return how->n_cells;
    if (cells->again || how->specification != MF_SPEC_PT || !starts_cold(cells->state))
        return n_cells;
    cells->points = *lists = mf_alloc(2 * (size_t)n_cells, sizeof **lists);
    cells->next_duplicate = *lists + n_cells;
    return mf_find_duplicates(cells->state, *lists, *lists + n_cells);
}

static bool run_jobs(part *cells, size_t n_boundary_states, mf_pool *pool, const mf_evaluation *how,
                     mf_error *error)
{
    mf_index n_cells = cells->state->n_cells;
    part boundary_states = *cells;
    boundary_states.first_point = n_cells;
    mf_index *lists = NULL;
    mf_evaluation held = {.flash = boundary_options, .specification = MF_SPEC_PT};
    mf_flash_job jobs[] = {job_for(cells, choose_cells(cells, how, &lists), how),
                           job_for(&boundary_states, (mf_index)n_boundary_states, &held)};
    bool ok = mf_pool_run(pool, jobs, n_boundary_states ? 2 : 1, error) &&
              check_results(cells, error) && check_results(&boundary_states, error);
    free(lists);
    free(cells->rows);
    free(boundary_states.rows);
    return ok;
}

bool mf_evaluate(mf_state *state, const mf_model *model, mf_pool *pool, const mf_evaluation *how,
                 mf_evaluation_counts *counts, mf_error *error)
{

    state->request.flash = how->flash;
    if (!how->cells)
        state->request.specification = how->specification;
    part cells = {.state = state, .model = model};
    bool ok = run_jobs(&cells, model->n_boundary_states, pool, how, error);

    *counts = cells.counts;
    if (how->flash.iteration_limit == 0)
        counts->unconverged = 0;
    return ok;
}

bool mf_evaluate_again(mf_state *state, const mf_model *model, mf_pool *pool,
                       bool with_boundary_states, mf_error *error)
{
    mf_evaluation how = {.flash = state->request.flash,
                         .specification = state->request.specification};
    part cells = {.state = state, .model = model, .again = true};
    return run_jobs(&cells, with_boundary_states ? model->n_boundary_states : 0, pool, &how, error);
}
