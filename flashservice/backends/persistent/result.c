/* The blocks of protocol/flash/batch.h. The saturations' equations,
 *
 *     s_j - y_j v_j / sum_k y_k v_k = 0,
 *
 * are the last rows of F. No other equation contains s, so ds follows from the other changes. */
#include "flashservice/backends/persistent/result.h"

#include "flashservice/cubic/viscosity.h"

typedef struct {
    const mf_cells *cells;
    mf_real s[MF_NP], balanced_s[MF_NP]; /* as in Y, and as computed from y */
    mf_real inverse_volume, rho[MF_NP];
    mf_viscosity viscosity[MF_NP];
} cell_properties;

/* Y and the properties that depend on it: either values or differentials. */
typedef struct {
    mf_unknowns Y;
    mf_real s[MF_NP], rho[MF_NP], h[MF_NP], mu[MF_NP], kappa[MF_NP], x[MF_NP][MF_NC];
} quantities;

/* Every `step`-th row of an array of the batch. `at` is NULL if it is not wanted. */
typedef struct {
    double *at;
    size_t stride;
    int count;
} destination;

MF_INLINE destination rows_of(const mf_span *span, mf_array array, int first, int step)
{
    const mf_batch *batch = span->job->batch;
    return (destination){batch->array[array] ? mf_span_row(span, array, first) : NULL,
                         (size_t)step * batch->count, span->count};
}

MF_INLINE void put(destination to, int row, mf_real value)
{
    mf_store(to.at + (size_t)row * to.stride, to.count, value);
}

static void put_unknowns(destination to, const quantities *from, const mf_mixture *mixture)
{
    int nc = mf_nc(mixture), np = mf_np(mixture);
    if (!to.at)
        return;
    put(to, MF_Y_ROW_T, from->Y.T);
    for (int j = 1; j < np; j++) {
        put(to, mf_s_row(j), from->s[j]);
        put(to, mf_y_row(np, j), from->Y.y[j]);
    }
    for (int j = 0; j < np; j++)
        for (int i = 0; i < nc; i++)
            put(to, mf_chi_row(nc, np, j, i), from->Y.chi[j][i]);
}

static void put_properties(destination to, const quantities *from, const mf_mixture *mixture)
{
    int nc = mf_nc(mixture);
    if (!to.at)
        return;
    put(to, MF_ROW_T, from->Y.T);
    for (int j = 0; j < mf_np(mixture); j++) {
        put(to, mf_phase_row(nc, j, MF_PHASE_S), from->s[j]);
        put(to, mf_phase_row(nc, j, MF_PHASE_RHO), from->rho[j]);
        put(to, mf_phase_row(nc, j, MF_PHASE_H), from->h[j]);
        put(to, mf_phase_row(nc, j, MF_PHASE_MU), from->mu[j]);
        put(to, mf_phase_row(nc, j, MF_PHASE_KAPPA), from->kappa[j]);
        for (int i = 0; i < nc; i++)
            put(to, mf_phase_row(nc, j, MF_PHASE_X + i), from->x[j][i]);
    }
}

/* Not finite if any entry is not. */
static mf_real checksum(const quantities *of, int np)
{
    mf_real sum = of->Y.T;
    for (int j = 0; j < np; j++)
        sum += (of->s[j] + of->rho[j]) + (of->h[j] + of->mu[j]);
    return sum;
}

static void set_properties(cell_properties *q, const mf_cells *cells, const mf_real *s)
{
    const mf_mixture *mixture = cells->at.mixture;
    int np = mf_np(mixture);
    mf_real volume = mf_splat(0);
    for (int j = 0; j < np; j++)
        volume += cells->Y.y[j] * cells->phases[j].v;
    q->cells = cells;
    q->inverse_volume = 1 / volume;
    for (int j = 0; j < np; j++) {
        q->balanced_s[j] = cells->Y.y[j] * cells->phases[j].v / volume;
        q->s[j] = s ? s[j] : q->balanced_s[j];
        q->rho[j] = 1 / cells->phases[j].v;
    }
    if (!mixture->lbc)
        return;
    mf_dilute_gases gases;
    mf_dilute_gases_set(&gases, mixture, cells->Y.T);
    for (int j = 0; j < np; j++)
        mf_lbc_viscosity(&q->viscosity[j], mixture, &gases, cells->phases[j].x, q->rho[j]);
}

