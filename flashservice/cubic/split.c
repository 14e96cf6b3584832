/* Minimises G = sum_j sum_i n_ij ln(x_ij phi_ij) over amounts n_ij = y_j x_ij that add up to z_i:
 * by successive substitution, which finds vanishing phases and trace components at once, and then
 * by Newton's method, which stays fast near a critical point. */
#include "flashservice/cubic/split.h"

#include "flashservice/cubic/phase_amounts.h"
#include "flashservice/simd/dense.h"
#include "flashservice/simd/maths.h"

enum {
    LEAST_SUBSTITUTIONS = 3,
    MOST_SUBSTITUTIONS = 12,
    ITERATION_LIMIT = 100,
    UNKNOWNS = (MF_NP - 1) * MF_NC
};

typedef struct {
    const mf_conditions *at;
    const double *z;
    int nc;
    mf_phase phases[MF_NP];
    double ln_f[MF_NP][MF_NC];
} workspace;

/* An unknown of Newton's method: the moles of a component that are transferred to a phase from the
 * phase that holds most of that component. */
typedef struct {
    int component, to, from;
} transfer;

static void evaluate_split(mf_split *split, workspace *work)
{
    split->gibbs = 0;
    for (int j = 0; j < split->count; j++) {
        mf_phase *phase = &work->phases[j];
        memcpy(phase->x, split->x[j], (size_t)work->nc * sizeof *phase->x);
        mf_phase_solve(phase, work->at, split->dense[j]);
        split->dense[j] = mf_phase_is_dense(phase);
        split->v[j] = phase->v;
        for (int i = 0; i < work->nc; i++) {
            work->ln_f[j][i] = mf_log(phase->x[i] + 1e-300) + phase->ln_phi[i];
            split->gibbs += split->y[j] * phase->x[i] * work->ln_f[j][i];
        }
    }
}

static double fugacity_gap(const mf_split *split, const workspace *work)
{
    double gap = 0;
    for (int j = 1; j < split->count; j++)
        for (int i = 0; i < work->nc; i++)
            if (work->z[i] > 0)
                gap = fmax(gap, fabs(work->ln_f[j][i] - work->ln_f[0][i]));
    return gap;
}

static double gap_tolerance(const mf_split *split, const workspace *work)
{
    double factor = 1;
    for (int j = 1; j < split->count; j++)
        for (int k = 0; k < j; k++)
            factor = fmin(factor, mf_critical_factor(&work->phases[j], &work->phases[k], work->nc));
    return fmax(1e-11 * factor, 2e-14);
}

static int list_transfers(const mf_split *split, const workspace *work, transfer *transfers)
{
    int count = 0;
    for (int i = 0; i < work->nc; i++) {
        int richest = 0;
        for (int j = 1; j < split->count; j++)
            if (split->y[j] * split->x[j][i] > split->y[richest] * split->x[richest][i])
                richest = j;
        for (int j = 0; j < split->count && work->z[i] > 0; j++)
            if (j != richest)
                transfers[count++] = (transfer){i, j, richest};
    }
    return count;
}

/* The change in ln f of a component in phase j that a transfer causes. */
static double response(const mf_split *split, const workspace *work, int j, int i, transfer cause)
{
    int sign = (cause.to == j) - (cause.from == j), k = cause.component;
    double ideal = i == k ? 1 / split->x[j][i] - 1 : -1;
    return sign ? sign * (ideal + work->phases[j].ln_phi_n[i][k]) / split->y[j] : 0;
}

