/* Armijo's rule on m = |residual|^2 / 2, balances and local equations together, in SI: the first
 * of the lengths a = 1, f, f^2, ... with
 *
 *     m(a) <= (1 - 2 slope a) m(0),
 *
 * or else the last. Trials re-evaluate the properties but do not equilibrate. */
#include "flowsolver/solver/newton/line_search.h"

#include <math.h>

#include "flowsolver/base/ranks.h"

/* As published. */
static const double factor = 0.95, slope = 0.2, needless_below = 1;
enum { TRIALS = 10 };

static double merit(const mf_newton *newton)
{
    const mf_state *state = &newton->state;
    double squares = 0;
    for (mf_index cell = 0; cell < newton->system.jacobian.n_rows; cell++) {
        const double *residual = newton->system.residual + (size_t)cell * state->n_x;
        for (int balance = 0; balance < state->n_x; balance++)
            squares += residual[balance] * residual[balance];
        squares += state->local_residual[cell] * state->local_residual[cell];
    }
    mf_ranks_sum(&squares, 1);
    return squares / 2;
}

/* A trial that the fluid cannot take has an infinite merit. */
static bool try_length(mf_newton *newton, double dt, double length, double *found, mf_error *error)
{
    mf_evaluation how = {.flash = {.tolerance = 1e-3, .method = MF_METHOD_PAPER},
                         .values_only = true};
    mf_evaluation_counts counts;
    mf_update_apply(&newton->update, length, INFINITY, newton->model->fluid, &newton->state);
    bool ok = mf_newton_evaluate(newton, &how, &counts, error) &&
              mf_newton_assemble(newton, dt, false, error);
    *found = ok ? merit(newton) : INFINITY;
    return ok || error->status == MF_FAILED;
}

bool mf_line_search(mf_newton *newton, double dt, double *length, mf_error *error)
{
    double start = merit(newton), found = 0;
    *length = 1;
    if (sqrt(2 * start) < needless_below)
        return true;
    /* The last length is taken whatever its merit, so it needs no trial. */
    for (int trial = 1; trial < TRIALS; trial++) {
        if (!try_length(newton, dt, *length, &found, error))
            return false;
        if (found <= (1 - 2 * slope * *length) * start)
            break;
        *length *= factor;
    }
    return true;
}
