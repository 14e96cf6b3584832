/* With weights w_n and a phase's mole fraction y_n at node n,
 *
 *     y = sum w_n y_n,    q = sum w_n y_n q_n / y  for q = 1/rho, h, mu, kappa and x_i,
 *     s = (y / rho) / (sum of y / rho over the phases).
 *
 * So a phase counts only where it is present. And since every node's phases add up to its z and h,
 * which the weights reproduce, the interpolated phases add up to the state's z and h. */
#include "flashservice/backends/table/interpolate.h"

#include <string.h>

/* Below this y a phase takes the properties of one node, since their derivatives grow as 1/y. */
static const double trace = 1e-100;

/* Sums the differences from node `base`, so that what is constant stays so to the bit. */
static void mix(const mf_lookup *lookup, const double *weights, int base, int row, int width,
                double *restrict q)
{
    double start = mf_record(lookup, base)[row];
    for (int d = 0; d < width; d++) {
        double sum = 0;
        for (int n = 0; n < lookup->stencil.count; n++)
            sum += weights[n * width + d] * (mf_record(lookup, n)[row] - start);
        q[d] = sum;
    }
    q[0] += start;
}

/* Leaves y, with its derivatives, in `y`, and the weights w_n y_n / y in the scratch. Returns the
 * node that has most of the phase. */
static int weigh_phase(mf_lookup *lookup, int y_row, int width, double *restrict y)
{
    int count = lookup->stencil.count, richest = 0;
    double *restrict own = lookup->scratch;
    memset(y, 0, (size_t)width * sizeof *y);
    for (int n = 0; n < count; n++) {
        double share = mf_record(lookup, n)[y_row];
        if (share > mf_record(lookup, richest)[y_row])
            richest = n;
        for (int d = 0; d < width; d++) {
            own[n * width + d] = lookup->stencil.weights[n * width + d] * share;
            y[d] += own[n * width + d];
        }
    }
    double inverse = y[0] > trace ? 1 / y[0] : 0;
    for (int n = 0; n < count; n++, own += width) {
        own[0] *= inverse;
        for (int d = 1; d < width; d++)
            own[d] = (own[d] - own[0] * y[d]) * inverse;
    }
    return richest;
}

/* Leaves the phase's volume y / rho in place of its saturation. */
static void interpolate_phase(mf_lookup *lookup, int phase, int width)
{
    int nc = lookup->table->info.n_components, first = mf_phase_row(nc, phase, 0);
    double *rows = lookup->properties + first * width;
    double *y = rows + MF_PHASE_Y * width, *v = rows + MF_PHASE_V * width;
    int base = weigh_phase(lookup, first + MF_PHASE_Y, width, y);
    for (int q = MF_PHASE_V; q < MF_PHASE_X + nc; q++)
        mix(lookup, lookup->scratch, base, first + q, width, rows + q * width);
    for (int i = 0; i < nc; i++) { /* rounding must not leave a fraction below 0 */
        double *x = rows + (MF_PHASE_X + i) * width;
        *x = *x > 0 ? *x : 0;
    }
    double rho = 1 / v[0];
    for (int d = 1; d < width; d++) {
        y[d] = y[d] * v[0] + y[0] * v[d];
        v[d] *= -rho * rho;
    }
    y[0] *= v[0];
    v[0] = rho;
}

void mf_interpolate(mf_lookup *lookup)
{
    const mf_fluid_info *fluid = &lookup->table->info;
    int width = 1 + lookup->table->grid.n_x;
    mix(lookup, lookup->stencil.weights, 0, MF_ROW_T, width, lookup->properties + MF_ROW_T * width);
    double total[1 + MF_MAX_X], *s[MF_MAX_PHASES];
    memset(total, 0, (size_t)width * sizeof *total);
    for (int j = 0; j < fluid->n_phases; j++) {
        interpolate_phase(lookup, j, width);
        s[j] = lookup->properties + mf_phase_row(fluid->n_components, j, MF_PHASE_S) * width;
        for (int d = 0; d < width; d++)
            total[d] += s[j][d];
    }
    for (int j = 0; j < fluid->n_phases; j++) {
        s[j][0] /= total[0];
        for (int d = 1; d < width; d++)
            s[j][d] = (s[j][d] - s[j][0] * total[d]) / total[0];
    }
}

void mf_interpolate_T(const mf_lookup *lookup, double *T, double *by_h)
{
    double row[1 + MF_MAX_X] = {0};
    mix(lookup, lookup->stencil.weights, 0, MF_ROW_T, 1 + lookup->table->grid.n_x, row);
    *T = row[0];
    *by_h = row[1 + MF_X_H];
}
