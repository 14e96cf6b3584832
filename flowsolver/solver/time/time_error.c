/* The local error of a first-order step, from its distance to the line through the two states
 * before it (Milne's device):
 *
 *     e = |dy - w dy_last| w / (1 + w),      w = step->dt / dt_last,
 *
 * for the changes dy of p, h, z, T and the density. The step itself is of second order where it can
 * be, so this errs on the safe side. It also bounds the error of a curve drawn straight between
 * steps. Each e is divided by its value's range. The estimate is the largest of the root mean
 * squares over the cells, which no single front cell dominates, and of the wells' own.
 */
#include "flowsolver/solver/time/time_error.h"

#include "flowsolver/base/ranks.h"
#include "protocol/base/memory.h"

enum { MOST_WATCHED = MF_MAX_X + MF_WATCHED_AFTER_X };

/* A value that hardly varies is compared with these instead of its range. */
static const double least_dp = 1e5, least_dh = 100, least_dz = 0.01, least_dT = 1;
static const double least_share = 0.1; /* of the size of a density or a rate */

/* Of the range that a field has ever had. */
static const double lasting_share = 0.2;
/* A step of first order truly makes the estimated error, and one of second order far less. */
static const double first_order_penalty = 3;
/* An error in p, or in a curve, lasts little longer than its step, while the others add up. */
static const double pressure_weight = 0.5, curve_weight = 0.3;

/* Of watched value k, which has had these extremes, and now is `value`. */
static double range_of(const mf_history *history, int k, const double extremes[2], double value)
{
    double low = fmin(extremes[0], value), high = fmax(extremes[1], value), least = least_dz;
    if (k == MF_X_P)
        least = least_dp;
    else if (k == MF_X_H)
        least = least_dh;
    else if (k == history->n_x + MF_WATCHED_T)
        least = least_dT;
    else if (k == history->n_x + MF_WATCHED_AMOUNT)
        least = least_share * fmax(fabs(low), fabs(high));
    return fmax(high - low, least);
}

/* A field that has evened out is measured by what is left, though not without end. */
static double range_of_field(const mf_history *history, int k)
{
    const double *ever = history->extremes + 2 * (size_t)k;
    double span = fmax(history->spread[k], lasting_share * (ever[1] - ever[0]));
    return range_of(history, k, (double[]){ever[1] - span, ever[1]}, ever[1]);
}

static double error_of_cells(const mf_history *history, const mf_state *state, double w)
{
    const mf_grid *grid = history->model->grid;
    const int width = history->width;
    double now[MOST_WATCHED], squares[MOST_WATCHED] = {0}, largest = 0;
    for (mf_index cell = 0; cell < grid->n_owned; cell++) {
        size_t first = (size_t)cell * width;
        mf_watched_values(state, cell, now);
        for (int k = 0; k < width; k++) {
            double miss =
                now[k] - history->values[first + k] - w * history->value_change[first + k];
            squares[k] += miss * miss;
        }
    }
    mf_ranks_sum(squares, (size_t)width);
    for (int k = 0; k < width; k++) {
        largest = fmax(largest, (k == MF_X_P ? pressure_weight : 1) *
                                    sqrt(squares[k] / (double)grid->n_global_cells) /
                                    range_of_field(history, k));
    }
    return largest;
}

static double error_of_curves(const mf_history *history, const mf_state *state, double w)
{
    double *now = mf_alloc(history->n_curves, sizeof *now), largest = 0;
    mf_watched_curves(history->model, state, now);
    for (size_t k = 0; k < history->n_curves; k++) {
        double miss = now[k] - history->curves[k] - w * history->curve_change[k];
        double range = range_of(history, (int)(k % (size_t)history->width),
                                history->extremes + 2 * (history->width + k), now[k]);
        largest = range > 0 ? fmax(largest, fabs(miss) / range) : largest;
    }
    free(now);
    return largest;
}

double mf_estimate_time_error(const mf_history *history, const mf_state *state,
                              const mf_implicit_step *step)
{
    if (!(mf_last_dt(history) > 0))
        return 0;
    double w = step->dt / mf_last_dt(history);
    double errors[] = {error_of_cells(history, state, w),
                       curve_weight * error_of_curves(history, state, w)};
    mf_ranks_max(errors, MF_COUNT(errors));
    return fmax(errors[0], errors[1]) * w / (1 + w) * (1 + first_order_penalty * (2 - step->order));
}

double mf_largest_relative_change(const mf_history *history)
{
    double largest = 0;
    for (int k = 0; k < history->width; k++) {
        double range = range_of_field(history, k);
        for (mf_index cell = 0; cell < history->model->grid->n_owned; cell++)
            largest = fmax(largest,
                           fabs(history->value_change[(size_t)cell * history->width + k]) / range);
    }
    mf_ranks_max(&largest, 1);
    return largest;
}