static void set_values(quantities *value, const cell_properties *q)
{
    const mf_cells *cells = q->cells;
    const mf_mixture *mixture = cells->at.mixture;
    value->Y.T = cells->Y.T;
    for (int j = 0; j < mf_np(mixture); j++) {
        value->Y.y[j] = cells->Y.y[j];
        value->s[j] = q->s[j];
        value->rho[j] = q->rho[j];
        value->h[j] = cells->phases[j].h;
        value->mu[j] = mixture->lbc ? q->viscosity[j].mu : mf_splat(mixture->viscosity[j]);
        value->kappa[j] = mf_splat(mixture->conductivity[j]);
        for (int i = 0; i < mf_nc(mixture); i++) {
            value->Y.chi[j][i] = cells->Y.chi[j][i];
            value->x[j][i] = cells->phases[j].x[i];
        }
    }
}

/* Returns the change in the phase's molar volume. */
MF_INLINE mf_real follow_phase(quantities *d, const cell_properties *q, int j, double dp)
{
    const mf_mixture *mixture = q->cells->at.mixture;
    const mf_phase *phase = &q->cells->phases[j];
    int nc = mf_nc(mixture);
    mf_real dv = phase->v_p * dp + phase->v_T * d->Y.T, dh = phase->h_p * dp + phase->h_T * d->Y.T;
    mf_real growth = mf_splat(0), dn[MF_NC];
    for (int i = 0; i < nc; i++) {
        dn[i] = d->Y.chi[j][i] * q->cells->inverse_sum[j];
        growth += dn[i];
        dv += phase->v_n[i] * dn[i];
        dh += phase->h_n[i] * dn[i];
    }
    for (int i = 0; i < nc; i++)
        d->x[j][i] = dn[i] - phase->x[i] * growth;
    d->rho[j] = -q->rho[j] * q->rho[j] * dv;
    d->h[j] = dh;
    d->mu[j] = d->kappa[j] = mf_splat(0);
    if (mixture->lbc)
        d->mu[j] = mf_viscosity_change(&q->viscosity[j], nc, d->Y.T, d->rho[j], d->x[j]);
    return dv;
}

/* The chain rule: the changes in the properties that d->Y and dp cause. */
static void follow(quantities *d, const cell_properties *q, double dp)
{
    const mf_cells *cells = q->cells;
    int np = mf_np(cells->at.mixture);
    mf_real d_volume[MF_NP], total = mf_splat(0);
    for (int j = 0; j < np; j++) {
        d_volume[j] = d->Y.y[j] * cells->phases[j].v + cells->Y.y[j] * follow_phase(d, q, j, dp);
        total += d_volume[j];
    }
    for (int j = 0; j < np; j++)
        d->s[j] = (d_volume[j] - q->balanced_s[j] * total) * q->inverse_volume;
}

/* Right-hand side 0 gives the local Newton correction, and side 1 + j the derivatives by X_j. */
static void set_change(quantities *d, const cell_properties *q, const mf_linear_system *solved,
                       int side)
{
    const mf_cells *cells = q->cells;
    int np = mf_np(cells->at.mixture);
    mf_read_change(&d->Y, solved, cells->at.mixture, side);
    for (int j = 0; j < np; j++) /* exactly, so that an absent phase stays absent */
        d->Y.y[j] = mf_select(cells->absent[j], side ? mf_splat(0) : -cells->Y.y[j], d->Y.y[j]);
    mf_close_shares(d->Y.y, cells, 0);
    follow(d, q, side == 1 + MF_X_P);
    for (int j = 0; j < np && side == 0; j++)
        d->s[j] += q->balanced_s[j] - q->s[j];
}

/* The row of Y that a column of the linear system stands for. */
static int row_of_unknown(const mf_mixture *mixture, int index)
{
    int nc = mf_nc(mixture), np = mf_np(mixture);
    if (index < np * nc)
        return mf_chi_row(nc, np, (index / nc + 1) % np, index % nc);
    return index + 1 < mf_equation_count(mixture) ? mf_y_row(np, index - np * nc + 1) : MF_Y_ROW_T;
}

