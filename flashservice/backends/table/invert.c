/* At fixed p and z the interpolated T rises with h, and is linear in each interval of h. The search
 * for the interval that holds T takes Newton steps, with a limit that doubles each time, and
 * bisects once it has passed T or the end of the inner backend's range. */
#include "flashservice/backends/table/invert.h"

#include "flashservice/backends/table/interpolate.h"
#include "flashservice/simd/simd.h"

static const double T_rounding = 1e-10;

typedef struct {
    double low, high; /* the intervals that may still hold T */
    double reach;
    int direction; /* of the last step from a usable interval; 0 before there was one */
} search;

/* `wish` is the Newton step from interval k, counted in intervals. */
static double step_on(search *s, double k, int direction, double wish)
{
    *(direction > 0 ? &s->low : &s->high) = k + direction;
    s->direction = direction;
    s->reach *= 2;
    double next = k + direction * floor(mf_clamp(fabs(wish) + 0.5, ceil(s->reach / 256), s->reach));
    return next >= s->low && next <= s->high ? next : floor((s->low + s->high) / 2);
}

static double step_back(search *s, double k)
{
    *(s->direction > 0 ? &s->high : &s->low) = k - s->direction;
    return floor((s->low + s->high) / 2);
}

mf_cell_status mf_invert_T(mf_lookup *lookup, double T, double *X, int *iterations)
{
    const mf_axis *axis = &lookup->table->grid.h;
    const double *range = lookup->table->info.T_range;
    mf_cell_status status = mf_lookup_guess_h(lookup, T, X), failure = MF_CELL_OUT_OF_RANGE;
    if (status != MF_CELL_OK)
        return status;
    search s = {.high = axis->intervals - 1, .reach = 16};
    int inwards = T - range[0] < range[1] - T ? 1 : -1;
    double k = mf_axis_interval(axis, X[MF_X_H]);
    while (s.low <= s.high) {
        double start = mf_axis_node(axis, (int32_t)k), end = mf_axis_node(axis, (int32_t)k + 1);
        X[MF_X_H] = (start + end) / 2;
        ++*iterations;
        status = mf_lookup_fetch(lookup, X);
        if (status != MF_CELL_OK) {
            failure = status;
            if (s.direction == 0 && *iterations > 3)
                break;
            k = s.direction ? step_back(&s, k) : mf_clamp(k + inwards, s.low, s.high);
            continue;
        }
        double middle, by_h, half = (end - start) / 2;
        mf_interpolate_T(lookup, &middle, &by_h);
        double dh = (T - middle) / mf_max(by_h, 1e-100);
        if (fabs(T - middle) <= fabs(by_h) * half + T_rounding) {
            /* Short of the ends, which may belong to a neighbour that cannot be used. */
            X[MF_X_H] += mf_clamp(dh, -half * (1 - 1e-9), half * (1 - 1e-9));
            return MF_CELL_OK;
        }
        k = step_on(&s, k, T > middle ? 1 : -1, dh / (2 * half));
    }
    return failure;
}
