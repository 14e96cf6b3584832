/* Pseudo-transient continuation: backward-Euler steps, as long as Newton's method allows.
 *
 * The state is steady once two steps in a row have changed no cell, though the second is longer and
 * the time is past that of conduction across the grid. A slow drift would grow with the step.
 *
 * The steps are taken in windows of a fixed number of iterations. The flow oscillates if a window
 * has hardly advanced the time, and the most active cell's net change of h is small beside the sum
 * of its changes' sizes. A front that only advances has the two equal. */
#include "flowsolver/solver/time/steady.h"

#include <string.h>

#include "flowsolver/base/ranks.h"
#include "flowsolver/solver/time/time_error.h"
#include "protocol/base/memory.h"

/* The entries of the memory. */
enum { STATUS, LAST_CHANGE, WINDOW_START, WINDOW_ITERATIONS, WINDOW_TIME, ENTRIES };

/* Of a value's range: a change from which steps are solved tightly, one that counts as none, and
 * one that is only rounding. */
static const double little_change = 1e-2, no_change = 1e-4, rounding = 1e-8;
static const double slow_diffusivity = 1e-6; /* m2/s: that of heat in rock */
static const double net_share = 0.3;
static const double least_advance = 1.5;
enum { WINDOW = 120 };

void mf_steady_init(mf_steady *steady, int n_x, mf_fields *fields)
{
    const unsigned kept = MF_FIELD_CHECKPOINT | MF_FIELD_OPTIONAL;
    mf_fields own = {.n_cells = fields->n_cells};
    mf_fields_add(&own, MF_FIELD("steady", steady->memory, ENTRIES, MF_ON_RUN, kept));
    mf_fields_add(&own, MF_FIELD("window_net", steady->net, 1, MF_ON_CELLS, kept));
    mf_fields_add(&own, MF_FIELD("window_path", steady->path, 1, MF_ON_CELLS, kept));
    mf_fields_add(&own, MF_FIELD("window_integral", steady->integral, n_x, MF_ON_CELLS, kept));
    mf_fields_allocate(&own);
    mf_fields_append(fields, &own);
}

void mf_steady_free(mf_steady *steady)
{
    free(steady->memory);
    free(steady->net);
    free(steady->path);
    free(steady->integral);
}

mf_steady_status mf_steady_status_of(const mf_steady *steady)
{
    double status = steady->memory ? steady->memory[STATUS] : MF_SEEKING;
    return status > MF_SEEKING && status <= MF_OSCILLATING ? (mf_steady_status)status : MF_SEEKING;
}

static double conduction_time(const mf_grid *grid)
{
    mf_bounds bounds = mf_grid_bounds(grid);
    double ends[6], longest = 0;
    for (int axis = 0; axis < 3; axis++) {
        ends[axis] = -bounds.low[axis];
        ends[3 + axis] = bounds.high[axis];
    }
    mf_ranks_max(ends, 6);
    for (int axis = 0; axis < grid->dimension; axis++)
        longest = fmax(longest, ends[axis] + ends[3 + axis]);
    return longest * longest / slow_diffusivity;
}

/* Whether the cell whose h has moved most has mostly moved to and fro. */
static bool goes_to_and_fro(const mf_steady *steady, const mf_grid *grid)
{
    mf_index most = 0;
    for (mf_index cell = 1; cell < grid->n_owned; cell++)
        most = steady->path[cell] > steady->path[most] ? cell : most;
    bool returns = fabs(steady->net[most]) < net_share * steady->path[most];
    mf_ranks_broadcast(&returns, sizeof returns, mf_rank_of_largest(steady->path[most]));
    return returns;
}

static void open_window(mf_steady *steady, const mf_state *state, double time, int64_t iterations)
{
    size_t bytes = (size_t)state->n_cells * sizeof(double);
    memset(steady->integral, 0, bytes * state->n_x);
    memset(steady->net, 0, bytes);
    memset(steady->path, 0, bytes);
    steady->memory[WINDOW_START] = time;
    steady->memory[WINDOW_ITERATIONS] = (double)iterations;
    steady->memory[WINDOW_TIME] = 0;
}

static bool oscillates(mf_steady *steady, const mf_history *history, const mf_state *state,
                       double time, double dt, int64_t iterations)
{
    const mf_grid *grid = history->model->grid;
    double *memory = steady->memory;
    for (size_t k = 0; k < (size_t)state->n_cells * state->n_x; k++)
        steady->integral[k] += dt * state->X[k];
    memory[WINDOW_TIME] += dt;
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        double dh = history->value_change[(size_t)cell * history->width + MF_X_H];
        steady->net[cell] += dh;
        steady->path[cell] += fabs(dh);
    }
    if ((double)iterations < memory[WINDOW_ITERATIONS] + WINDOW)
        return false;
    if (time < least_advance * memory[WINDOW_START] && goes_to_and_fro(steady, grid))
        return true;
    open_window(steady, state, time, iterations);
    return false;
}

mf_steady_status mf_steady_judge(mf_steady *steady, const mf_history *history,
                                 const mf_state *state, const mf_implicit_step *step,
                                 int64_t iterations)
{
    double time = step->time + step->dt, slowest = conduction_time(history->model->grid),
           *memory = steady->memory;
    bool is_tight = step->rigour <= MF_SOLVE_TO_REPORT;
    /* Over a step that is short beside the time so far, the change is scaled up. */
    double change =
        mf_largest_relative_change(history) * fmax(1, fmin(time, 10 * slowest) / (10 * step->dt));
    mf_steady_status status = time > slowest && change < little_change ? MF_SETTLING : MF_SEEKING;
    if (memory[STATUS] == MF_AVERAGING)
        status = is_tight ? MF_OSCILLATING : MF_AVERAGING;
    else if (is_tight && status == MF_SETTLING && memory[STATUS] == MF_SETTLING &&
             memory[LAST_CHANGE] < no_change && change <= fmax(memory[LAST_CHANGE], rounding))
        status = MF_STEADY;
    else if (oscillates(steady, history, state, time, step->dt, iterations))
        status = MF_AVERAGING;
    memory[LAST_CHANGE] = change;
    memory[STATUS] = status;
    return status;
}

double mf_steady_take_mean(const mf_steady *steady, mf_state *state)
{
    for (size_t k = 0; k < (size_t)state->n_cells * state->n_x; k++)
        state->X[k] = steady->integral[k] / steady->memory[WINDOW_TIME];
    return steady->memory[WINDOW_TIME];
}