/* A column of the Jacobian, extended by the rows of the saturations' equations. */
static void put_jacobian_column(destination to, const cell_properties *q,
                                const mf_linear_system *system, int index)
{
    const mf_mixture *mixture = q->cells->at.mixture;
    int n = mf_equation_count(mixture);
    if (!to.at)
        return;
    mf_linear_system unit;
    for (int row = 0; row < n; row++) {
        put(to, row, system->entry[row][index]);
        unit.entry[row][n] = mf_splat(row == index ? -1 : 0);
    }
    quantities d;
    mf_read_change(&d.Y, &unit, mixture, 0);
    follow(&d, q, index == n + 1 + MF_X_P);
    for (int j = 1; j < mf_np(mixture); j++)
        put(to, n + j - 1, -d.s[j]);
}

static void put_jacobians(const mf_span *span, const cell_properties *q,
                          const mf_linear_system *system)
{
    const mf_mixture *mixture = span->job->mixture;
    int np = mf_np(mixture), n = mf_equation_count(mixture), ny = n + np - 1;
    int nx = mf_nc(mixture) + 1;
    for (int x = 0; x < nx; x++)
        put_jacobian_column(rows_of(span, MF_J_X, x, nx), q, system, n + 1 + x);
    if (!span->job->batch->array[MF_J_Y])
        return;
    for (int index = 0; index < n; index++)
        put_jacobian_column(rows_of(span, MF_J_Y, row_of_unknown(mixture, index), ny), q, system,
                            index);
    for (int j = 1; j < np; j++)
        for (int row = 0; row < ny; row++)
            mf_write(span, MF_J_Y, row * ny + mf_s_row(j), mf_splat(row == n + j - 1));
}

/* Returns a checksum. */
static mf_real put_blocks(const mf_span *span, const cell_properties *q)
{
    const mf_mixture *mixture = q->cells->at.mixture;
    int nx = mf_nc(mixture) + 1, np = mf_np(mixture);
    mf_linear_system system;
    mf_assemble(&system, q->cells, mf_flag(false));
    mf_assemble_by_x(&system, q->cells);
    put_jacobians(span, q, &system);
    mf_solve(&system, mixture, 1 + nx);

    quantities d;
    set_change(&d, q, &system, 0);
    put_unknowns(rows_of(span, MF_Y_CORRECTION, 0, 1), &d, mixture);
    put_properties(rows_of(span, MF_CORRECTION, 0, 1), &d, mixture);
    mf_real sum = checksum(&d, np);
    for (int x = 0; x < nx; x++) {
        set_change(&d, q, &system, 1 + x);
        put_unknowns(rows_of(span, MF_Y_DERIVATIVE, x, nx), &d, mixture);
        put_properties(rows_of(span, MF_DERIVATIVE, x, nx), &d, mixture);
        sum += checksum(&d, np);
    }
    return sum;
}

/* Returns its norm. */
static mf_real put_residual(const mf_span *span, const cell_properties *q)
{
    const mf_mixture *mixture = q->cells->at.mixture;
    int n = mf_equation_count(mixture);
    destination to = rows_of(span, MF_F, 0, 1);
    mf_real square = q->cells->norm * q->cells->norm;
    for (int row = 0; row < n && to.at; row++)
        put(to, row, q->cells->F[row]);
    for (int j = 1; j < mf_np(mixture); j++) {
        mf_real F = q->s[j] - q->balanced_s[j];
        square += F * F;
        if (to.at)
            put(to, n + j - 1, F);
    }
    return mf_sqrt(square);
}

mf_mask mf_write_result(const mf_span *span, const mf_cells *cells, const mf_real *s)
{
    const mf_mixture *mixture = cells->at.mixture;
    cell_properties q;
    quantities value;
    set_properties(&q, cells, s);
    set_values(&value, &q);
    put_unknowns(rows_of(span, MF_Y, 0, 1), &value, mixture);
    put_properties(rows_of(span, MF_VALUE, 0, 1), &value, mixture);

    mf_real norm = put_residual(span, &q), sum = norm + checksum(&value, mf_np(mixture));
    mf_write(span, MF_OUTCOME, MF_OUTCOME_ITERATIONS, cells->iterations);
    mf_write(span, MF_OUTCOME, MF_OUTCOME_RESIDUAL, norm);
    mf_write(span, MF_OUTCOME, MF_OUTCOME_H, cells->h);
    if (mf_wants_derivatives(span->job->batch))
        sum += put_blocks(span, &q);
    return mf_is_finite(sum);
}
