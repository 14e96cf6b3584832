/* Michelsen's convex form: minimise, over y >= 0,
 *
 *     Q = sum_j y_j - sum_i z_i ln E_i,    E_i = sum_j y_j / phi_ij;    x_ij = z_i / (E_i phi_ij).
 */
#include "flashservice/cubic/phase_amounts.h"

#include "flashservice/simd/dense.h"
#include "flashservice/simd/maths.h"

typedef struct {
    int count, nc;
    const double *z;
    double affinity[MF_NP][MF_NC]; /* 1 / phi, scaled so that a component's greatest is 1 */
    double E[MF_NC];
} problem;

static double objective(problem *q, const double *y)
{
    double value = 0;
    for (int j = 0; j < q->count; j++)
        value += y[j];
    for (int i = 0; i < q->nc; i++) {
        q->E[i] = 1e-140;
        for (int j = 0; j < q->count; j++)
            q->E[i] += y[j] * q->affinity[j][i];
        value -= q->z[i] * mf_log(q->E[i]);
    }
    return value;
}

/* Newton's step for the phases that are not `pinned` at 0. Returns their greatest |dQ/dy_j|. */
static double newton_step(const problem *q, const bool *pinned, double *step)
{
    double matrix[MF_NP][MF_NP + 1] = {{0}}, steepest = 0;
    int n = q->count;
    for (int j = 0; j < n; j++) {
        double *row = matrix[j];
        if (pinned[j]) {
            row[j] = 1;
            continue;
        }
        row[n] = -1;
        for (int i = 0; i < q->nc; i++) {
            double x = q->z[i] * q->affinity[j][i] / q->E[i];
            row[n] += x;
            for (int k = 0; k < n; k++)
                row[k] += x * q->affinity[k][i] / q->E[i];
        }
        steepest = fmax(steepest, fabs(row[n]));
        double scale = 1 / (row[j] + 1e-100);
        for (int k = 0; k <= n; k++)
            row[k] *= scale;
    }
    mf_dense_descend((double *)matrix, MF_NP + 1, n, 1);
    for (int j = 0; j < n; j++)
        step[j] = matrix[j][n];
    return steepest;
}

/* Pins each empty phase that the step would make negative. */
static double feasible_step(const problem *q, const double *y, double *step)
{
    bool pinned[MF_NP] = {false};
    for (;;) {
        double steepest = newton_step(q, pinned, step);
        int j = 0;
        while (j < q->count && (pinned[j] || y[j] > 0 || step[j] >= 0))
            j++;
        if (j == q->count)
            return steepest;
        pinned[j] = true;
    }
}

/* Goes along `step`, no further than to where a phase empties. False if Q will not fall. */
static bool search_line(problem *q, double *y, const double *step, double *value)
{
    double length = 1, tried[MF_NP];
    for (int j = 0; j < q->count; j++)
        if (y[j] + length * step[j] < 0)
            length = -y[j] / step[j];
    for (int trial = 0; trial < 60; trial++) {
        for (int j = 0; j < q->count; j++) {
            tried[j] = y[j] + length * step[j];
            if (tried[j] < 1e-14 * y[j])
                tried[j] = 0;
        }
        double lower = objective(q, tried);
        if (lower <= *value + 1e-14) {
            memcpy(y, tried, (size_t)q->count * sizeof *y);
            *value = lower;
            return true;
        }
        length /= 2;
    }
    objective(q, y);
    return false;
}

void mf_share_among_phases(mf_split *split, const mf_phase *phases, const double *z, int nc)
{
    problem q = {.count = split->count, .nc = nc, .z = z};
    for (int i = 0; i < nc; i++) {
        double least = HUGE_VAL;
        for (int j = 0; j < q.count; j++)
            least = fmin(least, phases[j].ln_phi[i]);
        for (int j = 0; j < q.count; j++)
            q.affinity[j][i] = mf_exp(fmax(least - phases[j].ln_phi[i], -300));
    }
    double value = objective(&q, split->y), step[MF_NP] = {0};
    for (int iteration = 0; iteration < 200; iteration++)
        if (feasible_step(&q, split->y, step) < 1e-13 || !search_line(&q, split->y, step, &value))
            break;
    for (int j = 0; j < q.count; j++) {
        double total = 0;
        for (int i = 0; i < nc; i++)
            total += split->x[j][i] = z[i] * q.affinity[j][i] / q.E[i];
        for (int i = 0; i < nc; i++)
            split->x[j][i] /= total;
        split->y[j] *= total;
    }
}