static void find_transfers(const mf_split *split, workspace *work, double change[][MF_NC])
{
    transfer transfers[UNKNOWNS];
    double matrix[UNKNOWNS * (UNKNOWNS + 1)];
    int n = list_transfers(split, work, transfers);
    ptrdiff_t stride = n + 1;
    for (int j = 0; j < split->count; j++)
        mf_phase_by_amount(&work->phases[j], work->at);
    for (int a = 0; a < n; a++) {
        int i = transfers[a].component, to = transfers[a].to, from = transfers[a].from;
        double scale = split->y[to] * split->x[to][i], *row = matrix + a * stride;
        for (int b = 0; b < n; b++)
            row[b] = scale * (response(split, work, to, i, transfers[b]) -
                              response(split, work, from, i, transfers[b]));
        row[n] = scale * (work->ln_f[from][i] - work->ln_f[to][i]);
    }
    mf_dense_descend(matrix, stride, n, 1);
    for (int a = 0; a < n; a++) {
        change[transfers[a].to][transfers[a].component] += matrix[a * stride + n];
        change[transfers[a].from][transfers[a].component] -= matrix[a * stride + n];
    }
}

static void apply_transfers(mf_split *split, int nc, double change[][MF_NC], double length)
{
    for (int j = 0; j < split->count; j++) {
        double total = 0;
        for (int i = 0; i < nc; i++)
            total += split->x[j][i] = split->y[j] * split->x[j][i] + length * change[j][i];
        for (int i = 0; i < nc; i++)
            split->x[j][i] /= total;
        split->y[j] = total;
    }
}

/* A Newton step with backtracking. False if G does not fall. */
static bool transfer_downhill(mf_split *split, workspace *work)
{
    double change[MF_NP][MF_NC] = {{0}}, length = 1;
    find_transfers(split, work, change);
    for (int j = 0; j < split->count; j++)
        for (int i = 0; i < work->nc; i++)
            if (change[j][i] < 0)
                length = fmin(length, -0.8 * split->y[j] * split->x[j][i] / change[j][i]);
    for (int trial = 0; trial < 8; trial++) {
        mf_split tried = *split;
        apply_transfers(&tried, work->nc, change, length);
        evaluate_split(&tried, work);
        if (tried.gibbs <= split->gibbs + 1e-14 * (1 + fabs(split->gibbs))) {
            *split = tried;
            return true;
        }
        length *= 0.3;
    }
    evaluate_split(split, work);
    return false;
}

static void drop(mf_split *split, int j)
{
    int last = --split->count;
    split->y[j] = split->y[last];
    split->dense[j] = split->dense[last];
    memmove(split->x[j], split->x[last], sizeof split->x[j]);
}

/* A phase that duplicates another or, if `empty_too`, has y = 0; or -1. */
static int find_spare_phase(const mf_split *split, const workspace *work, bool empty_too)
{
    for (int j = 0; j < split->count; j++) {
        if (empty_too && !(split->y[j] > 0))
            return j;
        for (int k = 0; k < j; k++)
            if (mf_phases_alike(&work->phases[j], &work->phases[k], work->nc, MF_SAME_PHASE))
                return split->y[j] < split->y[k] ? j : k;
    }
    return -1;
}

int mf_split_minimise(mf_split *split, const mf_conditions *at, const double *z)
{
    workspace work;
    work.at = at;
    work.z = z;
    work.nc = mf_nc(at->mixture);
    evaluate_split(split, &work);
    int iteration = 0;
    for (bool done = false; !done && iteration < ITERATION_LIMIT; iteration++) {
        int spare =
            split->count > 1 ? find_spare_phase(split, &work, iteration >= MOST_SUBSTITUTIONS) : -1;
        if (spare >= 0) {
            drop(split, spare);
            evaluate_split(split, &work);
        }
        bool smooth = spare < 0 && find_spare_phase(split, &work, true) < 0;
        bool close = iteration >=
                     (fugacity_gap(split, &work) < 0.3 ? LEAST_SUBSTITUTIONS : MOST_SUBSTITUTIONS);
        if (!smooth || !close || !transfer_downhill(split, &work)) {
            mf_share_among_phases(split, work.phases, z, work.nc);
            evaluate_split(split, &work);
        }
        done = fugacity_gap(split, &work) < gap_tolerance(split, &work) &&
               find_spare_phase(split, &work, true) < 0;
    }
    split->h = 0;
    for (int j = 0; j < split->count; j++) {
        mf_phase_enthalpy(&work.phases[j], at);
        split->h += split->y[j] * work.phases[j].h;
    }
    return iteration;
}
