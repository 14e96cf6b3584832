/* Second-order differences of a plugin's properties q, between states that have the same phases:
 *
 *     (q(d) - q(-d)) / (2 d),    or one-sided    (4 q(d/2) - 3 q(0) - q(d)) / d.
 *
 * Each z_i is perturbed at the expense of the largest fraction z_m, which cannot go negative. The
 * protocol's derivative, at the expense of z_1, is then D_i - D_1. */
#include "flashservice/backends/plugin/differences.h"

#include <string.h>

enum { BY_P = -2, BY_H = -1 }; /* directions; the others are components */
enum { SHRINKINGS = 4 };

static const double relative_step = 2e-6, enthalpy_scale = 1e4; /* J/mol */

typedef struct {
    const mf_plugin_model *model;
    const mf_plugin_point *point;
    const double *values;
    int largest; /* component */
} origin;

typedef enum { FLASH_FAILED, OTHER_PHASES, SAME_PHASES } outcome;

static outcome probe(const origin *from, int direction, double step, double *values)
{
    const mf_fluid_info *info = &from->model->info;
    mf_plugin_point point = *from->point;
    if (direction < 0) {
        *(direction == BY_P ? &point.p : &point.h) += step;
    } else {
        point.z[direction] += step;
        point.z[from->largest] -= step;
        if (point.z[direction] < 0)
            return FLASH_FAILED;
        point.z[from->largest] = fmin(point.z[from->largest], 1);
    }
    mf_plugin_form form;
    if (mf_plugin_flash(from->model, &point, &form, values) != MF_CELL_OK)
        return FLASH_FAILED;
    for (int j = 0; j < info->n_phases; j++) {
        int row = mf_phase_row(info->n_components, j, MF_PHASE_S);
        if ((values[row] > 0) != (from->values[row] > 0))
            return OTHER_PHASES;
    }
    return SAME_PHASES;
}

static bool within_phases(const origin *from, int direction, double step, double *derivatives)
{
    int n_rows = from->model->n_rows;
    double ahead[MF_MAX_PROPERTY_ROWS], behind[MF_MAX_PROPERTY_ROWS], half[MF_MAX_PROPERTY_ROWS];
    bool forward = probe(from, direction, step, ahead) == SAME_PHASES;
    bool backward = probe(from, direction, -step, behind) == SAME_PHASES;
    if (forward && backward) {
        for (int row = 0; row < n_rows; row++)
            derivatives[row] = (ahead[row] - behind[row]) / (2 * step);
        return true;
    }
    const double *end = forward ? ahead : behind, *here = from->values;
    step = forward ? step : -step;
    if (!(forward || backward) || probe(from, direction, step / 2, half) != SAME_PHASES)
        return false;
    for (int row = 0; row < n_rows; row++)
        derivatives[row] = (4 * (half[row] - here[row]) - (end[row] - here[row])) / step;
    return true;
}

/* Where any step makes a phase appear, as the first trace of an insoluble gas does, the derivatives
 * are those just beyond the boundary. */
static bool beyond_boundary(const origin *from, int direction, double step, double *derivatives)
{
    double near[MF_MAX_PROPERTY_ROWS], far[MF_MAX_PROPERTY_ROWS];
    if (probe(from, direction, step, near) == FLASH_FAILED ||
        probe(from, direction, 2 * step, far) == FLASH_FAILED)
        return false;
    for (int row = 0; row < from->model->n_rows; row++)
        derivatives[row] = (far[row] - near[row]) / step;
    return true;
}

static bool differentiate(const origin *from, int direction, double scale, double *derivatives)
{
    double step = relative_step * scale;
    for (int i = 0; i < SHRINKINGS; i++)
        if (within_phases(from, direction, ldexp(step, -3 * i), derivatives))
            return true;
    return beyond_boundary(from, direction, step, derivatives) ||
           beyond_boundary(from, direction, -step, derivatives);
}

static bool by_component(const origin *from, int i, double *derivatives)
{
    if (i == from->largest) {
        memset(derivatives, 0, (size_t)from->model->n_rows * sizeof *derivatives);
        return true;
    }
    /* Properties vary on the scale of z_i itself; the lower limit keeps rounding error small. */
    return differentiate(from, i, fmax(from->point->z[i], 1e-2), derivatives);
}

mf_cell_status mf_plugin_differences(const mf_plugin_model *model, const mf_plugin_point *point,
                                     const double *values, double *derivatives)
{
    int n_rows = model->n_rows, nc = model->info.n_components;
    origin from = {model, point, values, 0};
    for (int i = 1; i < nc; i++)
        if (point->z[i] > point->z[from.largest])
            from.largest = i;
    double by_first[MF_MAX_PROPERTY_ROWS];
    bool ok = differentiate(&from, BY_P, point->p, derivatives + MF_X_P * n_rows) &&
              differentiate(&from, BY_H, enthalpy_scale, derivatives + MF_X_H * n_rows) &&
              by_component(&from, 0, by_first);
    for (int i = 1; ok && i < nc; i++) {
        double *own = derivatives + (MF_X_Z + i - 1) * n_rows;
        ok = by_component(&from, i, own);
        for (int row = 0; ok && row < n_rows; row++)
            own[row] -= by_first[row];
    }
    return ok ? MF_CELL_OK : MF_CELL_FAILED;
}
