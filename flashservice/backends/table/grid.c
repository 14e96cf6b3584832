/* Weights are bilinear in p and h, times barycentric in the composition. For that each cube of the
 * sums c is cut into simplices by the order of its local coordinates t (Kuhn's triangulation):
 *
 *     1 >= t_(1) >= t_(2) >= .. >= 0,    weight of vertex m = t_(m) - t_(m+1),
 *
 * where vertex m is one step on along the first m axes of that order. The planes c_i = c_(i+1),
 * where a fraction is 0, are faces of these simplices, so no node has a negative fraction. */
#include "flashservice/backends/table/grid.h"

#include "flashservice/simd/maths.h"

typedef struct {
    int32_t interval;
    double t, derivative; /* from 0 to 1 across the interval, and its derivative */
} place;

double mf_axis_node(const mf_axis *axis, int32_t k)
{
    if (k >= axis->intervals)
        return axis->high;
    return axis->geometric ? axis->low * mf_exp(k * axis->step) : axis->low + k * axis->step;
}

int32_t mf_axis_interval(const mf_axis *axis, double x)
{
    double distance = axis->geometric ? mf_log(x / axis->low) : x - axis->low;
    return (int32_t)mf_clamp(distance / axis->step, 0, axis->intervals - 1);
}

static bool find_place(const mf_axis *axis, double x, place *at)
{
    at->interval = mf_axis_interval(axis, x);
    double start = mf_axis_node(axis, at->interval), end = mf_axis_node(axis, at->interval + 1);
    at->derivative = 1 / (end - start);
    at->t = mf_clamp((x - start) / (end - start), 0, 1);
    return x >= axis->low && x <= axis->high;
}

void mf_table_grid_state(const mf_table_grid *grid, const int32_t *node, double *X)
{
    X[MF_X_P] = mf_axis_node(&grid->p, node[MF_X_P]);
    X[MF_X_H] = mf_axis_node(&grid->h, node[MF_X_H]);
    double later = 0;
    for (int j = grid->n_x - 1; j >= MF_X_Z; j--) {
        double sum = mf_axis_node(&grid->z, node[j]);
        X[j] = sum - later;
        later = sum;
    }
}

static bool find_places(const mf_table_grid *grid, const double *X, place *at)
{
    double sum = 0;
    for (int j = grid->n_x - 1; j >= MF_X_Z; j--) {
        sum = mf_min(sum + X[j], 1);
        if (!find_place(&grid->z, sum, &at[j]))
            return false;
    }
    return find_place(&grid->p, X[MF_X_P], &at[MF_X_P]) &&
           find_place(&grid->h, X[MF_X_H], &at[MF_X_H]);
}

/* By falling t. Ties keep their order, which keeps the vertices inside the simplex of z. */
static void sort_axes(const place *at, int n_x, int *order)
{
    for (int j = MF_X_Z; j < n_x; j++) {
        int k = j;
        for (; k > MF_X_Z && at[order[k - 1]].t < at[j].t; k--)
            order[k] = order[k - 1];
        order[k] = j;
    }
}

/* Adds `sign` times the t of the sum c_axis, in which all z up from that axis take part. */
static void add_coordinate(double *weight, const place *at, int axis, int n_x, double sign)
{
    weight[0] += sign * at[axis].t;
    for (int j = axis; j < n_x; j++)
        weight[1 + j] += sign * at[axis].derivative;
}

/* Adds the four corners in p and h of a vertex in the composition. */
static void add_corners(mf_stencil *stencil, const place *at, int n_x, const int32_t *vertex,
                        const double *share)
{
    const place *p = &at[MF_X_P], *h = &at[MF_X_H];
    for (int corner = 0; corner < 4; corner++, stencil->count++) {
        int32_t *node = stencil->nodes + stencil->count * n_x;
        double *weight = stencil->weights + stencil->count * (1 + n_x);
        int up_p = corner % 2, up_h = corner / 2;
        double of_p = up_p ? p->t : 1 - p->t, of_h = up_h ? h->t : 1 - h->t;
        node[MF_X_P] = p->interval + up_p;
        node[MF_X_H] = h->interval + up_h;
        weight[0] = share[0] * of_p * of_h;
        weight[1 + MF_X_P] = share[0] * (up_p ? p->derivative : -p->derivative) * of_h;
        weight[1 + MF_X_H] = share[0] * of_p * (up_h ? h->derivative : -h->derivative);
        for (int j = MF_X_Z; j < n_x; j++) {
            node[j] = vertex[j];
            weight[1 + j] = share[1 + j] * of_p * of_h;
        }
    }
}

bool mf_table_grid_locate(const mf_table_grid *grid, const double *X, mf_stencil *stencil)
{
    int n_x = grid->n_x, order[MF_MAX_X];
    place at[MF_MAX_X];
    if (!find_places(grid, X, at))
        return false;
    sort_axes(at, n_x, order);
    int32_t vertex[MF_MAX_X];
    for (int j = MF_X_Z; j < n_x; j++)
        vertex[j] = at[j].interval;
    stencil->count = 0;
    for (int next = MF_X_Z; next <= n_x; next++) {
        double share[1 + MF_MAX_X];
        memset(share, 0, (1 + (size_t)n_x) * sizeof *share);
        if (next == MF_X_Z) {
            share[0] = 1;
        } else {
            vertex[order[next - 1]]++;
            add_coordinate(share, at, order[next - 1], n_x, 1);
        }
        if (next < n_x)
            add_coordinate(share, at, order[next], n_x, -1);
        add_corners(stencil, at, n_x, vertex, share);
    }
    return true;
}
