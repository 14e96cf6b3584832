/* Solves T(p, h, z) = T for h. T does not fall as h rises, but it has kinks and plateaus, and no
 * value beyond the model's range. So the root is bracketed, with a failed flash counting as beyond
 * the root, and then found by regula falsi with the Illinois modification. */
#include "flashservice/backends/plugin/search.h"

enum { FIRST_TRIES = 100, MOST_FLASHES = 400 };

static const double first_stride = 1e3;             /* J/mol */
static const double aim = 1e-14, acceptable = 1e-8; /* in T, relative */

typedef struct {
    double h;
    double excess; /* T(h) / T - 1; NaN where the flash fails */
    mf_cell_status status;
} trial;

typedef struct {
    const mf_plugin_model *model;
    mf_plugin_point *point;
    double T;
    int flashes;
    trial best;
} search;

static trial try_at(search *s, double h)
{
    mf_plugin_form form;
    double values[MF_MAX_PROPERTY_ROWS];
    s->point->h = h;
    s->flashes++;
    mf_cell_status status = mf_plugin_flash(s->model, s->point, &form, values);
    trial tried = {h, status == MF_CELL_OK ? values[MF_ROW_T] / s->T - 1 : NAN, status};
    if (s->best.status != MF_CELL_OK || fabs(tried.excess) < fabs(s->best.excess))
        s->best = tried;
    return tried;
}

static bool goes_on(const search *s)
{
    return fabs(s->best.excess) > aim && s->flashes < MOST_FLASHES;
}

/* Finds an h in the model's range, on either side of the typical h and ever further out. */
static trial find_valid_h(search *s)
{
    trial tried = try_at(s, s->model->typical_h);
    double reach = first_stride;
    for (int i = 0; i < FIRST_TRIES && tried.status != MF_CELL_OK; i++) {
        tried = try_at(s, s->model->typical_h + reach);
        reach *= reach > 0 ? -1 : -1.2;
    }
    return tried;
}

static bool are_on_one_side(trial first, trial second)
{
    return first.excess * second.excess > 0;
}

/* `near` is a successful flash. Returns the final far end of the bracket. */
static trial close_bracket(search *s, trial near, trial far)
{
    int last_moved = 0;
    while (goes_on(s)) {
        double share = near.excess / (near.excess - far.excess);
        double h = near.h + (share > 0 && share < 1 ? share : 0.5) * (far.h - near.h);
        if (h == near.h || h == far.h)
            h = (near.h + far.h) / 2;
        if (h == near.h || h == far.h)
            break;
        trial tried = try_at(s, h);
        int moved = are_on_one_side(tried, near) ? 1 : -1;
        *(moved > 0 ? &near : &far) = tried;
        if (moved == last_moved)
            (moved > 0 ? &far : &near)->excess /= 2;
        last_moved = moved;
    }
    return far;
}

mf_cell_status mf_plugin_search(const mf_plugin_model *model, mf_plugin_point *point, double T,
                                int *flashes)
{
    search s = {model, point, T, 0, {0, NAN, MF_CELL_FAILED}};
    trial near = find_valid_h(&s), far = near;
    double stride = near.excess < 0 ? first_stride : -first_stride;
    while (goes_on(&s) && are_on_one_side(near, far)) {
        near = far;
        far = try_at(&s, near.h + stride);
        stride *= 2;
    }
    far = close_bracket(&s, near, far);
    point->h = s.best.h;
    *flashes = s.flashes;
    if (fabs(s.best.excess) <= acceptable)
        return MF_CELL_OK;
    return far.status == MF_CELL_OK ? MF_CELL_FAILED : far.status;
}
