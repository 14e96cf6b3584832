/* Slopes of a plugin's properties q, from states that have the same phases as the state itself:
 *
 *     (q(d) - q(-d)) / (2 d),    or from one side    (4 q(d/2) - 3 q(0) - q(d)) / d.
 *
 * A fraction moves against the largest one, m, which can always give way. The slope by z_i against
 * z_1 is then the slope of i against m less that of 1 against m. */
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

typedef enum { NO_ANSWER, OTHER_PHASES, SAME_PHASES } outcome;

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
            return NO_ANSWER;
        point.z[from->largest] = fmin(point.z[from->largest], 1);
    }
    mf_plugin_form form;
    if (mf_plugin_flash(from->model, &point, &form, values) != MF_CELL_OK)
        return NO_ANSWER;
    for (int j = 0; j < info->n_phases; j++) {
        int row = mf_phase_row(info->n_components, j, MF_PHASE_S);
        if ((values[row] > 0) != (from->values[row] > 0))
            return OTHER_PHASES;
    }
    return SAME_PHASES;
}

static bool within_phases(const origin *from, int direction, double step, double *slopes)
{
    int n_rows = from->model->n_rows;
    double ahead[MF_MAX_PROPERTY_ROWS], behind[MF_MAX_PROPERTY_ROWS], half[MF_MAX_PROPERTY_ROWS];
    bool forward = probe(from, direction, step, ahead) == SAME_PHASES;
    bool backward = probe(from, direction, -step, behind) == SAME_PHASES;
    if (forward && backward) {
        for (int row = 0; row < n_rows; row++)
            slopes[row] = (ahead[row] - behind[row]) / (2 * step);
        return true;
    }
    const double *end = forward ? ahead : behind, *here = from->values;
    step = forward ? step : -step;
    if (!(forward || backward) || probe(from, direction, step / 2, half) != SAME_PHASES)
        return false;
    for (int row = 0; row < n_rows; row++)
        slopes[row] = (4 * (half[row] - here[row]) - (end[row] - here[row])) / step;
    return true;
}

/* Where any step makes a phase appear, as the first trace of an insoluble gas does, the slopes are
 * those just beyond the boundary. */
static bool beyond_boundary(const origin *from, int direction, double step, double *slopes)
{
    double near[MF_MAX_PROPERTY_ROWS], far[MF_MAX_PROPERTY_ROWS];
    if (probe(from, direction, step, near) == NO_ANSWER ||
        probe(from, direction, 2 * step, far) == NO_ANSWER)
        return false;
    for (int row = 0; row < from->model->n_rows; row++)
        slopes[row] = (far[row] - near[row]) / step;
    return true;
}

static bool differentiate(const origin *from, int direction, double scale, double *slopes)
{
    double step = relative_step * scale;
    for (int i = 0; i < SHRINKINGS; i++)
        if (within_phases(from, direction, ldexp(step, -3 * i), slopes))
            return true;
    return beyond_boundary(from, direction, step, slopes) ||
           beyond_boundary(from, direction, -step, slopes);
}

static bool by_component(const origin *from, int i, double *slopes)
{
    if (i == from->largest) {
        memset(slopes, 0, (size_t)from->model->n_rows * sizeof *slopes);
        return true;
    }
    /* Properties curve on the scale of a trace itself; rounding sets the floor. */
    return differentiate(from, i, fmax(from->point->z[i], 1e-2), slopes);
}

mf_cell_status mf_plugin_differences(const mf_plugin_model *model, const mf_plugin_point *point,
                                     const double *values, double *slopes)
{
    int n_rows = model->n_rows, nc = model->info.n_components;
    origin from = {model, point, values, 0};
    for (int i = 1; i < nc; i++)
        if (point->z[i] > point->z[from.largest])
            from.largest = i;
    double by_first[MF_MAX_PROPERTY_ROWS];
    bool ok = differentiate(&from, BY_P, point->p, slopes + MF_X_P * n_rows) &&
              differentiate(&from, BY_H, enthalpy_scale, slopes + MF_X_H * n_rows) &&
              by_component(&from, 0, by_first);
    for (int i = 1; ok && i < nc; i++) {
        double *own = slopes + (MF_X_Z + i - 1) * n_rows;
        ok = by_component(&from, i, own);
        for (int row = 0; ok && row < n_rows; row++)
            own[row] -= by_first[row];
    }
    return ok ? MF_CELL_OK : MF_CELL_FAILED;
}
