/* Armijo's rule on m = |residual|^2 / 2, balances and local equations together, in SI: the first
 * of the lengths a = 1, f, f^2, ... with
 *
 *     m(a) <= (1 - 2 c a) m(0),
 *
 * or else the last. Trials re-evaluate the properties but do not equilibrate. */
#include "flowsolver/solver/newton/line_search.h"

#include <math.h>

#include "flowsolver/base/ranks.h"

/* As published. */
static const double factor = 0.95, sufficient_decrease = 0.2, needless_below = 1;
enum { TRIALS = 10 };

static double merit(const mf_system *system, const mf_state *state)
{
    double squares = 0;
    for (mf_index cell = 0; cell < system->jacobian.n_rows; cell++) {
        const double *residual = system->residual + (size_t)cell * state->n_x;
        for (int balance = 0; balance < state->n_x; balance++)
            squares += residual[balance] * residual[balance];
        squares += state->local_residual[cell] * state->local_residual[cell];
    }
    mf_ranks_sum(&squares, 1);
    return squares / 2;
}

/* A trial that the fluid cannot take has an infinite merit. */
static bool try_length(const mf_update *update, mf_system *system, mf_state *state, double dt,
                       double length, double *found, mf_error *error)
{
    mf_evaluation how = {.flash = {.tolerance = 1e-3, .method = MF_METHOD_PAPER},
                         .values_only = true};
    mf_evaluation_counts counts;
    mf_update_apply(update, length, INFINITY, system->model->fluid, state);
    bool ok = mf_system_evaluate(system, state, &how, &counts, error) &&
              mf_system_assemble(system, state, dt, false, error);
    *found = ok ? merit(system, state) : INFINITY;
    return ok || error->status == MF_FAILED;
}

bool mf_line_search(const mf_update *update, mf_system *system, mf_state *state, double dt,
                    double *length, mf_error *error)
{
    double start = merit(system, state), found = 0;
    *length = 1;
    if (sqrt(2 * start) < needless_below)
        return true;
    /* The last length is taken whatever its merit, so it needs no trial. */
    for (int trial = 1; trial < TRIALS; trial++) {
        if (!try_length(update, system, state, dt, *length, &found, error))
            return false;
        if (found <= (1 - 2 * sufficient_decrease * *length) * start)
            break;
        *length *= factor;
    }
    return true;
}
